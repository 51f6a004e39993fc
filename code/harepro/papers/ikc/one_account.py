"""The one-account household of HA-one and HA-hi-liq (section 4):

V_t(ε, a) = max u(c) + β E V_{t+1}(ε′, a′),    c + a′ = (1 + r_t) a + ε Z_t,    a′ ≥ 0.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.elementary import power_of_each
from harepro.numerics.grids import nested_log_grid
from harepro.numerics.interpolation import along, walk
from harepro.numerics.lotteries import Lottery
from harepro.papers.ikc.household import Household, Inputs, income_process
from harepro.papers.ikc.parameters import Parameters
from harepro.support.compilation import kernel

__all__ = ["OneAccount", "OneAccountChoices", "one_account"]


@dataclass(frozen=True)
class OneAccountChoices:
    grid: Array
    assets: Array
    consumption: Array
    marginal_utility: Array

    @cached_property
    def lottery(self) -> Lottery:
        return Lottery.of(self.grid, self.assets)

    def push(self, mass: Array) -> Array:
        return self.lottery.push(mass)

    def expect(self, values: Array) -> Array:
        return self.lottery.expect(values)


@dataclass(frozen=True)
class OneAccount(Household):
    def cash(self, inputs: Inputs) -> Array:
        labour_income = self.income.nodes * inputs.income + inputs.lump_sum
        return (1 + inputs.interest_rate) * self.grid + labour_income[:, None]

    def first_guess(self, inputs: Inputs) -> Array:
        return power_of_each(0.1 * self.cash(inputs), -1 / self.elasticity)[None]

    def choose(self, future: Array, inputs: Inputs) -> tuple[Array, OneAccountChoices]:
        """By endogenous grid points: the Euler equation gives the consumption that goes with each saving."""
        cash = self.cash(inputs)
        consumption_if_saving = power_of_each(inputs.discount_factor * self.expected(future[0]), -self.elasticity)
        assets = np.empty(cash.shape)
        _savings(self.grid + consumption_if_saving, self.grid, cash, inputs.limit, assets)
        consumption = cash - assets
        marginal_utility = power_of_each(consumption, -1 / self.elasticity)
        choices = OneAccountChoices(self.grid, assets, consumption, marginal_utility)
        return (1 + inputs.interest_rate) * marginal_utility[None], choices

    def push_change(self, mass: Array, before: Any, after: Any) -> Array:
        return before.lottery.push_change(mass, after.assets - before.assets)


def one_account(p: Parameters) -> OneAccount:
    grid = nested_log_grid(0, p.one_account_max, p.one_account_points, nests=2)
    return OneAccount(income_process(p), grid, p.intertemporal_elasticity)


@kernel
def _savings(cash_if_saving: Array, grid: Array, cash: Array, limit: float, assets: Array) -> None:
    for e in range(cash.shape[0]):
        nodes, k = cash_if_saving[e], 0
        for i in range(grid.size):
            k = walk(nodes, cash[e, i], k)
            assets[e, i] = max(along(nodes, grid, k, cash[e, i]), limit)
