"""The exhibits, and the further runs that each needs."""

from typing import Any

from harepro.papers.mortgage import exhibits as show
from harepro.papers.mortgage.exhibits.common import stigma_id
from harepro.papers.mortgage.parameters import Parameters
from harepro.papers.mortgage.steps.model import Runs
from harepro.pipeline.plan import Plan
from harepro.pipeline.steps import Step


def declare_income_change(plan: Plan, p: Parameters, runs: Runs, data: Step[Any]) -> None:
    part, both = show.income_change, {"baseline": runs.baseline, "stigma": runs.configured}
    plan.exhibit("figure7", "Income change before default, by loan-to-value", part.figure7, p, data, *both.values())
    plan.exhibit("table_exits", "The exits behind Figure 7", part.table_exits, data, *both.values())
    for name, run in both.items():
        plan.results(f"figure7.{name}", part.bar_results, f"figure7.{name}", run)


def declare_comparison(plan: Plan, p: Parameters, runs: Runs) -> None:
    part, low_risk = show.comparison, p.low_transitory_income_sd
    plan.exhibit("figure_a16", "The model against Campbell and Cocco's Table II", part.figure_a16, runs.baseline)
    plan.results("figure_a16", part.mean_results, "figure_a16", runs.baseline)
    variants = {
        "hl": runs.without_stigma("hl", initial_rate_case=3, transitory_income_sd=low_risk),
        "lh": runs.without_stigma("lh", initial_rate_case=1),
        "ll": runs.without_stigma("ll", initial_rate_case=1, transitory_income_sd=low_risk),
    }
    title = "The same comparison in their other three calibrations"
    plan.exhibit("figure_a16_variants", title, part.figure_a16_variants, variants, profile="full")
    title = "Campbell and Cocco's Table II in all four calibrations"
    plan.exhibit("table_comparison", title, part.table_comparison, {"hh": runs.baseline, **variants}, profile="full")
    for key, run in variants.items():
        prefix = f"figure_a16_variants.{key}"
        plan.results(prefix, part.mean_results, prefix, run, profile="full")


def declare_stigma(plan: Plan, p: Parameters, runs: Runs, data: Step[Any]) -> None:
    part, stigmas = show.stigma, sorted({*p.stigma_candidates, *p.stigma_curve, p.stigma})
    curve = {stigma: runs.with_stigma(f"stigma {stigma}", stigma=stigma) for stigma in stigmas}
    candidates = [curve[stigma] for stigma in p.stigma_candidates]

    plan.exhibit("best_stigma", "The best-fitting stigma", part.best_stigma, data, candidates, profile="full")
    plan.results(["best_stigma.value", "best_stigma.excess*"], part.best_results, data, candidates, profile="full")
    for stigma in p.stigma_candidates:
        ids = [f"best_stigma.{name}.{stigma_id(stigma)}" for name in ("loss", "loss_se", "voluntary_default_share")]
        plan.results(ids, part.candidate_results, data, curve[stigma], profile="full")

    searched = [] if plan.profile == "min" else candidates
    plan.exhibit("stigma_cost", "What the stigma is worth", part.stigma_cost, p, runs.baseline, data, searched)
    plan.results([f"stigma_cost.{stigma_id(each)}" for each in part.PRICED], part.cost_results, p, runs.baseline)
    plan.results("stigma_cost.best", part.best_cost_results, p, runs.baseline, data, candidates, profile="full")

    title = "The fit over a wider range of stigma"
    plan.exhibit("figure_fit", title, part.figure_fit, p, data, list(curve.values()), profile="max")
    for stigma, run in curve.items():
        plan.results(f"figure_fit.{stigma_id(stigma)}", part.curve_results, data, run, profile="max")


def declare_as_described(plan: Plan, p: Parameters, runs: Runs, data: Step[Any]) -> None:
    part = show.described
    computed, described = (
        (
            runs.without_stigma(f"baseline {name}", fix_owner_costs=fixed),
            runs.with_stigma(f"stigma {name}", fix_owner_costs=fixed),
        )
        for name, fixed in (("as computed", False), ("as described", True))
    )
    title = "Figure 7 when owners foresee their costs"
    plan.exhibit("figure7_described", title, part.figure7_described, data, computed, described, profile="full")
    title = "Exits and the cost of stigma when owners foresee their costs"
    plan.exhibit("table_described", title, part.table_described, p, data, computed, described, profile="full")
    for name, run in zip(("baseline", "stigma"), described, strict=True):
        prefix = f"figure7_described.{name}"
        plan.results(prefix, show.income_change.bar_results, prefix, run, profile="full")

    as_computed = dict.fromkeys(part.SWITCHES, False)
    versions = {"As computed": runs.with_stigma("with no switch", **as_computed)} | {
        label: runs.with_stigma(f"with {name}", **(as_computed | {name: True})) for name, label in part.SWITCHES.items()
    }
    plan.exhibit("table_switches", "Each departure of the code undone", part.table_switches, versions, profile="max")
