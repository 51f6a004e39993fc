"""The DSGE and the representative agent."""

from harepro.papers.sticky import exhibits as show
from harepro.papers.sticky.exhibits.common import printed_cost
from harepro.papers.sticky.model import closed_economy, representative
from harepro.papers.sticky.parameters import Parameters
from harepro.papers.sticky.steps import common
from harepro.papers.sticky.steps.common import PANELS, field, item
from harepro.papers.sticky.steps.open_economy import OpenEconomy
from harepro.pipeline.plan import Plan


def declare_dsge(plan: Plan, p: Parameters, soe: OpenEconomy) -> None:
    search, replay, history = closed_economy.equilibrium, closed_economy.replay, soe.history
    sticky = plan.step("equilibrium dsge sticky", search, p, history, p.update_probability, cost=90)
    frictionless = plan.step("equilibrium dsge frictionless", search, p, history, 1.0, sticky, cost=35)
    equilibria = {"frictionless": frictionless, "sticky": sticky}
    replays = {
        name: plan.step(f"survey dsge {name}", replay, p, history, solved, attentive_too=name == "sticky", cost=12)
        for name, solved in equilibria.items()
    }
    series = {name: field(solved, "run.series") for name, solved in equilibria.items()}
    runs = {name: item(replays[name], 0) for name in PANELS}
    valued = {"frictionless": item(replays["sticky"], 1), "sticky": runs["sticky"]}
    cost = plan.step("cost dsge", printed_cost, p, *(field(run, "lives") for run in valued.values()))

    models, costs = {"soe": soe.runs}, {"soe": soe.cost}
    if plan.profile != "min":
        models["dsge"], costs["dsge"] = runs, cost
    plan.exhibit("table5", "Equilibrium statistics", show.statistics.table5, p, models, costs)
    common.declare_tables(plan, p, "table6", "dsge", series, "full")
    title = "Household consumption dynamics in the DSGE"
    plan.exhibit("table_x_dsge_micro", title, show.regressions.household_table, p, runs, profile="full")
    for name, solved in equilibria.items():
        prefix = f"table_x_dsge_micro.{name}"
        plan.results(prefix, show.regressions.household_results, [prefix], runs[name], profile="full")
        prefix = f"check.dsge.{name}"
        common.declare_series(plan, p, [f"table5.dsge.{name}", prefix], series[name], "full")
        common.declare_dispersion(plan, [f"table5.dsge.{name}", prefix], runs[name], "full")
        common.declare_birth_values(plan, prefix, valued[name], "full")
        ids = [f"{prefix}.rule", f"{prefix}.policy"]
        plan.results(ids, show.checkpoints.equilibrium_results, prefix, p, solved, profile="full")
    ids = ["table5.dsge.cost", "check.dsge.cost"]
    plan.results(ids, show.statistics.cost_results, ids, cost, profile="full")
    ids = ["check.dsge.reference_*", "check.dsge.three_steps"]
    plan.results(ids, show.checkpoints.reference_results, p, profile="full")


def declare_representative(plan: Plan, p: Parameters) -> None:
    history = plan.step("history ra", representative.history, p, cost=0.5)
    policy = plan.step("solve ra", representative.solve, p, cost=0.3)
    series = {
        name: plan.step(f"simulate ra {name}", representative.simulate, p, history, policy, chance)
        for name, chance in zip(PANELS, (1.0, p.update_probability), strict=True)
    }
    panels = common.declare_tables(plan, p, "table7", "ra", series)
    for name, each in series.items():
        common.declare_series(plan, p, [f"check.ra.{name}"], each)
        common.declare_paths(plan, p, f"check.ra.{name}", each)
    plan.results("check.ra.policy", show.checkpoints.policy_results, "check.ra", policy, (50,))
    plan.results("check.stata", show.checkpoints.stata_results, panels["long"]["sticky"])
