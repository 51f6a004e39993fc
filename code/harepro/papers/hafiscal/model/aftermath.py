"""The panel after recessions of eight lengths at once, one in each lane of the processor's registers.

Once a recession is over, a household meets the same draws, law and rules however long it was. Its eight versions are
nearly always in one state and on one segment of its rule, so what is looked up for the first serves them all.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.elementary import fill_logs, fill_powers
from harepro.numerics.lanes import WIDTH, in_any_lane, in_every_lane, where
from harepro.numerics.neighbours import full_group
from harepro.papers.hafiscal.model.cross_section import NEWBORN_ASSETS
from harepro.papers.hafiscal.model.simulation import (
    END,
    GROWTH,
    INTERCEPT,
    NEWBORN_PAY,
    NEXT_ROW,
    PAY,
    SEGMENT,
    SLOPE,
    Fields,
    Law,
    Rules,
    Slots,
    Terms,
    cell_of,
    outcome_of,
    segment_of,
)
from harepro.support.compilation import kernel

LANES = np.uint64(WIDTH)
#: Households whose cash, income and utility stay in the first-level cache. A multiple of `RUNNING_SUMS`.
BLOCK = 128
#: As in `products.dot`, whose bits the sum of utility has.
RUNNING_SUMS = 16


@dataclass(frozen=True)
class Versions:
    """`WIDTH` versions of each slot, side by side. Each lane gets the bits that `Slots.advance` would give it."""

    #: They record no income.
    slots: Slots
    splurge: float
    #: 1 − γ.
    curvature: float

    @classmethod
    def of(cls, households: int, splurge: float, curvature: float) -> Self:
        return cls(Slots.empty(np.zeros(WIDTH * households, dtype=np.uint16)), float(splurge), float(curvature))

    def restart(self, lane: int, slots: Slots) -> None:
        """From `slots`, in this lane and the later ones: versions that are alike cost least."""
        _restart(self.slots.fields, lane, slots.fields)

    def advance(self, law: Law, rules: Rules, draws: Array, newborns: Array, demand: Array, weights: Array) -> Array:
        """Live one quarter, with a `demand` for each lane. Returns consumption, income and weighted u by lane."""
        totals, sums = np.zeros((2, WIDTH)), np.zeros((2 * RUNNING_SUMS, WIDTH))
        quarter = draws, newborns, demand, weights
        _advance(
            self.slots.fields, law.terms, rules, quarter, self.splurge, self.curvature, totals.ravel(), sums.ravel()
        )
        sums, left_over = sums[:RUNNING_SUMS], sums[RUNNING_SUMS : RUNNING_SUMS + draws.size % RUNNING_SUMS]
        while half := len(sums) // 2:
            sums = sums[:half] + sums[half:]
        return np.vstack([totals, np.cumsum(np.vstack([sums, left_over]), axis=0)[-1] / (self.curvature or 1)])


@kernel
def _restart(versions: Fields, lane: int, slots: Fields) -> None:
    (row, assets, permanent, _, _), (new_row, new_assets, new_permanent, _, _) = versions, slots
    restarted = np.arange(WIDTH)[full_group(0)] >= lane
    for h in range(new_row.size):
        i = full_group(h)
        row[i], assets[i] = where(restarted, new_row[h], row[i]), where(restarted, new_assets[h], assets[i])
        permanent[i] = where(restarted, new_permanent[h], permanent[i])


@kernel
def _advance(
    slots: Fields, law: Terms, rules: Rules, quarter: tuple[Array, Array, Array, Array], splurge: float,
    curvature: float, totals: Array, sums: Array,
) -> None:  # fmt: skip
    """Weighted utility goes to `RUNNING_SUMS` rows of `sums` in turn, and what fills no whole round to further rows."""
    (row, assets, permanent, consumption, _), (draws, newborns, demand, weights) = slots, quarter
    m, income, utility = np.empty(WIDTH * BLOCK), np.empty(WIDTH * BLOCK), np.empty(WIDTH * BLOCK)
    in_rounds = draws.size - draws.size % RUNNING_SUMS
    for start in range(0, draws.size, BLOCK):
        end = min(start + BLOCK, draws.size)
        low, high = WIDTH * start, WIDTH * end
        block = row[low:high], assets[low:high], permanent[low:high], consumption[low:high], income
        _earn(block, law, draws[start:end], newborns[start:end], demand, m)
        _spend(block, m, rules, splurge, totals)
        if curvature:
            fill_powers(consumption[low:high], curvature, utility)
        else:
            fill_logs(consumption[low:high], utility)
        for h in range(start, end):
            i = full_group((h & (RUNNING_SUMS - 1)) + RUNNING_SUMS * (h >= in_rounds))
            sums[i] = sums[i] + utility[full_group(h - start)] * weights[h]


@kernel
def _earn(slots: Fields, law: Terms, draws: Array, newborns: Array, demand: Array, m: Array) -> None:
    """Move employment, p and income on, and find cash, m = R a/(Γψ) + θ."""
    (row, assets, permanent, _, income), (to_work, outcomes, pairs, R) = slots, law
    usual, own = np.empty(draws.size, dtype=np.uint32), np.empty(WIDTH, dtype=np.uint32)
    for h in range(draws.size):
        first = row[LANES * np.uint64(h)]
        usual[h] = outcome_of(first, draws[h], to_work[first], pairs)
    for h in range(draws.size):
        i, first = full_group(h), row[LANES * np.uint64(h)]
        if in_any_lane((row[i] < first) | (row[i] > first)):
            for lane in range(WIDTH):
                own[lane] = outcome_of(row[WIDTH * h + lane], draws[h], to_work[row[WIDTH * h + lane]], pairs)
                row[WIDTH * h + lane] = np.int32(outcomes[own[lane] + NEXT_ROW])
            k = own[full_group(0)]
            growth, theta, newborn_pay = outcomes[k + GROWTH], outcomes[k + PAY], outcomes[k + NEWBORN_PAY]
        else:
            growth, theta = in_every_lane(outcomes[usual[h] + GROWTH]), in_every_lane(outcomes[usual[h] + PAY])
            newborn_pay = in_every_lane(outcomes[usual[h] + NEWBORN_PAY])
            row[i] = np.int32(outcomes[usual[h] + NEXT_ROW])
        a, p = assets[i], permanent[i] * growth
        if newborns[h] > 0:
            a, p = in_every_lane(NEWBORN_ASSETS), in_every_lane(newborns[h])
            growth, theta = in_every_lane(1.0), newborn_pay
        theta = theta * demand[full_group(0)]
        m[i], permanent[i], income[i] = R * a / growth + theta, p, p * theta


@kernel
def _spend(slots: Fields, m: Array, rules: Rules, splurge: float, totals: Array) -> None:
    """Households splurge ς of their income, and follow c(m) with the rest."""
    (row, assets, permanent, consumption, income), (starts, segments, buckets, dropped_bits) = slots, rules
    usual, own = np.empty(row.size // WIDTH, dtype=np.uint32), np.empty(WIDTH, dtype=np.uint32)
    for h in range(usual.size):
        j = LANES * np.uint64(h)
        usual[h] = segment_of(m[j], starts[cell_of(row[j], m[j], buckets, dropped_bits)], segments)
    spent, earned = totals[full_group(0)], totals[full_group(1)]
    for h in range(usual.size):
        i, first, k = full_group(h), row[LANES * np.uint64(h)], usual[h]
        # Before a rule's first segment lies the last of another, whose end is infinite.
        off_segment = (m[i] <= segments[np.int64(k) - np.int64(SEGMENT)]) | (m[i] > segments[k + END])
        if in_any_lane((row[i] < first) | (row[i] > first) | off_segment):
            for lane in range(WIDTH):
                j = np.uint64(WIDTH * h + lane)
                own[lane] = segment_of(m[j], starts[cell_of(row[j], m[j], buckets, dropped_bits)], segments)
            c = segments[own[full_group(0)] + INTERCEPT] + segments[own[full_group(0)] + SLOPE] * m[i]
        else:
            c = segments[k + INTERCEPT] + segments[k + SLOPE] * m[i]
        c = where(c < m[i], c, m[i])
        assets[i], consumption[i] = m[i] - c, (1 - splurge) * permanent[i] * c + splurge * income[i]
        spent, earned = spent + consumption[i], earned + income[i]
    totals[full_group(0)], totals[full_group(1)] = spent, earned
