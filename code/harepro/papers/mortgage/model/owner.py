"""The owner, who each year stays (K), or leaves (X) and rents from then on. With E equity and s the stigma,

K_t(m) = max u(c) + β E C(m′),    m′ = (m − c) G − outlay_t + (1 − τ) Y_{t+1},
C(m′) = V_{t+1}(m′) if m′ ≥ 0, and else R_{t+1}(m′ + E_{t+1}): a forced sale, or a forced default,
X_t(m) = R_t(m + E_t) if E_t > 0 (a sale), and else R_t(m) − s (a default),
V_t = p X_t + (1 − p) max{K_t, X_t}, where p is the chance of having to move,    V_21(m) = T(m + house).
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.interpolation import brackets
from harepro.papers.mortgage.model.economy import RATE_STATES, YEARS, Economy
from harepro.papers.mortgage.model.grids import cash_grid
from harepro.papers.mortgage.model.loan import Loan
from harepro.papers.mortgage.model.preferences import terminal_value
from harepro.papers.mortgage.model.renter import Renter, at_terminal_states
from harepro.papers.mortgage.model.search import Prospect, Search, Shortfall
from harepro.papers.mortgage.parameters import Parameters

#: (t, k, l, h)
Node = tuple[int, int, int, int]
AUTHORS_CASH_STEP = 0.035


@dataclass(frozen=True)
class Owner:
    """Policies are, by year, arrays of [k, l, h, rate state, cash]."""

    #: The point of consumption of an owner who stays; also where staying is not the best.
    choices: dict[int, Indices]
    #: Whether the owner would rather sell or default.
    leaves: dict[int, Array]
    #: V by [rate state, cash], at the nodes that were asked for.
    values: dict[Node, Array]
    #: K in year 1, by [rate state, cash].
    first_staying_value: Array


def solve_owner(p: Parameters, renter: Renter, keep: Collection[Node] = ()) -> Owner:
    """All the values would take 260 MB on the authors' grid, so only those at the nodes `keep` are returned."""
    loan, search, cash = Loan(Economy(p)), Search.of(p), cash_grid(p)
    falls = np.arange(YEARS + 1)[:, None, None]
    bequest = terminal_value(p, cash + loan.house_value(YEARS + 1, falls), loan.economy.house_price(YEARS + 1, falls))
    future = [at_terminal_states(bequest)] * (YEARS + 1)
    choices: dict[int, Indices] = {}
    leaves: dict[int, Array] = {}
    kept: dict[Node, Array] = {}
    for t in range(YEARS, 0, -1):
        shape = (t, t, t, RATE_STATES.size, cash.size)
        choices[t], leaves[t] = np.empty(shape, dtype=np.int16), np.empty(shape, dtype=bool)
        evicted = _after_forced_exit(loan, renter, t + 1)
        values = []
        for k in range(t):
            staying, choices[t][k] = _stay(loan, search, t, k, (future[k], future[k + 1]), evicted)
            values.append(_decide(loan, cash, t, k, staying, renter.values[t], leaves[t][k]))
        kept |= {(t, k, bad, h): values[k][bad, h].copy() for year, k, bad, h in keep if year == t}
        future = values
    return Owner(choices, leaves, kept, staying[0, 0])


def _stay(
    loan: Loan, search: Search, t: int, k: int, future: tuple[Array, Array], evicted: Array
) -> tuple[Array, Indices]:
    """K and its maximiser."""
    economy, p = loan.economy, loan.economy.p
    outlay = loan.outlay(t, k, np.arange(t)[:, None], RATE_STATES, planned=True)
    prospect = Prospect(
        economy.gross_return, economy.next_income_less(t, outlay), p.discount_factor * economy.odds, future
    )
    # Negative cash and no equity add up to less than nothing, so a forced default starts from the least cash.
    equity = loan.equity(t + 1, np.array([[k], [k + 1]]), np.arange(t + 1))
    penalty = np.where(equity > 0, 0.0, p.stigma if p.stigma and p.stigma_on_forced_default else 0.0)
    return search.best(prospect, Shortfall(evicted, equity, penalty), guarded=p.search == "guarded")


def _decide(loan: Loan, cash: Array, t: int, k: int, staying: Array, renting: Array, leaves: Array) -> Array:
    """V, from K and R. Fills `leaves` with the decision to sell or default."""
    equity = loan.equity(t, k, np.arange(t))
    moving = loan.move_probability(t, equity)
    below, weight = brackets(cash, np.clip(cash + equity[:, None], cash[0], cash[-1]))
    value = np.empty(staying.shape)
    for h in range(t):
        if equity[h] > 0:
            lower, upper = (renting[:, h].take(point, axis=-1) for point in (below[h], below[h] + 1))
            leaving = upper + weight[h] * (lower - upper)
        else:
            leaving = renting[:, h] - loan.economy.p.stigma
        leaves[:, h] = leaving > staying[:, h]
        value[:, h] = moving[h] * leaving + (1 - moving[h]) * np.maximum(staying[:, h], leaving)
    return value


def _after_forced_exit(loan: Loan, renter: Renter, t: int) -> Array:
    """R; but in year 21 the authors' code takes the index of cash for the count of house-price falls."""
    p = loan.economy.p
    if t <= YEARS or p.fix_terminal_sale:
        return renter.values[t]
    index = np.arange(p.cash_points) * (p.cash_log_step / AUTHORS_CASH_STEP)
    return at_terminal_states(terminal_value(p, cash_grid(p), loan.economy.house_price(t, index)))
