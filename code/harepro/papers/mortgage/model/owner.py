"""The owner, who each year stays (K), or leaves (X) and rents from then on. With E equity and s the stigma,

K_t(m) = max u(c) + β E C(m′),    m′ = (m − c) G − outlay_t + (1 − τ) Y_{t+1},
C(m′) = V_{t+1}(m′) if m′ ≥ 0, and else R_{t+1}(m′ + E_{t+1}): a forced sale, or a forced default,
X_t(m) = R_t(m + E_t) if E_t > 0 (a sale), and else R_t(m) − s (a default),
V_t = p X_t + (1 − p) max{K_t, X_t}, where p is the chance of having to move,    V_21(m) = T(m + house).
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.interpolation import brackets
from harepro.papers.mortgage.model.economy import RATE_STATES, YEARS, Economy
from harepro.papers.mortgage.model.grids import cash_grid
from harepro.papers.mortgage.model.loan import Loan
from harepro.papers.mortgage.model.preferences import terminal_value
from harepro.papers.mortgage.model.problem import Prospect, Shortfall
from harepro.papers.mortgage.model.renter import Renter, at_terminal_states
from harepro.papers.mortgage.model.search import Search
from harepro.papers.mortgage.parameters import Parameters
from harepro.support.compilation import kernel
from harepro.support.errors import InputError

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
    if (points := renter.values[1].shape[-1]) != p.cash_points:
        raise InputError(f"the renter was solved on {points} points of cash, and cash_points is {p.cash_points}")
    loan, search, cash = Loan(Economy(p)), Search(p), cash_grid(p)
    falls = np.arange(YEARS + 1)[:, None, None]
    bequest = terminal_value(p, cash + loan.house_value(YEARS + 1, falls), loan.economy.house_price(YEARS + 1, falls))
    future = [at_terminal_states(bequest)] * (YEARS + 1)
    choices: dict[int, Indices] = {}
    leaves: dict[int, Array] = {}
    kept: dict[Node, Array] = {}
    memory = np.empty((2, YEARS * YEARS * YEARS * RATE_STATES.size * cash.size))  # the years take turns
    for t in range(YEARS, 0, -1):
        shape = (t, t, t, RATE_STATES.size, cash.size)
        choices[t], leaves[t] = np.empty(shape, dtype=np.int16), np.empty(shape, dtype=bool)
        guess, values = choices[t + 1][0] if t < YEARS else None, memory[t % 2, : choices[t].size].reshape(shape)
        for k, (prospect, shortfall, leaving) in enumerate(_options(loan, renter, t, future)):
            guess = choices[t][k] = search.best(prospect, shortfall, guess, values[k])
            staying = values[k, 0, 0].copy()
            _decide(leaving, values[k], leaves[t][k])
        kept |= {(t, k, bad, h): values[k, bad, h].copy() for year, k, bad, h in keep if year == t}
        future = list(values)
    return Owner(choices, leaves, kept, staying)


class _Leaving(NamedTuple):
    #: R, by [l, h, rate state, cash].
    renting: Array
    stigma: float
    #: By h.
    equity: Array
    moving: Array
    #: Where a sale leaves the owner on the grid of cash, as `brackets` gives it: [h, cash].
    below: Indices
    weight: Array


def _options(loan: Loan, renter: Renter, t: int, future: list[Array]) -> Iterator[tuple[Prospect, Shortfall, _Leaving]]:
    """For each k, what staying leads to, and what leaving does."""
    economy, p, counts = loan.economy, loan.economy.p, np.arange(t + 1)
    outlay = loan.outlay(t, counts[:t, None, None], counts[:t, None], RATE_STATES, planned=True)
    net_income, weights = economy.next_income_less(t, outlay), p.discount_factor * economy.odds
    # Negative cash and no equity add up to less than nothing, so a forced default starts from the least cash.
    evicted, next_equity = _after_forced_exit(loan, renter, t + 1), loan.equity(t + 1, counts[:, None], counts)
    penalty = np.where(next_equity > 0, 0.0, p.stigma if p.stigma and p.stigma_on_forced_default else 0.0)
    cash, equity = cash_grid(p), loan.equity(t, counts[:t, None], counts[:t])
    moving = loan.move_probability(t, equity)
    below, weight = brackets(cash, np.clip(cash + equity[..., None], cash[0], cash[-1]))
    for k in range(t):
        yield (
            Prospect(economy.gross_return, net_income[k], weights, (future[k], future[k + 1])),
            Shortfall(evicted, next_equity[k : k + 2], penalty[k : k + 2]),
            _Leaving(renter.values[t], float(p.stigma), equity[k], moving[k], below[k].view(np.uint32), weight[k]),
        )


@kernel(allocates=False)
def _decide(leaving: _Leaving, value: Array, leaves: Array) -> None:
    """Turn `value` from K into V, and fill `leaves` with the decision to sell or default."""
    R, stigma, equity, moving, below, weight = leaving
    for bad in range(value.shape[0]):
        for h in range(value.shape[1]):
            p, sells = moving[h], equity[h] > 0
            for state in range(value.shape[2]):
                for i in range(value.shape[3]):
                    K = value[bad, h, state, i]
                    if sells:
                        lower, upper = R[bad, h, state, below[h, i]], R[bad, h, state, below[h, i] + np.uint32(1)]
                        X = upper + weight[h, i] * (lower - upper)
                    else:
                        X = R[bad, h, state, i] - stigma
                    leaves[bad, h, state, i] = X > K
                    value[bad, h, state, i] = p * X + (1 - p) * (X if X > K else K)


def _after_forced_exit(loan: Loan, renter: Renter, t: int) -> Array:
    """R; but in year 21 the authors' code takes the index of cash for the count of house-price falls."""
    p = loan.economy.p
    if t <= YEARS or p.fix_terminal_sale:
        return renter.values[t]
    index = np.arange(p.cash_points) * (p.cash_log_step / AUTHORS_CASH_STEP)
    return at_terminal_states(terminal_value(p, cash_grid(p), loan.economy.house_price(t, index)))
