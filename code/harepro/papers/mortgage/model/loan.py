"""The adjustable-rate mortgage, and what the house costs its owner.

Principal is repaid as on a level-payment loan at the long yield of year 1, and interest floats: with D the nominal
balance, the real payment is M_t = (D_t − D_{t+1} + (i_t + θ) D_t)/P_t. There is no refinancing.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.portable import exp, power
from harepro.papers.mortgage.model.economy import YEARS, Count, Economy


@dataclass(frozen=True)
class Loan:
    """Amounts are real unless they say otherwise. The arguments are those of `economy`."""

    economy: Economy

    @cached_property
    def _annuity_values(self) -> Array:
        """Of one a year for the rest of the loan, at the start of years 1 to 21."""
        p = self.economy.p
        gross_rate = exp(self.economy.long_yield[p.initial_rate_case - 1]) + p.mortgage_premium
        return np.append(np.cumsum(power(gross_rate, -np.arange(1.0, YEARS + 1)))[::-1], 0.0)

    @property
    def annuity(self) -> float:
        """The nominal level payment that fixes the schedule."""
        return self.economy.p.loan_to_income * self.economy.p.initial_income / self._annuity_values[0]

    def balance(self, t: Count) -> Array:
        """Nominal, at the start of the year."""
        return self.annuity * self._annuity_values[t - 1]

    def debt(self, t: Count, k: Count) -> Array:
        return self.balance(t) / self.economy.price_level(t, k)

    def house_value(self, t: Count, h: Count) -> Array:
        return self.economy.house_size * self.economy.house_price(t, h)

    def loan_to_value(self, t: Count, k: Count, h: Count) -> Array:
        return self.debt(t, k) / self.house_value(t, h)

    def equity(self, t: Count, k: Count, h: Count) -> Array:
        """What a sale would leave. An owner who leaves sells if it is positive, and defaults if not."""
        return (1 - self.economy.p.sale_cost) * self.house_value(t, h) - self.debt(t, k)

    def interest(self, t: Count, k: Count, state: Count) -> Array:
        return (self.economy.short_rate[state] + self.economy.p.mortgage_premium) * self.debt(t, k)

    def payment(self, t: Count, k: Count, state: Count) -> Array:
        return (self.balance(t) - self.balance(t + 1)) / self.economy.price_level(t, k) + self.interest(t, k, state)

    def outlay(self, t: Count, k: Count, h: Count, state: Count, *, planned: bool = False) -> Array:
        """The payment, property tax and maintenance, less the deductions. It comes out of next year's cash.

        The authors' solver leaves out the size of the house, so owners plan on tax and maintenance for one unit and
        are charged for all of it.
        """
        p = self.economy.p
        size = 1.0 if planned and not p.fix_owner_costs else self.economy.house_size
        upkeep = ((1 - p.income_tax_rate) * p.property_tax_rate + p.maintenance_rate) * size
        mortgage = self.payment(t, k, state) - p.income_tax_rate * self.interest(t, k, state)
        return mortgage + upkeep * self.economy.house_price(t, h)

    def move_probability(self, t: Count, equity: Array) -> Array:
        """The chance that an owner has to leave for reasons outside the model. Nobody does in year 1."""
        p = self.economy.p
        return (t > 1) * p.move_probability * np.where(equity > 0, 1.0, p.underwater_move_ratio)
