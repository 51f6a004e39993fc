"""Liquid wealth and permanent income in the Survey of Consumer Finances 2004 (section 3.2).

The survey has five imputations of each household. "Normal income" stands for permanent income.
"""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from harepro.datasets.ranges import require_codes
from harepro.datasets.tables import read_table
from harepro.numerics.arrays import Array
from harepro.numerics.inequality import Lorenz, first_reaching, weighted_quantile
from harepro.numerics.portable import exp, log
from harepro.papers.hafiscal.parameters import GROUPS, Parameters
from harepro.support.errors import InputError

YOUNGEST, OLDEST, POOREST_DROPPED, IMPUTATIONS = 25, 62, 0.05, 5
#: Cash is not surveyed, and is taken to be 5 percent of checking and savings accounts.
CASH_FACTOR = 1.05
#: The survey's four classes of education -> position in `GROUPS`.
EDUCATION = {1: 0, 2: 1, 3: 1, 4: 2}
#: The weighted mean of normal income over all records, in the paper's dollars, those of 2013.
MEAN_INCOME_2013 = 96984.8609


@dataclass(frozen=True)
class Households:
    """Means over imputations, in order of the survey's identifier. Money is in 2013 dollars, and income is annual."""

    weight: Array
    age: Array
    #: Position in `GROUPS`.
    education: Array
    income: Array
    wealth: Array

    def __getitem__(self, kept: Array) -> Self:
        return type(self)(*(each[kept] for each in vars(self).values()))

    @property
    def total_wealth(self) -> float:
        return float((self.weight * self.wealth).sum())

    @property
    def median_ratio(self) -> float:
        """Of wealth to quarterly income, in percent: the first at which the cumulative weight reaches half."""
        return float(400 * weighted_quantile(self.wealth / self.income, self.weight, 0.5))

    def lorenz(self, percentiles: ArrayLike) -> Array:
        """In percent, up to the last household that lies strictly below each percentile."""
        curve, fractions = Lorenz.of(self.wealth, self.weight), np.asarray(percentiles) / 100
        return 100 * np.where(fractions < 1, curve.share_of_poorest(fractions, rule="before"), 1)

    def quartile_shares(self) -> Array:
        """The authors': ranked by weight × wealth, and cut into four parts with equally many records."""
        held = np.sort(self.weight * self.wealth, kind="stable")
        return 100 * np.array([part.sum() for part in np.array_split(held, 4)]) / held.sum()

    def weighted_quartile_shares(self) -> Array:
        return np.diff(self.lorenz([0, 25, 50, 75, 100]))

    def newborn_income(self) -> tuple[float, float]:
        """Of the youngest: the geometric mean of quarterly income in $1,000, and the s.d. of its log."""
        young = self[self.age == YOUNGEST]
        logs, count = log(young.income / 4000), young.age.size
        mean = np.average(logs, weights=young.weight)
        return exp(mean), math.sqrt(np.average(np.square(logs - mean), weights=young.weight) * count / (count - 1))


@dataclass(frozen=True)
class Survey:
    sample: Households
    #: How many records there are, and how many households remain after each cut.
    counts: dict[str, int]
    lowest_income: float
    #: The file's dollars per 2013 dollar.
    price_level: float

    @property
    def groups(self) -> dict[str, Households]:
        return {group: self.sample[self.sample.education == code] for code, group in enumerate(GROUPS)}


def read_survey(p: Parameters, summary: Path, answers: Path, *, reinflated: bool = False) -> Survey:
    """From the summary extract, and a file with question X432 (whether card balances are paid off).

    The Federal Reserve restates its extract in the dollars of each new wave. For such a `reinflated` file, the price
    level follows from its mean income. Only levels of income depend on it.
    """
    assets = ["cds", "nmmf", "stocks", "bond"]
    records = read_table(summary, ["yy1", "y1", "wgt", "age", "edcl", "norminc", "liq", *assets, "ccbal"])
    habits = read_table(answers, ["y1", "x432"]).set_index("y1")
    require_codes(answers.name, habits, x432=(0, 1, 3, 5))
    paid_off = habits["x432"] == 1
    for path, identifiers in ((summary, records["y1"]), (answers, paid_off.index)):
        _require(identifiers.is_unique, path, "repeats a record identifier y1")
    _require(records["y1"].isin(paid_off.index).all(), answers, f"lacks some records of {summary.name}")
    _require((records.groupby("yy1").size() == IMPUTATIONS).all(), summary, "does not have five records a household")
    _require(records["edcl"].isin(list(EDUCATION)).all(), summary, "has an education class edcl outside 1 to 4")
    _require((records["wgt"] >= 0).all() and records["wgt"].any(), summary, "has weights that are negative or all zero")
    records = records.sort_values("y1", kind="stable")
    counts = {"rows": len(records), "households": records["yy1"].nunique()}

    found = np.average(records["norminc"], weights=records["wgt"]) / MEAN_INCOME_2013 if reinflated else 1.0
    price_level = p.scf_price_level or float(found)
    debt = records["ccbal"].mask(records["y1"].map(paid_off), 0)
    records["wealth"] = CASH_FACTOR * records["liq"] + records[assets].sum(axis=1) - debt
    records["age"] = records.groupby("yy1")["age"].transform("mean")
    by_household = records[records["age"].between(YOUNGEST, OLDEST) & (records["norminc"] >= 0)].groupby("yy1")
    means = by_household[["wgt", "norminc", "wealth"]].mean()
    households = Households(
        IMPUTATIONS * means["wgt"].to_numpy(),
        by_household["age"].first().to_numpy(),
        by_household["edcl"].first().map(EDUCATION).to_numpy(),
        means["norminc"].to_numpy() / price_level,
        means["wealth"].to_numpy() / price_level,
    )

    order = np.argsort(households.income, kind="stable")
    poorest = first_reaching(np.cumsum(households.weight[order]), POOREST_DROPPED * households.weight.sum())
    trimmed = households[np.sort(order[poorest:])]
    sample = trimmed[trimmed.wealth >= 0]
    youngest = np.bincount(sample.education[sample.age == YOUNGEST].astype(int), minlength=len(GROUPS))
    _require(youngest.min() >= 2, summary, f"has fewer than two households aged {YOUNGEST} in an education group")
    counts |= {"after_age": order.size, "after_income_trim": trimmed.age.size, "final": sample.age.size}
    return Survey(sample, counts, float(trimmed.income.min()), price_level)


def _require(condition: bool, path: Path, fault: str) -> None:
    if not condition:
        raise InputError(f"{path.name} {fault}: is it the whole file of the 2004 survey?")
