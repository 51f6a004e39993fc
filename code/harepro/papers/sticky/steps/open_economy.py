"""The small open economy, its variants and its sweeps."""

from dataclasses import dataclass, replace
from typing import Any

from harepro.papers.sticky import exhibits as show
from harepro.papers.sticky.exhibits.common import flattened, printed_cost
from harepro.papers.sticky.model import dynamics, household, open_economy
from harepro.papers.sticky.model.economy import aggregate_history
from harepro.papers.sticky.parameters import PROFILES, Parameters
from harepro.papers.sticky.steps import common
from harepro.papers.sticky.steps.common import PANELS, Steps, field, item
from harepro.pipeline.plan import Plan
from harepro.pipeline.steps import Step, deferred

#: `table_described` shows the points of Figure 3 that are nearest to these.
COMPARED_PROBABILITIES = (0.05, 0.1, 0.25, 1.0)


@dataclass(frozen=True)
class OpenEconomy:
    """The steps of one frictionless and one sticky run."""

    history: Step[Any]
    policy: Step[Any]
    runs: dict[str, Any]
    panels: Steps
    cost: Step[float]

    @property
    def frictionless_lives(self) -> Any:
        return field(self.runs["frictionless"], "lives")


def declare_open_economy(plan: Plan, p: Parameters) -> OpenEconomy:
    history = plan.step("history", aggregate_history, p)
    policy = plan.step("solve soe", household.baseline_policy, p, cost=1)
    both = plan.step("simulate soe", open_economy.both_runs, p, history, policy, cost=12)
    runs = {name: item(both, name) for name in PANELS}
    series = {name: field(run, "series") for name, run in runs.items()}
    panels = common.declare_tables(plan, p, "table3", "soe", series)[""]
    cost = plan.step("cost soe", printed_cost, p, *(field(run, "lives") for run in runs.values()))

    plan.exhibit("table4", "Household consumption dynamics in the SOE", show.regressions.household_table, p, runs)
    for name, run in runs.items():
        prefixes = [f"table4.{name}", f"check.micro.{name}"]
        plan.results(prefixes, show.regressions.household_results, prefixes, run)
        prefixes = [f"table5.soe.{name}", f"check.soe.{name}"]
        common.declare_series(plan, p, prefixes, series[name])
        common.declare_dispersion(plan, prefixes, run)
        common.declare_birth_values(plan, f"check.soe.{name}", run)
        common.declare_paths(plan, p, f"check.soe.{name}", series[name])
    ids = ["table5.soe.cost", "check.soe.cost"]
    plan.results(ids, show.statistics.cost_results, ids, cost)
    plan.results("text.extra_lag", show.text.extra_lag_results, p, series["sticky"])

    plan.results("check.history", show.checkpoints.history_results, p, history)
    plan.results(["check.soe.iterations", "check.soe.policy"], show.checkpoints.baseline_policy_results, policy)
    ids = ["check.soe.measurement_error", "check.draws.completed_lives", "check.micro.observations"]
    ids += [f"check.soe.sticky.{name}" for name in ("consumption", "assets", "income")]
    plan.results(ids, show.checkpoints.opening_results, p, runs["sticky"])
    # Known from the authors' stored series, which our own run must match.
    first = deferred(dynamics.panel, p, series["sticky"], series["sticky"], "first")
    plan.results("check.fixture.window0", flattened, "check.fixture.window0", first)
    plan.results("check.fixture.mean", flattened, "check.fixture.mean", panels["sticky"])
    return OpenEconomy(history, policy, runs, panels, cost)


def declare_alternate_beliefs(plan: Plan, p: Parameters, soe: OpenEconomy) -> Step[Any]:
    policy = plan.step("solve soe alternate", household.alternate_policy, p, cost=1)
    run = plan.step("simulate soe alternate", open_economy.sticky_run, p, soe.history, policy, surveyed=True, cost=8)
    panels = soe.panels | common.regress(plan, p, "soe alternate", {"sticky": field(run, "series")})
    title = "Aggregate consumption dynamics in the SOE, with alternate beliefs"
    remark = "Sticky households solve their problem for the aggregate process as they experience it."
    common.declare_table(plan, p, "table8", title, panels, remark=remark)
    plan.results("text.alt_rule", show.text.alternate_rule_results, soe.policy, policy, run)
    prefix = "check.soe.alternate"
    common.declare_series(plan, p, [prefix], field(run, "series"))
    common.declare_dispersion(plan, [prefix], run)
    common.declare_birth_values(plan, prefix, run)
    plan.results(f"{prefix}.policy", show.checkpoints.policy_results, prefix, policy, (10,))
    return policy


def declare_forced_updates(plan: Plan, p: Parameters, soe: OpenEconomy) -> None:
    limit = show.text.THREE_YEARS
    run = plan.step("simulate soe forced", open_economy.sticky_run, p, soe.history, soe.policy, False, limit, cost=7)
    panel = common.regress(plan, p, "soe forced", {"sticky": field(run, "series")})["sticky"]
    plan.results("text.forced_update", show.text.forced_update_results, panel, profile="full")


def declare_sweeps(plan: Plan, p: Parameters, soe: OpenEconomy, alternate: Step[Any]) -> Any:
    economy = soe.history, alternate if p.sweeps_use_alternate_beliefs else soe.policy
    chances, part, seconds = open_economy.update_probabilities(p), show.costs, 2 * p.sweep_points
    swept = plan.step("sweep updating", open_economy.over_update_probability, p, [economy], chances, cost=seconds)
    sweep = item(swept, 0)
    costs = p, soe.frictionless_lives, sweep
    plan.exhibit("figure3", "Cost of stickiness and the time between updates", part.figure3, *costs, profile="full")
    title = "Cost of stickiness and the probability of updating"
    plan.exhibit("figure_x_cost_pi", title, part.cost_by_probability, *costs, profile="full")
    title = "Value at birth and the time between updates"
    plan.exhibit("figure_x_value_pi", title, part.value_by_probability, p, sweep, profile="full")
    plan.results("figure3", part.cost_results, *costs, profile="full")
    plan.results("figure_x_value_pi", part.value_results, sweep, profile="full")

    policies = {
        multiple: plan.step(f"solve soe variance {point}", open_economy.policy_at_variance, p, multiple, soe.policy)
        for point, multiple in enumerate(open_economy.variance_multiples(p))
    }
    risks = plan.step("sweep variance", open_economy.over_variance, p, policies, cost=seconds)
    title = "Value at birth and aggregate permanent risk"
    plan.exhibit("figure_x_value_variance", title, part.value_by_variance, p, risks, profile="full")
    plan.results("figure_x_value_variance", part.variance_results, risks, profile="full")
    return sweep


def variant(plan: Plan, p: Parameters, soe: OpenEconomy, label: str, **changes: Any) -> OpenEconomy:
    """The two runs under changes that leave the consumption function as it is."""
    if (q := replace(p, **changes)) == p:
        return soe
    history = plan.step(f"history {label}", aggregate_history, q)
    both = plan.step(f"simulate soe {label}", open_economy.both_runs, q, history, soe.policy, surveyed=False, cost=9)
    runs = {name: item(both, name) for name in PANELS}
    panels = common.regress(plan, q, f"soe {label}", {name: field(run, "series") for name, run in runs.items()})
    cost = plan.step(f"cost soe {label}", printed_cost, q, *(field(run, "lives") for run in runs.values()))
    return OpenEconomy(history, soe.policy, runs, panels, cost)


def declare_as_described(plan: Plan, p: Parameters, soe: OpenEconomy, alternate: Step[Any], sweep: Any) -> None:
    shared = p.growth_state_seed
    own = p.aggregate_shock_seed if p.aggregate_shock_seed != shared else shared ^ 1
    computed = variant(plan, p, soe, "as computed", aggregate_shock_seed=shared)
    described = variant(plan, p, soe, "as described", aggregate_shock_seed=own)

    points = open_economy.update_probabilities(p)
    chances = sorted({points[max(round(chance * len(points)), 1) - 1] for chance in COMPARED_PROBABILITIES})
    economies = [(computed.history, soe.policy), (described.history, soe.policy)]
    printed = computed is soe and p.sweeps_use_alternate_beliefs
    economies += [] if printed else [(computed.history, alternate)]
    swept = plan.step("sweep as described", open_economy.over_update_probability, p, economies, chances, cost=20)
    curves = {
        "as_computed": (computed, sweep if printed else item(swept, 2)),
        "as_described": (described, item(swept, 1)),
        "baseline_rule": (computed, item(swept, 0)),
    }

    part, versions = show.described, []
    for reading, (economy, curve) in curves.items():
        prefix, lives = f"table_described.{reading}", economy.frictionless_lives
        plan.results(f"{prefix}.figure3", part.figure3_results, reading, p, lives, curve, profile="full")
        if reading in part.READINGS:
            ids = [f"{prefix}.{name}" for name in (*PANELS, "cost")]
            plan.results(ids, part.table3_results, reading, economy.panels, economy.cost, profile="full")
            versions.append(deferred(part.Version, economy.panels, economy.cost, lives, curve))
    title = "As computed and as described"
    plan.exhibit("table_described", title, part.table, p, *versions, item(swept, 0), profile="full")

    if p == PROFILES["full"]:
        small = variant(plan, p, soe, "of 2000", households=2000)
        for prefix, each in (("check.min.soe", small), ("check.independent.soe", described)):
            outcome = each.runs, each.panels, each.cost
            plan.results(prefix, show.checkpoints.variant_results, prefix, p, *outcome, profile="full")
