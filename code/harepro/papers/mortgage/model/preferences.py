"""Utility of consumption, u(c) = c^(1−γ)/(1−γ), and of terminal wealth. Housing gives no flow of utility."""

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.portable import power
from harepro.papers.mortgage.parameters import Parameters


def utility(p: Parameters, consumption: Array) -> Array:
    return power(consumption, 1 - p.risk_aversion) / (1 - p.risk_aversion)


def terminal_value(p: Parameters, wealth: Array, house_price: Array) -> Array:
    """B u(max{w/(1 + √(ωQ))², least_cash}). The price index is that of γ = 2 at every γ, as the authors have it."""
    price_index = np.square(1 + np.sqrt(p.housing_weight * house_price))
    return p.bequest_weight * utility(p, np.maximum(wealth / price_index, p.least_cash))


def consumption_cost(p: Parameters, stigma: float, lifetime_value: float) -> float:
    """The percent change in all consumption and terminal wealth that lowers a lifetime value ū by `stigma`.

    It is (1 − s/ū)^(1/(1−γ)) − 1, which at γ = 2 is the authors' s/(ū − s). NaN unless ū is negative.
    """
    if not lifetime_value < 0:
        return np.nan
    return 100 * (power(1 - stigma / lifetime_value, 1 / (1 - p.risk_aversion)) - 1)
