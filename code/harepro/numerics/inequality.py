"""Statistics of weighted distributions."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from harepro.numerics.arrays import Array
from harepro.numerics.interpolation import interpolate_within

__all__ = ["Lorenz", "weighted_cdf"]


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

    def share_of_poorest(self, fraction: ArrayLike) -> Array:
        return interpolate_within(fraction, self.population, self.wealth)

    @property
    def gini(self) -> float:
        return float(1 - 2 * np.trapezoid(self.wealth, self.population))


def weighted_cdf(values: Array, weight: Array, at: ArrayLike) -> Array:
    """The share of the weight on values of at most `at`."""
    order = np.argsort(values.ravel(), kind="stable")
    cumulative = np.append(0.0, np.cumsum(weight.ravel()[order]))
    return cumulative[np.searchsorted(values.ravel()[order], np.asarray(at), side="right")] / cumulative[-1]
