"""Lottery wins (sections 3.1 and 3.3.4): everyone lives five more years twice, with the same shocks, winning once.

The winner spends ς of the prize at once. The rest joins its cash, and it then follows c(m), with no factor 1 − ς.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.streams import stream
from harepro.papers.hafiscal.model.cross_section import age_distribution
from harepro.papers.hafiscal.model.patience import Types
from harepro.papers.hafiscal.model.population import STATES, cross_section_sample, newborns_of_a_quarter, normal_law
from harepro.papers.hafiscal.model.sampling import Simulated, subsamples
from harepro.papers.hafiscal.model.simulation import NO_BONUS, Law, Rules, Slots, rules_of
from harepro.papers.hafiscal.parameters import Parameters

YEARS = 5

#: The quarter of each win; and the draws and the newborns of each quarter.
Luck = tuple[Indices, Iterable[tuple[Array, Array]]]


@dataclass(frozen=True)
class Mpcs:
    by_year: Simulated
    #: In the first year, poorest first.
    by_quartile: Simulated
    by_group: dict[str, Simulated]


def shares_spent(
    law: Law,
    rules: Rules,
    start: Slots,
    newborns: Callable[[int], Array],
    prize: float,
    splurge: float,
    random: np.random.Generator,
) -> Array:
    """(years, households). The win falls in any quarter of the first year; `newborns(t)` is as in `Slots.advance`."""
    return spent_given(law, rules, start, *draw_luck(start.row.size, newborns, random), prize, splurge)


def draw_luck(households: int, newborns: Callable[[int], Array], random: np.random.Generator) -> Luck:
    winning_quarter = random.integers(4, size=households)
    return winning_quarter, ((random.random(households), newborns(t)) for t in range(4 * YEARS))


def spent_given(
    law: Law,
    rules: Rules,
    start: Slots,
    winning_quarter: Indices,
    quarters: Iterable[tuple[Array, Array]],
    prize: float,
    splurge: float,
) -> Array:
    """`shares_spent`, given the `Luck`."""
    losers, winners, last_win = start.copy(), start.copy(), winning_quarter.max()
    spent = np.zeros((YEARS, start.row.size))
    spent[0] = splurge
    for t, (draws, born) in enumerate(quarters):
        bonus = NO_BONUS
        if t <= last_win:
            bonus = (winning_quarter == t) * (1 - splurge) * prize / np.where(born > 0, born, winners.permanent)
        losers.advance(law, rules, draws, born)
        winners.advance(law, rules, draws, born, bonus=bonus)
        spent[t // 4] += (winners.consumption - losers.consumption) / prize
    return spent


def quartile_means(values: Array, blur: float = 0.0) -> Array:
    """The means of four equal parts of `values`. Membership passes from one to the next over ranks ± `blur`."""
    membership, members = _quartiles(values.size, blur)
    return np.array([(each * values).sum() for each in membership]) / members


@lru_cache(maxsize=1)
def _quartiles(size: int, blur: float) -> tuple[Array, Array]:
    beyond = (np.arange(size) + 0.5) / size - np.array([[-1], [0.25], [0.5], [0.75], [2]])
    passed = np.clip(0.5 + beyond / (2 * blur), 0, 1) if blur else 1.0 * (beyond >= 0)
    membership = passed[:-1] - passed[1:]
    return membership, membership.sum(axis=1)


def us_lottery(p: Parameters, types: Types, splurge: float) -> Mpcs:
    random = stream(p.seed, "hafiscal", "lottery")
    ages = age_distribution(p.survival_probability, p.burn_in_quarters)
    slots, _ = cross_section_sample(p, types, p.lottery_households, ages, random)
    kinds = slots.row // STATES

    def newborns(_: int) -> Array:
        return newborns_of_a_quarter(p, types, kinds, random)

    spent = shares_spent(
        normal_law(p, types), rules_of(types.policy), slots, newborns, p.lottery_prize, splurge, random
    )
    samples, poorest_first = subsamples(kinds.size), np.argsort(slots.assets * slots.permanent, kind="stable")
    members = {group: (np.array(types.groups) == group)[kinds] for group in dict.fromkeys(types.groups)}
    return Mpcs(
        Simulated(np.array([spent.mean(axis=1, where=kept) for kept in samples])),
        Simulated(np.array([quartile_means(spent[0, poorest_first[kept[poorest_first]]]) for kept in samples])),
        {
            group: Simulated(np.array([spent[0].mean(where=kept & member) for kept in samples]))
            for group, member in members.items()
        },
    )
