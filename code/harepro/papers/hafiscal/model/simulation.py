"""Simulated households, a quarter at a time (section 2). Norway, the US lottery and the recession share this step.

A slot holds one household, and then its successor. The employment chain belongs to the slot and runs through a death.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.piecewise import Piecewise, evaluate
from harepro.papers.hafiscal.model.cross_section import NEWBORN_ASSETS
from harepro.papers.hafiscal.model.household import CASH, CONSUMPTION
from harepro.papers.hafiscal.model.income import EMPLOYED, Chain
from harepro.support.compilation import kernel

#: The columns of `Law.table`.
TERMS = ("to_work", "sure_growth", "risky_growth", "sure_pay", "risky_pay", "newborn_pay")
NO_BONUS = np.empty(0)

#: A policy, laid out for quick evaluation. Its functions run over types and, within each, over states.
Rules = Piecewise
#: The fields of a `Law` and of `Slots`, for kernels. Numba takes plain tuples in faster than named ones.
_Law = tuple[Array, Indices, Array, Array, float]
_Slots = tuple[Indices, Array, Array, Array, Array]


def rules_of(policy: Array) -> Rules:
    return Piecewise.through(policy[:, CASH], policy[:, CONSUMPTION], bits=6)


@dataclass(frozen=True)
class Law:
    """How employment and income move on entering a quarter, with rows as in `Rules`."""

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
    def _fields(self) -> _Law:
        """With each row of the table as a record of `TERMS`."""
        records = np.ascontiguousarray(self.table, float).view([(name, float) for name in TERMS]).ravel()
        return records, self.successor, self.permanent, self.transitory, self.interest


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
        slots = self.row, self.assets, self.permanent, self.consumption, self.income
        return _advance(slots, law._fields, rules, draws, newborns, bonus, float(demand), float(splurge))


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
    slots: _Slots, law: _Law, rules: Rules, draws: Array, newborns: Array, bonus: Array, demand: float, splurge: float
) -> tuple[float, float]:
    # Short loops keep more households in flight than one long one. Unsigned indices need no test for wrapping.
    m = _earn(slots, law, draws, newborns, bonus, demand)
    return _spend(slots, m, rules, splurge)


@kernel(inline=True)
def _earn(slots: _Slots, law: _Law, draws: Array, newborns: Array, bonus: Array, demand: float) -> Array:
    """Move employment, p and income on, and return cash, m = R a/(Γψ) + θ."""
    row, assets, permanent, _, income = slots
    by_row, successor, psi, xi, R = law
    m = np.empty(row.size)
    for i in range(row.size):
        pair = np.uint32(draws[i] * psi.size)
        works = draws[i] * psi.size - pair < by_row[row[i]].to_work
        next_row = successor[row[i], np.uint8(works)]
        terms = by_row[next_row]
        growth = terms.sure_growth + terms.risky_growth * psi[pair]
        theta = terms.sure_pay + terms.risky_pay * xi[pair]
        a, p = assets[i], permanent[i] * growth
        if newborns[i] > 0:
            a, p, growth, theta = NEWBORN_ASSETS, newborns[i], 1.0, terms.newborn_pay
        if bonus.size:
            theta += bonus[i] / growth
        theta *= demand
        m[i] = R * a / growth + theta
        row[i], permanent[i], income[i] = next_row, p, p * theta
    return m


@kernel(inline=True)
def _spend(slots: _Slots, m: Array, rules: Rules, splurge: float) -> tuple[float, float]:
    """Households splurge ς of their income, and follow c(m) with the rest. Returns total consumption and income."""
    row, assets, permanent, consumption, income = slots
    scratch = np.empty(row.size, dtype=np.uint32)
    evaluate(rules, row, 0, m, row.size, consumption, scratch)  # before the borrowing limit and the splurge
    spent = earned = 0.0
    for i in range(row.size):
        c = min(m[i], consumption[i])
        assets[i] = m[i] - c
        consumption[i] = (1 - splurge) * permanent[i] * c + splurge * income[i]
        spent += consumption[i]
        earned += income[i]
    return spent, earned
