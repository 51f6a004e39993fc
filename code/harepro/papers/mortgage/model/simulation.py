"""Owners' lives on shared paths of prices, up to the year in which they leave.

Draws depend on the seed and the repetition alone, so runs with different parameters have common random numbers.
"""

from dataclasses import dataclass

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


def simulate(p: Parameters, owner: Owner, repetition: int) -> Panel:
    """Households start with no wealth, and pay the full outlay whatever they planned on."""
    economy, paths = Economy(p), draw_paths(p, repetition)
    loan, same = Loan(economy), economy.income_follows_house
    bad_odds = np.vstack([np.zeros(p.aggregate_paths), np.where(np.diff(paths.h, axis=0), same, 1 - same)])
    move_odds = loan.move_probability(YEAR, loan.equity(YEAR, paths.k, paths.h))
    outlay = loan.outlay(YEAR, paths.k, paths.h, paths.state)
    nodes = np.stack([paths.k, paths.h, paths.state], axis=-1)
    terms = np.stack([bad_odds, move_odds, economy.gross_return[paths.state], outlay], axis=-1)

    shape = (p.aggregate_paths, p.households_per_path)
    status = np.zeros((YEARS + 1, *shape), dtype=np.int8)
    status[0] = STAYS
    income, consumption = np.zeros((YEARS, *shape)), np.zeros((YEARS, *shape))
    carried, bad, point = np.zeros(shape), np.zeros(shape, dtype=np.uint8), np.zeros(shape, dtype=np.uint16)
    pieces, half_step, menu = pieces_of(cash_grid(p)), float(exp(p.cash_log_step / 2)), consumption_grid(p)
    random = stream(p.seed, "mortgage", "households", repetition)
    for t in range(1, YEARS + 1):
        policies, budget = (owner.choices[t], owner.leaves[t]), (economy.income(t), 1 - p.income_tax_rate)
        households = status[t - 1], carried, bad, point, status[t], income[t - 1], consumption[t - 1]
        draws = random.random((*shape, 3), dtype=np.float32)
        _live(pieces, half_step, menu, *policies, nodes[t - 1], terms[t - 1], *budget, draws, *households)
        if t == 1:
            first_point = point.copy()
    return Panel(paths, status[1:], income, consumption, first_point)


@kernel
def _live(
    pieces: Pieces,
    half_step: float,
    menu: Array,
    choices: Indices,
    leaves: Array,
    nodes: Indices,
    terms: Array,
    incomes: Array,
    after_tax: float,
    draws: Array,
    last_status: Indices,
    carried: Array,
    bad: Indices,
    point: Indices,
    status: Indices,
    income: Array,
    consumption: Array,
) -> None:
    """One year. Policies are read at the nearest point of cash in logs, but cash itself is never rounded."""
    edges, buckets, dropped_bits = pieces
    top = edges[edges.size - 2]
    for path in range(status.shape[0]):
        k, h, state = np.uint64(nodes[path, 0]), np.uint64(nodes[path, 1]), np.uint64(nodes[path, 2])
        bad_odds, move_odds, gross_return, outlay = terms[path, 0], terms[path, 1], terms[path, 2], terms[path, 3]
        for n in range(status.shape[1]):
            if last_status[path, n] != STAYS:
                continue
            bad[path, n] += draws[path, n, 0] < bad_odds
            income[path, n] = incomes[bad[path, n], np.uint64(draws[path, n, 1] < 0.5)]
            resources = carried[path, n] + after_tax * income[path, n]
            cash = clip(resources, top)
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
