"""Names and looks that all of the paper's exhibits share."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.portable import log
from harepro.papers.pir.evidence.panels import CODES, Column, Frame, subgroups
from harepro.papers.pir.evidence.scf import Wealth
from harepro.papers.pir.model.equilibrium import Economy
from harepro.papers.pir.model.inequality import HISTOGRAM_EDGES, POOREST, Inequality
from harepro.papers.pir.model.life_cycle import AGES, FIRST_AGE, RETIREMENT
from harepro.papers.pir.steps import Survey
from harepro.pipeline.declare import later, result
from harepro.publish.figures import Bars, Line, Panel, Rule
from harepro.publish.tables import Number

NAMES = {
    "baseline": "Baseline", "lpr": "LPR", "hpr": "HPR", "hprur": "HPRUR", "shprur": "SHPRUR",
    "lpr_pure": "LPR, one growth profile", "slpr_pure": "LPR as a belief only",
}  # fmt: skip
STYLES = {"Baseline": 0, "LPR": 1, "HPR": 2, "HPRUR": 3, "SHPRUR": 4, "SCF": 7}
EQUILIBRIA = {"pe": "Partial equilibrium", "ge": "General equilibrium"}
STATISTICS = {
    "gini": "Gini", "bottom90": "Poorest 90%", "bottom70": "Poorest 70%", "bottom50": "Poorest 50%",
    "wealth_income": "Wealth/income", "hand_to_mouth": "Hand-to-mouth",
}  # fmt: skip
GROUP_NAMES = {
    "male": "Men", "female": "Women", "dropout": "Dropout", "high_school": "High school", "college": "College",
    **{f"age{age}": f"{age}–{age + 4}" for age in range(20, 60, 5)}, "total": "All",
}  # fmt: skip
RISK_COLUMNS = {
    "pr_mean": "Mean", "pr_median": "Median", "volatility": "Volatility",
    "calibrated": "Calibrated", "permanent": "Permanent", "transitory": "Transitory",
}  # fmt: skip
DATA = 7
MODEL_AGES = FIRST_AGE + np.arange(AGES)
RETIRING = Rule(x=FIRST_AGE + RETIREMENT)
ON_THE_EXTRACT = "On the author's extract of the SCE, where perceived risk is lower than in the paper's full survey."


def noted(survey: Survey, note: str) -> str:
    return note + f" {ON_THE_EXTRACT}" if survey.name == "sce_extract" else note


def fields(of: Any, *names: str) -> dict[str, float]:
    return {name: getattr(of, name) for name in names}


def risk_rows(risks: Frame, *columns: str) -> dict[str, dict[str, float | None]]:
    """Rows of Table 1: the total, and each group of these `columns`."""

    def row(members: Frame) -> dict[str, float | None]:
        perceived = {"pr_mean": members.real_risk.mean(), "pr_median": members.real_risk.median()}
        means = perceived | {name: members[name].mean() for name in RISK_COLUMNS if name not in perceived}
        return {name: later(finite, mean) for name, mean in means.items()}

    groups = later(dict, later(subgroups, risks, *columns))
    return {"total": row(risks)} | {group: row(groups[group]) for column in columns for group in CODES[column]}


def statistics(of: Economy | Wealth) -> dict[str, float]:
    """A row of Table 4."""
    shares = {f"bottom{percent}": of.inequality.poorest[percent] for percent in POOREST}
    return {"gini": of.inequality.gini, **shares, **fields(of, "wealth_income", "hand_to_mouth")}


def totals(economy: Economy, kind: str) -> dict[str, float]:
    numbers = fields(economy, "assets", "income") | statistics(economy)
    if kind == "ge":
        numbers |= fields(economy.market, "capital", "labour", "productivity", "wage")
        numbers |= fields(economy.prices, "interest_factor", "benefit_tax")
    return numbers


def declare_totals(economy: Economy, kind: str, *stems: str, but: Collection[str] = ()) -> None:
    """Under each stem, all `but` those that have cells."""
    for stem in stems:
        result(f"{stem}.*", {name: value for name, value in totals(economy, kind).items() if name not in but})


def cells(numbers: Mapping[str, float | None], *stems: str) -> list[Number]:
    """Each has its name under each stem as an id."""
    return [Number(value, id=[f"{stem}.{name}" for stem in stems]) for name, value in numbers.items()]


def lorenz_panel(title: str, economies: Mapping[str, Economy], survey: Inequality | None = None) -> Panel:
    curves = {label: economy.inequality for label, economy in economies.items()}
    if survey is not None:
        curves["SCF"] = survey
    lines = [
        Line(label, curve.lorenz_population, curve.lorenz_wealth, style=STYLES.get(label))
        for label, curve in curves.items()
    ]
    return Panel(title, "Share of households", "Share of wealth", lines, x_range=(0, 1), y_range=(0, 1))


def logarithm(values: Array) -> Array:
    """With a gap where there is none, as in the last year without a bequest motive."""
    return log(np.where(values > 1e-12, values, np.nan))


def histogram_panel(title: str, economies: Mapping[str, Economy]) -> Panel:
    middles = (HISTOGRAM_EDGES[1:] + HISTOGRAM_EDGES[:-1]) / 2
    lines = [
        Line(label, middles, economy.inequality.histogram, style=STYLES.get(label))
        for label, economy in economies.items()
    ]
    return Panel(title, "log(wealth + 0.0001)", "Share of households", lines)


def histogram(label: str, values: Array, limits: tuple[float, float] | None = None) -> Bars:
    """A density of all `values`, shown between `limits`."""
    counts, edges = np.histogram(values, 40, limits)
    return Bars(label, (edges[1:] + edges[:-1]) / 2, counts / (len(values) * np.diff(edges)), style=0)


def over_months(label: str, values: Column, least: int = 3, **look: Any) -> Line:
    """The trailing three-month mean of a series indexed by month, where `least` of the three are there."""
    months = np.arange(values.index.min(), values.index.max() + 1)
    means = values.reindex(months).rolling(3, min_periods=least).mean()
    return Line(label, months / 12, means.to_numpy(), **look)


def finite(statistic: float) -> float | None:
    """None for that of an empty group."""
    return statistic if np.isfinite(statistic) else None
