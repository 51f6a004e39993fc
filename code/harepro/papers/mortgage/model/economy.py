"""What a household takes as given. Every shock has two points, so the history of each is a count.

The rate state is 2a + b, where a says whether inflation is high and b whether the real-rate factor is. By year t there
have been k years of high inflation, l bad shocks to permanent income and h falls of the house price:

π = μ_π ± σ_π,    r = μ_r ± σ_r + λπ,    ln P = k π_high + (t − 1 − k) π_low,
ln Q = (t − 1) μ_h + (t − 1 − 2h) σ_h,    Y = Y_1 (1 + g)^(t−1) exp((t − 1 − 2l) σ_p ± σ_z).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.portable import exp, expm1, power
from harepro.papers.mortgage.parameters import Parameters

#: Of decisions, and of the loan.
YEARS = 20
RATE_STATES = np.arange(4)
HIGH_INFLATION, HIGH_FACTOR = np.divmod(RATE_STATES, 2)
SIGNS = np.array([-1.0, 1.0])

#: A year, a count or a rate state; or arrays of them that broadcast.
Count = int | Indices


def staying_probability(persistence: float) -> float:
    """Of a two-point Tauchen-Hussey chain."""
    return 1 / (1 + exp(-2 * persistence))


@dataclass(frozen=True)
class Economy:
    """Rates are arrays by rate state."""

    p: Parameters

    @cached_property
    def inflation(self) -> Array:
        return self.p.inflation_mean + SIGNS[HIGH_INFLATION] * self.p.inflation_sd

    @cached_property
    def log_short_rate(self) -> Array:
        p = self.p
        factor = SIGNS[HIGH_FACTOR] * p.real_rate_sd
        return self.inflation + p.real_rate_intercept + factor + p.real_rate_inflation_loading * self.inflation

    @cached_property
    def short_rate(self) -> Array:
        """Nominal, for one year."""
        return expm1(self.log_short_rate)

    @cached_property
    def long_yield(self) -> Array:
        """The mean of the log short rates expected over the life of the loan."""
        expected = [self.log_short_rate]
        for _ in range(YEARS - 1):
            expected.append((self.rate_transition * expected[-1]).sum(axis=1))
        return np.mean(expected, axis=0)

    @cached_property
    def gross_return(self) -> Array:
        """On savings: real, and after tax."""
        return (1 + (1 - self.p.income_tax_rate) * self.short_rate) * exp(-self.inflation)

    @cached_property
    def rate_transition(self) -> Array:
        chains = map(staying_probability, (self.p.inflation_persistence, self.p.real_rate_persistence))
        return np.kron(*(np.array([[stay, 1 - stay], [1 - stay, stay]]) for stay in chains))

    @cached_property
    def house_rises(self) -> Array:
        """The probability, by this year's rate state and next year's."""
        now, then = SIGNS[HIGH_FACTOR][:, None], SIGNS[HIGH_FACTOR]
        return 0.5 + 0.5 * self.p.corr_rate_house * then * exp(-now * then * self.p.real_rate_persistence)

    @property
    def income_follows_house(self) -> float:
        """The probability that the permanent shock has the sign of the house-price shock."""
        return (1 + self.p.corr_income_house) / 2

    @cached_property
    def odds(self) -> Array:
        """Of next year's outcomes: [rate state, whether l grows, whether h grows, next rate state]."""
        house = np.stack([self.house_rises, 1 - self.house_rises], axis=1)
        same = self.income_follows_house
        income = np.array([[same, 1 - same], [1 - same, same]])
        return income[:, :, None] * (house * self.rate_transition[:, None])[:, None]

    @property
    def house_size(self) -> float:
        return self.p.loan_to_income * self.p.initial_income / (1 - self.p.down_payment)

    def price_level(self, t: Count, k: Count) -> Array:
        return exp(k * self.inflation[-1] + (t - 1 - k) * self.inflation[0])

    def house_price(self, t: Count, h: Count | Array) -> Array:
        """Real, for a unit of housing."""
        return exp((t - 1) * self.p.house_growth_mean + (t - 1 - 2 * h) * self.p.house_growth_sd)

    def rent(self, t: Count, h: Count, state: Count) -> Array:
        """The user cost of the same house: interest, less the expected gain, plus tax and maintenance."""
        p = self.p
        gain = expm1(p.house_growth_mean + np.square(p.house_growth_sd) / 2 + self.inflation)
        share = self.short_rate - gain + p.property_tax_rate + p.maintenance_rate + p.rent_premium
        return share[state] * self.house_size * self.house_price(t, h)

    def income(self, t: int) -> Array:
        """Real and before tax: [l, transitory draw]."""
        p = self.p
        shocks = (t - 1 - 2 * np.arange(t))[:, None] * p.permanent_income_sd + SIGNS * p.transitory_income_sd
        return p.initial_income * power(1 + p.income_growth, t - 1) * exp(shocks)

    def next_income_less(self, t: int, outlay: Array) -> Array:
        """Next year's net pay, less this year's outlay[…, h, state]: […, l, h, state, whether l grows, draw]."""
        pay = (1 - self.p.income_tax_rate) * self.income(t + 1)
        return np.stack([pay[:-1], pay[1:]], axis=1)[:, None, None] - outlay[..., None, :, :, None, None]
