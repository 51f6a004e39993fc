"""Whole runs: any number of economies advance together on one set of draws, and keep only what is reported."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Self

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.lanes import WIDTH
from harepro.numerics.portable import exp, log, power
from harepro.papers.sticky.model import checks
from harepro.papers.sticky.model.abreast import Abreast
from harepro.papers.sticky.model.draws import Dealer
from harepro.papers.sticky.model.economy import household_shocks
from harepro.papers.sticky.model.microdata import Survey
from harepro.papers.sticky.model.population import Population, Prices, Scenario
from harepro.papers.sticky.parameters import Parameters
from harepro.support.caveats import NoAnswerError
from harepro.support.errors import ModelError


@dataclass(frozen=True)
class Series:
    """log P, and aggregate consumption, income and assets divided by P, in every quarter."""

    log_productivity: Array
    consumption: Array
    income: Array
    assets: Array

    def __post_init__(self) -> None:
        for name in ("consumption", "income", "assets"):
            if not np.isfinite(getattr(self, name)).all():
                raise ModelError(f"simulated {name} explodes: households may be too patient for these prices")

    @classmethod
    def of(cls, population: Population, quarters: int) -> Self:
        ledger = population.ledger
        paths = population.history.log_productivity, ledger.consumption, ledger.income, ledger.assets
        return cls(*(path[:quarters] for path in paths))

    def log_level(self, name: str) -> Array:
        if not (getattr(self, name) > 0).all():
            raise ModelError(f"simulated aggregate {name} is not always positive, so it has no growth rate")
        return log(getattr(self, name)) + self.log_productivity

    def statistics(self, burn_in: int) -> dict[str, float]:
        """The time-series rows of Table 5."""
        growth = {name: np.diff(self.log_level(name)[burn_in:]).std() for name in ("consumption", "income", "assets")}
        return {
            "mean_a": self.assets[burn_in:].mean(),
            "mean_c": self.consumption[burn_in:].mean(),
            "sd_log_a": log(self.assets[burn_in:]).std(),
            "sd_dlog_c": growth["consumption"],
            "sd_dlog_y": growth["income"],
            "sd_dlog_a": growth["assets"],
        }


@dataclass(frozen=True)
class Lives:
    """Sums over the lives that began after the burn-in and ended, by the growth state of the quarter after birth."""

    count: Array
    #: Of Σ β^age u(c/P at birth).
    value: Array
    #: Of Σ β^age; only under log utility.
    length: Array

    @property
    def seen(self) -> Array:
        """The states that have such a life. Only a short history has others."""
        if not self.count.any():
            raise NoAnswerError("no life began and ended after the burn-in: raise households or death_probability")
        return self.count > 0

    @property
    def values_at_birth(self) -> Array:
        return self.value[self.seen] / self.count[self.seen]


def cost_of_stickiness(p: Parameters, frictionless: Lives, sticky: Lives) -> float:
    """ω, the share of permanent income that a newborn would give up to be attentive (section 6): a mean over states."""
    checks.check_lives(p)
    if p.risk_aversion == 1:
        kept = exp((sticky.value - frictionless.value)[sticky.seen] / sticky.length[sticky.seen])
    else:
        kept = power(sticky.values_at_birth / frictionless.values_at_birth, 1 / (1 - p.risk_aversion))
    return float(np.mean(1 - kept))


def cost_in_basis_points(p: Parameters, frictionless: Lives, sticky: Lives) -> float:
    return 1e4 * cost_of_stickiness(p, frictionless, sticky)


@dataclass(frozen=True)
class Run:
    series: Series
    lives: Lives
    prices: Prices
    #: The households' mean of p/P, which differs from one by sampling error.
    productivity: Array
    #: m/p̃ of each household in the last quarter.
    last_resources: Array
    survey: Survey
    #: The share of that quarter's resources whose owners are above the grid.
    beyond_grid: float = 0.0


def simulate(p: Parameters, scenarios: Sequence[Scenario], surveyed: int = 0) -> list[Run]:
    """The first `surveyed` of the scenarios also get statistics of their households."""
    return _finish(p, _dealer(p), [Population(p, scenario, p.households) for scenario in scenarios], surveyed)


def simulate_abreast(p: Parameters, scenarios: Sequence[Scenario]) -> list[Run]:
    """`simulate`, but for rounding, of frictionless SOEs with one path of growth states. Neighbours should be alike."""
    dealer, populations = _dealer(p), [Population(p, scenario, p.households) for scenario in scenarios]
    of_one_shape = [list(run) for _, run in groupby(populations, lambda each: each.policy.resources.shape)]
    teams = [Abreast(run[first : first + WIDTH]) for run in of_one_shape for first in range(0, len(run), WIDTH)]
    for draws in dealer.until(p.periods - 1):  # the last quarter's choices are recorded
        for team in teams:
            team.advance(draws)
    for team in teams:
        team.hand_back()
    return _finish(p, dealer, populations, surveyed=0)


def _dealer(p: Parameters) -> Dealer:
    return Dealer(household_shocks(p, p.unemployment_benefit), p.households, p.death_probability, p.household_seed)


def _finish(p: Parameters, dealer: Dealer, populations: list[Population], surveyed: int) -> list[Run]:
    surveys = [Survey(p, active=position < surveyed) for position in range(len(populations))]
    last_resources, beyond = [], []
    for draws in dealer.until(p.periods):
        for population, survey in zip(populations, surveys, strict=True):
            last = dealer.quarter == p.periods
            choices = population.advance(draws, record=last or survey.wants(draws))
            survey.observe(draws, choices, population.history)
            if last:
                m = choices.consumption[-1] + choices.assets[-1]
                last_resources.append(m / (draws.productivity[-1] * population.believed.bias))
                beyond.append(float(m[last_resources[-1] > population.grid_top].sum() / m.sum()))
    return [
        Run(Series.of(each, p.periods), _lives(each), each.prices, each.ledger.productivity, m, survey, share)
        for each, m, survey, share in zip(populations, last_resources, surveys, beyond, strict=True)
    ]


def checked(p: Parameters, run: Run, update_probability: float, top: str = "asset_grid_max_soe") -> Run:
    """`top` is the parameter that ends its asset grid."""
    checks.check_sample(p, p.households, household_shocks(p, p.unemployment_benefit), update_probability)
    checks.check_noise(p, run.productivity[: p.periods], run.series.log_level("consumption"))
    checks.check_grid(p, run.beyond_grid, top)
    return run


def _lives(population: Population) -> Lives:
    count, value, last_weight = population.ledger.lives
    return Lives(count, value, (count - last_weight) / (1 - population.rules.discount_factor))
