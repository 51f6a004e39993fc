"""What is computed, and from what. A `kind` of equilibrium is partial, "pe", or general, "ge"."""

from dataclasses import dataclass, replace

from harepro.numerics.arrays import Array
from harepro.papers.pir.evidence import (
    decomposition,
    density,
    heterogeneity,
    perceptions,
    sample,
    sce,
    scf,
    sipp,
    switching,
)
from harepro.papers.pir.evidence.panels import Column, Frame
from harepro.papers.pir.evidence.regression import Regression
from harepro.papers.pir.model import beliefs, cross_check, equilibrium, estimation, life_cycle, populations
from harepro.papers.pir.model.consumption import ConsumptionRule
from harepro.papers.pir.model.equilibrium import Economy
from harepro.papers.pir.model.household import Household
from harepro.papers.pir.parameters import Parameters
from harepro.pipeline.declare import data, has, later, step
from harepro.support.caveats import unchecked

#: By kind of equilibrium, then by model.
Economies = dict[str, dict[str, Economy]]

KINDS = ("pe", "ge")
COSTS = {"hpr": 0.5, "hprur": 1.0, "shprur": 1.0}
MATRICES = {"monthly": "sipp_matrix.dta", "yearly": "sipp_matrix_Y2Y.dta", "quarterly": "sipp_matrix_Q.dta"}


# Wage risk in the SIPP: from the author's derived files, and from raw ones


def wage_growth(frequency: str) -> decomposition.WageGrowth:
    return step(f"read sipp {frequency}", decomposition.read_wage_growth, data(MATRICES[frequency]))


def wage_risks(frequency: str) -> decomposition.Decomposition:
    return step(f"decompose {frequency}", decomposition.decompose, wage_growth(frequency))


def annual_risks() -> Frame:
    return step("annual risks", decomposition.annual_risks, wage_risks("monthly"))


def individual_volatility() -> Array:
    return step("read volatility", decomposition.read_individual_volatility, data("sipp_individual_risk.dta"))


def sample_counts() -> dict[str, int]:
    return step("count sipp sample", sample.count_changes, data(MATRICES["monthly"]), wage_growth("monthly"))


def sample_volatility() -> dict[str, float]:
    return step("pool volatility", sample.pooled_volatility, data("sipp_vol_edu_gender_age5.dta"))


def has_raw_sipp() -> bool:
    return has("sipp_person_months.dta")


def raw_sipp() -> Frame:
    rows = later(sipp.read_person_months, data("sipp_person_months.dta"), data("InfM.dta"))
    return step("clean sipp", sipp.clean, rows, cost=60)


def raw_wage_growth() -> Frame:
    return step("sipp wage growth", sipp.wage_growth, raw_sipp(), cost=10)


def raw_wage_risks(frequency: sipp.Frequency) -> decomposition.Decomposition:
    matrix = later(sipp.growth_matrix, raw_wage_growth(), frequency)
    return step(f"decompose raw {frequency}", decomposition.decompose, matrix)


# Perceived risk in the SCE: on the author's extract, and on the full survey


@dataclass(frozen=True)
class Survey:
    """What both give."""

    name: str
    panel: Frame
    risks: Frame
    variance: heterogeneity.Lognormal
    observables: perceptions.Observables
    skewness: Column
    series: Array
    markov: switching.SwitchingFit


def extract(p: Parameters) -> Survey:
    return _survey(p, "sce_extract", step("read sce extract", sce.read_extract, data("IncExpSCEIndMacroM.dta")))


def full_survey(p: Parameters) -> Survey:
    return _survey(p, "sce", full_panel(p))


def _survey(p: Parameters, name: str, panel: Frame) -> Survey:
    series = step(f"{name} series", switching.answer_series, panel)
    return Survey(
        name,
        panel,
        compared_risks(f"{name} risks", panel, p.sex_code_one_male),
        step(f"{name} variance", heterogeneity.fit_variance, panel),
        step(f"{name} observables", perceptions.explain_by_observables, panel, cost=2),
        step(f"{name} skewness", sce.skewness, p, panel),
        series,
        step(f"{name} markov", switching.fit_switching, series, cost=1),
    )


def compared_risks(name: str, panel: Frame, code_one_male: bool) -> Frame:
    by_group = step("risks by group", decomposition.group_risks, wage_growth("monthly"))
    volatility = step("read group volatility", decomposition.read_volatility, data("sipp_vol_edu_gender_age5.dta"))
    coded = panel if code_one_male else later(sce.with_sexes_exchanged, panel)
    return step(name, perceptions.compare_risks, coded, by_group, volatility)


def full_panel(p: Parameters, label: str = "") -> Frame:
    workbooks = []
    for years in ("complete-13-16", "complete-17-19", "20-24", "latest"):
        file = f"frbny-sce-public-microdata-{years}.xlsx"
        if years != "20-24" or has(file):  # older releases of the survey keep these years in the latest file
            workbooks.append(step(f"read sce {years}", sce.read_workbook, data(file), cost=20))
    return step(f"clean sce {label}".strip(), sce.clean, p, workbooks)


def spending_regressions(p: Parameters, label: str = "") -> dict[int, Regression]:
    return step(f"spending regressions {label}".strip(), perceptions.spending_regressions, full_panel(p, label))


def job_loss_regression(p: Parameters) -> dict[int, Regression]:
    job_loss = step("read sce labor market", sce.read_job_loss, data("sce_labor_market.csv"))
    return step("job-loss regression", perceptions.job_loss_regression, full_panel(p), job_loss)


def nested_regressions(p: Parameters) -> list[Regression]:
    return step("nested regressions", perceptions.nested_regressions, full_panel(p))


def job_risks_and_growth(p: Parameters) -> dict[str, heterogeneity.Lognormal]:
    return step("fit job risks", heterogeneity.fit_job_risks_and_growth, full_panel(p))


def density_cases() -> dict[str, int]:
    return step("count density cases", density.count_cases, data("density_cases.csv"))


def job_flows() -> Frame:
    return step("read cps", perceptions.read_job_flows, data("CPS_worker_flows_SA.csv"))


# Wealth in the SCF


def _scf() -> Frame:
    return step("read scf", scf.read_scf, data("SCFP2016.zip"), cost=1)


def scf_wealth(p: Parameters) -> scf.SurveyWealth:
    return step("scf wealth", scf.survey_wealth, p, _scf())


def scf_newborns() -> scf.Newborns:
    return step("scf newborns", scf.newborns, _scf())


def scf_profile() -> scf.AgeProfile:
    return step("scf profile", scf.age_profile, _scf())


# The models of Table 4 (section 6)


def survival(p: Parameters, label: str = "") -> Array:
    life_table = data("lifetable.xlsx") if p.survival_source == "life_table" else None
    return step(f"survival {label}".strip(), life_cycle.survival_rates, p, life_table)


def consumption(p: Parameters, model: str) -> ConsumptionRule:
    return step(f"consumption {model}", populations.first_rule, p, model, survival(p))


def economy(p: Parameters, model: str, kind: str, label: str = "") -> Economy:
    solve = equilibrium.partial_equilibrium if kind == "pe" else equilibrium.general_equilibrium
    return step(f"{model} {kind} {label}".strip(), solve, p, model, survival(p, label), cost=COSTS.get(model, 0.1))


def coarse_economy(p: Parameters) -> Economy:
    given = replace(p, cash_points=20, perm_points=10), "baseline", survival(p)
    return step("baseline pe coarse", unchecked, equilibrium.partial_equilibrium, *given)


def economies(p: Parameters, label: str = "") -> Economies:
    return {kind: {model: economy(p, model, kind, label) for model in populations.MODELS} for kind in KINDS}


# Exercises outside the paper


def hark_consumption(p: Parameters) -> Array:
    return step("consumption from HARK", cross_check.hark_consumption, p, survival(p), cost=8)


def fine_consumption(p: Parameters, reading: str) -> Array:
    fine = replace(p, asset_points=cross_check.FINE_POINTS, euler_extra_growth=reading == "as_computed")
    return step(f"fine consumption {reading}", cross_check.our_consumption, fine, survival(p))


def comparative_statics(p: Parameters, risk_aversion: float, label: str) -> Economy:
    by_age = step("life-table survival", life_cycle.survival_rates, p, data("lifetable.xlsx"))
    return step(f"comparative {label}", estimation.comparative_statics, p, by_age, risk_aversion)


def estimates(p: Parameters) -> dict[str, estimation.Estimate]:
    profile = later(scf.relative_liquid_wealth, scf_profile())
    mean = step("estimate mean", estimation.match_mean, p, survival(p), scf_wealth(p).measures["liquid"].wealth_income)
    return {
        "mean": mean,
        "profile": step("estimate profile", estimation.match_profile, p, survival(p), profile, mean),
        "joint": step("estimate joint", estimation.match_profile_jointly, p, survival(p), profile, cost=1),
    }


def belief_household(p: Parameters, name: str) -> Household:
    """Its beliefs are "constant" or "switching"."""
    growth = later(scf.wage_growth, scf_profile())
    return step(f"{name} beliefs", beliefs.belief_household, p, survival(p), growth, name == "switching")


def belief_economy(p: Parameters, name: str, kind: str) -> Economy:
    solve = beliefs.partial_equilibrium if kind == "pe" else beliefs.general_equilibrium
    return step(f"{name} beliefs {kind}", solve, p, belief_household(p, name))
