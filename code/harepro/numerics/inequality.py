"""Statistics of weighted distributions."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.interpolation import interpolate_within

__all__ = ["Lorenz", "first_reaching", "quantile", "weighted_cdf", "weighted_quantile"]


@dataclass(frozen=True)
class Lorenz:
    """Cumulative shares of population and of wealth, poorest first, starting at the origin."""

    population: Array
    wealth: Array

    @classmethod
    def of(cls, wealth: Array, weight: Array) -> Self:
        order = np.argsort(wealth.ravel(), kind="stable")
        people = np.append(0.0, np.cumsum(weight.ravel()[order]))
        held = np.append(0.0, np.cumsum((weight * wealth).ravel()[order]))
        return cls(people / people[-1], held / held[-1])

    def share_of_poorest(
        self, fraction: ArrayLike, rule: Literal["between", "before", "reaching"] = "between"
    ) -> Array:
        """Read on the line between two points, at the last point before `fraction`, or at the first that reaches it."""
        if rule == "between":
            return interpolate_within(fraction, self.population, self.wealth)
        return self.wealth[np.maximum(first_reaching(self.population, fraction) - (rule == "before"), 0)]

    def poorest_holding_less(self, share: ArrayLike) -> Array:
        """The share of the population at the last point before `share` of the wealth is reached, net of debts."""
        return self.population[first_reaching(self.wealth[1:], share)]

    @property
    def gini(self) -> float:
        return float(1 - 2 * np.trapezoid(self.wealth, self.population))


def first_reaching(cumulative: Array, levels: ArrayLike) -> Indices:
    """Where a running sum first reaches each level; its last place if it never does. Debts may make it dip."""
    return np.searchsorted(np.maximum.accumulate(cumulative[:-1]), np.asarray(levels))


def quantile(values: ArrayLike, fraction: float, rule: Literal["between", "averaged"] = "between") -> float:
    """`between` two ranks, as numpy and pandas have it, or `averaged` where it falls on a rank, as Stata does.

    NaN if there are no values. It takes a fraction of numpy's time.
    """
    numbers = np.asarray(values, dtype=float)
    if not numbers.size:
        return np.nan
    below, share = divmod(fraction * (numbers.size - 1) if rule == "between" else fraction * numbers.size - 1, 1)
    ranks = np.clip([int(below), int(below) + 1], 0, numbers.size - 1)
    lowest = np.partition(numbers, ranks[1])[: ranks[1] + 1]  # portable: their order is not used
    low, high = lowest[: ranks[0] + 1].max(), lowest[-1]
    if rule == "averaged":
        share = 1.0 if share else 0.5
    return float(low + share * (high - low) if share < 0.5 else high - (1 - share) * (high - low))


def weighted_quantile(values: Array, weight: Array, fraction: ArrayLike) -> Array:
    """The lowest value at which the cumulative weight reaches `fraction` of the whole."""
    order = np.argsort(values.ravel(), kind="stable")
    cumulative = np.cumsum(weight.ravel()[order])
    return values.ravel()[order][first_reaching(cumulative, np.multiply(fraction, cumulative[-1]))]


def weighted_cdf(values: Array, weight: Array, at: ArrayLike) -> Array:
    """The share of the weight on values of at most `at`."""
    order = np.argsort(values.ravel(), kind="stable")
    cumulative = np.append(0.0, np.cumsum(weight.ravel()[order]))
    return cumulative[np.searchsorted(values.ravel()[order], np.asarray(at), side="right")] / cumulative[-1]
