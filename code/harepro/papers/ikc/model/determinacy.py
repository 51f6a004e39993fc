"""Existence and uniqueness by winding numbers (the authors' note, Determinacy and Existence in the Sequence Space).

Far from date 0 a Jacobian is constant along its diagonals, J[s + k, s] → j_k, and has the symbol j(z) = Σ j_k z^k.
If j(z) winds round the origin zero times as z goes round the unit circle there is one solution; a negative number
means many, and a positive one possibly none. A symbol is stored as its coefficients for k = −n, ..., n.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from harepro.households import Jacobians
from harepro.numerics.arrays import Array
from harepro.numerics.linear_economy import LinearEconomy
from harepro.numerics.linear_systems import LU
from harepro.numerics.portable import power
from harepro.numerics.products import matmul
from harepro.numerics.rounding import rounded, unrounded
from harepro.numerics.sequence_space import determinants, news_of, winding
from harepro.papers.ikc.model.checks import NAMES, require_savers
from harepro.papers.ikc.model.quantitative import Environment
from harepro.support.caveats import NoAnswerError, caveat

#: Of complex numbers. They have the last bits of the host's FFT, so only whole turns and rounded points are kept.
Curve = Array

POINTS = 8192
#: The share of j(1) that may lie beyond the horizon, and what the tails may add to a threshold printed to 0.001.
MOST_CUT, MOST_LIFTED = 0.05, 0.01
#: A Taylor coefficient that we suggest must not be on a knife-edge.
MARGINS = np.array([-0.005, 0.005])


def edge_symbol(jacobian: Array) -> Array:
    """From the last column and the last row, which lie farthest from date 0."""
    return np.append(jacobian[:, -1], jacobian[-1, -2::-1])


@unrounded
def on_circle(symbol: Array, points: int = POINTS) -> Curve:
    """j(z) at the roots of unity, anticlockwise from z = 1; there are at least `points`."""
    padded = np.zeros(max(points, 2 * symbol.size))
    padded[: symbol.size] = symbol
    return np.fft.fft(np.roll(padded, -(symbol.size // 2))).conj()


@dataclass(frozen=True)
class AssetSymbol:
    """Determinacy at a constant real rate, where the system is just A."""

    symbol: Array
    #: The largest |fake news| in each column and in each row. Their decay is what makes the diagonals constant.
    column_news: Array
    row_news: Array

    @property
    @rounded(digits=1, noise=1e-12)
    def winding(self) -> int | None:
        """None on a knife-edge, where the curve passes through the origin."""
        curve = on_circle(self.symbol)
        return winding(curve) if np.abs(curve).min() > 1e-9 * np.abs(curve).max() else None

    @property
    @rounded(digits=1, noise=1e-12)
    def winding_with_long_tail(self) -> int:
        return winding(self.curve_with_long_tail)

    @property
    @unrounded
    def curve_with_long_tail(self) -> Curve:
        """For a symbol that has not died out by the horizon: continue it geometrically to four times as far."""
        horizon = self.column_news.size
        start = horizon - 1 + horizon * 4 // 5
        ratio = self.symbol[start + 1] / self.symbol[start] if self.symbol[start] else 0.0
        tail = self.symbol[start] * power(np.clip(ratio, 0, 1), np.arange(5 * horizon - 1 - start))
        return on_circle(np.concatenate([np.zeros(3 * horizon), self.symbol[:start], tail]), 50_000)


def asset_symbol(jacobians: Jacobians) -> AssetSymbol:
    news = np.abs(news_of(jacobians.A))
    return AssetSymbol(edge_symbol(jacobians.A), news.max(axis=0), news.max(axis=1))


def unique_in_the_cross(key: str, symbol: AssetSymbol, jacobians: Jacobians) -> Jacobians:
    """`jacobians`, unless they leave output undetermined. Those of the analytical models never do."""
    require_savers(key, jacobians.assets)
    if symbol.winding and (turns := symbol.winding_with_long_tail):
        message = f"{NAMES[key]} has no unique equilibrium at a constant real rate (winding number {turns})"
        raise NoAnswerError(f"{message}: change {key}_discount_factor, or raise horizon")
    return jacobians


def at_one(key: str, symbol: AssetSymbol, assets_to_income: float) -> float:
    """j(1), the effect of a lasting rise in income. Households with income risk scale their assets with it."""
    total, at_end = symbol.symbol.sum(), symbol.symbol[-1] * symbol.column_news.size
    if at_end > 0.01 * assets_to_income > 0 and (cut := 1 - total / assets_to_income) > MOST_CUT:
        message = f"{NAMES[key]}'s j(1) is {cut:.0%} short of its closed form, A/Z = {assets_to_income:.3g}"
        caveat(f"symbol of {NAMES[key]}", cut, f"{message}: raise horizon")
    return total


@dataclass(frozen=True)
class TaylorPrinciple:
    """The determinant of the quantitative system's symbol. φ_π enters one column, so it is base + φ_π·slope."""

    base: Curve
    slope: Curve
    #: The φ_π at which the curve crosses the origin at z = 1, and the winding number steps from −1 to 0.
    threshold: float

    @rounded(digits=1, noise=1e-12)
    def winding(self, taylor_inflation: float) -> int:
        return winding(self.base + taylor_inflation * self.slope)

    @property
    @rounded(digits=4, noise=1e-10)
    def threshold_with_tails(self) -> float:
        return float(-(self.base[0] / self.slope[0]).real)

    def checked_threshold(self) -> float:
        if abs(gap := self.threshold_with_tails - self.threshold) > MOST_LIFTED:
            caveat("threshold", gap, f"the years beyond the horizon move a lowest φ_π by {gap:+.3f}: raise horizon")
        return self.threshold


def unique(key: str, environment: Environment) -> Environment:
    """`environment`, if it has just one equilibrium."""
    if not (turns := _turns(environment.linear)):
        return environment
    phi, nearest = environment.p.taylor_inflation, _nearest_determinate(environment)
    remedy = f"for this model, set taylor_inflation={nearest:g}" if nearest else "no taylor_inflation up to 100 helps"
    # dr = φ_π π − (1 + r) π(+1), and permanent-income savers fix the long-run real rate: their floor is 1 + r.
    if environment.households.permanent_income and turns == -1 and phi <= 1 + environment.p.interest_rate:
        # The solver still finds the textbook's equilibrium, at any horizon.
        message = f"φ_π = {phi:g} is not above 1 + r, so {NAMES[key]} has sunspot equilibria beside the one shown"
        caveat(f"sunspots in {NAMES[key]}", 1 + environment.p.interest_rate - phi, f"{message}: {remedy}")
        return environment
    raise NoAnswerError(f"{NAMES[key]} has no unique equilibrium at φ_π = {phi:g} (winding number {turns}): {remedy}")


@rounded(digits=4, noise=1e-12)
def _nearest_determinate(environment: Environment) -> float | None:
    principle, phi = taylor_principle(environment), environment.p.taylor_inflation
    ladder = np.concatenate([np.arange(101, 130) / 100, np.arange(13, 30) / 10, np.arange(3, 101)])
    clear = (x for x in sorted(ladder, key=lambda x: abs(x - phi)) if not any(map(principle.winding, x + MARGINS)))
    return next(map(float, clear), None)


@rounded(digits=1, noise=1e-12)
def _turns(system: LinearEconomy) -> int:
    return winding(determinants(_symbols(system, _with_geometric_tail)))


@unrounded
def taylor_principle(environment: Environment) -> TaylorPrinciple:
    """The threshold cuts symbols at the horizon, as the authors do. Their whole tails would lift HA-two's by 0.002."""
    systems = [environment.linear_at(phi, environment.p.horizon) for phi in (2.0, 3.0)]
    at_two, at_three = (determinants(_symbols(each, _with_geometric_tail)) for each in systems)
    return TaylorPrinciple(3 * at_two - 2 * at_three, at_three - at_two, _threshold(systems))


def _threshold(systems: list[LinearEconomy]) -> float:
    """At z = 1 a symbol is just the sum of its coefficients."""
    at_two, at_three = (
        LU.of(_symbols(each, lambda symbol: symbol.sum(keepdims=True))[0]).determinant for each in systems
    )
    return (2 * at_three - 3 * at_two) / (at_three - at_two)


@unrounded
def _with_geometric_tail(symbol: Array) -> Curve:
    """Cutting off a tail that has not died out, as HA-two's has not, makes ripples that wind on their own."""
    curve = on_circle(symbol)
    for last, before, way in ((symbol[-1], symbol[-2], 1), (symbol[0], symbol[1], -1)):
        # A permanent-income saver sums all future rates alike, which is the limit of a ratio below one.
        if before and 0 < (ratio := last / before) <= 1:
            angle, ratio = way * 2j * np.pi * np.arange(curve.size) / curve.size, min(ratio, 1 - 1e-6)
            curve = curve + last * ratio * np.exp(angle * (symbol.size // 2 + 1)) / (1 - ratio * np.exp(angle))
    return curve


def _symbols(system: LinearEconomy, curve: Callable[[Array], Curve]) -> Curve:
    """By point, condition and unknown, from the middle columns. The symbol of a product is the product of theirs."""
    middle = (system.horizon - 1) // 2
    pick = np.eye(1, system.horizon, middle)[0]

    def represent(matrix: Any) -> Curve:
        return curve(matmul(matrix, pick)[: 2 * middle + 1])

    curves = [
        [system.derivative(row, each, represent, np.multiply) for each in system.unknowns] for row in system.conditions
    ]
    return np.moveaxis(np.array(curves), -1, 0)
