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

from harepro.datasets.ranges import require_within
from harepro.datasets.tables import read_table
from harepro.numerics.arrays import Array
from harepro.numerics.portable import exp, log, log1p
from harepro.numerics.rounding import rounded
from harepro.support.caveats import caveat
from harepro.support.errors import InputError, unknown

Case = Literal["uniform", "triangle", "beta_closed", "beta_open"]
RULES = ("original", "emw")

#: In per cent. The outermost two stand in for open ends.
EDGES = np.array([-20.0, -12, -8, -4, -2, 0, 2, 4, 8, 12, 20])
FARTHEST_END = 38.0
LOG_SHAPE_LIMIT = 8.0
#: A search that runs out of steps on a smaller slope has nothing left to gain.
FLAT = 1e-6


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
        return inside * exp((a - 1) * log(u) + (b - 1) * log1p(-u) - _log_beta(a, b)) / width


@rounded(digits=9, noise=1e-14, scale=1)
def _log_beta(a: float, b: float) -> float:
    return scipy.special.betaln(a, b)


def fit_answer(percents: ArrayLike, rule: str = "original") -> Density | None:
    """`percents` run from the lowest bin up, and blanks count as zero. None where the rule gives no estimate."""
    chances = np.nan_to_num(np.asarray(percents, dtype=float)) / 100
    if rule not in RULES:
        raise unknown("density rule", rule, RULES)
    if chances.shape != (EDGES.size - 1,):
        raise InputError(f"an answer has {EDGES.size - 1} bins, not {chances.size}")
    if (case := _case(chances)) is None:
        return None
    used = np.flatnonzero(chances)
    low, high = float(EDGES[used[0]]), float(EDGES[used[-1] + 1])
    if case == "uniform":
        return Density(case, low, high, np.square(high - low) / 12, 0.0, -5 / 6 if rule == "original" else -6 / 5)
    if case == "triangle":
        return _triangle(chances, used[0], rule)
    if case == "beta_open" and rule == "original":
        # The author's search starts on [0, 1], which holds no edge: its gradient is zero and it never moves.
        return _beta(case, 2.0, 1.0, 0.0, 1.0)
    return _beta(case, *_fit_beta(chances, low, high))


def _case(chances: Array) -> Case | None:
    if abs(chances.sum() - 1) > 1e-4 or chances.min() < 0:
        return None
    used = np.flatnonzero(chances)
    equal, is_open = np.all(chances[used] == 1 / used.size), chances[0] > 0 or chances[-1] > 0
    if (used.size >= 3 and not equal) or (used.size == 2 and is_open):
        return "beta_open" if is_open else "beta_closed"
    if used[-1] - used[0] >= used.size:
        return None
    return "triangle" if used.size == 2 and not equal else "uniform"


def _triangle(chances: Array, first: int, rule: str) -> Density:
    """It covers the likelier bin. Only under `emw` does its tail in the other bin have that bin's chance."""
    low, middle, high = EDGES[first : first + 3].tolist()
    smaller = min(chances[first], chances[first + 1])
    tail = math.sqrt(smaller if rule == "original" else smaller / 2)
    if chances[first] > chances[first + 1]:
        high = middle + (middle - low) * tail / (1 - tail)
    else:
        low = middle - (high - middle) * tail / (1 - tail)
    return Density("triangle", low, high, np.square(high - low) / 24, 0.0, -0.6)


@rounded(digits=5, noise=4e-8)
def _fit_beta(chances: Array, low: float, high: float) -> list[float]:
    """The shapes and ends, by least squares on the distribution function at the inner edges. Only open ends move."""
    free = np.array([True, True, chances[0] > 0, chances[-1] > 0])
    is_open = free[2:].any()
    values = np.array([log(2), log(2) if is_open else 0.0, low, high])
    least = np.array([-LOG_SHAPE_LIMIT, -LOG_SHAPE_LIMIT, -FARTHEST_END, EDGES[-2]])
    most = np.array([LOG_SHAPE_LIMIT, LOG_SHAPE_LIMIT, EDGES[1], FARTHEST_END])
    target = np.cumsum(chances)[:-1]

    def gaps(trial: Array) -> Array:
        values[free] = trial
        position = np.clip((EDGES[1:-1] - values[2]) / (values[3] - values[2]), 0, 1)
        return scipy.special.betainc(*np.exp(values[:2]), position) - target

    fit = scipy.optimize.least_squares(
        gaps, values[free], jac="3-point", bounds=(least[free], most[free]), xtol=1e-12, ftol=1e-13, gtol=1e-12
    )
    if not fit.success and (slope := fit.optimality) > FLAT:
        message = f"the fit of a density to an answer stopped where its error still falls by {slope:.1g}"
        caveat("density fit", slope, f"{message}: try the other density_rule")
    values[free] = fit.x
    return [*np.exp(values[:2]), *values[2:]]


def _beta(case: Case, a: float, b: float, low: float, high: float) -> Density:
    n = a + b
    variance = np.square(high - low) * a * b / (np.square(n) * (n + 1))
    skewness = 2 * (b - a) * math.sqrt(n + 1) / ((n + 2) * math.sqrt(a * b))
    kurtosis = 6 * (np.square(a - b) * (n + 1) - a * b * (n + 2)) / (a * b * (n + 2) * (n + 3))
    return Density(case, low, high, variance, skewness, kurtosis, (a, b))


def count_cases(path: Path) -> Counter[str]:
    """How many answers fall under each case, in a file of distinct answers `p1`..`p10` and their `count`."""
    bins = [f"p{number}" for number in range(1, EDGES.size)]
    table = read_table(path, [*bins, "count"], gaps=bins)
    require_within(path.name, table, count=(0, np.inf), **dict.fromkeys(bins, (0, 100)))
    counts: Counter[str] = Counter()
    for answer, count in zip(table[bins].to_numpy(), table["count"], strict=True):
        counts[_case(np.nan_to_num(answer) / 100) or "none"] += int(count)
    return counts
