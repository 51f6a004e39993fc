"""The life-cycle model: Table 4 and its figures, as computed and as described, and the exercises around them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from harepro.papers.pir import exhibits as show
from harepro.papers.pir.evidence import scf
from harepro.papers.pir.model import beliefs, cross_check, equilibrium, estimation, life_cycle, populations
from harepro.papers.pir.parameters import SWITCHES, Parameters
from harepro.pipeline.plan import Plan
from harepro.pipeline.steps import Step, deferred

SOLVERS = {"pe": equilibrium.partial_equilibrium, "ge": equilibrium.general_equilibrium}
COSTS = {"hpr": 0.5, "hprur": 1.0, "shprur": 1.0}
PURE = ("lpr_pure", "slpr_pure")
FIGURE5, FIGURE6 = ("baseline", "lpr", "hpr", "hprur"), ("baseline", "hprur", "shprur")
COARSE: dict[str, Any] = {"cash_points": 20, "perm_points": 10}
COMPARED_RISK_AVERSIONS = (0.99, 1.5, 2.0, 3.0)


@dataclass(frozen=True)
class Survey:
    """The steps that summarise the SCF."""

    wealth: Step[Any]
    newborns: Step[Any]
    profile: Step[Any]


@dataclass(frozen=True)
class Solver:
    """Declares each economy once, however many versions of the paper share its parameters."""

    plan: Plan
    survival: Step[Any]
    declared: dict[tuple[Parameters, str, str], Step[Any]] = field(default_factory=dict)

    def one(self, p: Parameters, model: str, kind: str, version: str = "") -> Step[Any]:
        if (p, model, kind) not in self.declared:
            name, cost = f"{model} {kind} {version}".strip(), COSTS.get(model, 0.1)
            self.declared[p, model, kind] = self.plan.step(name, SOLVERS[kind], p, model, self.survival, cost=cost)
        return self.declared[p, model, kind]

    def both(
        self, p: Parameters, keys: Sequence[str] = populations.MODELS, version: str = ""
    ) -> dict[str, dict[str, Any]]:
        return {kind: {model: self.one(p, model, kind, version) for model in keys} for kind in SOLVERS}


def declare_scf(plan: Plan, p: Parameters) -> Survey:
    rows = plan.step("read scf", scf.read_scf, plan.data("SCFP2016.zip"), cost=1)
    survey = Survey(
        plan.step("scf wealth", scf.survey_wealth, p, rows),
        plan.step("scf newborns", scf.newborns, rows),
        plan.step("scf profile", scf.age_profile, rows),
    )
    plan.exhibit("scf_summary", "The samples of the SCF", show.wealth.scf_summary, *vars(survey).values())
    parts = ("households", "aged_25_85", "positive_income", "below_p95", "final", "liquid", "net_worth")
    plan.results(["table4.scf", *(f"scf.{part}" for part in parts)], show.wealth.survey_results, survey.wealth)
    plan.results(["table3", "scf.age25", "scf.initial_*"], show.wealth.newborn_results, survey.newborns)
    plan.results("scf.profile", show.wealth.profile_results, survey.profile)
    return survey


def declare_calibration(plan: Plan, p: Parameters, survey: Survey) -> Step[Any]:
    table = plan.data("lifetable.xlsx") if p.survival_source == "life_table" else None
    survival = plan.step("survival", life_cycle.survival_rates, p, table)
    newborns = plan.if_available(survey.newborns)
    plan.exhibit("table3", "Parameters", show.calibration.table3, p, survival, newborns)
    plan.exhibit("types", "The types' wage and job risks", show.calibration.types, p)
    plan.exhibit("figure_a7", "The life-cycle wage profile", show.calibration.figure_a7)
    plan.exhibit("figure_a8", "Wage profiles with differences in growth", show.calibration.figure_a8, p)
    plan.results("types", show.calibration.type_results, "types", p, p.type_nodes)
    plan.results("types3", show.calibration.type_results, "types3", p, show.calibration.QUOTED_NODES)
    parts = ("growth", "age_weight", "shock_node", "cash_grid", "perm_grid", "baseline.newborn_income")
    plan.results([f"model.{part}" for part in parts], show.calibration.grid_results, p, survival)
    return survival


def declare_policies(plan: Plan, p: Parameters, survival: Step[Any]) -> None:
    high, low = (
        plan.step(f"consumption {model}", populations.first_rule, p, model, survival)
        for model in ("baseline", "lpr_pure")
    )
    plan.exhibit("figure_policy", "Consumption by age, job status and risk", show.policies.figure_policy, high, low)
    plan.results("model.baseline.pe.consumption", show.policies.consumption_results, high)

    hark = plan.step("consumption from HARK", cross_check.hark_consumption, p, survival, cost=8)
    fine = replace(p, asset_points=cross_check.FINE_POINTS)
    ours = {
        reading: plan.step(
            f"fine consumption {reading}",
            cross_check.our_consumption,
            replace(fine, euler_extra_growth=extra),
            survival,
        )
        for reading, extra in (("as_described", False), ("as_computed", True))
    }
    plan.exhibit(
        "figure_hark", "Our consumption rule and HARK's", show.policies.figure_hark, hark, ours, profile="full"
    )
    plan.results("hark", show.policies.hark_results, hark, ours, profile="full")


def declare_wealth(plan: Plan, p: Parameters, survival: Step[Any], survey: Survey) -> Solver:
    solver = Solver(plan, survival)
    economies = solver.both(p)
    wealth, profile = plan.if_available(survey.wealth), plan.if_available(survey.profile)
    plan.exhibit("table4", "Wealth inequality in the models and the data", show.wealth.table4, economies, wealth)
    for name, title, keys in (
        ("figure5", "Wealth with calibrated and with perceived risks", FIGURE5),
        ("figure6", "Wealth when perceived risks are only beliefs", FIGURE6),
    ):
        plan.exhibit(name, title, show.wealth.lorenz_and_profiles, solver.both(p, keys), wealth, profile)
    plan.exhibit("figure_distribution", "Distributions of wealth", show.wealth.figure_distribution, economies)
    plan.exhibit(
        "ge_summary", "Assets, capital and prices", show.wealth.ge_summary, solver.both(p, populations.MODELS + PURE)
    )
    for kind, solved in economies.items():
        for model, economy in solved.items():
            name, figure = f"{model}.{kind}", "figure5" if model in FIGURE5 else "figure6"
            ids = [f"{stem}.{name}" for stem in ("table4", "model", figure)]
            plan.results(ids, show.wealth.model_results, name, figure, economy)
        for model in populations.SINGLE_TYPE:
            _declare_totals(plan, solver.one(p, model, kind), f"stored.{model}.{kind}")
    _declare_totals(plan, solver.one(replace(p, **COARSE), "baseline", "pe", "coarse"), "model.baseline_coarse.pe")
    return solver


def declare_as_described(plan: Plan, p: Parameters, solver: Solver) -> None:
    def version(name: str, undone: Sequence[str]) -> dict[str, dict[str, Any]]:
        switches: dict[str, Any] = {switch: switch not in undone for switch in SWITCHES}
        return solver.both(replace(p, **switches), version=name)

    undone = {"computed": (), **{switch: (switch,) for switch in SWITCHES}, "textbook": SWITCHES}
    versions = {name: version(name, switches) for name, switches in undone.items()}
    both = versions["computed"], versions["textbook"]
    title = "Table 4 as computed and as described"
    plan.exhibit("table4_textbook", title, show.described.table4_textbook, *both, profile="full")
    title = "Table 4, one departure of the code at a time"
    plan.exhibit("table4_switches", title, show.described.table4_switches, versions, profile="full")
    for name in (*SWITCHES, "textbook"):
        for kind, solved in versions[name].items():
            for model, economy in solved.items():
                ids = [f"{name if name == 'textbook' else f'switch.{name}'}.{model}.{kind}"]
                plan.results(ids, show.wealth.totals_results, ids, economy, profile="full")


def declare_comparative_statics(plan: Plan, p: Parameters) -> None:
    survival = plan.step("life-table survival", life_cycle.survival_rates, p, plan.data("lifetable.xlsx"))
    economies = {}
    for rho in COMPARED_RISK_AVERSIONS:
        name = f"rho_{rho:g}".replace(".", "_")
        economies[rho] = plan.step(f"comparative {name}", estimation.comparative_statics, p, survival, rho)
        _declare_totals(plan, economies[rho], f"comparative.{name}", f"comparative.exact.{name}")
    plan.exhibit("figure_comparative", "Wealth and risk aversion", show.extensions.figure_comparative, economies)


def declare_estimation(plan: Plan, p: Parameters, survival: Step[Any], survey: Survey) -> None:
    ratio, profile = (
        deferred(scf.liquid_wealth_income, survey.wealth),
        deferred(scf.relative_liquid_wealth, survey.profile),
    )
    mean = plan.step("estimate mean", estimation.match_mean, p, survival, ratio)
    estimates = {
        "mean": mean,
        "profile": plan.step("estimate profile", estimation.match_profile, p, survival, profile, mean),
        "joint": plan.step("estimate joint", estimation.match_profile_jointly, p, survival, profile, cost=1),
    }
    plan.exhibit("table_estimation", "Preferences fitted to the SCF", show.extensions.table_estimation, estimates)
    for name, estimate in estimates.items():
        plan.results(f"estimation.{name}", show.extensions.estimate_results, name, estimate)


def declare_beliefs(plan: Plan, p: Parameters, survival: Step[Any], survey: Survey) -> None:
    growth = deferred(scf.wage_growth, survey.profile)
    households = {
        name: plan.step(f"{name} beliefs", beliefs.belief_household, p, survival, growth, name == "switching")
        for name in ("constant", "switching")
    }
    economies: dict[str, dict[str, Step[Any]]] = {"pe": {}, "ge": {}}
    for kind, solve in (("pe", beliefs.partial_equilibrium), ("ge", beliefs.general_equilibrium)):
        for name, household in households.items():
            economies[kind][name] = plan.step(f"{name} beliefs {kind}", solve, p, household)
            _declare_totals(plan, economies[kind][name], f"belief.{name}.{kind}", f"belief.exact.{name}.{kind}")
    plan.exhibit("figure_belief", "Wealth when perceived risk switches", show.extensions.figure_belief, economies)
    ids = ["belief.growth", "belief.pension_tax"]
    plan.results(ids, show.extensions.belief_inputs_results, p, households["constant"])


def _declare_totals(plan: Plan, economy: Step[Any], *prefixes: str) -> None:
    """Two prefixes, where one number is set against both the author's noisy output and an exact checkpoint."""
    plan.results(prefixes, show.wealth.totals_results, list(prefixes), economy)
