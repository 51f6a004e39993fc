"""The renter, who never buys again:

R_t(m) = max u(c) + β E R_{t+1}(m′),    m′ = (m − c) G − rent_t + (1 − τ) Y_{t+1},    R_21(m) = T(m).

Cash below `least_cash` is topped up. Nothing here depends on the price level, the loan or the stigma.
"""

from dataclasses import dataclass

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.papers.mortgage.model.economy import RATE_STATES, YEARS, Economy
from harepro.papers.mortgage.model.grids import cash_grid
from harepro.papers.mortgage.model.preferences import terminal_value
from harepro.papers.mortgage.model.problem import Prospect
from harepro.papers.mortgage.model.search import Search
from harepro.papers.mortgage.parameters import Parameters


@dataclass(frozen=True)
class Renter:
    """By year, arrays of [l, h, rate state, cash]. A choice is a point of the consumption grid."""

    values: dict[int, Array]
    choices: dict[int, Indices]
    #: How often the grids were widened beyond those of the parameters.
    widenings: int = 0


def at_terminal_states(values: Array) -> Array:
    """Values by cash, or by [h, 1, cash], at every [l, h, rate state] of year 21."""
    return np.broadcast_to(values, (YEARS + 1, YEARS + 1, RATE_STATES.size, values.shape[-1])).copy()


def solve_renter(p: Parameters) -> Renter:
    economy, search = Economy(p), Search(p)
    last_price = economy.house_price(YEARS + 1, np.arange(YEARS + 1)[:, None, None])
    values = {YEARS + 1: at_terminal_states(terminal_value(p, cash_grid(p), last_price))}
    choices: dict[int, Indices] = {}
    for t in range(YEARS, 0, -1):
        net_income = economy.next_income_less(t, economy.rent(t, np.arange(t)[:, None], RATE_STATES))
        future = values[t + 1], values[t + 1]
        prospect = Prospect(economy.gross_return, net_income, p.discount_factor * economy.odds, future)
        values[t] = np.empty((t, t, RATE_STATES.size, p.cash_points))
        choices[t] = search.best(prospect, None, choices.get(t + 1), values[t])
    return Renter(values, choices)
