"""The life-cycle consumption rule, in units of permanent income. With cash m, assets a = m − c ≥ 0 and job status z,

c_t^(−ρ) = β R s_{t+1} E[(G_{t+1} ψ′)^(−ρ) c_{t+1}(m′, z′)^(−ρ)],    m′ = R a / (G_{t+1} ψ′) + y′,

where the expectation uses *perceived* risks. The author's code raises G ψ′ to 1 − ρ instead: `euler_extra_growth`.
"""

from dataclasses import dataclass

import numpy as np

from harepro.numerics import portable
from harepro.numerics.arrays import Array
from harepro.numerics.elementary import power
from harepro.numerics.grids import geometric_grid
from harepro.numerics.interpolation import along, interpolate, walk
from harepro.numerics.shocks import equiprobable_lognormal
from harepro.papers.pir.model.household import EMPLOYED, UNEMPLOYED, Household, Prices
from harepro.papers.pir.model.life_cycle import AGES, RETIREMENT
from harepro.papers.pir.parameters import Parameters
from harepro.support.compilation import kernel
from harepro.support.errors import ModelError

LEAST_ASSETS = 1e-6


@dataclass(frozen=True)
class ConsumptionRule:
    """Points by (age, belief, status, asset node). The rule is linear between them and beyond both ends."""

    cash: Array
    consumption: Array

    def at(self, age: int, status: int, cash: Array, belief: int = 0) -> Array:
        return interpolate(cash, self.cash[age, belief, status], self.consumption[age, belief, status])


def asset_grid(points: int, asset_max: float) -> Array:
    return np.append(geometric_grid(LEAST_ASSETS, asset_max, points - 1), 100 * asset_max)


def last_age(p: Parameters, household: Household, assets: Array) -> tuple[Array, Array]:
    """Cash and consumption where c^(−ρ) equals the marginal utility of a bequest, q a^(−ρ_b)."""
    if p.bequest_weight == 0:
        return assets, assets
    rho = household.risk_aversion
    with np.errstate(over="ignore"):
        consumption = portable.power(p.bequest_weight, -1 / rho) * portable.power(
            assets, household.bequest_curvature / rho
        )
    return assets + consumption, consumption


def expected_benefit(p: Parameters, prices: Prices) -> float:
    pension_tax = prices.pension_tax if p.benefit_pays_pension_tax else 0.0
    return (1 - prices.benefit_tax) * (1 - pension_tax) * p.benefit_replacement


def net_wages(p: Parameters, prices: Prices, transitory_sd: float) -> Array:
    return (1 - prices.benefit_tax) * (1 - prices.pension_tax) * equiprobable_lognormal(p.shock_nodes, transitory_sd)


def consumption_rule(p: Parameters, household: Household, prices: Prices) -> ConsumptionRule:
    """By endogenous grid points, backwards from the last age."""
    beliefs, assets = household.belief_states, asset_grid(p.asset_points, household.asset_max)
    cash, consumption = np.empty((2, AGES, len(beliefs.risks), 2, assets.size))
    cash[-1], consumption[-1] = last_age(p, household, assets)
    _solve_backwards(
        cash,
        consumption,
        assets,
        household.growth,
        household.discount_factor * prices.interest_factor * household.survival,
        prices.interest_factor,
        household.risk_aversion,
        (1.0 if p.euler_extra_growth else 0.0) - household.risk_aversion,
        np.array([equiprobable_lognormal(p.shock_nodes, risk.permanent) for risk in beliefs.risks]),
        np.array([net_wages(p, prices, risk.transitory) for risk in beliefs.risks]),
        expected_benefit(p, prices),
        p.pension_replacement,
        household.job_transition,
        beliefs.transition,
    )
    if not (np.all(np.isfinite(cash)) and np.all(consumption[..., 1:] > 0) and np.all(np.diff(cash) > 0)):
        raise ModelError(
            "the consumption rule is not finite and increasing at these parameters:"
            " bring risk_aversion and bequest_curvature closer together, or raise pension_replacement"
        )
    return ConsumptionRule(cash, consumption)


@kernel
def _power(x: float, exponent: float) -> float:
    """Compiled once, where `power` would be compiled at every use."""
    return power(x, exponent)


@kernel
def _solve_backwards(
    cash: Array, consumption: Array, assets: Array, growth: Array, patience: Array, interest_factor: float, rho: float,
    growth_exponent: float, psi: Array, wages: Array, benefit: float, pension: float, jobs: Array, beliefs: Array,
) -> None:  # fmt: skip
    states, points = len(beliefs), assets.size
    # By next status: the expectation over the shocks and the next belief.
    expected = np.empty((2, points))
    for t in range(AGES - 2, -1, -1):
        working = t + 1 < RETIREMENT
        nodes = psi.shape[1] if working else 1
        for belief in range(states):
            expected.fill(0.0)
            for k in range(nodes):
                factor = growth[t + 1] * (psi[belief, k] if working else 1.0)
                gross, scale = interest_factor / factor, _power(factor, growth_exponent) / nodes
                for later in range(states):
                    for status in range(2):
                        m, c = cash[t + 1, later, status], consumption[t + 1, later, status]
                        draws = nodes if status == EMPLOYED else 1
                        weight = scale * beliefs[belief, later] / draws
                        for n in range(draws):
                            income = pension if not working else wages[belief, n] if status == EMPLOYED else benefit
                            at = 0
                            for i in range(points):
                                next_cash = gross * assets[i] + income
                                at = walk(m, next_cash, at)
                                expected[status, i] += weight * _power(along(m, c, at, next_cash), -rho)
            for status in range(2):
                # The first point becomes the origin, which is the borrowing constraint.
                cash[t, belief, status, 0] = consumption[t, belief, status, 0] = 0.0
                for i in range(1, points):
                    marginal = jobs[status, UNEMPLOYED] * expected[0, i] + jobs[status, EMPLOYED] * expected[1, i]
                    consumption[t, belief, status, i] = _power(patience[t + 1] * marginal, -1 / rho)
                    cash[t, belief, status, i] = assets[i] + consumption[t, belief, status, i]
