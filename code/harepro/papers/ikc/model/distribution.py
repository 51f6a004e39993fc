"""Statistics of the stationary distributions (appendices C and D)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from harepro.households import SteadyState
from harepro.numerics.arrays import Array
from harepro.numerics.inequality import Lorenz, weighted_cdf
from harepro.numerics.interpolation import interpolate_within
from harepro.papers.ikc.model.checks import require_savers
from harepro.papers.ikc.model.two_account import TwoAccountChoices

LOW_LIQUIDITY = 0.1
HISTOGRAM_EDGES = np.linspace(0.001, 5, 40)


def statistics(steady: SteadyState) -> dict[str, float]:
    """Table D.1."""
    return shares(steady) | _inequality(steady)


def shares(steady: SteadyState) -> dict[str, float]:
    """These classify households by what they choose."""
    household, choices = steady.household, steady.choices
    groups: dict[str, Array]
    if isinstance(choices, TwoAccountChoices):
        groups = {
            "htm": choices.mean(lambda policy: policy.liquid == 0),
            "low_liquid": choices.mean(lambda policy: policy.liquid <= LOW_LIQUIDITY),
            "wealthy_htm": choices.mean(lambda policy: (policy.liquid == 0) & (policy.illiquid > 0)),
        }
    else:
        groups = {"htm": 1.0 * (choices.assets == 0), "low_liquid": 1.0 * (choices.assets <= LOW_LIQUIDITY)}
    income = household.by_income(household.income.nodes, steady.distribution)
    return {
        **{f"{name}_share": steady.total(members) for name, members in groups.items()},
        **{f"{name}_income_share": steady.total(income * members) for name, members in groups.items()},
        "post_tax_income": steady.inputs.income,
    }


def inequality(key: str, steady: SteadyState) -> dict[str, float]:
    require_savers(key, steady.assets)
    return _inequality(steady)


def _inequality(steady: SteadyState) -> dict[str, float]:
    """Of the wealth on the grid."""
    grid, mass = steady.household.grid, steady.distribution.sum(axis=0)
    lorenz = Lorenz.of(grid if mass.ndim == 1 else grid[:, None] + grid, mass)
    return {"gini": lorenz.gini, "top10_share": 1 - float(lorenz.share_of_poorest(0.9))}


def accounts(ha_two: SteadyState) -> dict[str, float]:
    choices: Any = ha_two.choices
    return {
        "liquid": ha_two.total(choices.mean(lambda policy: policy.liquid)),
        "illiquid": ha_two.total(choices.mean(lambda policy: policy.illiquid)),
        "goods": ha_two.total(choices.mean(lambda policy: policy.consumption)),
        "top_point_wealth": ha_two.distribution[:, -1].sum() * ha_two.household.grid[-1],
    }


@dataclass(frozen=True)
class Histogram:
    centres: Array
    masses: Array
    at_zero: float
    above: float


def histogram(steady: SteadyState, axis: int = 1) -> Histogram:
    """Of one account: axis 1 is the only or the illiquid one, axis 2 the liquid one."""
    others = tuple(each for each in range(steady.distribution.ndim) if each != axis)
    masses = steady.distribution.sum(axis=others)
    cumulative = interpolate_within(HISTOGRAM_EDGES, steady.household.grid, np.cumsum(masses))
    return Histogram(
        (HISTOGRAM_EDGES[1:] + HISTOGRAM_EDGES[:-1]) / 2, np.diff(cumulative), masses[0], 1 - cumulative[-1]
    )


@dataclass(frozen=True)
class MpcDistribution:
    mpcs: Array
    weights: Array

    def share_at_most(self, mpc: Any) -> Array:
        return weighted_cdf(self.mpcs, self.weights, mpc)


def mpc_distributions(ha_one: SteadyState) -> dict[int, MpcDistribution]:
    """The MPCs in every fifth year of households weighted by their income in year 0."""
    household, grid = ha_one.household, ha_one.household.grid
    choices: Any = ha_one.choices
    points = np.arange(grid.size)
    up, down = np.minimum(points + 1, grid.size - 1), np.maximum(points - 1, 0)
    slopes = (choices.consumption[:, up] - choices.consumption[:, down]) / (grid[up] - grid[down])
    mpcs = np.where(choices.assets == 0, 1.0, slopes / (1 + ha_one.inputs.interest_rate))
    weights = [ha_one.distribution * household.income.nodes[:, None]]
    for _ in range(20):
        weights.append(household.shocked(choices.push(weights[-1])))
    return {year: MpcDistribution(mpcs, weights[year]) for year in range(0, 21, 5)}
