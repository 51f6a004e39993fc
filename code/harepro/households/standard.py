"""The one-account household of HA-one and HA-hi-liq (section 4):

V_t(ε, a) = max u(c) + β E V_{t+1}(ε′, a′),    c + a′ = (1 + r_t) a + ε Z_t,    a′ ≥ 0.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.elementary import fill_powers, power_of_each
from harepro.numerics.grids import nested_log_grid
from harepro.numerics.lotteries import Lottery
from harepro.papers.ikc.model.household import Household, Inputs, income_process
from harepro.papers.ikc.parameters import Parameters
from harepro.support.compilation import kernel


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
        income, R = self.income, 1 + inputs.interest_rate
        out = np.empty((4, *future.shape[1:]))
        _step_back(
            future[0], income.transition, income.nodes, self.grid, float(inputs.income), float(inputs.lump_sum), R,
            float(inputs.discount_factor), float(self.elasticity), float(inputs.limit), out,
        )  # fmt: skip
        return out[3:], OneAccountChoices(self.grid, out[0], out[1], out[2])

    def push_change(self, mass: Array, before: Any, after: Any) -> Array:
        return before.lottery.push_change(mass, after.assets - before.assets)


def one_account(p: Parameters) -> OneAccount:
    grid = nested_log_grid(0, p.one_account_max, p.one_account_points, nests=2)
    return OneAccount(income_process(p), grid, p.intertemporal_elasticity)


@kernel
def _step_back(
    future: Array, transition: Array, skill: Array, grid: Array, Z: float, lump_sum: float, R: float, beta: float,
    sigma: float, limit: float, out: Array,
) -> None:  # fmt: skip
    """Fill `out` with a′, c, u′(c) and V_a, by endogenous grid points."""
    n = grid.size
    for e in range(skill.size):
        assets, consumption, marginal_utility, nodes = out[0, e], out[1, e], out[2, e], out[3, e]

        # The Euler equation gives the consumption, and so the cash, at which each grid point is the saving chosen.
        consumption[:] = 0.0
        for later in range(skill.size):
            weight = beta * transition[e, later]
            for i in range(n):
                consumption[i] += weight * future[later, i]
        fill_powers(consumption, -sigma, nodes)
        for i in range(n):
            nodes[i] += grid[i]

        k, income = np.uint32(0), skill[e] * Z + lump_sum
        for i in range(n):
            cash = R * grid[i] + income
            while k < n - 2 and nodes[k + 1] <= cash:
                k = np.uint32(k + 1)
            share = (cash - nodes[k]) / (nodes[k + 1] - nodes[k])
            assets[i] = max(grid[k] + share * (grid[k + 1] - grid[k]), limit)
            consumption[i] = cash - assets[i]
        fill_powers(consumption, -1 / sigma, marginal_utility)
        for i in range(n):
            out[3, e, i] = R * marginal_utility[i]
