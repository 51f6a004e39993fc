"""The five household models with closed forms: RA, TA, BU, TABU and ZL (section 4).

A share μ consumes its income. The others hold a = A/(1 − μ) each and obey

    u′(c_t) = β(1 + r_{t+1}) u′(c_{t+1}) + χ₁ + χ₂ (a_t − a),    c_t + a_t = (1 + r_t) a_{t−1} + Z_t,

where the χ, the marginal utility of bonds, make their assets revert at the rate λ. RA and TA have χ = 0 and λ = 1.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from harepro.households import Jacobians, SteadyState, consumption_jacobian
from harepro.numerics.arrays import Array
from harepro.numerics.portable import power
from harepro.numerics.products import matmul
from harepro.papers.ikc.model.economy import Economy
from harepro.papers.ikc.parameters import Parameters
from harepro.support.caveats import NoAnswerError, caveat


@dataclass(frozen=True, kw_only=True)
class Analytical:
    interest_rate: float
    elasticity: float
    discount_factor: float
    income: float
    assets: float
    htm_share: float = 0.0  # μ
    asset_persistence: float = 1.0  # λ

    @property
    def permanent_income(self) -> bool:
        return self.asset_persistence == 1

    @property
    def zero_liquidity(self) -> bool:
        return self.assets == 0

    @property
    def saver_mpc(self) -> float:
        return 1 - self.asset_persistence / (1 + self.interest_rate)

    @property
    def saver_assets(self) -> float:
        return self.assets / (1 - self.htm_share)

    @property
    def saver_consumption(self) -> float:
        return self.income + self.interest_rate * self.saver_assets

    def marginal_utility(self, consumption: float) -> float:
        return power(consumption, -1 / self.elasticity)

    def curvature(self, consumption: float) -> float:
        """u″(c)."""
        return -self.marginal_utility(consumption) / (self.elasticity * consumption)


def _model(p: Parameters, economy: Economy, **particulars: float) -> Analytical:
    shared = {"assets": economy.assets, "discount_factor": 1 / (1 + p.interest_rate)} | particulars
    return Analytical(
        interest_rate=p.interest_rate, elasticity=p.intertemporal_elasticity, income=economy.post_tax_income, **shared
    )


def representative_agent(p: Parameters, economy: Economy) -> Analytical:
    return _model(p, economy)


def two_agent(p: Parameters, economy: Economy) -> Analytical:
    """μ is set so that M[0,0] meets its target."""
    return _model(p, economy, htm_share=(1 + p.interest_rate) * p.impact_mpc_target - p.interest_rate)


def bonds_in_utility(p: Parameters, economy: Economy, ha_one: SteadyState | Jacobians) -> Analytical:
    """λ is set so that M[0,0] meets its target; β is HA-one's."""
    persistence = (1 + p.interest_rate) * (1 - p.impact_mpc_target)
    return _model(p, economy, discount_factor=ha_one.discount_factor, asset_persistence=persistence)


def fitted_to(p: Parameters, economy: Economy, ha_one: Jacobians, *, zero_liquidity: bool = False) -> Analytical:
    """TABU, or ZL: μ and λ match HA-one's M[0,0] and M[1,0], and β is HA-one's."""
    gross, (first, second) = 1 + p.interest_rate, ha_one.M[:2, 0]
    persistence, mpcs = gross - second / (1 - first) if first < 1 else 0.0, f"iMPCs of {first:.3f} and {second:.3f}"
    remedy = "change impact_mpc_target, or ha_one_discount_factor if you set it"
    if not 0 < persistence < 1:
        raise NoAnswerError(f"no TABU or ZL model with λ in (0, 1) has HA-one's {mpcs}: {remedy}")
    if (share := 1 - gross * (1 - first) / persistence) < 0:
        caveat("hand-to-mouth share", share, f"TABU and ZL need a share μ of {share:.2g} for HA-one's {mpcs}: {remedy}")
    return _model(
        p,
        economy,
        assets=0.0 if zero_liquidity else economy.assets,
        discount_factor=ha_one.discount_factor,
        asset_persistence=persistence,
        htm_share=share,
    )


def jacobians(model: Analytical, horizon: int) -> Jacobians:
    """With Λ[t,s] = λ^(t−s) on and below the diagonal and Ω[t,s] = (βλ)^(s−t) on and above it, a saver has

        income:  Λ(I − mΩ),    return:  a Λ(I − mΩ) + σc βλ/(1 + r) ΛΩF,    m = 1 − λ/(1 + r),

    where F is the lead. In the zero-liquidity limit the first becomes Λ(λI − (1/β − λ)(Ω − I))/(1 + r).
    """
    r, beta, mu, persistence = model.interest_rate, model.discount_factor, model.htm_share, model.asset_persistence
    a, c, z = model.saver_assets, model.saver_consumption, model.income
    identity, years = np.eye(horizon), np.arange(horizon)
    past = scipy.linalg.toeplitz(power(persistence, years), identity[0])
    future = scipy.linalg.toeplitz(identity[0], power(beta * persistence, years))
    both = matmul(past, future)

    if model.zero_liquidity:
        saver = {"income": (persistence * past - (1 / beta - persistence) * (both - past)) / (1 + r)}
    else:
        saver = {"income": past - model.saver_mpc * both}
        substitution = model.elasticity * c * beta * persistence / (1 + r) * _lead(both)
        saver["return"] = a * saver["income"] + substitution
    resources = {"income": 1.0, "return": a}
    utility = {
        name: (1 - mu) * model.curvature(c) * consumption_jacobian(assets, r, resources[name])
        for name, assets in saver.items()
    }
    utility["income"] += mu * model.curvature(z) * identity
    return Jacobians(
        {"assets": {name: (1 - mu) * assets for name, assets in saver.items()}, "marginal_utility": utility},
        r,
        beta,
        model.assets,
        (1 - mu) * model.marginal_utility(c) + mu * model.marginal_utility(z),
        model.permanent_income,
    )


def _lead(matrix: Array) -> Array:
    """matrix @ F."""
    return np.pad(matrix[:, :-1], ((0, 0), (1, 0)))
