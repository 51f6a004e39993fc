"""Large shocks and state dependence at a constant real rate (appendix E.5, Figures E.3 and E.4).

Equilibrium is the path of post-tax income Z at which households hold the debt; then dY = dZ + dT. The authors'
package has no code for these figures, so the sizes and timing of the shocks were inferred from the printed curves.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from harepro.households import Jacobians, SteadyState, transition
from harepro.numerics.arrays import Array
from harepro.numerics.linear_systems import LU
from harepro.numerics.portable import log, power
from harepro.numerics.products import dot, matmul
from harepro.numerics.solvers import Anderson, iterate
from harepro.papers.ikc.model import checks
from harepro.papers.ikc.model.analytical import Analytical
from harepro.papers.ikc.model.cross import Cross, output_from_closed_form
from harepro.papers.ikc.model.economy import FiscalShock, fiscal_shock
from harepro.papers.ikc.parameters import Parameters
from harepro.support.caveats import NoAnswerError, caveat
from harepro.support.errors import ConvergenceError

MOST_PASSES = 60


def shock_sizes(p: Parameters) -> Array:
    return p.nonlinear_max_shock * np.arange(-5, 6) / 5


def demand_shocks(p: Parameters) -> Array:
    return p.demand_shock_max * np.arange(-5, 6) / 5


def _unit_shock(p: Parameters, years: int) -> FiscalShock:
    return fiscal_shock(p.interest_rate, years, p.spending_persistence, p.spending_persistence)


def _years(p: Parameters, persistence: float) -> int:
    """Long enough for the shock to fall to e^−20 of its size, and at least `transition_years`."""
    return min(p.horizon - 1, max(p.transition_years, math.ceil(-20 / log(max(persistence, 0.5)))))


def linear_multipliers(p: Parameters, jacobians: Jacobians) -> dict[str, float]:
    """`slope` is the impact multiplier from the cross; the other two come from the asset market."""
    cross, shock = Cross(jacobians), _unit_shock(p, p.horizon)
    return {"slope": cross.checked_solver(shock)(shock)[0], **shock.multipliers(cross.output_by_asset_market(shock))}


def check_length(p: Parameters, jacobians: Jacobians, persistence: float) -> None:
    """To first order, a transition should have the multipliers of the whole horizon."""
    whole, short = _unit_shock(p, p.horizon), _unit_shock(p, years := _years(p, persistence))
    checks.check_shock(short, power(persistence, np.arange(years)))
    cut = np.pad(LU.of(jacobians.A[:years, :years]).solve(short.debt), (0, p.horizon - years)) + whole.taxes
    if (gap := checks.apart(whole, cut, Cross(jacobians).output_by_asset_market(whole))) > checks.MOST_APART:
        caveat("transitions", gap, f"over {years} years, a multiplier is {gap:.0%} off: raise transition_years")


def analytical_impacts(p: Parameters, model: Analytical) -> Array:
    """dY₀ at each shock size. Savers hold the debt, so their Euler equation gives consumption, backwards."""
    shock, sizes = _unit_shock(p, p.horizon), shock_sizes(p)
    if model.permanent_income:
        return sizes * output_from_closed_form(model, shock)[0]
    checks.check_shock(shock)
    gross, persistence, c = 1 + model.interest_rate, model.asset_persistence, model.saver_consumption
    patience = model.discount_factor * gross
    chi_2 = model.curvature(c) * (gross - persistence) * (1 - patience * persistence) / persistence
    extra_assets = shock.debt / (1 - model.htm_share)
    bonds_ahead = dot(power(patience, np.arange(p.horizon)), extra_assets)
    marginal_utility = model.marginal_utility(c) + sizes * chi_2 * bonds_ahead
    if marginal_utility.min() <= 0:
        raise NoAnswerError("no consumption makes BU savers hold so much debt: lower nonlinear_max_shock")
    return power(marginal_utility, -model.elasticity) - c + sizes * (extra_assets[0] + shock.taxes[0])


class _AssetMarket:
    """Clears the market by quasi-Newton steps with the steady-state Jacobian."""

    def __init__(self, steady: SteadyState, jacobians: Jacobians, years: int) -> None:
        self.steady, self.years = steady, years
        self._factors = LU.of(jacobians.A[:years, :years])

    def linear_income(self, debt: Array) -> Array:
        return self._factors.solve(debt)

    def clear(
        self, debt: Array, impatience: Array, start: Array, guess: Array, tolerance: float
    ) -> tuple[Array, Array]:
        """dZ, and the distribution in the second year. `impatience` is the fall in β."""
        usual, assets, mixer = self.steady.inputs, self.steady.assets, Anderson(memory=5)

        def improve(last: tuple[Array, Array]) -> tuple[tuple[Array, Array], float]:
            path = [
                replace(usual, income=usual.income + extra, discount_factor=usual.discount_factor - fall)
                for extra, fall in zip(last[0], impatience, strict=True)
            ]
            demand, second = transition(self.steady, path, start)
            step = self.linear_income(assets + debt - demand)
            error = np.abs(step).max()
            return (mixer.advance(last[0], step) if tolerance <= error < math.inf else last[0] + step, second), error

        name, advice = "the nonlinear transition", "lower nonlinear_max_shock or demand_shock_max"
        with np.errstate(all="ignore"):
            return iterate(improve, (guess, start), tolerance=tolerance, most=MOST_PASSES, name=name, advice=advice)


def _extrapolated(solved: list[Array]) -> Array:
    """The next of evenly spaced solutions, by the polynomial through the last few."""
    known = solved[-3:]
    weights = [(-1 if back % 2 else 1) * math.comb(len(known), back + 1) for back in range(len(known))]
    return matmul(np.array(weights), np.array(known[::-1]))


def impacts(p: Parameters, steady: SteadyState, jacobians: Jacobians, sign: int) -> Array:
    """dY₀ for the shocks of one sign, from the smallest outwards, each solve starting from those before."""
    market = _AssetMarket(steady, jacobians, _years(p, p.spending_persistence))
    shock, calm = _unit_shock(p, market.years), np.zeros(market.years)
    if steady.assets + sign * p.nonlinear_max_shock * shock.debt.max() <= 0:
        most = steady.assets / shock.debt.max()
        message = "the largest cut in spending would retire more debt than households have assets"
        raise NoAnswerError(f"{message}: lower nonlinear_max_shock to well below {most:.2g}")
    per_unit, out = [market.linear_income(shock.debt)], []
    for size in sign * shock_sizes(p)[6:]:
        guess = size * _extrapolated(per_unit)
        tolerance = p.transition_tolerance * abs(size)
        income, _ = market.clear(size * shock.debt, calm, steady.distribution, guess, tolerance)
        per_unit.append(income / size)
        out.append(income[0] + size * shock.taxes[0])
    return np.array(out)


def both_signs(cuts: Array, rises: Array) -> Array:
    """The `impacts` at all of `shock_sizes`. With no shock the economy stays in its steady state."""
    return np.concatenate([cuts[::-1], [0.0], rises])


@dataclass(frozen=True)
class StateDependence:
    output_gap: float
    impact: float
    cumulative: float


class _Slumps:
    """In year −1 households learn that β will be higher by η·ρ^(t+1). The spending shock is a surprise in year 0."""

    def __init__(self, p: Parameters, steady: SteadyState, jacobians: Jacobians) -> None:
        years = _years(p, max(p.spending_persistence, p.demand_shock_persistence))
        self._before, self._after = (_AssetMarket(steady, jacobians, length) for length in (years + 1, years))
        self._shock, self._size = _unit_shock(p, years), p.state_spending_shock
        self._decay = power(p.demand_shock_persistence, np.arange(years + 1))
        self._tolerance = p.transition_tolerance * self._size
        self.calm = np.zeros(years + 1)
        self.linear_stimulus = self._size * self._after.linear_income(self._shock.debt)

    def slump(self, eta: float, guess: Array, tolerance: float = 0.0) -> tuple[Array, Array]:
        """dZ from year −1 on, and the distribution in year 0."""
        start = self._before.steady.distribution
        return self._before.clear(self.calm, -eta * self._decay, start, guess, max(tolerance, self._tolerance))

    def stimulus(self, eta: float, slump: Array, start: Array, guess: Array) -> tuple[Array, StateDependence]:
        """What the spending shock adds to dZ in that slump, and its multipliers."""
        debt, impatience = self._size * self._shock.debt, -eta * self._decay[1:]
        added = self._after.clear(debt, impatience, start, slump[1:] + guess, self._tolerance)[0] - slump[1:]
        return added, StateDependence(slump[1], **self._shock.multipliers(added / self._size + self._shock.taxes))


def state_dependence(p: Parameters, steady: SteadyState, jacobians: Jacobians, sign: int) -> list[StateDependence]:
    """Multipliers in the second year of a boom or slump: for demand shocks of one sign, outwards, or for none."""
    economy = _Slumps(p, steady, jacobians)
    slumps, stimulus, points = [economy.calm], economy.linear_stimulus, []
    for eta in sign * demand_shocks(p)[6:] if sign else [0.0]:
        slump, start = economy.slump(eta, _extrapolated(slumps))
        stimulus, point = economy.stimulus(eta, slump, start, stimulus)
        slumps.append(slump)
        points.append(point)
    return points


def in_a_slump(p: Parameters, steady: SteadyState, jacobians: Jacobians, depth: float) -> StateDependence:
    """With output `depth` below normal. That is nearly proportional to η, so η is rescaled until it is met."""
    economy, roughly = _Slumps(p, steady, jacobians), depth / 1000

    def rescale(last: tuple[float, Array]) -> tuple[tuple[float, Array], float]:
        slump, _ = economy.slump(*last, tolerance=roughly)
        if slump[1] > -depth / 10:
            raise NoAnswerError(f"no slump of {depth:.0%} is within reach: raise demand_shock_persistence")
        scale = -depth / slump[1]
        return (scale * last[0], scale * slump), abs(slump[1] + depth)

    with _or_no_answer(f"a slump of {depth:.0%}"):
        eta, guess = iterate(rescale, (depth / 2, economy.calm), tolerance=10 * roughly, most=20, name="its search")
        return economy.stimulus(eta, *economy.slump(eta, guess), economy.linear_stimulus)[1]


def fall_after_a_cut(p: Parameters, steady: SteadyState, jacobians: Jacobians, cut: float) -> float:
    """−dY₀ after one cut in spending."""
    market = _AssetMarket(steady, jacobians, _years(p, p.spending_persistence))
    shock, calm = _unit_shock(p, market.years), np.zeros(market.years)
    if cut * shock.debt.max() >= steady.assets:
        raise NoAnswerError(f"a cut of {cut:.0%} would retire more debt than households have assets")
    debt, tolerance = -cut * shock.debt, p.transition_tolerance * cut
    with _or_no_answer(f"a cut of {cut:.0%}"):
        income, _ = market.clear(debt, calm, steady.distribution, market.linear_income(debt), tolerance)
    return cut * shock.taxes[0] - income[0]


@contextmanager
def _or_no_answer(experiment: str) -> Iterator[None]:
    """For shocks whose size the text fixes, so that no parameter can make them smaller."""
    try:
        yield
    except ConvergenceError as error:
        raise NoAnswerError(f"no equilibrium was found for {experiment} at these parameters") from error


def all_states(*parts: list[StateDependence]) -> dict[str, Array]:
    """Each field of the booms, the calm and the slumps, at all of `demand_shocks`."""
    points = [*reversed(parts[0]), *parts[1], *parts[2]]
    return {name: np.array([getattr(each, name) for each in points]) for name in vars(points[0])}
