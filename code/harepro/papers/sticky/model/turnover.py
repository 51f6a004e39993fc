"""Deaths and births (section 4.2), and what each life was worth at its birth: Σ β^age u(c/P at birth), for section 6.

Consumption is held relative to today's P, so the weight of utility falls by β G^(1−ρ) a quarter. All households share
one weight, and each remembers what it was at their birth.
"""

from typing import NamedTuple

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.portable import power
from harepro.papers.sticky.model.economy import History
from harepro.support.compilation import kernel

NEWBORN_ASSETS = 1e-8
#: Beyond this or its inverse, the common weight starts again from one.
LEAST_WEIGHT = 1e-30


class Holdings(NamedTuple):
    """By slot. The life so far is worth `earlier + scale * utility`."""

    assets: Array
    #: Σ weight · u(c), since birth or since the weight last started again.
    utility: Array
    scale: Array
    earlier: Array
    born: Indices


class Ended(NamedTuple):
    """Sums over the lives that have ended, by the growth state of the quarter after birth."""

    number: Array
    value: Array
    #: What the quarter after their last would have weighed.
    last_weight: Array


class Calendar(NamedTuple):
    """By quarter."""

    states: Indices
    log_productivity: Array
    weight: Array
    #: What the weight had come to, where it starts again; elsewhere one.
    rescaled: Array


class Rules(NamedTuple):
    """What is the same in every quarter."""

    updaters: int
    update_limit: int
    burn_in: int
    initial_assets: float
    risk_aversion: float
    discount_factor: float
    closed: bool
    capital_share: float
    depreciation: float


def calendar_of(history: History, rules: Rules) -> Calendar:
    (weights, rescaled), weight = np.ones((2, history.growth.size)), 1.0
    for t, decay in enumerate((rules.discount_factor * power(history.growth, 1 - rules.risk_aversion)).tolist()):
        weight *= decay
        if not LEAST_WEIGHT < weight < 1 / LEAST_WEIGHT:
            rescaled[t], weight = weight, 1.0
        weights[t] = weight
    return Calendar(history.states, history.log_productivity, weights, rescaled)


@kernel(allocates=False)
def turn_over(
    held: Holdings, dead: Indices, t: int, wealth: float, lives: Ended, rules: Rules, calendar: Calendar
) -> float:
    """Opens quarter t, after mean assets of `wealth`. Returns the factor by which estates raise survivors' assets."""
    for i in range(0 if calendar.rescaled[t] == 1 else held.assets.size):
        held.earlier[i] += held.scale[i] * held.utility[i]
        held.utility[i], held.scale[i] = 0.0, held.scale[i] * calendar.rescaled[t]
    estates = 0.0
    for i in dead:
        estates += held.assets[i]
    surviving = wealth * held.assets.size - estates
    annuity = 1 + estates / surviving if surviving > 0 else 1.0
    for i in dead:
        if held.born[i] >= rules.burn_in:
            _count_life(held, i, t, lives, rules, calendar)
        held.assets[i], held.born[i] = NEWBORN_ASSETS / annuity, t
        held.utility[i], held.scale[i], held.earlier[i] = 0.0, 1 / calendar.weight[t], 0.0
    return annuity


@kernel(inline=True)
def _count_life(held: Holdings, i: int, t: int, lives: Ended, rules: Rules, calendar: Calendar) -> None:
    born, log_P = held.born[i], calendar.log_productivity
    cohort = calendar.states[born + 1]
    lives.number[cohort] += 1
    lives.value[cohort] += held.earlier[i] + held.scale[i] * held.utility[i]
    lives.last_weight[cohort] += held.scale[i] * calendar.weight[t]
    if rules.risk_aversion == 1:  # logs leave out the growth since birth, which weights carry otherwise
        gained = 0.0
        for date in range(t - 1, born, -1):
            gained = rules.discount_factor * (gained + log_P[date] - log_P[born])
        lives.value[cohort] += gained
