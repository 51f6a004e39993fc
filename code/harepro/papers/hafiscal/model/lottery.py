"""Lottery wins (sections 3.1 and 3.3.4): everyone lives five more years twice, with the same shocks, winning once.

The winner spends ς of the prize at once. The rest joins its cash, and it then follows c(m), with no factor 1 − ς.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.streams import stream
from harepro.papers.hafiscal.model.cross_section import age_distribution
from harepro.papers.hafiscal.model.patience import Types
from harepro.papers.hafiscal.model.population import STATES, birth_incomes, cross_section_sample, normal_law
from harepro.papers.hafiscal.model.sampling import Simulated, subsamples
from harepro.papers.hafiscal.model.simulation import NO_BONUS, Law, Rules, Slots, rules_of
from harepro.papers.hafiscal.parameters import Parameters

YEARS = 5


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
    winning_quarter = random.integers(4, size=start.row.size)
    quarters = ((random.random(start.row.size), newborns(t)) for t in range(4 * YEARS))
    return spent_given(law, rules, start, winning_quarter, quarters, prize, splurge)


def spent_given(
    law: Law,
    rules: Rules,
    start: Slots,
    winning_quarter: Indices,
    quarters: Iterable[tuple[Array, Array]],
    prize: float,
    splurge: float,
) -> Array:
    """The same, given the draws and the newborns of each quarter."""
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
    beyond = (np.arange(values.size) + 0.5) / values.size - np.array([[-1], [0.25], [0.5], [0.75], [2]])
    passed = np.clip(0.5 + beyond / (2 * blur), 0, 1) if blur else 1.0 * (beyond >= 0)
    membership = passed[:-1] - passed[1:]
    return (membership * values).sum(axis=1) / membership.sum(axis=1)


def us_lottery(p: Parameters, types: Types, splurge: float) -> Mpcs:
    random = stream(p.seed, "hafiscal", "lottery")
    ages = age_distribution(p.survival_probability, p.burn_in_quarters)
    slots, _ = cross_section_sample(p, types, p.lottery_households, ages, random)
    kinds = slots.row // STATES

    def newborns(_: int) -> Array:
        return birth_incomes(p, types, kinds, random) * (random.random(kinds.size) >= p.survival_probability)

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
