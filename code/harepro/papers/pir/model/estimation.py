"""Preferences that bring the baseline in partial equilibrium closest to SCF liquid wealth. Not in the paper."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from harepro.numerics.arrays import Array
from harepro.numerics.products import norm
from harepro.numerics.rounding import rounded
from harepro.numerics.solvers import root_between
from harepro.papers.pir.model.distribution import Cohort, Grid, follow_cohort
from harepro.papers.pir.model.equilibrium import Economy, economy
from harepro.papers.pir.model.household import Household, baseline_household, partial_prices
from harepro.papers.pir.parameters import Parameters
from harepro.support.caveats import caveat
from harepro.support.errors import ConvergenceError

DISCOUNT_BOUNDS, RISK_AVERSION_BOUNDS = (0.9, 0.99), (0.9, 3.0)
#: While ρ varies, the bequest motive keeps this curvature, unless the user has set one.
HELD_BEQUEST_CURVATURE = 2.0
ESTIMATION_GRID, COMPARATIVE_GRID = Grid(30, 30), Grid(40, 40)


@dataclass(frozen=True)
class Estimate:
    discount_factor: float
    risk_aversion: float
    #: Euclidean, between the model's moments and the target.
    distance: float


def with_preferences(p: Parameters, survival: Array, discount_factor: float, risk_aversion: float) -> Household:
    return replace(
        baseline_household(p, survival, float(discount_factor)),
        risk_aversion=float(risk_aversion),
        bequest_curvature=p.bequest_curvature or HELD_BEQUEST_CURVATURE,
    )


def comparative_statics(p: Parameters, survival: Array, risk_aversion: float) -> Economy:
    household = with_preferences(p, survival, p.extension_discount_factor, risk_aversion)
    return economy(p, [household], partial_prices(p), COMPARATIVE_GRID.for_extension(p))


def cohort_at(p: Parameters, survival: Array, discount_factor: float, risk_aversion: float) -> Cohort:
    household = with_preferences(p, survival, discount_factor, risk_aversion)
    return follow_cohort(p, household, partial_prices(p), ESTIMATION_GRID.for_extension(p))


def match_mean(p: Parameters, survival: Array, wealth_income: float) -> Estimate:
    """The β that gives this wealth over income, or else the bound that comes closest."""

    def gap(discount_factor: float) -> float:
        cohort = cohort_at(p, survival, discount_factor, p.risk_aversion)
        return cohort.assets / cohort.income - wealth_income

    low, high = DISCOUNT_BOUNDS
    best = low if gap(low) >= 0 else high if gap(high) <= 0 else root_between(gap, low, high, "the fit to mean wealth")
    if best in DISCOUNT_BOUNDS:
        message = f"no β from {low} to {high} fits the survey's wealth over income, which is missed by {gap(best):+.2f}"
        caveat("estimate on a bound", gap(best), f"{message}: change risk_aversion or interest_factor")
    return Estimate(best, p.risk_aversion, abs(gap(best)))


def match_profile(p: Parameters, survival: Array, profile: Array, mean: Estimate) -> Estimate:
    """The ρ that brings assets by age closest to `profile`, at the β that matches the mean."""
    (risk_aversion,), distance = _closest(
        lambda x: cohort_at(p, survival, mean.discount_factor, *x), profile, [2.0], [RISK_AVERSION_BOUNDS]
    )
    return Estimate(mean.discount_factor, risk_aversion, distance)


def match_profile_jointly(p: Parameters, survival: Array, profile: Array) -> Estimate:
    (discount_factor, risk_aversion), distance = _closest(
        lambda x: cohort_at(p, survival, *x), profile, [0.92, 2.3], [DISCOUNT_BOUNDS, RISK_AVERSION_BOUNDS]
    )
    return Estimate(discount_factor, risk_aversion, distance)


def _closest(
    cohort: Callable[[Array], Cohort], profile: Array, start: Sequence[float], bounds: Sequence[tuple[float, float]]
) -> tuple[list[float], float]:
    def distance(point: Array) -> float:
        return norm(cohort(point).assets_by_age - profile)

    best = _minimum(distance, start, bounds)
    return best.tolist(), distance(best)


@rounded(digits=4, noise=1e-7)
def _minimum(
    distance: Callable[[Array], float], start: Sequence[float], bounds: Sequence[tuple[float, float]]
) -> Array:
    """Searches the unit box, in which β and ρ matter about equally."""
    low, high = np.array(bounds).T
    found = scipy.optimize.minimize(
        lambda unit: distance(low + unit * (high - low)),
        (start - low) / (high - low),
        method="SLSQP",
        bounds=[(0, 1)] * len(start),
        options={"ftol": 1e-10, "eps": 1e-7, "maxiter": 100},
    )
    if not (found.success and math.isfinite(found.fun)):
        raise ConvergenceError("the fit to the age profile of wealth", found.fun)
    return low + found.x * (high - low)
