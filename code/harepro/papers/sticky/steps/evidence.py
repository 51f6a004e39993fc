"""The calibration and the data."""

from harepro.papers.sticky import exhibits as show
from harepro.papers.sticky.evidence import united_states as evidence
from harepro.papers.sticky.parameters import Parameters
from harepro.pipeline.plan import Plan


def declare_calibration(plan: Plan, p: Parameters) -> None:
    plan.exhibit("table1", "Calibration", show.calibration.table1, p)
    plan.results("table1", show.calibration.table1_results, p)
    plan.results(["check.nodes", "check.grid"], show.checkpoints.node_results, p)
    ids = [f"check.draws.{name}" for name in ("first_*", "shock_seed", "event", "update_rank")]
    plan.results(ids, show.checkpoints.draw_results, p)


def declare_evidence(plan: Plan, p: Parameters) -> None:
    habits = plan.step("read habits", evidence.read_habits, plan.data("habit.dta"))
    plan.exhibit("figure1", "Published estimates of habit persistence", show.evidence.figure1, habits)
    plan.results(["figure1", "check.habit"], show.evidence.figure1_results, habits)

    us = plan.step("read us", evidence.read_us, plan.data("usData_20170927.xlsx"))
    panels = {key: plan.step(f"regress us {key}", evidence.us_panel, p, us, key, cost=2) for key in ("nds", "nd")}
    plan.exhibit("table2", "Aggregate consumption dynamics in US data", show.evidence.table2, p, panels)
    for key, panel in panels.items():
        plan.results([f"table2.{key}", f"check.us.{key}"], show.evidence.table2_results, key, panel)
    plan.results("check.us.*.n", show.evidence.sample_results, panels["nds"])
    plan.results("check.us.*.2000q1", show.evidence.series_results, us)
