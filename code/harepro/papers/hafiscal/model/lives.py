"""Norwegian lives that are drawn once, and lived again under each rule that the estimation tries.

Luck and income do not depend on the rule, so only assets are simulated again. Neither depends on type or on last
quarter's employment either, so a byte holds a quarter's luck.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.piecewise import cell_of, on_segment, segment_of
from harepro.papers.hafiscal.model.cross_section import NEWBORN_ASSETS
from harepro.papers.hafiscal.model.simulation import Law, Rules, Slots
from harepro.support.compilation import kernel

#: Households whose cash stays in the first-level cache.
BLOCK = 1024


@dataclass(frozen=True)
class Lives:
    #: For each quarter, of those alive, the oldest first: the place of their luck in `growth` and `theta`.
    luck: list[Indices]
    growth: Array
    theta: Array
    interest: float
    #: In the last quarter, the oldest first; and where each was before that sorting.
    slots: Slots
    origin: Indices

    @classmethod
    def drawn(cls, law: Law, rows: Indices, ages: Indices, birth_incomes: Array, random: np.random.Generator) -> Self:
        """As in `live_through`."""
        growth, theta, newborn_pay, next_state = law.outcomes[0, ::-1].reshape(-1, 4).T  # in work, then out of it
        to_work, pairs, outcomes = law.table[0, 0], law.permanent.size, growth.size
        growth, theta = np.append(growth, np.ones(outcomes)), np.append(theta, newborn_pay)  # a newborn's come last
        origin, luck, before = np.argsort(-ages, kind="stable"), [], 0
        permanent = birth_incomes[origin]
        for alive in np.cumsum(np.bincount(ages)[:0:-1]):
            draws = random.random(alive) * pairs
            places = draws.astype(np.uint8 if growth.size < 256 else np.uint16)
            places[draws - places >= to_work] += pairs
            places[before:] += outcomes
            permanent[:alive] *= growth[places]
            luck.append(places)
            before = alive
        row = (rows[origin] + next_state[luck[-1] % outcomes]).astype(np.uint16)
        slots = replace(Slots.empty(row), permanent=permanent, income=permanent * theta[luck[-1]])
        return cls(luck, growth, theta, law.interest, slots, origin)

    def under(self, rules: Rules) -> Slots:
        """What `live_through` gives, for rules that are the same in work and out of it."""
        slots, place = self.slots.copy(), np.empty_like(self.origin)
        slots.assets[:], place[self.origin] = NEWBORN_ASSETS, np.arange(place.size)
        for luck in self.luck:
            _save(slots.row, slots.assets, slots.consumption, luck, self.growth, self.theta, self.interest, rules)
        slots.consumption[:] *= slots.permanent
        return slots[place]


@kernel
def _save(row: Indices, a: Array, c: Array, luck: Indices, growth: Array, theta: Array, R: float, rules: Rules) -> None:
    """A quarter of those who have `luck`: m = R a/ψ + θ, and then a = m − c(m)."""
    m, cell = np.empty(BLOCK), np.empty(BLOCK, dtype=np.uint32)
    for start in range(0, luck.size, BLOCK):
        size = min(BLOCK, luck.size - start)
        for j in range(size):
            i = np.uint64(start + j)
            m[j] = R * a[i] / growth[luck[i]] + theta[luck[i]]
        for j in range(size):
            cell[j] = cell_of(rules, row[np.uint64(start + j)], m[j])
        for j in range(size):
            i, k = np.uint64(start + j), segment_of(rules, rules.starts[cell[j]], m[j])
            spent = min(m[j], on_segment(rules, k, m[j]))
            a[i], c[i] = m[j] - spent, spent
