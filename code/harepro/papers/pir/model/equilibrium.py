"""The stationary economy, at given prices or in general equilibrium (section 6). With output Z K^α N^(1−α),

W = Z (1 − α) (K/N)^α,    R = 1 + Z α (K/N)^(α−1) − δ,    K = W A(R, λ),

where A is households' assets in units of the wage and the tax λ pays for unemployment benefits.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.portable import exp, log, power
from harepro.numerics.solvers import root_near
from harepro.papers.pir.model import checks
from harepro.papers.pir.model.distribution import Grid, follow_cohort
from harepro.papers.pir.model.household import Household, Prices, partial_prices
from harepro.papers.pir.model.inequality import POOLED_POINTS, SINGLE_TYPE_POINTS, Inequality, inequality
from harepro.papers.pir.model.life_cycle import RETIREMENT, age_weights
from harepro.papers.pir.model.populations import SINGLE_TYPE, population
from harepro.papers.pir.parameters import Parameters
from harepro.support.caveats import NoAnswerError
from harepro.support.compilation import kernel

#: The author's labour supply counts one age fewer than work.
WORKING_AGES = RETIREMENT - 1
#: Nodes with less than this of both people and wealth are not ranked; most nodes are such.
NEGLIGIBLE = 1e-16


@dataclass(frozen=True)
class Market:
    """What general equilibrium determines."""

    capital: float
    labour: float
    productivity: float
    wage: float
    prices: Prices


@dataclass(frozen=True)
class Economy:
    """Means over the types; `wealth_income` is the mean of their ratios."""

    assets: float
    income: float
    wealth_income: float
    hand_to_mouth: float
    assets_by_age: Array
    inequality: Inequality
    prices: Prices
    market: Market | None = None


@checks.widening
def partial_equilibrium(p: Parameters, model: str, survival: Array) -> Economy:
    grid = Grid.of(p) if model in SINGLE_TYPE else Grid.of(p, "types_")
    return economy(p, population(p, model, survival, p.discount_factor), partial_prices(p), grid)


@checks.widening
def general_equilibrium(p: Parameters, model: str, survival: Array) -> Economy:
    single = model in SINGLE_TYPE
    types = population(p, model, survival, p.discount_factor_ge if single else p.discount_factor_ge_types)
    market = clear_market(p, types, p.pension_tax, Grid.of(p, "ge_"))
    return economy(p, types, market, Grid.of(p, "ge_" if single else "types_"))


def economy(p: Parameters, types: Sequence[Household], given: Prices | Market, grid: Grid) -> Economy:
    prices = given.prices if isinstance(given, Market) else given
    totals, profiles, tallies = [], [], []
    wealth, weight, nodes = np.empty(0), np.empty(0), 0
    for household in types:
        cohort = follow_cohort(p, household, prices, grid)
        hand_to_mouth = cohort.share_saving_at_most(p.hand_to_mouth_cutoff)
        totals.append((cohort.assets, cohort.income, cohort.assets / cohort.income, hand_to_mouth))
        profiles.append(cohort.assets_by_age)
        if nodes + cohort.mass.size > wealth.size:  # make room for all the types, which are mostly of one size
            earlier = wealth[:nodes], weight[:nodes]
            wealth, weight = np.empty((2, nodes + len(types) * cohort.mass.size))
            wealth[:nodes], weight[:nodes] = earlier
        room = wealth[nodes:], weight[nodes:]
        nodes += _list_nodes(cohort.mass, cohort.saving, cohort.incomes, cohort.age_weights, *room)
        tallies.append(checks.tally(p, household, cohort))
    checks.check_grids(p, types, tallies, grid)
    assets, income, wealth_income, hand_to_mouth = np.mean(totals, axis=0).tolist()
    if isinstance(given, Market):
        checks.check_market(given.capital, given.wage * assets, grid)
    return Economy(
        assets,
        income,
        wealth_income,
        hand_to_mouth,
        np.mean(profiles, axis=0),
        inequality(wealth[:nodes], weight[:nodes], SINGLE_TYPE_POINTS if len(types) == 1 else POOLED_POINTS),
        prices,
        given if isinstance(given, Market) else None,
    )


@kernel(allocates=False)
def _list_nodes(mass: Array, saving: Array, incomes: Array, age_weights: Array, wealth: Array, weight: Array) -> int:
    """The wealth a·p and the weight of a cohort's nodes, but for the negligible. Returns their number."""
    n = np.uint64(0)
    for age in range(mass.shape[0]):
        for group in range(mass.shape[1]):
            for i in range(mass.shape[2]):
                for j in range(mass.shape[3]):
                    held, people = saving[age, group, i] * incomes[age, j], age_weights[age] * mass[age, group, i, j]
                    if people * (1 + held) > NEGLIGIBLE:
                        wealth[n], weight[n] = held, people
                        n += np.uint64(1)
    return int(np.int64(n))


def workforce(types: Sequence[Household]) -> tuple[float, float]:
    """The employed and the unemployed, as shares of the population."""
    working = float(age_weights(types[0].survival)[:WORKING_AGES].sum())
    unemployment = float(np.mean([household.unemployment for household in types]))
    if unemployment == 1:
        raise NoAnswerError("nobody is employed, so there is no general equilibrium: lower stay_unemployed_shift")
    return (1 - unemployment) * working, unemployment * working


def clear_market(p: Parameters, types: Sequence[Household], pension_tax: float, grid: Grid) -> Market:
    alpha = p.capital_share
    labour, unemployed = workforce(types)
    benefits = p.benefit_replacement * unemployed
    productivity = 1 / ((1 - alpha) * power(p.capital_output_target / (1 - alpha), alpha))

    def market(log_intensity: float) -> Market:
        """At log K/N."""
        intensity = exp(log_intensity)
        output = productivity * power(intensity, alpha)
        interest_factor = 1 + alpha * output / intensity - p.depreciation
        prices = Prices(interest_factor, pension_tax, benefits / (1 - unemployed + benefits))
        return Market(labour * intensity, labour, productivity, (1 - alpha) * output, prices)

    @cache
    def excess_demand(log_intensity: float) -> float:
        trial = market(log_intensity)
        assets = float(np.mean([follow_cohort(p, household, trial.prices, grid).assets for household in types]))
        return log(trial.capital / max(trial.wage * assets, 1e-300))

    start = log(alpha * productivity / (0.02 + p.depreciation)) / (1 - alpha)  # where capital yields 2%
    stride = min(0.9 * abs(excess_demand(start)), 0.5)
    limits = (start - 5 / (1 - alpha), start + 30 / (1 - alpha))
    return market(root_near(excess_demand, start, stride, limits, "the search for equilibrium capital", 1e-8))
