"""Where the distribution of β in the stimulus experiment comes from: a fit to US liquid wealth in a simpler model.

It has no aggregate shocks, a wage of one, and no annuities, so that the risk of death makes households less patient:

    c^(−ρ) = β (1 − D) R E ψ′^(−ρ) c′^(−ρ),    m′ = R a/ψ′ + θ′.

The authors' draws are not regenerated here. No other exhibit uses the estimate.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.grids import geometric_grid
from harepro.numerics.inequality import Lorenz
from harepro.numerics.piecewise import Piecewise, evaluate
from harepro.numerics.portable import expm1, power
from harepro.numerics.products import norm
from harepro.numerics.streams import stream
from harepro.papers.sticky.model.economy import Process, Shocks, asset_grid, household_shocks, invert, technology
from harepro.papers.sticky.model.household import NO_AGGREGATE, Euler, Outlook, Policy
from harepro.papers.sticky.model.stimulus import discount_factors
from harepro.papers.sticky.parameters import Parameters
from harepro.support.caveats import caveat
from harepro.support.compilation import kernel
from harepro.support.errors import ConvergenceError, ModelError

PERCENTILES = (20, 40, 60, 80)
#: The shares of US liquid wealth below those percentiles.
LORENZ_TARGETS = (0.0, 0.004, 0.025, 0.117)
START = (0.95, 0.045)
PLAIN_STEPS = 150
INFEASIBLE = 1e6
MISFIT = 0.1


@dataclass(frozen=True)
class Fit:
    centre: float
    spread: float
    #: Mean a/p, then the Lorenz shares.
    moments: Array
    distance: float


def targets(p: Parameters) -> Array:
    return np.array([p.patience_wealth_target, *LORENZ_TARGETS])


@cache
def _beyond_the_grid() -> Array:
    """In multiples of the last node."""
    return geometric_grid(0.02, 100, 120)


def bent(policy: Policy, mpc: Array, human_wealth: float) -> Policy:
    """With nodes added beyond the grid, on a curve that closes in exponentially on the consumption of certainty.

    The authors' library extrapolates so in this model. It matters, because the most patient are often that rich.
    """
    m, c = policy.resources, policy.consumption
    slope = np.diff(c[..., -2:]) / np.diff(m[..., -2:])
    gap, further = mpc * (m[..., -1:] + human_wealth) - c[..., -1:], m[..., -1:] * _beyond_the_grid()
    closing = (gap > 0) & (slope > mpc) & (mpc > 0)
    rate = np.divide(slope - mpc, gap, out=np.zeros(gap.shape), where=closing)
    extra = np.where(closing, mpc * further - gap * expm1(-rate * further), slope * further)
    return Policy(
        np.append(m, m[..., -1:] + further, axis=2),
        np.append(c, c[..., -1:] + extra, axis=2),
        policy.aggregate_grid,
        policy.iterations,
    )


class _BentEuler(Euler):
    def __init__(self, p: Parameters, betas: Array, own: Shocks) -> None:
        one, returns, survival = np.ones(1), technology(p).return_factor, 1 - p.death_probability
        # All types at once, as growth states that never change. Survivors earn R, with the annuity that `Euler` adds.
        process = Process(np.ones(betas.size), np.eye(betas.size), Shocks(one, one, one))
        outlook, beta = Outlook.at_constant_prices(process, returns * survival, 1.0), betas[:, None, None]
        super().__init__(p, beta, asset_grid(p, p.asset_grid_max_soe), own, outlook)
        self.certainty = 1 - power(beta * survival * returns, 1 / p.risk_aversion) / returns, 1 / (returns - 1)

    def step(self, future: Policy) -> Policy:
        return super().step(bent(future, *self.certainty))


class WealthModel:
    """The last cross section of a long simulation. Lives are independent, so only the current ones are simulated."""

    def __init__(self, p: Parameters) -> None:
        self._p, self._shocks = p, household_shocks(p, p.parker_unemployment_benefit)
        generator, count = stream(p.household_seed, "sticky", "patience"), p.patience_households
        # The share (1 − D)^age of the households is at least that old. They are listed oldest first.
        ages = np.arange(p.patience_periods - 1, -1, -1)
        self._alive = np.rint(count * power(1 - p.death_probability, ages)).astype(np.int64)
        events = invert(self._shocks.probability, generator.random(self._alive.sum()))
        self._psi, self._theta = self._shocks.permanent[events], self._shocks.transitory[events]

    def solve(self, betas: Array) -> Policy:
        """The types take the place of growth states."""
        euler, policy = _BentEuler(self._p, betas, self._shocks), Policy.spend_all(betas.size, NO_AGGREGATE)
        for _ in range(PLAIN_STEPS):
            policy = euler.step(policy)
        policy = euler.converge(policy, self._p.solver_tolerance, "the consumption functions of the patience types")
        return bent(policy, *euler.certainty)

    def fit(self, centre: float, spread: float) -> Fit:
        p = self._p
        policy = self.solve(discount_factors(centre, spread, p.parker_type_count))
        assets, productivity = np.zeros((p.parker_type_count, p.patience_households)), np.ones(p.patience_households)
        _live(policy.family, technology(p).return_factor, self._alive, self._psi, self._theta, assets, productivity)
        if not assets.any():
            raise ModelError(f"nobody saves when β is {centre:.4g} ± {spread:.4g}")
        lorenz = Lorenz.of(assets * productivity, np.ones(assets.shape))
        moments = np.append(assets.mean(), lorenz.share_of_poorest(np.array(PERCENTILES) / 100))
        return Fit(centre, spread, moments, norm(moments - targets(p)))


def given(p: Parameters) -> Fit:
    """At the values that the stimulus experiment takes as given."""
    return WealthModel(p).fit(p.parker_beta_center, p.parker_beta_spread)


def check_given(p: Parameters) -> None:
    """Whether those values still give the wealth that they were fitted to."""
    try:
        wealth = given(p).moments[0]
    except ModelError:
        wealth = np.nan
    if not abs(gap := wealth / p.patience_wealth_target - 1) <= MISFIT:
        found = "no stationary wealth" if np.isnan(wealth) else f"a mean wealth of {wealth:.2f}"
        message = f"the types' discount factors give {found} against the target of {p.patience_wealth_target:g}"
        remedy = "to fit them again, take parker_beta_center and parker_beta_spread from table_x_patience"
        caveat("patience estimate", np.nan_to_num(gap, nan=1), f"{message}: {remedy}")


def estimate(p: Parameters) -> Fit:
    """Nelder-Mead on the Euclidean distance between the moments and their targets."""
    model = WealthModel(p)

    def distance(point: Array) -> float:
        try:
            return model.fit(*point).distance if point[0] - abs(point[1]) > 0.1 else INFEASIBLE
        except ModelError:
            return INFEASIBLE

    found = scipy.optimize.minimize(distance, START, method="Nelder-Mead", options={"maxfev": 600})
    if not (found.success and found.fun < INFEASIBLE):
        raise ConvergenceError("the estimation of the patience distribution", found.fun)
    return model.fit(float(found.x[0]), abs(float(found.x[1])))


@kernel
def _live(
    policy: Piecewise, returns: float, alive: Indices, psi: Array, theta: Array, assets: Array, productivity: Array
) -> None:
    """In each quarter the first `alive` households have been born. All types meet the same shocks."""
    size, drawn = productivity.size, 0
    cash, spent = np.empty(size), np.empty(size)
    same, scratch = np.zeros(size, dtype=np.int32), np.empty(size, dtype=np.uint32)
    for count in alive:
        for kind in range(assets.shape[0]):
            for i in range(count):
                k = np.uint64(drawn + i)
                cash[i] = returns * assets[kind, i] / psi[k] + theta[k]
            evaluate(policy, same, kind, cash, count, spent, scratch)
            for i in range(count):
                assets[kind, i] = max(cash[i] - spent[i], 0.0)
        for i in range(count):
            productivity[i] *= psi[drawn + i]
        drawn += count
