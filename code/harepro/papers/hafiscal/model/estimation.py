"""Minimum distance (sections 3.1 and 3.3.3): the splurge from Norway, each US group's patience from its wealth."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np
import scipy

from harepro.numerics import linear_systems
from harepro.numerics.arrays import Array
from harepro.numerics.portable import power
from harepro.numerics.products import norm
from harepro.numerics.rounding import rounded, unrounded
from harepro.papers.hafiscal.evidence.targets import LORENZ, MEDIAN_WEALTH
from harepro.papers.hafiscal.model import norway
from harepro.papers.hafiscal.model.cross_section import cohorts, pooled
from harepro.papers.hafiscal.model.lives import Lives
from harepro.papers.hafiscal.model.patience import Patience, discount_factors, patience_limit, solve_types
from harepro.papers.hafiscal.model.sampling import Simulated
from harepro.papers.hafiscal.model.wealth import wealth_moments
from harepro.papers.hafiscal.parameters import Parameters
from harepro.support.errors import ConvergenceError

#: Starting values of (ς, mean β, ∇), far from the published estimates; and the authors' bounds.
NORWAY_SEARCH = (0.1, 0.93, 0.03), (0, 0.7, 0), (0.9, 1.1, 0.4)
NO_SPLURGE_SEARCH = (0.93, 0.03), (0.7, 0), (1.01, 0.4)
#: Every US group starts alike: from this βℓR of its most patient type, and this ∇.
STARTING_PATIENCE, STARTING_SPREAD = 0.985, 0.15
MOST_STEPS = 80
#: Not a round number, whose fractions would lie on the boundaries between rounded points.
FIRST_RADIUS = 100.001
#: As shares of the slopes' largest singular value: below which the least counts as zero, and what then stands in.
SINGULAR, DAMPING = 1e-6, 0.01
#: Points of the search are rounded to a thousandth of a step.
LATTICE: dict[str, Any] = {"digits": 6, "noise": 1e-11, "scale": 100}


@dataclass(frozen=True)
class NorwayEstimate:
    #: ς, mean β and ∇. Their errors are the simulation's, not the data's.
    values: Simulated
    objective: Simulated

    @property
    def splurge(self) -> float:
        return float(self.values.value[0])

    @property
    def patience(self) -> Patience:
        return Patience(*map(float, self.values.value[1:]))


@dataclass(frozen=True)
class GroupEstimate:
    patience: Patience
    discount_factors: Array
    #: From the five targets, in percentage points.
    distance: float


def estimate_norway(p: Parameters, with_splurge: bool, splurge: float = 0.0) -> NorwayEstimate:
    """Unless it is estimated `with_splurge`, ς is held at `splurge`."""
    law = norway.law_of(p, p.discount_factor_types)
    lives = Lives.drawn(law, *norway.births(p, law))
    wins, quarters = norway.lottery_luck(p, law, lives.origin.size)
    luck = wins, [*quarters]

    @lru_cache(maxsize=2)  # a step in ς alone needs no new cross-section
    def population(mean: float, spread: float) -> norway.Norway:
        rules = norway.solve(p, Patience(mean, spread)).rules()
        return norway.Norway(law, rules, lives.under(rules))

    def residuals(x: Sequence[float], errors: bool = False) -> Array:
        return population(*x[-2:]).moments(p, x[0] if with_splurge else splurge, errors=errors, luck=luck).residuals()

    start, low, high = NORWAY_SEARCH if with_splurge else NO_SPLURGE_SEARCH
    steps = [1e-4] * len(start)
    best, slopes = least_squares(lambda x: residuals(x)[0], start, low, high, steps, "the Norwegian estimation")
    # Each sample's own estimate is one Gauss-Newton step from the whole sample's.
    samples = residuals(tuple(best), errors=True)
    values = best - np.array([linear_systems.least_squares(slopes.T, each - samples[0]) for each in samples])
    values = values if with_splurge else np.insert(values, 0, splurge, axis=1)
    return NorwayEstimate(Simulated(values), Simulated(np.square(samples).sum(axis=1)))


def estimate_group(p: Parameters, group: str, splurge: float) -> GroupEstimate:
    """The search is over the most patient β, which sets the top of the Lorenz curve, and ∇, which sets the median.

    The cap φ is not identified unless it binds, so it is left at one.
    """
    reach = 1 - 1 / p.discount_factor_types
    targets = np.append(MEDIAN_WEALTH[group], LORENZ[group])
    known: dict[float, Array] = {}  # by β: a step in ∇ alone leaves the most patient type, which is the slowest

    def patience(highest: float, spread: float) -> Patience:
        return Patience(float(highest - reach * spread), float(spread))

    @cache
    def residuals(x: Sequence[float]) -> Array:
        betas = discount_factors(p, group, patience(*x)).tolist()
        if new := [beta for beta in dict.fromkeys(betas) if beta not in known]:
            known.update(zip(new, cohorts(p, solve_types(p, group, np.array(new))), strict=True))
        section = pooled(p, group, [known[beta] for beta in betas])
        for beta in [*known][: -3 * len(betas)]:  # older than the last three trials
            del known[beta]
        return wealth_moments(section, splurge) - targets

    def flat(highest: float, spread: float) -> bool:
        """Where over half hold nothing, the median is flat at zero and gives the search no direction."""
        return residuals((highest, spread))[0] < -0.9 * targets[0]

    def search(highest: float, spread: float) -> tuple[float, ...]:
        while spread > 0.001 and flat(highest, spread):
            spread *= 0.7
        name, steps = f"the estimation of the {group} discount factors", (2e-5, max(spread, 5e-4) / 500)
        return tuple(least_squares(residuals, (highest, spread), (0.3, 0), (limit, 1), steps, name)[0])

    growth = power(p.of("income_growth", group), p.risk_aversion) if p.euler_includes_growth else 1.0
    limit, impatient = patience_limit(p, group), STARTING_PATIENCE / (p.interest_factor * p.survival_probability)
    best = search(min(impatient * growth, limit - 0.002), STARTING_SPREAD)
    if flat(*best):  # a long step can end there too
        best = min(best, search(*best), key=lambda x: norm(residuals(x)))
    found = patience(*best)
    return GroupEstimate(found, discount_factors(p, group, found), norm(residuals(best)))


def least_squares(
    residuals: Callable[[Sequence[float]], Array],
    start: Sequence[float],
    low: Sequence[float],
    high: Sequence[float],
    steps: Sequence[float],
    name: str,
) -> tuple[Array, Array]:
    """The minimum by trust-region Gauss-Newton, and the residuals' slopes there.

    `steps` are those of the differences, long enough to stride over the small kinks that grids and samples leave.
    """
    known, origin, unit = cache(residuals), np.array(start), np.array(steps)

    # In units of the steps, from a point that makes the first trust region a hundred of them wide.
    def point(z: Array) -> Array:
        return np.clip(origin + unit * (z - FIRST_RADIUS), low, high)

    def gaps(z: Array) -> Array:
        return known(tuple(point(z)))

    def slopes(z: Array) -> Array:
        signs = np.where(point(z + 1) < high, 1, -1)
        return np.column_stack([(gaps(z + move) - gaps(z)) * move.sum() for move in np.diag(signs)])

    best = _search(gaps, slopes, [FIRST_RADIUS + (np.array(side) - origin) / unit for side in (low, high)], name)
    return point(best), slopes(best) / unit


@rounded(**LATTICE)
def _search(gaps: Callable[[Array], Array], slopes: Callable[[Array], Array], bounds: list[Array], name: str) -> Array:
    """Every trial point is rounded like the last, so that the host's last bits cannot grow from step to step."""
    near, unknowns = rounded(**LATTICE)(np.asarray), bounds[0].size
    fit = scipy.optimize.least_squares(
        lambda z: np.append(gaps(near(z)), np.zeros(unknowns)),
        np.full(unknowns, FIRST_RADIUS),
        lambda z: _damped_if_singular(slopes(near(z))),
        bounds,
        "dogbox",
        ftol=1e-4,
        xtol=1e-3,
        gtol=None,
        max_nfev=MOST_STEPS,
    )
    if not fit.success:
        raise ConvergenceError(name, norm(fit.fun))
    return fit.x


@unrounded
def _damped_if_singular(slopes: Array) -> Array:
    """With a row more for each unknown. Where too few targets respond, rounding error would steer the step."""
    largest, least = np.linalg.svd(slopes, compute_uv=False)[[0, -1]]
    return np.vstack([slopes, DAMPING * largest * (least < SINGULAR * largest) * np.eye(slopes.shape[1])])
