"""A density for one answer to the survey's question on wage growth, which gives the chances of ten bins.

Engelberg, Manski and Williams (2009) fit a uniform to one bin, a triangle to two, and a generalised beta to more. The
rule `emw` does that. The rule `original` is the author's variant, with its three defects.
"""

import math
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
import scipy
from numpy.typing import ArrayLike

from harepro.datasets.tables import read_table
from harepro.numerics.arrays import Array
from harepro.support.errors import InputError, unknown

__all__ = ["EDGES", "Density", "fit_answer"]

Case = Literal["uniform", "triangle", "beta_closed", "beta_open"]
RULES = ("original", "emw")

#: In per cent. The outermost two stand in for open ends.
EDGES = np.array([-20.0, -12, -8, -4, -2, 0, 2, 4, 8, 12, 20])
FARTHEST_END = 38.0
LOG_SHAPE_LIMIT = 8.0


@dataclass(frozen=True)
class Density:
    """On [low, high], in per cent."""

    case: Case
    low: float
    high: float
    variance: float
    skewness: float
    #: In excess of the normal's.
    kurtosis: float
    #: Of a beta; equal for the symmetric cases.
    shapes: tuple[float, float] = (1.0, 1.0)

    @property
    def mean(self) -> float:
        a, b = self.shapes
        return self.low + (self.high - self.low) * a / (a + b)

    def at(self, x: Array) -> Array:
        width, (a, b) = self.high - self.low, self.shapes
        inside = (x > self.low) & (x < self.high)
        u = np.where(inside, (x - self.low) / width, 0.5)
        if self.case == "triangle":
            return inside * 4 * np.minimum(u, 1 - u) / width
        return inside * np.exp((a - 1) * np.log(u) + (b - 1) * np.log1p(-u) - scipy.special.betaln(a, b)) / width


def fit_answer(percents: ArrayLike, rule: str = "original") -> Density | None:
    """`percents` run from the lowest bin up, and blanks count as zero. None where the rule gives no estimate."""
    chances = np.nan_to_num(np.asarray(percents, dtype=float)) / 100
    if rule not in RULES:
        raise unknown("density rule", rule, RULES)
    if chances.shape != (EDGES.size - 1,):
        raise InputError(f"an answer has {EDGES.size - 1} bins, not {chances.size}")
    if abs(chances.sum() - 1) > 1e-4 or chances.min() < 0:
        return None
    used = np.flatnonzero(chances)
    low, high = float(EDGES[used[0]]), float(EDGES[used[-1] + 1])
    equal, open_ends = bool(np.all(chances[used] == 1 / used.size)), (chances[0] > 0, chances[-1] > 0)
    if (used.size >= 3 and not equal) or (used.size == 2 and any(open_ends)):
        if any(open_ends) and rule == "original":
            # The author's search starts on [0, 1], which holds no edge: its gradient is zero and it never moves.
            return _beta("beta_open", 2.0, 1.0, 0.0, 1.0)
        return _fit_beta(chances, low, high, *open_ends)
    if used[-1] - used[0] >= used.size:
        return None
    if used.size == 2 and not equal:
        return _triangle(chances, used[0], rule)
    return Density("uniform", low, high, (high - low) ** 2 / 12, 0.0, -5 / 6 if rule == "original" else -6 / 5)


def _triangle(chances: Array, first: int, rule: str) -> Density:
    """It covers the likelier bin. Only under `emw` does its tail in the other bin have that bin's chance."""
    low, middle, high = EDGES[first : first + 3].tolist()
    smaller = min(chances[first], chances[first + 1])
    tail = math.sqrt(smaller if rule == "original" else smaller / 2)
    if chances[first] > chances[first + 1]:
        high = middle + (middle - low) * tail / (1 - tail)
    else:
        low = middle - (high - middle) * tail / (1 - tail)
    return Density("triangle", low, high, (high - low) ** 2 / 24, 0.0, -0.6)


def _fit_beta(chances: Array, low: float, high: float, open_low: bool, open_high: bool) -> Density:
    """Least squares on the distribution function at the inner edges, over the log shapes and any open end."""
    free = np.array([True, True, open_low, open_high])
    is_open = open_low or open_high
    values = np.array([math.log(2), math.log(2) if is_open else 0.0, low, high])
    least = np.array([-LOG_SHAPE_LIMIT, -LOG_SHAPE_LIMIT, -FARTHEST_END, EDGES[-2]])
    most = np.array([LOG_SHAPE_LIMIT, LOG_SHAPE_LIMIT, EDGES[1], FARTHEST_END])
    target = np.cumsum(chances)[:-1]

    def gaps(trial: Array) -> Array:
        values[free] = trial
        position = np.clip((EDGES[1:-1] - values[2]) / (values[3] - values[2]), 0, 1)
        return scipy.special.betainc(*np.exp(values[:2]), position) - target

    values[free] = scipy.optimize.least_squares(
        gaps, values[free], jac="3-point", bounds=(least[free], most[free]), xtol=1e-12, ftol=1e-13, gtol=1e-12
    ).x
    a, b = np.exp(values[:2]).tolist()
    return _beta("beta_open" if is_open else "beta_closed", a, b, float(values[2]), float(values[3]))


def _beta(case: Case, a: float, b: float, low: float, high: float) -> Density:
    n = a + b
    variance = (high - low) ** 2 * a * b / (n**2 * (n + 1))
    skewness = 2 * (b - a) * math.sqrt(n + 1) / ((n + 2) * math.sqrt(a * b))
    kurtosis = 6 * ((a - b) ** 2 * (n + 1) - a * b * (n + 2)) / (a * b * (n + 2) * (n + 3))
    return Density(case, low, high, variance, skewness, kurtosis, (a, b))


def count_cases(path: Path) -> Counter[str]:
    """How many answers fall under each case, in a file of distinct answers `p1`..`p10` and their `count`."""
    bins = [f"p{number}" for number in range(1, EDGES.size)]
    table = read_table(path, [*bins, "count"], gaps=bins)
    counts: Counter[str] = Counter()
    for answer, count in zip(table[bins].to_numpy(), table["count"], strict=True):
        fit = fit_answer(answer)
        counts[fit.case if fit else "none"] += int(count)
    return counts
