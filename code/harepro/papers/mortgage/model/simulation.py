"""Owners' lives on shared paths of prices, up to the year in which they leave.

Draws depend on the seed and the repetition alone, so runs with different parameters have common random numbers.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.portable import exp
from harepro.numerics.streams import stream
from harepro.papers.mortgage.model.economy import HIGH_FACTOR, HIGH_INFLATION, YEARS, Economy, staying_probability
from harepro.papers.mortgage.model.grids import Pieces, cash_grid, clip, consumption_grid, piece_at, pieces_of
from harepro.papers.mortgage.model.loan import Loan
from harepro.papers.mortgage.model.owner import Owner
from harepro.papers.mortgage.parameters import Parameters
from harepro.support.compilation import kernel

#: What a household does in a year. The last three are exits: a sale with equity, and a default without.
GONE, STAYS, FORCED, MOVES, VOLUNTARY = range(5)
#: The year, as a column that broadcasts with paths.
YEAR = np.arange(1, YEARS + 1)[:, None]


@dataclass(frozen=True)
class Paths:
    """The aggregate state, by [year, path]."""

    state: Indices
    k: Indices
    h: Indices


@dataclass(frozen=True)
class Panel:
    """One repetition, by [year, path, household]. Income ends with the year of exit, and consumption before it."""

    paths: Paths
    status: Indices
    income: Array
    consumption: Array
    #: The nearest point of cash in year 1, by [path, household].
    first_point: Indices


def draw_paths(p: Parameters, repetition: int) -> Paths:
    """House prices fall more often than households expect, by `house_bust_boost`."""
    draws = stream(p.seed, "mortgage", "prices", repetition).random((3, YEARS - 1, p.aggregate_paths))
    first = p.initial_rate_case - 1
    a = (HIGH_INFLATION[first] + _running_count(draws[0] >= staying_probability(p.inflation_persistence))) % 2
    b = (HIGH_FACTOR[first] + _running_count(draws[1] >= staying_probability(p.real_rate_persistence))) % 2
    state = 2 * a + b
    falls = draws[2] >= Economy(p).house_rises[state[:-1], state[1:]] - p.house_bust_boost
    return Paths(state, _running_count(a[:-1]), _running_count(falls))


def _running_count(events: Array) -> Indices:
    """Of events between one year and the next: zero in year 1."""
    return np.vstack([np.zeros_like(events[:1], dtype=np.int64), np.cumsum(events, axis=0, dtype=np.int64)])


class _Aggregates(NamedTuple):
    """What each path holds for its households: by [year, path], or for one year by path."""

    k: Indices
    h: Indices
    state: Indices
    bad_shock_odds: Array
    move_odds: Array
    gross_return: Array
    outlay: Array


class _Rules(NamedTuple):
    """One year's policies, and how to read them: at the nearest point of cash in logs."""

    choices: Indices
    leaves: Array
    menu: Array
    pieces: Pieces
    half_step: float


class _Households(NamedTuple):
    """By [path, household]: what they bring into a year, and what they do in it."""

    last_status: Indices
    carried: Array
    bad_shocks: Indices
    point: Indices
    status: Indices
    income: Array
    consumption: Array


def _aggregates(economy: Economy, paths: Paths) -> _Aggregates:
    loan, same = Loan(economy), economy.income_follows_house
    bad_odds = np.vstack([np.zeros(paths.h.shape[1]), np.where(np.diff(paths.h, axis=0), same, 1 - same)])
    move_odds = loan.move_probability(YEAR, loan.equity(YEAR, paths.k, paths.h))
    outlay = loan.outlay(YEAR, paths.k, paths.h, paths.state)
    return _Aggregates(paths.k, paths.h, paths.state, bad_odds, move_odds, economy.gross_return[paths.state], outlay)


def simulate(p: Parameters, owner: Owner, repetition: int) -> Panel:
    """Households start with no wealth, and pay the full outlay whatever they planned on."""
    economy, paths = Economy(p), draw_paths(p, repetition)
    aggregates, shape = _aggregates(economy, paths), (p.aggregate_paths, p.households_per_path)
    status = np.zeros((YEARS + 1, *shape), dtype=np.int8)
    status[0] = STAYS
    income, consumption = np.zeros((YEARS, *shape)), np.zeros((YEARS, *shape))
    carried, bad, point = np.zeros(shape), np.zeros(shape, dtype=np.uint8), np.zeros(shape, dtype=np.uint16)
    grids = consumption_grid(p), pieces_of(cash_grid(p)), float(exp(p.cash_log_step / 2))
    random = stream(p.seed, "mortgage", "households", repetition)
    for t in range(1, YEARS + 1):
        year = _Aggregates._make(each[t - 1] for each in aggregates)
        rules = _Rules(owner.choices[t], owner.leaves[t], *grids)
        households = _Households(status[t - 1], carried, bad, point, status[t], income[t - 1], consumption[t - 1])
        draws = random.random((*shape, 3), dtype=np.float32)
        _live(households, year, rules, economy.income(t), 1 - p.income_tax_rate, draws)
        if t == 1:
            first_point = point.copy()
    return Panel(paths, status[1:], income, consumption, first_point)


@kernel
def _live(
    households: _Households, year: _Aggregates, rules: _Rules, incomes: Array, after_tax: float, draws: Array
) -> None:
    """One year. Cash itself is never rounded to the grid."""
    last_status, carried, bad, point, status, income, consumption = households
    choices, leaves, menu, (edges, buckets, dropped_bits), half_step = rules
    top = edges[edges.size - 2]
    for path in range(status.shape[0]):
        k, h, state = np.uint64(year.k[path]), np.uint64(year.h[path]), np.uint64(year.state[path])
        bad_shock_odds, move_odds = year.bad_shock_odds[path], year.move_odds[path]
        gross_return, outlay = year.gross_return[path], year.outlay[path]
        for n in range(status.shape[1]):
            if last_status[path, n] != STAYS:
                continue
            bad[path, n] += draws[path, n, 0] < bad_shock_odds
            income[path, n] = incomes[bad[path, n], np.uint64(draws[path, n, 1] < 0.5)]
            resources = carried[path, n] + after_tax * income[path, n]
            cash = clip(resources, edges[0], top)
            piece = piece_at(edges, buckets, dropped_bits, cash)
            i = point[path, n] = piece - np.uint64(cash < edges[piece] * half_step)
            if resources < 0:
                status[path, n] = FORCED
            elif draws[path, n, 2] < move_odds:
                status[path, n] = MOVES
            elif leaves[k, bad[path, n], h, state, i]:
                status[path, n] = VOLUNTARY
            else:
                status[path, n] = STAYS
                consumption[path, n] = menu[np.uint64(choices[k, bad[path, n], h, state, i])]
                carried[path, n] = (cash - consumption[path, n]) * gross_return - outlay
