"""The intertemporal Keynesian cross at a constant real rate (sections 2 and 5):

    dY = dG − M dT + M dY.

I − M is singular, since every column of M has a present value of one. Premultiplying by K, which sums future present
values, turns it into the asset Jacobian A = K(I − M), so that dY = A⁻¹K (dG − M dT).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from harepro.households import Jacobians
from harepro.numerics.arrays import Array
from harepro.numerics.linear_systems import LU
from harepro.numerics.portable import power
from harepro.numerics.products import convolve, matmul
from harepro.papers.ikc.model import checks
from harepro.papers.ikc.model.analytical import Analytical
from harepro.papers.ikc.model.economy import FiscalShock, debt_persistences, fiscal_shock
from harepro.papers.ikc.parameters import Parameters
from harepro.support.caveats import caveat

#: "impact" and "cumulative" -> the multiplier at each point of a grid.
Multipliers = dict[str, Array]

YEARS_COMPARED = 100
#: A gap between the two markets at which the authors' way, by the goods market, is given up.
GROSSLY_APART = 0.1


def apply_K(paths: Array, r: float) -> Array:
    """(Kx)_t = −Σ_{s>t} (1 + r)^(t−s) x_s, for a path or for each column of a matrix."""
    out = np.zeros(paths.shape)
    for t in range(len(paths) - 2, -1, -1):
        out[t] = (out[t + 1] - paths[t + 1]) / (1 + r)
    return out


@dataclass
class Cross:
    """One model's cross, with A factorised once."""

    jacobians: Jacobians

    def __post_init__(self) -> None:
        self.M = self.jacobians.M
        self._factors = LU.of(self.jacobians.A)

    def general_equilibrium(self, partial: Array) -> Array:
        """Output, given the demand that a shock causes at unchanged output."""
        output = self.income_for(apply_K(partial, self.jacobians.interest_rate))
        # Permanent-income savers would sustain any constant level of output: pick the path that returns to zero.
        return output - output[-1] if self.jacobians.permanent_income else output

    def income_for(self, assets: Array) -> Array:
        """The path of income at which households hold these extra assets."""
        return self._factors.solve(assets)

    def output(self, shock: FiscalShock) -> Array:
        return self.general_equilibrium(shock.spending - matmul(self.M, shock.taxes))

    def output_by_asset_market(self, shock: FiscalShock) -> Array:
        """dY = A⁻¹dB + dT: the same in theory, and less exposed to the end of the horizon."""
        return self.income_for(shock.debt) + shock.taxes

    def check(self, *shocks: FiscalShock, horizon: str = "horizon") -> None:
        """By Walras's law the goods and the asset market give the same output, unless the horizon cuts off spending."""
        if (gap := self._markets_apart(shocks)) > checks.MOST_APART:
            caveat(f"markets at {horizon}", gap, f"{self._cut_off(gap)} the asset market's: raise {horizon}")

    def checked_solver(self, *shocks: FiscalShock) -> Callable[[FiscalShock], Array]:
        """`output`; or, where that fails grossly for these shocks, `output_by_asset_market`."""
        for shock in shocks:
            checks.check_shock(shock)
        if (gap := self._markets_apart(shocks)) <= GROSSLY_APART:
            self.check(*shocks)
            return self.output
        message = f"{self._cut_off(gap)}, so the less exposed asset market is used"
        caveat("solved by the asset market", gap, f"{message}: raise horizon")
        return self.output_by_asset_market

    def _cut_off(self, gap: float) -> str:
        return f"cut off after {len(self.M)} years, the goods market puts a multiplier {gap:.0%} off"

    def _markets_apart(self, shocks: tuple[FiscalShock, ...]) -> float:
        return max(checks.apart(each, self.output(each), self.output_by_asset_market(each)) for each in shocks)


def shocks_by_persistence(p: Parameters) -> list[FiscalShock]:
    return [fiscal_shock(p.interest_rate, p.horizon, p.spending_persistence, rho) for rho in debt_persistences(p)]


def stack(points: list[dict[str, float]]) -> Multipliers:
    return {kind: np.array([point[kind] for point in points]) for kind in ("impact", "cumulative")}


def multipliers(p: Parameters, jacobians: Jacobians) -> Multipliers:
    """At each debt persistence."""
    shocks = shocks_by_persistence(p)
    output = Cross(jacobians).checked_solver(shocks[0], shocks[-1])
    return stack([shock.multipliers(output(shock)) for shock in shocks])


def deficit_form_gap(p: Parameters, jacobians: Jacobians) -> float:
    """Proposition 4: dY = dG + A⁻¹KM (dG − dT), so that only deficits lift the multiplier above one."""
    cross = Cross(jacobians)

    def output(shock: FiscalShock) -> Array:
        return shock.spending + cross.general_equilibrium(matmul(cross.M, shock.spending - shock.taxes))

    return max(_gap(output(shock), cross.output(shock)) for shock in shocks_by_persistence(p))


def closed_form_gap(p: Parameters, model: Analytical, jacobians: Jacobians) -> float:
    """Propositions 5, 6, 7 and 11, against the matrix solution."""
    cross = Cross(jacobians)
    return max(_gap(output_from_closed_form(model, shock), cross.output(shock)) for shock in shocks_by_persistence(p))


def output_from_closed_form(model: Analytical, shock: FiscalShock) -> Array:
    gross, beta = 1 + model.interest_rate, model.discount_factor
    mu, persistence = model.htm_share, model.asset_persistence
    output = shock.spending + mu / (1 - mu) * (shock.spending - shock.taxes)
    if model.permanent_income:
        return output
    if model.zero_liquidity:
        weight = gross * (1 - beta * persistence) * (1 / persistence - 1)
        return output + (weight * _sum_ahead(shock.debt, 1.0) - (1 - beta * gross) * shock.debt) / (1 - mu)
    weight = gross * model.saver_mpc * (1 / persistence - beta * gross)
    return output + weight * _sum_ahead(shock.debt, beta * gross) / (1 - mu)


def _sum_ahead(path: Array, factor: float) -> Array:
    """Σ_{j≥0} factor^j path_{t+j}."""
    return convolve(path[::-1], power(factor, np.arange(path.size)))[: path.size][::-1]


def _gap(first: Array, second: Array) -> float:
    return float(np.abs(first - second)[:YEARS_COMPARED].max())
