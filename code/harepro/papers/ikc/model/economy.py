"""Steady-state aggregates, and the fiscal shock (sections 2, 5.1 and 7.1)."""

from dataclasses import dataclass

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.portable import power
from harepro.numerics.products import convolve, dot
from harepro.papers.ikc.parameters import Parameters


@dataclass(frozen=True)
class Economy:
    """The quantitative environment at Y = N = 1. The IKC environment borrows its assets and post-tax income."""

    wage: float
    capital: float
    productivity: float
    equity: float
    assets: float
    post_tax_income: float
    ikc_output: float


def steady_economy(p: Parameters) -> Economy:
    r, alpha, markup = p.interest_rate, p.capital_share, p.price_markup
    wage = (1 - alpha) / markup
    capital = alpha / (markup * (r + p.depreciation))
    equity = capital + (1 - 1 / markup) / r
    assets = p.debt_to_output + equity
    income = wage - p.spending_to_output - r * p.debt_to_output
    ikc_output = (income + r * assets) / (1 - p.spending_to_output)
    return Economy(wage, capital, power(capital, -alpha), equity, assets, income, ikc_output)


def price_slope(p: Parameters) -> float:
    return _phillips_slope(1 / (1 + p.interest_rate), p.price_reset_frequency, p.price_real_rigidity)


def wage_slope(p: Parameters, discount_factor: float) -> float:
    return _phillips_slope(discount_factor, p.wage_reset_frequency, p.wage_real_rigidity)


def _phillips_slope(discount_factor: float, frequency: float, real_rigidity: float) -> float:
    """Calvo's κ = (1 − β(1 − f)) f/(1 − f), damped by 1 + Γ."""
    return (1 - discount_factor * (1 - frequency)) * frequency / (1 - frequency) / (1 + real_rigidity)


@dataclass(frozen=True)
class FiscalShock:
    """Paths of dG and dB, and the dT that pays for them at a constant interest rate."""

    spending: Array
    debt: Array
    interest_rate: float

    @property
    def taxes(self) -> Array:
        return self.spending + (1 + self.interest_rate) * np.append(0.0, self.debt[:-1]) - self.debt

    def multipliers(self, output: Array) -> dict[str, float]:
        """Impact: dY₀/dG₀. Cumulative: the ratio of present values."""
        prices = power(1 + self.interest_rate, -np.arange(output.size))
        return {"impact": output[0] / self.spending[0], "cumulative": dot(prices, output) / dot(prices, self.spending)}


def fiscal_shock(r: float, horizon: int, spending_persistence: float, debt_persistence: float) -> FiscalShock:
    """dG_t = ρ_G^t and dB_t = ρ_B (dB_{t−1} + dG_t)."""
    years = np.arange(horizon)
    spending = power(spending_persistence, years)
    return FiscalShock(spending, convolve(spending, power(debt_persistence, years + 1))[:horizon], r)


def debt_persistences(p: Parameters) -> Array:
    """The horizontal axis of Figures 5 and 9, from a balanced budget to the deficit case."""
    return np.linspace(0, p.debt_persistence, 20)
