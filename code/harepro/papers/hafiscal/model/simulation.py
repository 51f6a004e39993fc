"""Simulated households, a quarter at a time (section 2). Norway, the US lottery and the recession share this step.

A slot holds one household, and then its successor. The employment chain belongs to the slot and runs through a death.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.piecewise import Piecewise, cell_of, on_segment, segment_of
from harepro.papers.hafiscal.model.cross_section import NEWBORN_ASSETS
from harepro.papers.hafiscal.model.household import CASH, CONSUMPTION
from harepro.papers.hafiscal.model.income import EMPLOYED, Chain
from harepro.support.compilation import kernel

#: The terms of an outcome in `Law.outcomes`. Unsigned indices spare numba its test for counting from the end.
GROWTH, PAY, NEWBORN_PAY, NEXT_ROW = np.arange(4, dtype=np.uint64)
NO_BONUS = np.empty(0)

#: A policy, laid out for quick evaluation. Its functions run over types and, within each, over states.
Rules = Piecewise
#: For kernels: the chance of work by row, `Law.outcomes`, the number of pairs (ψ, ξ), and R.
Terms = tuple[Array, Array, int, float]
#: And those of `Slots`.
Fields = tuple[Indices, Array, Array, Array, Array]


def rules_of(policy: Array) -> Rules:
    return Piecewise.through(policy[:, CASH], policy[:, CONSUMPTION], bits=6)


@dataclass(frozen=True)
class Law:
    """How employment and income move on entering a quarter, with rows as in `Rules`."""

    #: By row: the chance of work next; p's sure and risky growth; sure and risky pay; and a newborn's pay.
    table: Array
    #: (rows, 2) the next row without and with work.
    successor: Indices
    #: The equally likely pairs (ψ, ξ).
    permanent: Array
    transitory: Array
    interest: float

    @classmethod
    def of(
        cls,
        chain: Chain,
        shocks: tuple[Array, Array],
        interest: float,
        *,
        sure_growth: Array | float,
        risky_growth: Array | float,
        pay: Array,
        newborn_pay: Array | float = 1.0,
    ) -> Self:
        """p grows by sure_growth + risky_growth·ψ, and θ is `pay`, times ξ in work. Each may vary by type and state."""
        types, states = chain.to_work.shape
        working = np.arange(states) == EMPLOYED
        columns = chain.to_work, sure_growth, risky_growth, pay * ~working, pay * working, newborn_pay
        table = np.stack(np.broadcast_arrays(*columns), axis=-1).reshape(types * states, -1)
        successor = states * np.arange(types)[:, None, None] + np.column_stack([chain.onward, 0 * chain.onward])
        return cls(table, successor.reshape(-1, 2).astype(np.uint16), *shocks, interest)

    @cached_property
    def outcomes(self) -> Array:
        """(rows, without and with work, pairs, 4): Γψ, θ, a newborn's θ and the next row."""
        row = self.successor[..., None]
        _, sure_growth, risky_growth, sure_pay, risky_pay, newborn_pay = self.table.T[:, row]
        growth, theta = sure_growth + risky_growth * self.permanent, sure_pay + risky_pay * self.transitory
        return np.stack(np.broadcast_arrays(growth, theta, newborn_pay, row), axis=-1)

    @cached_property
    def terms(self) -> Terms:
        """A plain tuple, which numba takes in faster than a named one."""
        return self.table[:, 0].astype(float), self.outcomes.ravel(), self.permanent.size, float(self.interest)


@dataclass(frozen=True)
class Slots:
    """Households at the end of a quarter. `advance` changes the arrays in place."""

    #: Type × number of states + state.
    row: Indices
    #: a, over p, of the rescaled problem.
    assets: Array
    permanent: Array
    #: Levels in the quarter just ended.
    consumption: Array
    income: Array

    @classmethod
    def empty(cls, rows: Indices) -> Self:
        return cls(rows.astype(np.uint16), *(np.zeros(rows.size) for _ in range(4)))

    @property
    def fields(self) -> Fields:
        return self.row, self.assets, self.permanent, self.consumption, self.income

    def __getitem__(self, index: slice | Indices) -> Self:
        return type(self)(*(each[index] for each in vars(self).values()))

    def copy(self) -> Self:
        return type(self)(*(each.copy() for each in vars(self).values()))

    def advance(
        self,
        law: Law,
        rules: Rules,
        draws: Array,
        newborns: Array,
        *,
        splurge: float = 0.0,
        demand: float = 1.0,
        bonus: Array = NO_BONUS,
    ) -> tuple[float, float]:
        """Live one quarter, and return total consumption and income.

        Args:
            draws: one uniform a slot. Its leading digits pick (ψ, ξ), and the rest employment, with work first.
            newborns: the successor's p where the holder dies, and 0 elsewhere.
            demand: multiplies all income.
            bonus: extra income over last quarter's p, or over a newborn's own.
        """
        return _advance(self.fields, law.terms, rules, draws, newborns, bonus, float(demand), float(splurge))


def live_through(
    law: Law, rules: Rules, rows: Indices, ages: Indices, birth_incomes: Array, random: np.random.Generator
) -> Slots:
    """Households who have lived `ages` quarters. Only a slot's last life matters, so no earlier one is simulated."""
    oldest_first = np.argsort(-ages, kind="stable")
    slots, birth_incomes, newborns = Slots.empty(rows[oldest_first]), birth_incomes[oldest_first], np.zeros(rows.size)
    before = 0
    for alive in np.cumsum(np.bincount(ages)[:0:-1]):
        newborns[before:alive] = birth_incomes[before:alive]
        slots[:alive].advance(law, rules, random.random(alive), newborns)
        newborns[before:alive], before = 0, alive
    place = np.empty_like(oldest_first)
    place[oldest_first] = np.arange(rows.size)
    return slots[place]


@kernel
def _advance(
    slots: Fields, law: Terms, rules: Rules, draws: Array, newborns: Array, bonus: Array, demand: float, splurge: float
) -> tuple[float, float]:
    size = slots[0].size
    if draws.size < size or newborns.size < size or 0 < bonus.size < size:
        raise ValueError("there are fewer draws, newborns or bonuses than slots")
    # Short loops keep more households in flight than one long one.
    m, place = np.empty(size), np.empty(size, dtype=np.uint32)
    _earn(slots, law, draws, newborns, bonus, demand, place, m)
    return _spend(slots, m, rules, splurge, place)


@kernel(inline=True)
def _earn(
    slots: Fields, law: Terms, draws: Array, newborns: Array, bonus: Array, demand: float, place: Indices, m: Array
) -> None:
    """Move employment, p and income on, and find cash, m = R a/(Γψ) + θ."""
    (row, assets, permanent, _, income), (to_work, outcomes, pairs, R) = slots, law
    for i in range(row.size):
        place[i] = outcome_of(row[i], draws[i], to_work[row[i]], pairs)
    for i in range(row.size):
        growth, theta = outcomes[place[i] + GROWTH], outcomes[place[i] + PAY]
        a, p = assets[i], permanent[i] * growth
        if newborns[i] > 0:
            a, p, growth, theta = NEWBORN_ASSETS, newborns[i], 1.0, outcomes[place[i] + NEWBORN_PAY]
        if bonus.size:
            theta += bonus[i] / growth
        theta *= demand
        m[i] = R * a / growth + theta
        row[i], permanent[i], income[i] = np.int32(outcomes[place[i] + NEXT_ROW]), p, p * theta


@kernel(inline=True)
def _spend(slots: Fields, m: Array, rules: Rules, splurge: float, cell: Indices) -> tuple[float, float]:
    """Households splurge ς of their income, and follow c(m) with the rest. Returns total consumption and income."""
    row, assets, permanent, consumption, income = slots
    for i in range(row.size):
        cell[i] = cell_of(rules, row[i], m[i])
    spent = earned = 0.0
    for i in range(row.size):
        c = min(m[i], on_segment(rules, segment_of(rules, rules.starts[cell[i]], m[i]), m[i]))
        assets[i], consumption[i] = m[i] - c, (1 - splurge) * permanent[i] * c + splurge * income[i]
        spent, earned = spent + consumption[i], earned + income[i]
    return spent, earned


@kernel(allocates=False)
def outcome_of(row: int, draw: float, to_work: float, pairs: int) -> np.uint64:
    """Where in `Law.outcomes` a draw leads."""
    pair = np.int32(draw * pairs)
    works = draw * pairs - pair < to_work
    return np.uint64(4 * (pairs * (2 * row + works) + pair))
