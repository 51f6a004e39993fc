"""The survey, Norway and the US steady state, with their estimations."""

from dataclasses import dataclass
from typing import Any

from harepro.papers.hafiscal import exhibits as show
from harepro.papers.hafiscal.evidence import scf as survey
from harepro.papers.hafiscal.model import cross_section, estimation, lottery, norway, patience
from harepro.papers.hafiscal.model.patience import Patience
from harepro.papers.hafiscal.model.wealth import summarise
from harepro.papers.hafiscal.parameters import Parameters
from harepro.pipeline.plan import Plan, Profile
from harepro.pipeline.steps import Step, deferred

Steps = dict[str, Step[Any]]

EXTRACTS, BOARD_FILES = ("rscfp2004.csv", "ccbal_answer.csv"), ("scfp2004s.zip", "scf2004s.zip")


@dataclass(frozen=True)
class Model:
    """One version of the US model. Its splurge and discount factors are values, or come from an estimation."""

    name: str
    splurge: Any
    patience: dict[str, Any]
    groups: Steps
    types: Any
    cross_sections: Steps
    wealth: Step[Any]
    mpcs: Step[Any]


def declare_model(plan: Plan, p: Parameters, name: str, splurge: Any, by_group: dict[str, Any]) -> Model:
    groups: Steps = {
        group: plan.step(f"{name}: solve {group}", patience.solve_group, p, group, each)
        for group, each in by_group.items()
    }
    cross_sections: Steps = {
        group: plan.step(f"{name}: cross-section {group}", cross_section.cross_section, p, each, cost=0.3)
        for group, each in groups.items()
    }
    types = deferred(patience.join, list(groups.values()))
    wealth = plan.step(f"{name}: wealth", summarise, p, cross_sections, splurge, cost=0.3)
    mpcs = plan.step(f"{name}: lottery", lottery.us_lottery, p, types, splurge, cost=2)
    return Model(name, splurge, by_group, groups, types, cross_sections, wealth, mpcs)


def declare_estimates(plan: Plan, p: Parameters, name: str, splurge: Any) -> Steps:
    return {
        group: plan.step(f"{name}: estimate {group}", estimation.estimate_group, p, group, splurge, cost=5)
        for group in p.shares
    }


def estimated(estimates: Steps) -> dict[str, Any]:
    return {group: deferred(getattr, each, "patience") for group, each in estimates.items()}


def declare_survey(plan: Plan, p: Parameters) -> Step[Any] | None:
    """The authors' extracts come first. The Federal Reserve's files stand in for them, or are shown beside them."""
    part = show.survey
    chosen = plan.step("read survey", survey.read_survey, p, *map(plan.data, EXTRACTS), cost=0.5)
    if all(map(plan.has, BOARD_FILES)):
        files = map(plan.data, BOARD_FILES)
        board = plan.step("read the Federal Reserve's files", survey.read_survey, p, *files, reinflated=True, cost=5)
        plan.exhibit("table_scf_board", "The survey, from the Federal Reserve's files", part.table, board)
        plan.results("scf_board", part.board_results, board)
        if not all(map(plan.has, EXTRACTS)):
            chosen = board
    plan.exhibit("table_scf", "Liquid wealth and income in the survey", part.table, chosen)
    plan.results(part.IDS, part.results, chosen)
    # Without the survey, exhibits show the estimation's typed-in targets instead.
    return plan.if_available(chosen)


def declare_norway(plan: Plan, p: Parameters) -> Any:
    """Returns the splurge."""
    part = show.norway
    estimate = plan.step("norway: estimate", estimation.estimate_norway, p, True, cost=9)
    restricted = plan.step("norway, no splurge: estimate", estimation.estimate_norway, p, False, cost=9)
    splurge, given = p.splurge, Patience(p.norway_beta_mean, p.norway_beta_spread)
    given_restricted = Patience(p.norway_no_splurge_beta_mean, p.norway_no_splurge_beta_spread)
    if p.use_estimates:
        splurge = deferred(getattr, estimate, "splurge")
        given, given_restricted = (deferred(getattr, each, "patience") for each in (estimate, restricted))

    policy = plan.step("norway: solve", norway.solve, p, given)
    model = plan.step("norway: simulate", norway.moments, p, policy, splurge, cost=1)
    other_policy = plan.step("norway, no splurge: solve", norway.solve, p, given_restricted)
    other = plan.step("norway, no splurge: simulate", norway.moments, p, other_policy, 0.0, cost=1)

    alone, both = {"Model": model}, {"With the splurge": model, "No splurge": other}
    plan.exhibit("table1", "Norwegian MPCs by wealth", part.table, alone)
    plan.exhibit("figure1", "Norwegian spending of a lottery win, and wealth", part.figure, alone)
    plan.exhibit("table_b1", "Norwegian MPCs with and without the splurge", part.table, both, profile="full")
    plan.exhibit("figure_b1", "Norway with and without the splurge", part.figure, both, profile="full")
    plan.exhibit("table_norway", "The Norwegian estimates", part.estimates_table, estimate, restricted, profile="full")
    plan.results(["norway.beta", "norway.policy"], part.policy_results, policy)
    plan.results(part.ids("splurge"), part.results, "splurge", model)
    plan.results(part.ids("no_splurge"), part.results, "no_splurge", other, profile="full")
    plan.results("norway.estimate", part.estimate_results, "norway", estimate, profile="full")
    plan.results("norway_no_splurge.estimate", part.estimate_results, "norway_no_splurge", restricted, profile="full")
    return splurge


def declare_us(plan: Plan, p: Parameters, splurge: Any, scf: Step[Any] | None) -> tuple[Model, Model]:
    """Returns the models with the splurge and without it."""
    part = show.steady_state
    estimates, restricted = declare_estimates(plan, p, "us", splurge), declare_estimates(plan, p, "no splurge", 0.0)

    def given(prefix: str, found: Steps) -> dict[str, Any]:
        if p.use_estimates:
            return estimated(found)
        return {
            group: Patience(
                p.of(f"{prefix}beta_mean", group),
                p.of(f"{prefix}beta_spread", group),
                1.0 if prefix else p.of("beta_cap_fraction", group),
            )
            for group in p.shares
        }

    us = declare_model(plan, p, "us", splurge, given("", estimates))
    other = declare_model(plan, p, "no splurge", 0.0, given("no_splurge_", restricted))
    _declare_moments(plan, us, ("figure2", "table5", "figure3"), "min")
    _declare_moments(plan, other, ("figure_b2", "table_b2", "figure_b3"), "full")

    shown = None if plan.profile == "min" else {"With the splurge": estimates, "No splurge": restricted}
    plan.exhibit("table2", "Calibration of normal times", show.calibration.table2, p, splurge, scf)
    plan.exhibit("table3", "Calibration of the recession and the policies", show.calibration.table3, p)
    plan.exhibit(
        "table4", "Discount factors and median wealth", part.table4, us.patience, us.groups, us.wealth, shown, scf
    )
    plan.exhibit("figure2", "The distribution of liquid wealth", part.lorenz_figure, {"Model": us.wealth}, scf)
    plan.exhibit("table5", "Wealth shares and MPCs, not targeted", part.table5, {"Model": (us.wealth, us.mpcs)}, scf)
    both = {"With the splurge": us, "No splurge": other}
    wealth = {label: each.wealth for label, each in both.items()}
    moments = {label: (each.wealth, each.mpcs) for label, each in both.items()}
    plan.exhibit("figure_b2", "Wealth with and without the splurge", part.lorenz_figure, wealth, scf, profile="full")
    plan.exhibit("table_b2", "Shares and MPCs with and without the splurge", part.table5, moments, scf, profile="full")

    plan.results(["table2.job_loss", "table3.job_loss", "shocks"], show.calibration.results, p)
    for group in p.shares:
        plan.results([f"us.beta.{group}", f"us.policy.{group}"], part.policy_results, us.groups[group])
        ids = [f"{name}.{group}" for name in part.GROUP_IDS]
        plan.results(ids, part.group_results, group, us.cross_sections[group], splurge)
        plan.results(f"exact.lorenz.{group}", part.lorenz_results, f"exact.lorenz.{group}", us.cross_sections[group])
        for prefix, found in (("table4", estimates), ("no_splurge", restricted)):
            ids = [f"{prefix}.estimate.*.{group}"]
            plan.results(ids, part.estimate_results, prefix, group, found[group], profile="full")
    return us, other


def _declare_moments(plan: Plan, model: Model, exhibits: tuple[str, str, str], profile: Profile) -> None:
    part, (lorenz, table, spending) = show.steady_state, exhibits
    for group, each in model.cross_sections.items():
        prefix = f"{lorenz}.lorenz.model.{group}"
        plan.results(prefix, part.lorenz_results, prefix, each, profile=profile)
    ids = [f"{lorenz}.lorenz.model.all", f"{table}.wealth_share.model"]
    plan.results(ids, part.population_results, lorenz, table, model.wealth, profile=profile)
    plan.results([f"{table}.mpc", f"{spending}.impc"], part.mpc_results, table, spending, model.mpcs, profile=profile)
