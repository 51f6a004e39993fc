"""The panel after recessions of eight lengths at once, one in each lane of the processor's registers.

Once a recession is over, a household meets the same draws, law and rules however long it was. Its eight versions are
nearly always in one state and on one segment of its rule, so what is looked up for the first serves them all.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.elementary import fill_logs, fill_powers
from harepro.numerics.lanes import WIDTH, Group, group, in_any_lane, in_every_lane, where
from harepro.numerics.piecewise import END, TERMS, cell_of, on_segment, segment_of
from harepro.numerics.portable import log
from harepro.numerics.storage import aligned
from harepro.papers.hafiscal.model.cross_section import NEWBORN_ASSETS
from harepro.papers.hafiscal.model.simulation import (
    GROWTH,
    NEWBORN_PAY,
    NEXT_ROW,
    PAY,
    Fields,
    Law,
    Rules,
    Slots,
    Terms,
    outcome_of,
)
from harepro.support.compilation import kernel

#: Households whose cash, income and utility stay in the first-level cache.
BLOCK = 128
#: As in `products.dot`, whose bits the sum of utility has.
RUNNING_SUMS = 16

#: The draws, newborns, demand and weights of `Versions.advance`.
_Quarter = tuple[Array, Array, Array, Array]
#: For a block: m, u, and what is looked up for each household's first lane; and for each lane of one household.
_Room = tuple[Array, Array, Indices, Indices]


@dataclass(frozen=True)
class Versions:
    """`WIDTH` versions of each slot, side by side. Each lane gets the bits that `Slots.advance` would give it."""

    #: Their income is that of the last block only, and so is their consumption unless it is `recorded`.
    slots: Slots
    room: _Room
    splurge: float
    #: 1 − γ.
    curvature: float

    @classmethod
    def of(cls, households: int, splurge: float, curvature: float, *, recorded: bool) -> Self:
        size, block = WIDTH * households, WIDTH * BLOCK
        slots = Slots(aligned(size, dtype=np.uint16), *map(aligned, (size, size, size if recorded else block, block)))
        room = aligned(block), aligned(block), np.empty(BLOCK, dtype=np.uint32), np.empty(WIDTH, dtype=np.uint32)
        return cls(slots, room, float(splurge), float(curvature))

    def restart(self, lane: int, slots: Slots) -> None:
        """From `slots`, in this lane and the later ones: versions that are alike cost least."""
        _restart(self.slots.fields, np.arange(WIDTH) - lane, slots.fields)

    def advance(self, law: Law, rules: Rules, draws: Array, newborns: Array, demand: Array, weights: Array) -> Array:
        """Live one quarter, with a `demand` for each lane. Returns partial sums, for `totals`."""
        sums, quarter = np.zeros((2 + 2 * RUNNING_SUMS, WIDTH)), (draws, newborns, demand, weights)
        _advance(self.slots.fields, law.terms, rules, quarter, self.splurge, self.curvature, self.room, sums.ravel())
        return sums

    def totals(self, quarters: list[Array]) -> Array:
        """(lanes, quarters, 3): consumption, income and weighted u."""
        sums = np.stack(quarters, axis=-1)
        (spent, earned), utility, left_over = sums[:2], sums[2:-RUNNING_SUMS], sums[-RUNNING_SUMS:]
        while half := len(utility) // 2:
            utility = utility[:half] + utility[half:]
        utility = np.cumsum(np.concatenate([utility, left_over]), axis=0)[-1]
        return np.stack([spent, earned, utility / (self.curvature or 1)], axis=-1)

    def log_consumption(self) -> Array:
        """Its sum in each lane, if it is `recorded`."""
        return log(np.ascontiguousarray(self.slots.consumption.reshape(-1, WIDTH).T)).sum(axis=1)


@kernel(allocates=False)
def _versions(number: int) -> Group:
    """The places of one household's versions, or of one row of sums."""
    return group(WIDTH * number, WIDTH * number + WIDTH)


@kernel(allocates=False)
def _place(household: int, lane: int) -> np.uint64:
    return np.uint64(WIDTH) * np.uint64(household) + np.uint64(lane)


@kernel(allocates=False)
def _restart(versions: Fields, lanes_beyond: Indices, slots: Fields) -> None:
    (row, assets, permanent, _, _), (new_row, new_assets, new_permanent, _, _) = versions, slots
    restarted = lanes_beyond[_versions(0)] >= 0
    for h in range(new_row.size):
        i = _versions(h)
        row[i], assets[i] = where(restarted, new_row[h], row[i]), where(restarted, new_assets[h], assets[i])
        permanent[i] = where(restarted, new_permanent[h], permanent[i])


@kernel(allocates=False)
def _advance(
    slots: Fields,
    law: Terms,
    rules: Rules,
    quarter: _Quarter,
    splurge: float,
    curvature: float,
    room: _Room,
    sums: Array,
) -> None:
    """`sums` has rows for consumption, for income, for the running sums of utility, and for its terms left over."""
    (row, assets, permanent, consumption, income), (draws, newborns, demand, weights) = slots, quarter
    (_, utility, _, _), in_rounds = room, draws.size - draws.size % RUNNING_SUMS
    for start in range(0, draws.size, BLOCK):
        end = min(start + BLOCK, draws.size)
        low, high = WIDTH * start, WIDTH * end
        spent = consumption[low % consumption.size :][: high - low]
        block = row[low:high], assets[low:high], permanent[low:high], spent, income
        _earn(block, law, draws[start:end], newborns[start:end], demand, room)
        _spend(block, rules, splurge, room, sums)
        if curvature:
            fill_powers(spent, curvature, utility)
        else:
            fill_logs(spent, utility)
        for h in range(start, end):
            i = _versions(2 + h % RUNNING_SUMS + RUNNING_SUMS * (h >= in_rounds))
            sums[i] = sums[i] + utility[_versions(h - start)] * weights[h]


@kernel(allocates=False)
def _earn(slots: Fields, law: Terms, draws: Array, newborns: Array, demand: Array, room: _Room) -> None:
    """Move employment, p and income on, and find cash, m = R a/(Γψ) + θ."""
    (row, assets, permanent, _, income), (to_work, outcomes, pairs, R), (m, _, usual, own) = slots, law, room
    for h in range(draws.size):
        first = row[_place(h, 0)]
        usual[h] = outcome_of(first, draws[h], to_work[first], pairs)
    for h in range(draws.size):
        i, first = _versions(h), row[_place(h, 0)]
        if in_any_lane((row[i] < first) | (row[i] > first)):
            for lane in range(WIDTH):
                j = _place(h, lane)
                own[lane] = outcome_of(row[j], draws[h], to_work[row[j]], pairs)
                row[j] = np.int32(outcomes[own[lane] + NEXT_ROW])
            k = own[_versions(0)]
            growth, theta, newborn_pay = outcomes[k + GROWTH], outcomes[k + PAY], outcomes[k + NEWBORN_PAY]
        else:
            growth, theta = in_every_lane(outcomes[usual[h] + GROWTH]), in_every_lane(outcomes[usual[h] + PAY])
            newborn_pay = in_every_lane(outcomes[usual[h] + NEWBORN_PAY])
            row[i] = np.int32(outcomes[usual[h] + NEXT_ROW])
        a, p = assets[i], permanent[i] * growth
        if newborns[h] > 0:
            a, p = in_every_lane(NEWBORN_ASSETS), in_every_lane(newborns[h])
            growth, theta = in_every_lane(1.0), newborn_pay
        theta = theta * demand[_versions(0)]
        m[i], permanent[i], income[i] = R * a / growth + theta, p, p * theta


@kernel(allocates=False)
def _spend(slots: Fields, rules: Rules, splurge: float, room: _Room, totals: Array) -> None:
    """Households splurge ς of their income, and follow c(m) with the rest."""
    (row, assets, permanent, consumption, income), (m, _, usual, _) = slots, room
    usual, ends = usual[: row.size // WIDTH], rules.segments
    for h in range(usual.size):
        usual[h] = rules.starts[cell_of(rules, row[_place(h, 0)], m[_place(h, 0)])]
    for h in range(usual.size):
        usual[h] = segment_of(rules, usual[h], m[_place(h, 0)])
    spent, earned = totals[_versions(0)], totals[_versions(1)]
    for h in range(usual.size):
        i, first, k = _versions(h), row[_place(h, 0)], usual[h]
        # Before a rule's first segment lies the last of another, whose end is infinite.
        off_segment = (m[i] <= ends[np.int64(k) - np.int64(TERMS)]) | (m[i] > ends[k + END])
        if not in_any_lane((row[i] < first) | (row[i] > first) | off_segment):
            c = on_segment(rules, k, m[i])
        else:
            for lane in range(WIDTH):
                j = _place(h, lane)
                own = segment_of(rules, rules.starts[cell_of(rules, row[j], m[j])], m[j])
                consumption[j] = on_segment(rules, own, m[j])
            c = consumption[i]
        c = where(c < m[i], c, m[i])
        assets[i], consumption[i] = m[i] - c, (1 - splurge) * permanent[i] * c + splurge * income[i]
        spent, earned = spent + consumption[i], earned + income[i]
    totals[_versions(0)], totals[_versions(1)] = spent, earned
