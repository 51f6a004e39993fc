"""Perceived against calibrated risk: Table 1, Figures 1 to 4, A.3 and A.9."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import scipy

from harepro.numerics.arrays import Array
from harepro.numerics.portable import expit
from harepro.numerics.rounding import rounded
from harepro.papers.pir.evidence.heterogeneity import Lognormal, calibrated_risk, unobserved_sd
from harepro.papers.pir.evidence.panels import from_yyyymm, subgroups
from harepro.papers.pir.exhibits.common import DATA, GROUP_NAMES, SEX_CODES, finite, histogram, over_months
from harepro.papers.pir.parameters import Parameters
from harepro.pipeline.results import Results, named
from harepro.publish.figures import Band, Bars, Figure, Line, Panel, Rule, Series
from harepro.publish.tables import Row, Section, Table

if TYPE_CHECKING:
    import pandas as pd


COLUMNS = {
    "pr_mean": "Mean", "pr_median": "Median", "volatility": "Volatility",
    "calibrated": "Calibrated", "permanent": "Permanent", "transitory": "Transitory",
}  # fmt: skip
BARS = {
    "real_risk": "Perceived, real", "nominal_risk": "Perceived, nominal", "volatility": "Volatility",
    "calibrated": "Calibrated", "permanent": "Permanent",
}  # fmt: skip
FIRST_SURVEY_MONTH, PANDEMIC_MONTH = from_yyyymm(201306), from_yyyymm(202003)


def _cells(rows: pd.DataFrame) -> dict[str, float]:
    perceived = {"pr_mean": rows.real_risk.mean(), "pr_median": rows.real_risk.median()}
    return finite(perceived | {name: rows[name].mean() for name in COLUMNS if name not in perceived})


def table1(risks: pd.DataFrame, note: str) -> Table:
    def row(name: str, members: pd.DataFrame) -> Row:
        return [GROUP_NAMES[name], *map(_cells(members).get, COLUMNS)]

    rows: list[Row | Section] = [row("total", risks)]
    for title, column in (("Sex", "sex"), ("Education", "education"), ("Age", "age_group")):
        rows += [Section(title), *(row(name, members) for name, members in subgroups(risks, column))]
    return Table(
        ["", *COLUMNS.values()],
        rows,
        digits=3,
        spans=[("", 1), ("Perceived real risk", 2), ("SIPP", 4)],
        note=f"Yearly s.d. The SIPP columns are weighted by the survey's sample. {SEX_CODES} {note}".strip(),
    )


def table1_results(prefix: str, risks: pd.DataFrame) -> Results:
    groups = dict(subgroups(risks, "sex", "education", "age_group")) | {"total": risks}
    return {f"{prefix}.{name}.{k}": value for name, rows in groups.items() for k, value in _cells(rows).items()}


def figure1(risks: pd.DataFrame, note: str) -> Figure:
    def panel(rows: pd.DataFrame, column: str) -> Panel:
        means = {
            f"{GROUP_NAMES[name]}\n{GROUP_NAMES[sex].lower()}": members[list(BARS)].mean()
            for sex, same_sex in subgroups(rows, "sex")
            for name, members in subgroups(same_sex, column)
            if len(members)
        }
        bars = [Bars(label, list(means), [mean[name] for mean in means.values()]) for name, label in BARS.items()]
        return Panel("By education" if column == "education" else "By age, without dropouts", "", "Yearly s.d.", bars)

    older = risks[(risks.age_group >= 30) & (risks.education > 1)]
    panels = [panel(risks, "education"), panel(older, "age_group")]
    return Figure(panels, columns=1, aspect=0.4, note=f"{SEX_CODES} {note}".strip())


@rounded(digits=6, noise=1e-12, scale=1)
def _kernel_density(sample: Array, at: Array) -> Array:
    return scipy.stats.gaussian_kde(sample)(at)


def figure2(panel: pd.DataFrame, volatility: Array, note: str) -> Figure:
    at = np.linspace(0, 0.35, 351)
    samples = {"Perceived real risk": np.sqrt(panel.real_variance.dropna()), "Fitted SIPP volatility": volatility}
    lines = [Line(label, at, _kernel_density(values, at)) for label, values in samples.items()]
    panels = [Panel("", "Yearly s.d.", "Density", lines)]
    return Figure(panels, columns=1, aspect=0.55, note=f"Kernel densities. {note}".strip())


def figure3(p: Parameters, variance: Lognormal, note: str) -> Figure:
    average, calibrated = math.sqrt(variance.means.mean()), calibrated_risk(p)
    at = np.linspace(0.0005, 0.15, 300)
    series: list[Series | Rule] = [
        histogram("Each person's mean", np.sqrt(variance.means), (0, 0.15)),
        Line("Lognormal fit", at, 2 * at * variance.density(np.square(at)), style=DATA),
        Rule(x=average),
        Rule(x=calibrated),
    ]
    lines = f"The vertical lines mark average perceived risk, {average:.3f}, and calibrated risk, {calibrated:.3f}."
    panel = Panel("", "Perceived real risk, yearly s.d.", "Density", series, x_range=(0, max(0.15, 1.1 * calibrated)))
    return Figure([panel], columns=1, aspect=0.55, note=f"{lines} {note}".strip())


def variance_results(prefix: str, p: Parameters, panel: pd.DataFrame, variance: Lognormal) -> Results:
    numbers = {
        "rows": len(panel),
        "people": panel.person.nunique(),
        "rms_real_risk": math.sqrt(panel.real_variance.mean()),
        "lognormal.people": variance.means.size,
        "lognormal.rows": variance.rows,
        "lognormal.mu": variance.log_mean,
        "lognormal.sigma": variance.log_sd,
        "unobserved_sd": unobserved_sd(p, variance),
    }
    return named(prefix + ".{}", numbers)


def average_risk_results(variance: Lognormal) -> Results:
    return {"figure3.average_perceived_risk": math.sqrt(variance.means.mean())}


def calibrated_risk_results(p: Parameters) -> Results:
    return {"figure3.calibrated_risk": calibrated_risk(p)}


def figure4(flows: pd.DataFrame, expected: Mapping[str, pd.DataFrame] | None) -> Figure:
    def shown(values: pd.Series, name: str) -> pd.Series:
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


def flow_results(flows: pd.DataFrame) -> Results:
    means = flows[flows.index.isin(range(from_yyyymm(201301), from_yyyymm(202001)))].mean()
    return named("cps.{}_mean_2013_2019", means.to_dict())


def figure_a3(panel: pd.DataFrame, annual: pd.DataFrame, note: str) -> Figure:
    perceived = over_months("Median perceived", panel.real_variance.groupby(panel.month).median(), style=0)
    panels = [
        Panel(
            f"Against {name} risk",
            "Year",
            "Perceived variance",
            [perceived, over_months("SIPP (right axis)", annual.set_index("month")[name], style=1, right_axis=True)],
            right_label="SIPP variance",
        )
        for name in ("total", "permanent", "transitory")
    ]
    return Figure(panels, columns=1, aspect=0.33, note=f"Three-month means, for the year ahead. {note}".strip())


def figure_a9(fits: Mapping[str, Lognormal]) -> Figure:
    axes = {
        "stay_unemployed": ("Staying unemployed", "Logit of the probability"),
        "stay_employed": ("Staying employed", "Logit of the probability"),
        "real_growth": ("Expected real wage growth", "Yearly rate"),
    }
    panels = []
    for name, fit in fits.items():
        at = np.linspace(fit.means.min(), fit.means.max(), 200)
        series = [histogram("Each person's mean", fit.means), Line("Lognormal fit", at, fit.density(at), style=DATA)]
        panels.append(Panel(*axes[name], "Density", series))
    return Figure(panels, columns=3, aspect=1)


def job_risk_results(fits: Mapping[str, Lognormal]) -> Results:
    results = {
        f"figure_a9.{name}.{part}": getattr(fit, part)
        for name, fit in fits.items()
        for part in ("log_mean", "log_sd", "shift")
    }
    for name in ("stay_unemployed", "stay_employed"):
        results[f"figure_a9.average_{name}"] = expit(fits[name].means).mean()
    return results
