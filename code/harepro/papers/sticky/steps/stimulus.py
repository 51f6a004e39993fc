"""The economy with heterogeneous patience, its experiment and its estimation; and the numbers in the text."""

from harepro.papers.sticky import exhibits as show
from harepro.papers.sticky.model import patience, stimulus
from harepro.papers.sticky.parameters import Parameters
from harepro.papers.sticky.steps import common
from harepro.papers.sticky.steps.common import PANELS, field, item
from harepro.papers.sticky.steps.open_economy import OpenEconomy
from harepro.pipeline.plan import Plan


def declare_stimulus(plan: Plan, p: Parameters, soe: OpenEconomy) -> None:
    types = []
    for kind in range(p.parker_type_count):
        policy = plan.step(f"solve type {kind}", stimulus.type_policy, p, kind, cost=0.5)
        types.append(plan.step(f"simulate type {kind}", stimulus.simulate_type, p, soe.history, policy, kind, cost=1))
        plan.results(f"check.parker.type{kind}", show.checkpoints.type_results, kind, policy, profile="full")
    outcome = plan.step("pool types", stimulus.pooled, types)
    panels = common.regress(plan, p, "hetero", {name: item(field(outcome, "series"), name) for name in PANELS})
    title = "Aggregate consumption dynamics with heterogeneous patience"
    common.declare_table(plan, p, "table_x_hetero", title, panels, "full", rank_test=True)
    plan.exhibit("figure2", "Spending out of an announced transfer", show.stimulus.figure2, outcome, profile="full")
    ids = ["figure2", *(f"check.parker.{name}" for name in PANELS)]
    plan.results(ids, show.stimulus.figure2_results, p, outcome, profile="full")
    plan.results("text.recipient_gap", show.text.recipient_gap_results, outcome, profile="full")


def declare_patience(plan: Plan, p: Parameters) -> None:
    fits = {
        "given": plan.step("patience as given", patience.given, p, cost=0.5),
        "estimated": plan.step("estimate patience", patience.estimate, p, cost=50),
    }
    title = "Estimation of the distribution of patience"
    plan.exhibit("table_x_patience", title, show.stimulus.patience_table, p, fits, profile="max")
    for name, fit in fits.items():
        plan.results(f"table_x_patience.{name}", show.stimulus.patience_results, name, fit, profile="max")


def declare_text(plan: Plan, p: Parameters) -> None:
    """Last, because its table gathers the `text` results of the other parts."""
    plan.results(["text.dsge_discount_factor", "text.share_three_years_stale"], show.text.closed_form_results, p)
    plan.results("text.signal_extraction_persistence", show.text.signal_extraction_results, p)
    groups = [output.step for output in plan.outputs if output.ids[0].startswith("text.")]
    plan.exhibit("text", "Numbers in the text", show.text.table, groups, profile="full")
