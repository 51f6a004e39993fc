"""The life-cycle consumption rule behind Table 4 (section 6).

In units of permanent income, with cash m, assets a = m − c ≥ 0 and job status z,

c_t^(−ρ) = β R s_{t+1} E[(G_{t+1} ψ′)^(−ρ) c_{t+1}(m′, z′)^(−ρ)],    m′ = R a / (G_{t+1} ψ′) + y′,

where the expectation uses *perceived* risks. The author's code raises G ψ′ to 1 − ρ instead: `euler_extra_growth`.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from harepro.numerics import portable
from harepro.numerics.arrays import Array
from harepro.numerics.elementary import fill_powers
from harepro.numerics.grids import geometric_grid
from harepro.numerics.interpolation import fill_interpolated, interpolate
from harepro.numerics.shocks import equiprobable_lognormal
from harepro.papers.pir.model.household import Household, Prices, Risk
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


@lru_cache(maxsize=16)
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


class _Terms(NamedTuple):
    """What is the same at every age."""

    assets: Array
    R: float
    rho: float
    #: Of G ψ′ in the Euler equation.
    growth_exponent: float
    #: Transition matrices.
    jobs: Array
    beliefs: Array


class _Outlook(NamedTuple):
    """Equally likely draws of next year, with a row for each belief: ψ′, and for each job status y′."""

    psi: Array
    incomes: tuple[Array, Array]


def _outlooks(p: Parameters, risks: tuple[Risk, ...], prices: Prices) -> tuple[_Outlook, _Outlook]:
    """At work, and in retirement."""
    psi = np.array([equiprobable_lognormal(p.shock_nodes, risk.permanent) for risk in risks])
    wages, sure = np.array([net_wages(p, prices, risk.transitory) for risk in risks]), np.ones((len(risks), 1))
    benefit, pension = expected_benefit(p, prices) * sure, p.pension_replacement * sure
    return _Outlook(psi, (benefit, wages)), _Outlook(sure, (pension, pension))


def consumption_rule(p: Parameters, household: Household, prices: Prices) -> ConsumptionRule:
    """By endogenous grid points, backwards from the last age."""
    beliefs, assets = household.belief_states, asset_grid(p.asset_points, household.asset_max)
    R, rho = float(prices.interest_factor), float(household.risk_aversion)
    growth_exponent = 1 - rho if p.euler_extra_growth else -rho
    terms = _Terms(assets, R, rho, growth_exponent, household.job_transition, beliefs.transition)
    working, retired = _outlooks(p, beliefs.risks, prices)
    beta_R_s = household.discount_factor * R * household.survival
    m, c = np.empty((2, AGES, len(beliefs.risks), 2, assets.size))
    m[-1], c[-1] = last_age(p, household, assets)
    for ages, outlook in ((slice(RETIREMENT - 1, None), retired), (slice(RETIREMENT), working)):
        _solve_back(household.growth[ages], beta_R_s[ages], outlook, terms, m[ages], c[ages])
    if not (np.all(np.isfinite(m)) and np.all(c[..., 1:] > 0) and np.all(np.diff(m) > 0)):
        raise ModelError(
            "the consumption rule is not finite and increasing at these parameters:"
            " bring risk_aversion and bequest_curvature closer together, or raise pension_replacement"
        )
    return ConsumptionRule(m, c)


@kernel
def _solve_back(G: Array, beta_R_s: Array, outlook: _Outlook, terms: _Terms, m: Array, c: Array) -> None:
    """Each age's points (m, c), by belief, status and asset node, from the next age's."""
    a, jobs = terms.assets, terms.jobs
    expected, marginal_utility = np.empty((2, a.size)), np.empty(a.size)
    for t in range(len(m) - 2, -1, -1):
        for belief in range(m.shape[1]):
            for z_next in range(2):
                _expect(m[t + 1], c[t + 1], G[t + 1], belief, z_next, outlook, terms, expected[z_next])
            for z in range(2):
                for i in range(a.size):  # the Euler equation
                    marginal_utility[i] = beta_R_s[t + 1] * (jobs[z, 0] * expected[0, i] + jobs[z, 1] * expected[1, i])
                fill_powers(marginal_utility, -1 / terms.rho, c[t, belief, z])
                for i in range(a.size):
                    m[t, belief, z, i] = a[i] + c[t, belief, z, i]
                m[t, belief, z, 0] = c[t, belief, z, 0] = 0.0  # the origin, which is the borrowing constraint


@kernel(inline=True)
def _expect(m: Array, c: Array, G: float, belief: int, z: int, outlook: _Outlook, terms: _Terms, out: Array) -> None:
    """E[(G ψ′)^(−ρ) c(m′, z)^(−ρ)] at each asset node, over next year's shocks and belief, given its status z."""
    a, psi, y = terms.assets, outlook.psi[belief], outlook.incomes[z][belief]
    growth, scale = np.empty(psi.size), np.empty(psi.size)
    m_next, c_next, marginal_utility = np.empty(y.size * a.size), np.empty(y.size * a.size), np.empty(y.size * a.size)
    for k in range(psi.size):
        growth[k] = G * psi[k]
    fill_powers(growth, terms.growth_exponent, scale)
    for i in range(a.size):
        out[i] = 0.0
    for k in range(psi.size):
        for n in range(y.size):
            for i in range(a.size):
                m_next[np.uint64(n * a.size + i)] = terms.R / growth[k] * a[i] + y[n]
        for next_belief in range(m.shape[0]):
            weight = scale[k] / psi.size * terms.beliefs[belief, next_belief] / y.size
            fill_interpolated(m_next, m[next_belief, z], c[next_belief, z], c_next)
            fill_powers(c_next, -terms.rho, marginal_utility)
            for n in range(y.size):
                for i in range(a.size):
                    out[i] += weight * marginal_utility[np.uint64(n * a.size + i)]
