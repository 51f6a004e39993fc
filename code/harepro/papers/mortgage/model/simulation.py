"""Owners' lives on shared paths of prices, up to the year in which they leave.

Draws depend on the seed and the repetition alone, so runs with different parameters have common random numbers.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.streams import stream
from harepro.papers.mortgage.model.economy import (
    HIGH_FACTOR,
    HIGH_INFLATION,
    RATE_STATES,
    YEARS,
    Economy,
    staying_probability,
)
from harepro.papers.mortgage.model.grids import Ruler, cash_grid, cash_ruler, clip, consumption_grid, place
from harepro.papers.mortgage.model.loan import Loan
from harepro.papers.mortgage.model.owner import Owner
from harepro.papers.mortgage.parameters import Parameters
from harepro.support.compilation import kernel
from harepro.support.errors import InputError

#: What a household does in a year. The last three are exits: a sale with equity, and a default without.
GONE, STAYS, FORCED, MOVES, VOLUNTARY = range(5)
#: The year, as a column that broadcasts with paths.
YEAR = np.arange(1, YEARS + 1)[:, None]
#: Every aggregate state, as (t, k, h, rate state) that broadcast.
EVERY_STATE = np.ix_(YEAR[:, 0], np.arange(YEARS), np.arange(YEARS), RATE_STATES)
EVEN_ODDS = 1 << 31
BATCH = 512  # owners, whose numbers stay in the processor's nearest cache


@dataclass(frozen=True)
class Paths:
    """The aggregate state, by [year, path]."""

    state: Indices
    k: Indices
    h: Indices

    @cached_property
    def _places(self) -> Indices:
        return (((YEAR - 1) * YEARS + self.k) * YEARS + self.h) * RATE_STATES.size + self.state

    def meet(self, table: Array) -> Array:
        """By [year, path], the entries of a table from `tabulated`."""
        return table.take(self._places)


def tabulated(values: Array) -> Array:
    """A function of `EVERY_STATE`, written out once for all repetitions."""
    return np.broadcast_arrays(values, *EVERY_STATE)[0].copy()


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
    a = (HIGH_INFLATION[first] + _running_count(draws[0] >= staying_probability(p.inflation_persistence))) & 1
    b = (HIGH_FACTOR[first] + _running_count(draws[1] >= staying_probability(p.real_rate_persistence))) & 1
    state = 2 * a + b
    falls = draws[2] >= Economy(p).house_rises[state[:-1], state[1:]] - p.house_bust_boost
    return Paths(state, _running_count(a[:-1]), _running_count(falls))


def _running_count(events: Array) -> Indices:
    """Of events between one year and the next: zero in year 1."""
    return np.vstack([np.zeros_like(events[:1], dtype=np.int64), np.cumsum(events, axis=0, dtype=np.int64)])


class _Aggregates(NamedTuple):
    """What each path holds for its households in one year. Odds are those of `_in_bits`."""

    #: Of `_Rules.policy`, at l = 0.
    row: Indices
    bad_shock_odds: Indices
    move_odds: Indices
    gross_return: Array
    outlay: Array


class _Rules(NamedTuple):
    """One year's incomes by [l, transitory draw]; and policies, to be read at the nearest point of cash in logs."""

    incomes: Array
    #: The point of consumption; or for one who would rather leave, the length of the `menu`.
    policy: Indices
    after_tax: float
    menu: Array
    cash: Array
    ruler: Ruler


class _Owners(NamedTuple):
    """Those who still own come first."""

    path: Indices
    #: The place in the panel, by [path, household] flattened.
    who: Indices
    bad_shocks: Indices
    carried: Array
    #: Scratch space for a batch.
    resources: Array
    choice: Indices


class _Record(NamedTuple):
    """A year of a panel, flattened; and each owner's point of cash."""

    status: Indices
    income: Array
    consumption: Array
    point: Indices


def simulate(p: Parameters, owner: Owner, repetition: int) -> Panel:
    if max(each.max() for each in owner.choices.values()) >= p.consumption_points:
        raise InputError(f"the owner was solved on more than consumption_points = {p.consumption_points}")
    return next(simulations(p, owner, [repetition]))


def simulations(p: Parameters, owner: Owner, repetitions: Iterable[int]) -> Iterator[Panel]:
    """Households start with no wealth, and pay the full outlay whatever they planned on."""
    economy, (t, k, h, state) = Economy(p), EVERY_STATE
    loan, shape = Loan(economy), (p.aggregate_paths, p.households_per_path)
    move_odds, outlay = loan.move_probability(t, loan.equity(t, k, h)), loan.outlay(t, k, h, state)
    policy, row = _policy(p, owner)
    tables = [tabulated(each) for each in (_in_bits(move_odds), economy.gross_return[state], outlay)]
    bad_shock_odds = _in_bits(np.array([1 - economy.income_follows_house, economy.income_follows_house]))
    fixed = policy, 1.0 - p.income_tax_rate, consumption_grid(p), cash_grid(p), cash_ruler(p)
    rules = [_Rules(economy.income(t), *fixed) for t in range(1, YEARS + 1)]
    batch = np.empty(BATCH), np.empty(BATCH, np.uint16)
    for repetition in repetitions:
        paths, random = draw_paths(p, repetition), stream(p.seed, "mortgage", "households", repetition)
        bad_odds = np.insert(bad_shock_odds[np.diff(paths.h, axis=0)], 0, 0, axis=0)
        years = map(_Aggregates, paths.meet(row), bad_odds, *map(paths.meet, tables))
        status, (income, consumption) = np.zeros((YEARS, *shape), np.int8), np.zeros((2, YEARS, *shape))
        panel = Panel(paths, status, income, consumption, np.empty(shape, np.uint16))
        count, point = panel.first_point.size, panel.first_point
        path, who = np.repeat(np.arange(shape[0], dtype=np.uint32), shape[1]), np.arange(count, dtype=np.uint32)
        owners = _Owners(path, who, np.zeros(count, np.uint8), np.zeros(count), *batch)
        for n, (year, draws) in enumerate(zip(years, _yearly_draws(random, count), strict=True)):
            record = _Record._make(each.ravel() for each in (status[n], income[n], consumption[n], point))
            count, point = _live(owners, count, year, rules[n], draws, record), np.empty_like(point)
        yield panel


def _policy(p: Parameters, owner: Owner) -> tuple[Indices, Indices]:
    """A row for each (t, k, h, rate state, l); and the first of each aggregate state.

    Waiting for memory is the greatest cost of a simulation. So the table is small, and a path's rows lie together.
    """
    t, k, h, state = EVERY_STATE
    sizes = RATE_STATES.size * t * t * t
    ends, leave = np.cumsum(sizes, axis=0), p.consumption_points
    policy: Indices = np.empty((ends.max(), p.cash_points), np.uint8 if leave < 256 else np.uint16)
    for year, rows in enumerate(np.split(policy, ends.ravel()[:-1]), 1):
        as_solved = np.moveaxis(rows.reshape(year, year, RATE_STATES.size, year, -1), 3, 1)
        as_solved[:] = owner.choices[year]
        as_solved[owner.leaves[year]] = leave
    return policy, tabulated(ends - sizes + ((k * t + h) * RATE_STATES.size + state) * t).astype(np.uint32)


def _yearly_draws(random: np.random.Generator, households: int) -> Iterator[Indices]:
    """The bits of three float32 draws a household. Two years use up a whole number of the generator's words."""
    for _ in range(YEARS // 2):
        yield from random.bit_generator.random_raw(3 * households).view(np.uint32).reshape(2, -1, 3)


def _in_bits(odds: Array) -> Indices:
    """A float32 draw is its leading 24 bits over 2^24, and so is below the `odds` if its bits are below these."""
    return np.ceil(odds * (1 << 24)).astype(np.int64) << 8


@kernel(allocates=False)
def _live(owners: _Owners, count: int, year: _Aggregates, rules: _Rules, draws: Indices, record: _Record) -> int:
    """One year of `count` owners: m = carried + (1 − τ) Y, and carried′ = (m − c) G − outlay. Returns how many stay.

    Cash is rounded to the grid only to read the policy. The loops are kept apart so that the second vectorises, and
    the third waits for many policies at once.
    """
    (path, who, bad, carried, resources, choice), (status, income, consumption, point) = owners, record
    least, top, ruler, kept = rules.cash[0], rules.cash[-1], rules.ruler, np.uint64(0)
    for start in range(0, count, BATCH):
        first, size = np.uint64(start), np.uint64(min(BATCH, count - start))
        for b in range(size):
            n = first + b
            bad[n] += draws[who[n], 0] < year.bad_shock_odds[path[n]]
            income[who[n]] = earned = rules.incomes[bad[n], np.uint64(draws[who[n], 1] < EVEN_ODDS)]
            resources[b] = carried[n] + rules.after_tax * earned
        for b in range(size):
            point[first + b] = np.int32(place(ruler, clip(resources[b], least, top)) + 0.5)
        for b in range(size):
            choice[b] = rules.policy[year.row[path[first + b]] + bad[first + b], point[first + b]]
        for b in range(size):
            its_path, household = path[first + b], who[first + b]
            forced, moves = resources[b] < 0, draws[household, 2] < year.move_odds[its_path]
            if forced | moves | (choice[b] == rules.menu.size):
                status[household] = FORCED if forced else MOVES if moves else VOLUNTARY
                continue
            status[household] = STAYS
            consumption[household] = spent = rules.menu[choice[b]]
            saved = clip(resources[b], least, top) - spent
            carried[kept] = saved * year.gross_return[its_path] - year.outlay[its_path]
            path[kept], who[kept], bad[kept] = its_path, household, bad[first + b]
            kept += np.uint64(1)
    return int(np.int64(kept))
