"""The two-account household of HA-two (section 4, appendix D.5).

It holds illiquid assets a and liquid assets b, with gross returns R_a = 1 + r and R_b = (1 + r)(1 − ζ). Each year,
with probability ν, it may rebalance:

    adjuster:      c + a′ + b′ = εZ + R_a a + R_b b,    a′, b′ ≥ 0
    non-adjuster:  c + b′ = εZ + R_b b,                 a′ = R_a a,  b′ ≥ 0

The draw is independent over time, so marginal values and distributions carry only its average.

On so coarse a grid the order of the interpolations matters, and it is the authors'. Much of the wealth sits beyond
the top point, through extrapolation and lotteries with negative shares: clipping either gives another model.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.elementary import power_of_each
from harepro.numerics.grids import nested_log_grid
from harepro.numerics.interpolation import along, brackets, walk
from harepro.numerics.lotteries import Lottery, PairLottery
from harepro.numerics.products import matmul
from harepro.papers.ikc.model.household import Household, Inputs, income_process
from harepro.papers.ikc.parameters import Parameters
from harepro.support.compilation import kernel


@dataclass(frozen=True)
class Policy:
    """The choices of adjusters or of non-adjusters, by (ε, a, b). Consumption excludes the fee on liquid assets."""

    share: float
    grid: Array
    consumption: Array
    illiquid: Array
    liquid: Array
    marginal_utility: Array

    @cached_property
    def lottery(self) -> PairLottery:
        return PairLottery(Lottery.of(self.grid, self.illiquid), Lottery.of(self.grid, self.liquid))


@dataclass(frozen=True)
class TwoAccountChoices:
    adjuster: Policy
    non_adjuster: Policy

    @property
    def both(self) -> tuple[Policy, Policy]:
        return self.adjuster, self.non_adjuster

    def mean(self, of: Any) -> Array:
        """`of(policy)`, averaged over the draw."""
        return self.adjuster.share * of(self.adjuster) + self.non_adjuster.share * of(self.non_adjuster)

    @cached_property
    def assets(self) -> Array:
        return self.mean(lambda policy: policy.illiquid + policy.liquid)

    @property
    def marginal_utility(self) -> Array:
        return self.mean(lambda policy: policy.marginal_utility)

    def push(self, mass: Array) -> Array:
        return self.mean(lambda policy: policy.lottery.push(mass))

    def expect(self, values: Array) -> Array:
        return self.mean(lambda policy: policy.lottery.expect(values))


@dataclass(frozen=True)
class TwoAccount(Household):
    adjustment_probability: float  # ν
    liquidity_fee: float  # ζ

    def first_guess(self, inputs: Inputs) -> Array:
        a, b, income = self.grid[:, None], self.grid, self.income.nodes[:, None, None] * inputs.income
        liquid = 1 / (0.05 * a + 0.2 * b + 0.2 * income)
        return power_of_each(np.array([0.8 * liquid + 1 / (0.5 + 0.06 * a), liquid]), 1 / self.elasticity)

    def gross_returns(self, inputs: Inputs) -> tuple[float, float]:
        gross = 1 + inputs.interest_rate
        return gross + inputs.illiquid_premium, gross * (1 - self.liquidity_fee)

    @cached_property
    def _sums(self) -> tuple[Indices, Array]:
        return brackets(self.grid, self.grid[:, None] + self.grid)

    def choose(self, future: Array, inputs: Inputs) -> tuple[Array, TwoAccountChoices]:
        grid, nu, (R_a, R_b) = self.grid, self.adjustment_probability, self.gross_returns(inputs)
        # Next year's marginal values of a and b, as the consumption today that has the same marginal utility.
        weights = inputs.discount_factor * self.income.transition
        discounted = (matmul(weights, each.reshape(len(each), -1)).reshape(each.shape) for each in future)
        P, Q = (power_of_each(each, -self.elasticity) for each in discounted)

        tables = np.empty((6, *P.shape))
        after_returns = (*brackets(grid, R_a * grid), *brackets(grid, R_b * grid))
        _policies(P, Q, grid, self.income.nodes * inputs.income, *self._sums, *after_returns, tables)
        c_free, c_stuck, _, a_free, b_free, b_stuck = tables
        u_free, u_stuck, u_locked = power_of_each(tables[:3], -1 / self.elasticity)

        values = np.empty(future.shape)
        _marginal_values(u_free.ravel(), u_stuck.ravel(), u_locked.ravel(), nu, R_a, R_b, values.reshape(2, -1))
        a_stuck = np.broadcast_to(R_a * grid[:, None], P.shape)
        return values, TwoAccountChoices(
            Policy(nu, grid, c_free, a_free, b_free, u_free), Policy(1 - nu, grid, c_stuck, a_stuck, b_stuck, u_stuck)
        )

    def push_change(self, mass: Array, before: Any, after: Any) -> Array:
        adjusters, others = (
            old.share * old.lottery.push_change(mass, new.illiquid - old.illiquid, new.liquid - old.liquid)
            for old, new in zip(before.both, after.both, strict=True)
        )
        return adjusters + others


def two_account(p: Parameters, adjustment_probability: float) -> TwoAccount:
    grid = nested_log_grid(0, p.two_account_max, p.two_account_points, nests=2)
    fee = p.liquid_spread / (1 + p.interest_rate)
    return TwoAccount(income_process(p), grid, p.intertemporal_elasticity, adjustment_probability, fee)


@kernel
def _marginal_values(free: Array, stuck: Array, locked: Array, nu: float, R_a: float, R_b: float, out: Array) -> None:
    """A non-adjuster values its illiquid account only for what it will buy later: `locked` is u′(P)."""
    for k in range(free.size):
        out[0, k] = R_a * (nu * free[k] + (1 - nu) * locked[k])
    for k in range(free.size):
        out[1, k] = R_b * (nu * free[k] + (1 - nu) * stuck[k])


@kernel
def _policies(
    P: Array, Q: Array, grid: Array, income: Array, sum_index: Indices, sum_weight: Array,
    a_index: Indices, a_weight: Array, b_index: Indices, b_weight: Array, tables: Array,
) -> None:  # fmt: skip
    """Fill `tables` with: the adjuster's and the non-adjuster's c, the latter's P; the adjuster's a′, b′; the other b′.

    Both problems are solved on the grid of balances *after* returns, then read at the balances that returns give.
    """
    n = grid.size
    by_wealth, by_balances, scratch = np.empty((3, n)), np.empty((6, n, n)), np.empty((4, n))
    for e in range(income.size):
        _adjuster(P[e], Q[e], grid, income[e], scratch, by_wealth)
        for policy, table in enumerate((0, 3, 4)):
            for i in range(n):
                for j in range(i + 1):
                    k, weight = np.uint32(sum_index[i, j]), sum_weight[i, j]
                    mixed = weight * by_wealth[policy, k] + (1 - weight) * by_wealth[policy, k + 1]
                    by_balances[table, i, j] = by_balances[table, j, i] = mixed
        _non_adjuster(P[e], Q[e], grid, income[e], scratch[0], by_balances[1], by_balances[2], by_balances[5])
        for table in range(6):
            _resample(by_balances[table], a_index, a_weight, b_index, b_weight, scratch[0], tables[table, e])


@kernel
def _adjuster(P: Array, Q: Array, grid: Array, income: float, scratch: Array, out: Array) -> None:
    """Rows of `out`: c, a′ and b′, by total wealth."""
    n = grid.size
    total, illiquid, liquid, cash_if_saving = scratch[0], scratch[1], scratch[2], scratch[3]

    # For each a′, the b′ at which both accounts are worth the same. A negative one is kept until the split is clipped.
    for i in range(n):
        j = 1
        while j < n - 1 and Q[i, j] < P[i, j]:
            j += 1
        before, after = Q[i, j - 1] - P[i, j - 1], Q[i, j] - P[i, j]
        total[i] = grid[i] + grid[j - 1] - before * (grid[j] - grid[j - 1]) / (after - before)
        if after <= before and before > 0:  # liquidity is never worth its fee
            total[i] = grid[i]

    # The best split of each total saving, and the consumption that goes with it.
    k = i = j = 0
    for x in range(n):
        k = walk(total, grid[x], k)
        all_illiquid = total[k] <= grid[k] and total[k + 1] <= grid[k + 1]
        illiquid[x] = grid[x] if all_illiquid else min(max(along(total, grid, k, grid[x]), 0.0), grid[x])
        liquid[x] = grid[x] - illiquid[x]
        i, j = walk(grid, illiquid[x], i), walk(grid, liquid[x], j)
        u, v = (illiquid[x] - grid[i]) / (grid[i + 1] - grid[i]), (liquid[x] - grid[j]) / (grid[j + 1] - grid[j])
        low = (1 - v) * min(P[i, j], Q[i, j]) + v * min(P[i, j + 1], Q[i, j + 1])
        high = (1 - v) * min(P[i + 1, j], Q[i + 1, j]) + v * min(P[i + 1, j + 1], Q[i + 1, j + 1])
        cash_if_saving[x] = grid[x] + (1 - u) * low + u * high

    k = i = 0
    for x in range(n):
        cash = income + grid[x]
        k = walk(cash_if_saving, cash, k)
        saving = max(along(cash_if_saving, grid, k, cash), 0.0)
        i = walk(grid, saving, i)
        out[0, x] = cash - saving
        out[1, x] = along(grid, illiquid, i, saving)
        out[2, x] = along(grid, liquid, i, saving)


@kernel
def _non_adjuster(
    P: Array, Q: Array, grid: Array, income: float, cash_if_saving: Array, c: Array, locked: Array, b: Array
) -> None:
    """c, P at the choice, and b′, by (a′, liquid balance). Endogenous grid points along b′."""
    n = grid.size
    for i in range(n):
        for j in range(n):
            cash_if_saving[j] = grid[j] + Q[i, j]
        k = np.uint32(0)
        for j in range(n):
            cash = income + grid[j]
            while k < n - 2 and cash_if_saving[k + 1] <= cash:
                k = np.uint32(k + 1)
            share = max((cash - cash_if_saving[k]) / (cash_if_saving[k + 1] - cash_if_saving[k]), 0.0)
            b[i, j] = grid[k] + share * (grid[k + 1] - grid[k])
            c[i, j] = cash - b[i, j]
            locked[i, j] = P[i, k] + share * (P[i, k + 1] - P[i, k])


@kernel
def _resample(table: Array, rows: Indices, u: Array, columns: Indices, v: Array, line: Array, out: Array) -> None:
    """Bilinear interpolation at a product of two sets of brackets."""
    for i in range(rows.size):
        low, high, weight = table[rows[i]], table[rows[i] + 1], u[i]
        for j in range(line.size):
            line[j] = weight * low[j] + (1 - weight) * high[j]
        for j in range(columns.size):
            k = np.uint32(columns[j])  # unsigned, so that numba does not test for an index from the end
            out[i, j] = v[j] * line[k] + (1 - v[j]) * line[k + 1]
