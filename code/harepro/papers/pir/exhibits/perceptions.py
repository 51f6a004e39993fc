"""Perceived against calibrated risk: Table 1, Figures 1 to 4, A.3 and A.9.

The raw survey cannot be pinned, so what it feeds has ids of its own: the paper's, where the author's extract gives
nothing, and otherwise one that ends in `_full`.
"""

import math
from typing import Any

import numpy as np
import scipy

from harepro.numerics.arrays import Array
from harepro.numerics.portable import expit
from harepro.numerics.rounding import rounded
from harepro.papers.pir import steps
from harepro.papers.pir.evidence.heterogeneity import calibrated_risk
from harepro.papers.pir.evidence.panels import CODES, Column, Frame, from_yyyymm, subgroups
from harepro.papers.pir.evidence.perceptions import expected_job_flows
from harepro.papers.pir.exhibits.common import (
    DATA,
    GROUP_NAMES,
    RISK_COLUMNS,
    cells,
    fields,
    histogram,
    noted,
    over_months,
    risk_rows,
)
from harepro.papers.pir.parameters import Parameters
from harepro.papers.pir.steps import Survey
from harepro.pipeline.declare import exhibit, later, result
from harepro.publish.figures import Band, Bars, Figure, Line, Panel, Rule, Series
from harepro.publish.tables import Row, Section, Table

BARS = {
    "real_risk": "Perceived, real", "nominal_risk": "Perceived, nominal", "volatility": "Volatility",
    "calibrated": "Calibrated", "permanent": "Permanent",
}  # fmt: skip
FIRST_SURVEY_MONTH, PANDEMIC_MONTH = from_yyyymm(201306), from_yyyymm(202003)
SEX_CODES = {
    True: "As by the author, the survey's sex code 1 is taken for men; its codebook has it for women.",
    False: "The survey's sex code 1 is taken for women, as in its codebook; the author takes it for men.",
}


@exhibit("Perceived and calibrated wage risk")
def table1(p: Parameters) -> Table:
    return _risk_table(p, steps.extract(p), "sce_extract.table1")


@exhibit("Perceived and calibrated wage risk, full survey")
def table1_full(p: Parameters) -> Table:
    return _risk_table(p, steps.full_survey(p), "table1")


def _risk_table(p: Parameters, survey: Survey, stem: str) -> Table:
    means = risk_rows(survey.risks, *CODES)

    def row(group: str) -> Row:
        return [GROUP_NAMES[group], *cells(means[group], f"{stem}.{group}")]

    rows: list[Row | Section] = [row("total")]
    for title, column in (("Sex", "sex"), ("Education", "education"), ("Age", "age_group")):
        rows += [Section(title), *map(row, CODES[column])]
    spans = [("", 1), ("Perceived real risk", 2), ("SIPP", 4)]
    note = f"Yearly s.d. The SIPP columns are weighted by the survey's sample. {SEX_CODES[p.sex_code_one_male]}"
    return Table(["", *RISK_COLUMNS.values()], rows, digits=3, spans=spans, note=noted(survey, note))


@exhibit("Perceived and calibrated risk by group")
def figure1(p: Parameters) -> Figure:
    return _risks_by_group(p, steps.extract(p))


@exhibit("Perceived and calibrated risk by group, full survey")
def figure1_full(p: Parameters) -> Figure:
    return _risks_by_group(p, steps.full_survey(p))


def _risks_by_group(p: Parameters, survey: Survey) -> Figure:
    older = survey.risks.query("age_group >= 30 and education > 1")
    panels = [
        Panel("By education", "", "Yearly s.d.", later(_bars, survey.risks, "education")),
        Panel("By age, without dropouts", "", "Yearly s.d.", later(_bars, older, "age_group")),
    ]
    return Figure(panels, columns=1, aspect=0.4, note=noted(survey, SEX_CODES[p.sex_code_one_male]))


def _bars(risks: Frame, column: str) -> list[Bars]:
    means = {
        f"{GROUP_NAMES[name]}\n{GROUP_NAMES[sex].lower()}": members[list(BARS)].mean()
        for sex, same_sex in subgroups(risks, "sex")
        for name, members in subgroups(same_sex, column)
        if len(members)
    }
    return [Bars(label, list(means), [mean[name] for mean in means.values()]) for name, label in BARS.items()]


@exhibit("Perceived risk and wage volatility")
def figure2(p: Parameters) -> Figure:
    return _densities(steps.extract(p))


@exhibit("Perceived risk and wage volatility, full survey")
def figure2_full(p: Parameters) -> Figure:
    return _densities(steps.full_survey(p))


def _densities(survey: Survey) -> Figure:
    at, perceived = np.linspace(0, 0.35, 351), later(np.sqrt, survey.panel.real_variance.dropna())
    samples = {"Perceived real risk": perceived, "Fitted SIPP volatility": steps.individual_volatility()}
    lines = [Line(label, at, later(_kernel_density, values, at)) for label, values in samples.items()]
    panel = Panel("", "Yearly s.d.", "Density", lines)
    return Figure([panel], columns=1, aspect=0.55, note=noted(survey, "Kernel densities."))


@rounded(digits=6, noise=1e-12, scale=1)
def _kernel_density(sample: Array, at: Array) -> Array:
    return scipy.stats.gaussian_kde(sample)(at)


@exhibit("Perceived risk across people")
def figure3(p: Parameters) -> Figure:
    return _across_people(steps.extract(p), calibrated_risk(p), "figure3")


@exhibit("Perceived risk across people, full survey")
def figure3_full(p: Parameters) -> Figure:
    return _across_people(steps.full_survey(p), calibrated_risk(p))


def _across_people(survey: Survey, calibrated: float, stem: str = "") -> Figure:
    fit, at = survey.variance, np.linspace(0.0005, 0.15, 300)
    risks: Any = later(np.sqrt, fit.means)
    average = later(math.sqrt, fit.means.mean())
    series: list[Series | Rule] = [
        later(histogram, "Each person's mean", risks, (0, 0.15)),
        Line("Lognormal fit", at, 2 * at * fit.density(np.square(at)), style=DATA),
        Rule(x=average, id=stem and f"{stem}.average_perceived_risk"),
        Rule(x=calibrated, id=stem and f"{stem}.calibrated_risk"),
    ]
    note = "The vertical lines mark average perceived risk, {:.3f}, and calibrated risk, {:.3f}."
    panel = Panel("", "Perceived real risk, yearly s.d.", "Density", series, x_range=(0, max(0.15, 1.1 * calibrated)))
    return Figure([panel], columns=1, aspect=0.55, note=noted(survey, later(str.format, note, average, calibrated)))


@exhibit("Job separation and finding rates")
def figure4(p: Parameters) -> Figure:
    return later(_job_flows, steps.job_flows(), {})


@exhibit("Expected and realised job flows")
def figure4_full(p: Parameters) -> Figure:
    return later(_job_flows, steps.job_flows(), later(expected_job_flows, steps.full_panel(p)))


def _job_flows(flows: Frame, expected: dict[str, Frame]) -> Figure:
    def shown(values: Column, name: str) -> Column:
        values = values[values.index >= FIRST_SURVEY_MONTH]
        return values.mask(values.index == PANDEMIC_MONTH) if name == "separation" else values

    panels = []
    for name in flows:
        series: list[Series] = [over_months("CPS", shown(flows[name], name), style=DATA)]
        if expected:
            mean, low, high = (over_months("Expected", shown(each, name)) for _, each in expected[name].items())
            series.append(Line("Expected, mean", mean.x, mean.y, style=0))
            series.append(Band("Expected, quartiles", low.x, low.y, high.y, style=0))
        panels.append(Panel(f"Job {name}", "Year", "Monthly rate", series))
    lacking = "" if expected else " The paper's survey lines need the full SCE, and are in figure4_full."
    return Figure(panels, columns=1, aspect=0.4, note=f"Three-month means; separations omit March 2020.{lacking}")


@exhibit("Perceived and realised risk over time")
def figure_a3(p: Parameters) -> Figure:
    return _over_time(steps.extract(p))


@exhibit("Perceived and realised risk over time, full survey")
def figure_a3_full(p: Parameters) -> Figure:
    return _over_time(steps.full_survey(p))


def _over_time(survey: Survey) -> Figure:
    medians, annual = survey.panel.groupby("month").real_variance.median(), steps.annual_risks().set_index("month")
    perceived, panels = later(over_months, "Median perceived", medians, style=0), []
    for name in ("total", "permanent", "transitory"):
        lines = [perceived, later(over_months, "SIPP (right axis)", annual[name], style=1, right_axis=True)]
        panels.append(Panel(f"Against {name} risk", "Year", "Perceived variance", lines, right_label="SIPP variance"))
    return Figure(panels, columns=1, aspect=0.33, note=noted(survey, "Three-month means, for the year ahead."))


@exhibit("Differences in job risks and expected growth")
def figure_a9(p: Parameters) -> Figure:
    def panel(name: str, title: str, axis: str = "Logit of the probability") -> Panel:
        fit = steps.job_risks_and_growth(p)[name]
        result(f"figure_a9.{name}.*", fields(fit, "log_mean", "log_sd", "shift"))
        if name != "real_growth":
            result(f"figure_a9.average_{name}", later(expit, fit.means).mean())
        at = later(np.linspace, fit.means.min(), fit.means.max(), 200)
        bars = later(histogram, "Each person's mean", fit.means)
        return Panel(title, axis, "Density", [bars, Line("Lognormal fit", at, fit.density(at), style=DATA)])

    jobs = panel("stay_unemployed", "Staying unemployed"), panel("stay_employed", "Staying employed")
    return Figure([*jobs, panel("real_growth", "Expected real wage growth", "Yearly rate")], columns=3, aspect=1)
