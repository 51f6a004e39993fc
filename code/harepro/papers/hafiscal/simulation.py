"""Simulated households, a quarter at a time. Norway, the US lottery and the recession share this one step.

A slot holds one household, and then its successor. The employment chain belongs to the slot and runs through a death.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.papers.hafiscal.cross_section import NEWBORN_ASSETS
from harepro.papers.hafiscal.income import EMPLOYED, Chain
from harepro.support.compilation import kernel

__all__ = ["Law", "Rules", "Slots", "live_through"]

# The leading bits of a float number its octave and a place within it, so they index a table of segments with no search.
BUCKET_SHIFT, FIRST_BUCKET, BUCKETS = 47, (1023 - 2) << 5, 10 << 5
BUCKET_EDGES = np.append(0, ((FIRST_BUCKET + np.arange(1, BUCKETS, dtype=np.int64)) << BUCKET_SHIFT).view(np.float64))
TO_WORK, SURE_GROWTH, RISKY_GROWTH, SURE_PAY, RISKY_PAY, NEWBORN_PAY = range(6)
NO_BONUS = np.empty(0)


@dataclass(frozen=True)
class Rules:
    """A policy, laid out for quick evaluation. Its rows run over types and, within each, over states."""

    #: (rows, segments, 3) each segment's upper end, intercept and slope.
    lines: Array
    #: (rows, buckets) the segment in which each bucket of cash starts.
    first_segment: Indices

    @classmethod
    def of(cls, policy: Array) -> Self:
        cash, consumption = (policy[:, part].reshape(-1, policy.shape[-1]).copy() for part in range(2))
        rules = cls(np.empty((len(cash), cash.shape[1] - 1, 3)), np.empty((len(cash), BUCKETS), dtype=np.uint16))
        _lay_out(cash, consumption, BUCKET_EDGES, rules.lines, rules.first_segment)
        return rules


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
        return _advance(
            self.row, self.assets, self.permanent, self.consumption, self.income, draws, newborns, bonus,
            law.table, law.successor, law.permanent, law.transitory, rules.lines, rules.first_segment,
            law.interest, float(splurge), float(demand),
        )  # fmt: skip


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
def _lay_out(cash: Array, consumption: Array, edges: Array, lines: Array, first_segment: Indices) -> None:
    for r in range(lines.shape[0]):
        for j in range(lines.shape[1]):
            slope = (consumption[r, j + 1] - consumption[r, j]) / (cash[r, j + 1] - cash[r, j])
            lines[r, j, 0] = cash[r, j + 1] if j < lines.shape[1] - 1 else np.inf
            lines[r, j, 1] = consumption[r, j] - slope * cash[r, j]
            lines[r, j, 2] = slope
        j = 0
        for bucket in range(edges.size):
            while edges[bucket] > lines[r, j, 0]:
                j += 1
            first_segment[r, bucket] = j


@kernel
def _advance(
    row: Indices, assets: Array, permanent: Array, consumption: Array, income: Array,
    draws: Array, newborns: Array, bonus: Array, law: Array, successor: Indices, psi: Array, xi: Array,
    lines: Array, first_segment: Indices, interest: float, splurge: float, demand: float,
) -> tuple[float, float]:  # fmt: skip
    # Two short loops keep more households in flight than one long one. Unsigned indices need no test for wrapping.
    for i in range(row.size):
        scaled = draws[i] * psi.size
        pair = np.uint32(scaled)
        r = successor[row[i], np.uint8(scaled - pair < law[row[i], TO_WORK])]
        growth = law[r, SURE_GROWTH] + law[r, RISKY_GROWTH] * psi[pair]
        theta = law[r, SURE_PAY] + law[r, RISKY_PAY] * xi[pair]
        a, p = assets[i], permanent[i] * growth
        if newborns[i] > 0:
            a, p, growth, theta = NEWBORN_ASSETS, newborns[i], 1.0, law[r, NEWBORN_PAY]
        if bonus.size:
            theta += bonus[i] / growth
        theta *= demand
        row[i], assets[i], permanent[i], income[i] = r, interest * a / growth + theta, p, p * theta
    spent = earned = 0.0
    for i in range(row.size):
        r, m = row[i], assets[i]
        bucket = (np.float64(m).view(np.int64) >> BUCKET_SHIFT) - FIRST_BUCKET
        j = np.uint64(first_segment[r, min(max(int(bucket), 0), BUCKETS - 1)])
        j += np.uint64(m > lines[r, j, 0])  # without a branch, which would often be mispredicted
        while m > lines[r, j, 0]:
            j += np.uint64(1)
        c = min(m, lines[r, j, 1] + lines[r, j, 2] * m)
        assets[i] = m - c
        consumption[i] = (1 - splurge) * permanent[i] * c + splurge * income[i]
        spent += consumption[i]
        earned += income[i]
    return spent, earned
