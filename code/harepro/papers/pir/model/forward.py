"""The compiled steps of `distribution`, from one age's mass to the next's.

An origin is a (group, cash node) that has mass. Its mass by income node is a line, padded to whole `Lanes`.
"""

from typing import NamedTuple

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.lanes import WIDTH, in_every_lane, load, load_across, padded, store
from harepro.numerics.lotteries import clipped_lottery
from harepro.numerics.piecewise import bucket_of, first_segments
from harepro.numerics.storage import aligned
from harepro.support.compilation import kernel

DROPPED_BITS = 44  # which leaves 256 buckets for each doubling of 1 + m

#: The first node that may have mass, and the end of those.
Span = tuple[int, int]


class Terms(NamedTuple):
    """What is the same at every age: the two grids, the return, and `distribution._moves`."""

    cash: Array
    incomes: Array
    R: float
    moves: Array


class Shocks(NamedTuple):
    """A year's equally likely ψ′; and for each job status, a row of the equally likely y′ that go with each."""

    psi: Array
    pay: tuple[Array, Array]


class _Origins(NamedTuple):
    group: Indices
    saving: Array
    #: By [origin, income node], and the transpose, in which incomes move by whole vectors.
    lines: Array
    columns: Array
    #: The columns after growth; zeros between uses.
    grown: Array


class _Landing(NamedTuple):
    """Where on the grid of cash an origin lands, for one ψ′."""

    #: Where to start looking for m′, by its bucket of `numerics.piecewise`.
    buckets: Indices
    #: By status: the chance of each node, and the span of those that have any.
    chances: Array
    reach: Indices


def grow_old(mass: Array, saving: Array, growth: Array, years: list[tuple[range, Shocks]], terms: Terms) -> None:
    """Fill `mass` by (age, group, cash node, income node) from its age 0. Each range of ages has its shocks."""
    _, groups, nodes, incomes = mass.shape
    most, width = padded(groups * nodes), padded(incomes)
    lines, columns, grown = aligned((most, width)), aligned((width, most)), aligned((width, most))
    origins = _Origins(np.zeros(most, np.uint32), np.zeros(most), lines, columns, grown)
    [buckets] = first_segments(terms.cash[None], DROPPED_BITS).astype(np.int64)
    landing = _Landing(buckets, np.zeros((2, nodes)), np.zeros((2, 2), np.int64))
    arrived = aligned((groups, nodes, width))
    for ages, shocks in years:
        part = slice(ages.start, ages.stop + 1)
        _step_forward(mass[part], saving[part], growth[part], shocks, terms, origins, landing, arrived)


@kernel(allocates=False)
def _step_forward(
    mass: Array,
    saving: Array,
    G: Array,
    shocks: Shocks,
    terms: Terms,
    origins: _Origins,
    landing: _Landing,
    arrived: Array,
) -> None:
    """For each ψ′, every origin's line of incomes grows, and goes to the nodes of cash around its m′."""
    for t in range(mass.shape[0] - 1):
        count, span = _find_origins(mass, saving, t, origins)
        for k in range(shocks.psi.size):
            growth = G[t + 1] * shocks.psi[k]
            grown = _grow_incomes(terms.incomes, growth, origins, count, span)
            for origin in range(count):
                carried = terms.R * origins.saving[origin] / growth  # m′ = R a / (G ψ′) + y′
                _add_pay(carried, shocks, k, terms.cash, landing)
                _arrive(terms.moves, origins, origin, grown, landing, arrived)
        for h in range(mass.shape[1]):  # without the padding
            for node in range(mass.shape[2]):
                for j in range(mass.shape[3]):
                    mass[t + 1, h, node, j], arrived[h, node, j] = arrived[h, node, j], 0.0


@kernel(inline=True)
def _find_origins(mass: Array, saving: Array, t: int, origins: _Origins) -> tuple[int, Span]:
    """Returns their number, and where their incomes lie."""
    count, lines, incomes = np.uint64(0), origins.lines, mass.shape[3]
    first, end = incomes, 0
    for g in range(mass.shape[1]):
        for i in range(mass.shape[2]):
            origins.group[count], origins.saving[count], filled = g, saving[t, g, i], 0
            for j in range(incomes):
                lines[count, j], held = mass[t, g, i, j], mass[t, g, i, j] > 0
                filled, first, end = filled + held, min(first, j if held else incomes), max(end, j + 1 if held else 0)
            count += np.uint64(filled > 0)
    found = int(np.int64(count))
    _transpose(lines, (0, found), (first, end), origins.columns)
    return found, (first, end)


@kernel(allocates=False)
def _transpose(table: Array, rows: Span, columns: Span, out: Array) -> None:
    for row in range(rows[0] & -WIDTH, rows[1], WIDTH):
        for column in range(columns[0] & -WIDTH, columns[1], WIDTH):
            for n, lanes in enumerate(load_across(table, (row, column))):
                store(out, (column + n, row), lanes)


@kernel(inline=True)
def _grow_incomes(incomes: Array, growth: float, origins: _Origins, count: int, span: Span) -> Span:
    """p′ = p G ψ′. The result replaces the lines, within the span that is returned."""
    columns, grown, first, node = origins.columns, origins.grown, incomes.size, span[0] - 1
    for j in range(span[0], span[1]):
        node, share = clipped_lottery(incomes, incomes[j] * growth, min(node + 1, incomes.size - 2))
        first = min(first, node)
        for n in range(0, count, WIDTH):
            moving = load(columns, (j, n))
            store(grown, (node, n), load(grown, (node, n)) + share * moving)
            store(grown, (node + 1, n), load(grown, (node + 1, n)) + (1 - share) * moving)
    _transpose(grown, (first, node + 2), (0, count), origins.lines)
    for j in range(first, node + 2):
        for n in range(0, count, WIDTH):
            store(grown, (j, n), in_every_lane(0.0))
    return first, node + 2


@kernel(inline=True)
def _add_pay(carried: float, shocks: Shocks, k: int, cash: Array, landing: _Landing) -> None:
    """For each status, the chances of drawing ψ′_k and landing on each node."""
    buckets, chances, reach = landing
    for z in range(2):
        y, first, end = shocks.pay[z], cash.size, 0
        for n in range(y.shape[1]):
            m = carried + y[k, n]
            bucket = min(bucket_of(1 + m if m > 0 else 1.0, DROPPED_BITS), buckets.size - 1)
            node, share = clipped_lottery(cash, m, buckets[np.uint64(bucket)])
            chances[z, np.uint64(node)] += share / y.size
            chances[z, np.uint64(node + 1)] += (1 - share) / y.size
            first, end = min(first, node), max(end, node + 2)
        reach[z, 0], reach[z, 1] = first, end


@kernel(inline=True)
def _arrive(moves: Array, origins: _Origins, origin: int, span: Span, landing: _Landing, arrived: Array) -> None:
    """Add the origin's line to the groups and nodes that it reaches, and clear its chances."""
    g, lines, (_, chances, reach) = origins.group[origin], origins.lines, landing
    for h in range(arrived.shape[0]):
        unemployed, employed = moves[g, 0, h], moves[g, 1, h]
        low, high = np.uint64(unemployed == 0), np.uint64(employed != 0)  # the statuses that lead to h
        first, end = min(reach[low, 0], reach[high, 0]), max(reach[low, 1], reach[high, 1])
        for node in range(np.uint64(first), np.uint64(end)):
            weight = unemployed * chances[0, node] + employed * chances[1, node]
            if weight > 0:
                for j in range(span[0] & -WIDTH, span[1], WIDTH):
                    store(arrived, (h, node, j), load(arrived, (h, node, j)) + weight * load(lines, (origin, j)))
    for node in range(chances.shape[1]):
        chances[0, node] = chances[1, node] = 0.0
