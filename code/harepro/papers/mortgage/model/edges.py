"""How often households expect to meet the ends of the grids.

Their choices rest on the future that they foresee, which the simulation does not show: it stops at the exit, and has
the boost and the full outlay. So a small sample lives out that future, as owners and then as renters, to year 21.
"""

from typing import NamedTuple

import numpy as np

from harepro.numerics.streams import stream
from harepro.papers.mortgage.model.economy import RATE_STATES, YEARS, Economy
from harepro.papers.mortgage.model.grids import cash_grid, consumption_grid
from harepro.papers.mortgage.model.loan import Loan
from harepro.papers.mortgage.model.owner import Owner
from harepro.papers.mortgage.model.renter import Renter
from harepro.papers.mortgage.parameters import Parameters

LIVES = 2000
NEAR = 0.9  # those who would lose cash above the top stop just short of it


class Edges(NamedTuple):
    #: Shares of households that ever come near the top of each grid.
    cash: float
    consumption: float
    #: The mean share of cash that is lost above the top, in the year when that is largest.
    lost: float
    #: The share of years in which they consume the least, though they could afford more.
    floor: float
    #: The share of households that ever rent with less than nothing, and are topped up.
    rescued: float


def edges_met(p: Parameters, renter: Renter, owner: Owner | None = None) -> Edges:
    """From each rate state alike. With no `owner`, all rent from the start."""
    economy, grid, menu = Economy(p), cash_grid(p), consumption_grid(p)
    loan, random, midpoints = Loan(economy), stream(0, "mortgage", "edges"), np.sqrt(grid[:-1] * grid[1:])
    odds = economy.odds.reshape(RATE_STATES.size, -1).cumsum(axis=1)[:, :-1]
    state, owns = np.resize(RATE_STATES, LIVES), np.full(LIVES, owner is not None)
    k, bad, h = np.zeros((3, LIVES), dtype=np.int64)
    carried, richest, poorest, most, stinted = np.zeros((5, LIVES))
    for t in range(1, YEARS + 2):
        draws = random.random((3, LIVES))
        cash = carried + (1 - p.income_tax_rate) * economy.income(t)[bad, (draws[0] < 0.5).astype(np.int64)]
        if owner is not None and t <= YEARS:
            equity, point = loan.equity(t, k, h), np.searchsorted(midpoints, cash)
            must = (cash < 0) | (draws[1] < loan.move_probability(t, equity))
            leaves = owns & (must | owner.leaves[t][k, bad, h, state, point])
            cash, owns = cash + leaves * np.maximum(equity, 0), owns & ~leaves
        richest, point = np.maximum(richest, cash), np.searchsorted(midpoints, cash)
        if t > YEARS:
            break
        choice, outlay = renter.choices[t][bad, h, state, point], economy.rent(t, h, state)
        if owner is not None:
            choice = np.where(owns, owner.choices[t][k, bad, h, state, point], choice)
            outlay = np.where(owns, loan.outlay(t, k, h, state, planned=True), outlay)
        poorest, most = np.minimum(poorest, cash), np.maximum(most, choice)
        stinted += (choice == 0) & (cash > 2 * menu[0])
        carried = (np.clip(cash, grid[0], grid[-1]) - menu[choice]) * economy.gross_return[state] - outlay
        outcome = (draws[2, :, None] > odds[state]).sum(axis=1)
        k, bad, h, state = k + state // 2, bad + outcome // 8, h + outcome // 4 % 2, outcome % 4
    lost = 1 - grid[-1] / np.maximum(richest, grid[-1])
    shares = richest > NEAR * grid[-1], most == menu.size - 1, lost, stinted / YEARS, poorest < 0
    return Edges(*(float(np.mean(each)) for each in shares))
