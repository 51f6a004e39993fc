"""Households whose perceived risk switches between a low and a high state, while the actual risk stays put.

The Euler equation gains a sum over next year's belief. These models are in the author's package, not in the paper.
"""

import math
from dataclasses import replace

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.shocks import stationary_distribution
from harepro.papers.pir.model.distribution import Grid
from harepro.papers.pir.model.equilibrium import WORKING_AGES, Economy, clear_market, economy, workforce
from harepro.papers.pir.model.household import (
    Beliefs,
    Household,
    Risk,
    baseline_household,
    partial_prices,
    two_state_transition,
)
from harepro.papers.pir.model.life_cycle import RETIREMENT, age_weights
from harepro.papers.pir.parameters import Parameters
from harepro.support.caveats import NoAnswerError

PARTIAL_GRID, SEARCH_GRID, REPORT_GRID = Grid(40, 40), Grid(40, 20), Grid(40, 50)


def belief_household(p: Parameters, survival: Array, growth: Array, switching: bool) -> Household:
    """Without `switching`, both states perceive the actual risk."""
    base = baseline_household(p, survival, p.extension_discount_factor)
    risks: tuple[Risk, ...] = (base.actual, base.actual)
    if switching:
        risks = tuple(Risk(math.sqrt(v), math.sqrt(v)) for v in (p.belief_low_variance, p.belief_high_variance))
    transition = two_state_transition(p.belief_stay_low, p.belief_stay_high)
    return replace(base, growth=growth, beliefs=Beliefs(risks, transition, stationary_distribution(transition)))


def balancing_pension_tax(p: Parameters, household: Household) -> float:
    """Pensions over wages, as the author counts them."""
    incomes = age_weights(household.survival) * np.cumprod(household.growth)
    wages = workforce([household])[0] * incomes[:WORKING_AGES].sum()
    return float(p.pension_replacement * incomes[RETIREMENT:].sum() / wages)


def partial_equilibrium(p: Parameters, household: Household) -> Economy:
    return economy(p, [household], partial_prices(p), PARTIAL_GRID.for_extension(p))


def general_equilibrium(p: Parameters, household: Household) -> Economy:
    if (tax := balancing_pension_tax(p, household)) >= 1:
        raise NoAnswerError(f"pensions would need a tax of {tax:.0%} on wages: lower pension_replacement")
    market = clear_market(p, [household], tax, SEARCH_GRID.for_extension(p))
    return economy(p, [household], market, REPORT_GRID.for_extension(p))
