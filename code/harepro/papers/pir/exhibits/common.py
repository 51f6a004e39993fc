"""Names and looks that all of the paper's exhibits share."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.portable import log
from harepro.papers.pir.evidence.scf import Wealth
from harepro.papers.pir.model.equilibrium import Economy
from harepro.papers.pir.model.inequality import HISTOGRAM_EDGES, Inequality
from harepro.papers.pir.model.life_cycle import AGES, FIRST_AGE, RETIREMENT
from harepro.publish.figures import Bars, Line, Panel, Rule

if TYPE_CHECKING:
    import pandas as pd


#: By equilibrium, then by model.
Economies = Mapping[str, Mapping[str, Economy]]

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
DATA = 7
MODEL_AGES = FIRST_AGE + np.arange(AGES)
RETIRING = Rule(x=FIRST_AGE + RETIREMENT)

MODEL_KEY = (
    "LPR: low perceived risk, and differences in wage growth. HPR: wage risks differ too. HPRUR: so do job risks."
    " SHPRUR: households believe HPRUR's wage risks and face the baseline's."
)
SEX_CODES = "As by the author, the survey's sex code 1 is taken for men; the survey appears to use it for women."
ON_THE_EXTRACT = "On the author's extract of the SCE, where perceived risk is lower than in the paper's full survey."


def statistics(of: Economy | Wealth) -> dict[str, float]:
    """A row of Table 4."""
    shares = {f"bottom{percent}": share for percent, share in of.inequality.poorest.items()}
    return {"gini": of.inequality.gini, **shares, "wealth_income": of.wealth_income, "hand_to_mouth": of.hand_to_mouth}


def by_name(economies: Mapping[str, Economy]) -> dict[str, Economy]:
    return {NAMES[model]: economy for model, economy in economies.items()}


def lorenz_panel(title: str, economies: Mapping[str, Economy], survey: Inequality | None = None) -> Panel:
    curves = {label: economy.inequality for label, economy in economies.items()} | ({"SCF": survey} if survey else {})
    lines = [
        Line(label, curve.lorenz_population, curve.lorenz_wealth, style=STYLES.get(label))
        for label, curve in curves.items()
    ]
    return Panel(title, "Share of households", "Share of wealth", lines, x_range=(0, 1), y_range=(0, 1))


def logarithm(values: Array) -> Array:
    """With a gap where there is none, as in the last year without a bequest motive."""
    return log(np.where(values > 1e-12, values, np.nan))


def profile_panel(title: str, economies: Mapping[str, Economy]) -> Panel:
    lines = [Line(label, MODEL_AGES, logarithm(economy.assets_by_age)) for label, economy in economies.items()]
    return Panel(title, "Age", "Log mean wealth", [RETIRING, *lines])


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


def over_months(label: str, values: pd.Series, least: int = 3, **look: Any) -> Line:
    """The trailing three-month mean of a series indexed by month, where `least` of the three are there."""
    months = np.arange(values.index.min(), values.index.max() + 1)
    means = values.reindex(months).rolling(3, min_periods=least).mean()
    return Line(label, months / 12, means.to_numpy(), **look)


def finite(numbers: Mapping[str, float]) -> dict[str, float]:
    """Without the statistics of empty groups."""
    return {name: value for name, value in numbers.items() if math.isfinite(value)}
