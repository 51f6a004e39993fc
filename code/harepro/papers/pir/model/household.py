"""One type of household: its preferences, the risks that it perceives, and those that it faces."""

from dataclasses import dataclass

import numpy as np

from harepro.numerics.arrays import Array
from harepro.papers.pir.model.life_cycle import AGES, wage_growth
from harepro.papers.pir.parameters import Parameters
from harepro.support.errors import InputError, ModelError

STATUSES = ("unemployed", "employed")
UNEMPLOYED, EMPLOYED = 0, 1


@dataclass(frozen=True)
class Risk:
    """Standard deviations of the log wage shocks ψ and θ."""

    permanent: float
    transitory: float


@dataclass(frozen=True)
class Beliefs:
    """Perceived risk that follows a Markov chain."""

    risks: tuple[Risk, ...]
    transition: Array
    stationary: Array

    def __post_init__(self) -> None:
        if np.shape(self.transition) != (len(self.risks),) * 2:
            raise InputError("beliefs need a transition matrix with a row and a column for each risk")


@dataclass(frozen=True)
class Prices:
    """What households take as given."""

    interest_factor: float
    pension_tax: float
    benefit_tax: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Household:
    discount_factor: float
    risk_aversion: float
    bequest_curvature: float
    survival: Array
    growth: Array
    perceived: Risk
    actual: Risk
    stay_unemployed: float
    stay_employed: float
    asset_max: float
    #: Replaces `perceived` in decisions, though not in the income grid.
    beliefs: Beliefs | None = None
    #: In the author's SHPRUR, those born unemployed draw their first ψ from the perceived distribution.
    unemployed_born_as_perceived: bool = False

    def __post_init__(self) -> None:
        if not np.shape(self.survival) == np.shape(self.growth) == (AGES,):
            raise InputError(f"a household needs a survival rate and a growth factor for each of {AGES} ages")

    @property
    def belief_states(self) -> Beliefs:
        return self.beliefs or Beliefs((self.perceived,), np.ones((1, 1)), np.ones(1))

    @property
    def job_transition(self) -> Array:
        return two_state_transition(self.stay_unemployed, self.stay_employed)

    @property
    def unemployment(self) -> float:
        """ū, the stationary share."""
        inflow, outflow = 1 - self.stay_employed, 1 - self.stay_unemployed
        if inflow + outflow == 0:
            raise ModelError("one type neither loses nor finds jobs: lower stay_unemployed_shift")
        return inflow / (inflow + outflow)


def two_state_transition(stay_first: float, stay_second: float) -> Array:
    return np.array([[stay_first, 1 - stay_first], [1 - stay_second, stay_second]])


def baseline_household(p: Parameters, survival: Array, discount_factor: float) -> Household:
    """Knows its risks, which are those estimated from earnings panels."""
    risk = Risk(p.permanent_sd, p.transitory_sd)
    return Household(
        discount_factor=discount_factor,
        risk_aversion=p.risk_aversion,
        bequest_curvature=p.bequest_curvature or p.risk_aversion,
        survival=survival,
        growth=wage_growth(),
        perceived=risk,
        actual=risk,
        stay_unemployed=p.stay_unemployed,
        stay_employed=p.stay_employed,
        asset_max=p.asset_max,
    )


def partial_prices(p: Parameters) -> Prices:
    return Prices(p.interest_factor, p.pension_tax)
