"""Wage risk as measured in the SIPP and as perceived in the SCE.

The standard run uses the author's derived files. The raw surveys cannot be pinned, so whatever they feed has ids of its
own: the paper's, where the derived files give nothing, and otherwise one that ends in `_full`.
"""

from dataclasses import dataclass, replace
from typing import Any

from harepro.papers.pir import exhibits as show
from harepro.papers.pir.evidence import decomposition, density, heterogeneity, perceptions, sce, sipp, switching
from harepro.papers.pir.exhibits.common import ON_THE_EXTRACT
from harepro.papers.pir.parameters import Parameters
from harepro.pipeline.plan import Plan
from harepro.pipeline.steps import Step, deferred

MATRICES = {"monthly": "sipp_matrix.dta", "yearly": "sipp_matrix_Y2Y.dta", "quarterly": "sipp_matrix_Q.dta"}
WORKBOOKS = {
    years: f"frbny-sce-public-microdata-{years}.xlsx"
    for years in ("complete-13-16", "complete-17-19", "20-24", "latest")
}
#: Older releases of the survey keep these years in the latest file.
OPTIONAL_WORKBOOK = "20-24"
#: The end of the sample behind the author's stored output, which is later than the paper's.
STORED_END_MONTH = 202212
PANEL_COUNTS = ("rows", "people", "rms_real_risk", "lognormal", "unobserved_sd")


@dataclass(frozen=True)
class Earnings:
    """The SIPP risks that perceptions are set against."""

    annual: Step[Any]
    by_group: Step[Any]
    volatility: Step[Any]
    individual: Step[Any]


def declare_sipp(plan: Plan) -> Earnings:
    growth = {
        name: plan.step(f"read sipp {name}", decomposition.read_wage_growth, plan.data(file))
        for name, file in MATRICES.items()
    }
    estimates = {name: plan.step(f"decompose {name}", decomposition.decompose, each) for name, each in growth.items()}
    monthly = estimates.pop("monthly")
    annual = plan.step("annual risks", decomposition.annual_risks, monthly)
    plan.exhibit("table_a2", "Permanent and transitory wage risk in the SIPP", show.earnings.table_a2, estimates)
    plan.exhibit("figure_a4", "Dispersion of monthly wage growth", show.earnings.figure_a4, monthly)
    plan.exhibit("figure_a5", "Monthly permanent and transitory risk", show.earnings.figure_a5, monthly)
    plan.exhibit("figure_a6", "Distribution of monthly wage growth", show.earnings.figure_a6, growth["monthly"])
    for name, estimate in estimates.items():
        plan.results(f"table_a2.{name}", show.earnings.table_a2_results, f"table_a2.{name}", estimate)
        plan.results(f"sipp.{name}", show.earnings.decomposition_results, name, estimate)
    plan.results(["sipp.monthly", "sipp.annual"], show.earnings.monthly_results, growth["monthly"], monthly, annual)
    return Earnings(
        annual,
        plan.step("risks by group", decomposition.group_risks, growth["monthly"]),
        plan.step("read group volatility", decomposition.read_volatility, plan.data("sipp_vol_edu_gender_age5.dta")),
        plan.step("read volatility", decomposition.read_individual_volatility, plan.data("sipp_individual_risk.dta")),
    )


def declare_raw_sipp(plan: Plan) -> None:
    rows = deferred(sipp.read_person_months, plan.data("sipp_person_months.dta"), plan.data("InfM.dta"))
    panel = plan.step("clean sipp", sipp.clean, rows, cost=60)
    growth = plan.step("sipp wage growth", sipp.wage_growth, panel, cost=10)
    estimates = {
        name: plan.step(f"decompose raw {name}", decomposition.decompose, deferred(sipp.growth_matrix, growth, name))
        for name in ("yearly", "quarterly")
    }
    plan.exhibit("table_a1", "The SIPP sample", show.earnings.table_a1, growth)
    plan.exhibit("table_a2_full", "Wage risk in your SIPP file", show.earnings.table_a2, estimates)
    plan.exhibit("figure_a6_full", "Distribution of nominal wage growth", show.earnings.figure_a6_full, growth)
    plan.results("table_a1", show.earnings.table_a1_results, growth)
    plan.results("sipp_full.wage_profile", show.earnings.wage_profile_results, deferred(sipp.wage_profile, panel))
    for name, estimate in estimates.items():
        plan.results(f"table_a2_full.{name}", show.earnings.table_a2_results, f"table_a2_full.{name}", estimate)


def declare_answers(plan: Plan, p: Parameters) -> None:
    plan.exhibit("figure_a1", "Binned answers and their fitted densities", show.answers.figure_a1, p)
    plan.results(["figure_a1", "density.original", "density.emw"], show.answers.example_results, p)
    counts = plan.step("count density cases", density.count_cases, plan.data("density_cases.csv"))
    plan.results("density.count", show.answers.count_results, counts)


def declare_extract(plan: Plan, p: Parameters, earnings: Earnings) -> Step[Any]:
    panel = plan.step("read sce extract", sce.read_extract, plan.data("IncExpSCEIndMacroM.dta"))
    risks, variance = _declare_panel(plan, p, panel, earnings, "sce_extract", "", ON_THE_EXTRACT)
    plan.results("sce_extract.table1", show.perceptions.table1_results, "sce_extract.table1", risks)
    plan.results("figure3.average_perceived_risk", show.perceptions.average_risk_results, variance)
    plan.results("figure3.calibrated_risk", show.perceptions.calibrated_risk_results, p)
    flows = plan.step("read cps", perceptions.read_job_flows, plan.data("CPS_worker_flows_SA.csv"))
    plan.exhibit("figure4", "Job separation and finding rates", show.perceptions.figure4, flows, None)
    plan.results("cps", show.perceptions.flow_results, flows)
    return flows


def declare_full_survey(plan: Plan, p: Parameters, earnings: Earnings, flows: Step[Any]) -> None:
    workbooks = [
        plan.step(f"read sce {years}", sce.read_workbook, plan.data(file), cost=20)
        for years, file in WORKBOOKS.items()
        if years != OPTIONAL_WORKBOOK or plan.has(file)
    ]
    panel = plan.step("clean sce", sce.clean, p, workbooks)
    risks, _ = _declare_panel(plan, p, panel, earnings, "sce", "_full", "")
    plan.results("table1", show.perceptions.table1_results, "table1", risks)

    spending = plan.step("spending regressions", perceptions.spending_regressions, panel)
    job_loss = plan.step("read sce labor market", sce.read_job_loss, plan.data("sce_labor_market.csv"))
    fifth = plan.step("job-loss regression", perceptions.job_loss_regression, panel, job_loss)
    columns = [spending, fifth] if plan.has("sce_labor_market.csv") else [spending]
    plan.exhibit("table2", "Expected spending growth and perceived risk", show.regressions.table2, *columns)
    plan.results("table2.col[1-4]", show.regressions.table2_results, "table2", spending)
    plan.results("table2.col5", show.regressions.table2_results, "table2", fifth)

    nested = plan.step("nested regressions", perceptions.nested_regressions, panel)
    plan.exhibit("table_micro_nested", "Perceived variance on more covariates", show.regressions.table_nested, nested)
    expected = deferred(perceptions.expected_job_flows, panel)
    plan.exhibit("figure4_full", "Expected and realised job flows", show.perceptions.figure4, flows, expected)
    fits = plan.step("fit job risks", heterogeneity.fit_job_risks_and_growth, panel)
    plan.exhibit("figure_a9", "Differences in job risks and expected growth", show.perceptions.figure_a9, fits)
    plan.results("figure_a9", show.perceptions.job_risk_results, fits)

    stored = plan.step("clean sce to 2022", sce.clean, replace(p, sce_end_month=STORED_END_MONTH), workbooks)
    ids, variance = [f"sce_full.{name}" for name in PANEL_COUNTS], deferred(heterogeneity.fit_variance, stored)
    plan.results(ids, show.perceptions.variance_results, "sce_full", p, stored, variance)
    spending = plan.step("spending regressions to 2022", perceptions.spending_regressions, stored)
    plan.results("sce_full.table2", show.regressions.table2_results, "sce_full.table2", spending)


def _declare_panel(
    plan: Plan, p: Parameters, panel: Step[Any], earnings: Earnings, prefix: str, suffix: str, note: str
) -> tuple[Step[Any], Step[Any]]:
    """What both the extract and the full survey give. Results start with `prefix`, and exhibits end in `suffix`."""
    risks = plan.step(f"{prefix} risks", perceptions.compare_risks, panel, earnings.by_group, earnings.volatility)
    variance = plan.step(f"{prefix} variance", heterogeneity.fit_variance, panel)
    explained = plan.step(f"{prefix} observables", perceptions.explain_by_observables, panel, cost=2)
    skewness = plan.step(f"{prefix} skewness", sce.skewness, p, panel)
    series = plan.step(f"{prefix} series", switching.answer_series, panel)
    markov = plan.step(f"{prefix} markov", switching.fit_switching, series, cost=1)
    exhibits: dict[str, tuple[Any, ...]] = {
        "table1": ("Perceived and calibrated wage risk", show.perceptions.table1, risks),
        "figure1": ("Perceived and calibrated risk by group", show.perceptions.figure1, risks),
        "figure2": ("Perceived risk and wage volatility", show.perceptions.figure2, panel, earnings.individual),
        "figure3": ("Perceived risk across people", show.perceptions.figure3, p, variance),
        "figure_a2": ("Perceptions net of observables", show.regressions.figure_a2, explained, skewness),
        "figure_a3": ("Perceived and realised risk over time", show.perceptions.figure_a3, panel, earnings.annual),
        "table_micro": ("Perceptions and observables", show.regressions.table_micro, explained),
        "table_markov": ("Markov switching in perceived risk", show.regressions.table_markov, markov),
    }
    for name, (title, function, *inputs) in exhibits.items():
        plan.exhibit(name + suffix, f"{title}, full survey" if suffix else title, function, *inputs, note)
    ids = [f"{prefix}.{name}" for name in PANEL_COUNTS]
    plan.results(ids, show.perceptions.variance_results, prefix, p, panel, variance)
    plan.results(f"{prefix}.regression", show.regressions.micro_results, f"{prefix}.regression", explained)
    plan.results(f"{prefix}.markov", show.regressions.markov_results, f"{prefix}.markov", series, markov)
    return risks, variance
