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
from typing import Any, NamedTuple

import numpy as np

from harepro.households import Household, Inputs
from harepro.numerics.arrays import Array, Indices
from harepro.numerics.elementary import power_of_each
from harepro.numerics.grids import nested_log_grid
from harepro.numerics.interpolation import along, brackets, walk
from harepro.numerics.lotteries import Lottery, PairLottery
from harepro.numerics.products import matmul
from harepro.papers.ikc.model.one_account import income_process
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
    def _sums(self) -> "_Brackets":
        return _Brackets(*brackets(self.grid, self.grid[:, None] + self.grid))

    def choose(self, future: Array, inputs: Inputs) -> tuple[Array, TwoAccountChoices]:
        grid, nu, (R_a, R_b) = self.grid, self.adjustment_probability, self.gross_returns(inputs)
        # Next year's marginal values of a and b, as the consumption today that has the same marginal utility.
        weights = inputs.discount_factor * self.income.transition
        discounted = (matmul(weights, each.reshape(len(each), -1)).reshape(each.shape) for each in future)
        P, Q = (power_of_each(each, -self.elasticity) for each in discounted)

        # Both problems are solved on the grid of balances *after* returns, then read at the balances that returns give.
        balances = _Brackets(*brackets(grid, R_a * grid)), _Brackets(*brackets(grid, R_b * grid))
        earnings, tables = self.income.nodes * inputs.income, np.empty((6, *P.shape))
        free, stuck = _Adjuster(*tables[:3]), _NonAdjuster(*tables[3:])
        _adjusters(P, Q, grid, earnings, self._sums, balances, free)
        _non_adjusters(P, Q, grid, earnings, balances, stuck)

        u_free, u_stuck, u_locked = (power_of_each(c, -1 / self.elasticity) for c in (free.c, stuck.c, stuck.P))
        values = np.empty(future.shape)
        _envelope(R_a, nu, u_free.ravel(), u_locked.ravel(), values[0].reshape(-1))
        _envelope(R_b, nu, u_free.ravel(), u_stuck.ravel(), values[1].reshape(-1))
        a_stuck = np.broadcast_to(R_a * grid[:, None], P.shape)
        return values, TwoAccountChoices(
            Policy(nu, grid, free.c, free.a, free.b, u_free), Policy(1 - nu, grid, stuck.c, a_stuck, stuck.b, u_stuck)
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


class _Brackets(NamedTuple):
    below: Indices
    weight: Array


class _Adjuster(NamedTuple):
    c: Array
    a: Array
    b: Array


class _NonAdjuster(NamedTuple):
    c: Array
    #: At its choice. It values its illiquid account only for what that will buy later.
    P: Array
    b: Array


@kernel
def _envelope(R: float, nu: float, if_free: Array, if_stuck: Array, out: Array) -> None:
    """An account's marginal value, from the marginal utilities with and without the chance to rebalance."""
    for k in range(out.size):
        out[k] = R * (nu * if_free[k] + (1 - nu) * if_stuck[k])


@kernel
def _adjusters(
    P: Array, Q: Array, grid: Array, earnings: Array, sums: _Brackets, balances: tuple[_Brackets, _Brackets],
    out: _Adjuster,
) -> None:  # fmt: skip
    """Only total wealth a + b matters to them."""
    by_balances = np.empty((grid.size, grid.size))
    for e in range(earnings.size):
        by_wealth = _adjuster(P[e], Q[e], grid, earnings[e])
        for choice in range(len(out)):
            values = by_wealth[choice]
            for i in range(grid.size):
                for j in range(i + 1):
                    k, weight = np.uint32(sums.below[i, j]), sums.weight[i, j]
                    by_balances[i, j] = by_balances[j, i] = weight * values[k] + (1 - weight) * values[k + 1]
            _resample(by_balances, balances, out[choice][e])


@kernel
def _adjuster(P: Array, Q: Array, grid: Array, earnings: float) -> _Adjuster:
    """By total wealth."""
    n = grid.size
    illiquid, liquid, cash_if_saving = _best_splits(P, Q, grid)
    c, a, b = np.empty(n), np.empty(n), np.empty(n)
    k = i = 0
    for x in range(n):
        cash = earnings + grid[x]
        k = walk(cash_if_saving, cash, k)
        saving = max(along(cash_if_saving, grid, k, cash), 0.0)
        i = walk(grid, saving, i)
        c[x], a[x], b[x] = cash - saving, along(grid, illiquid, i, saving), along(grid, liquid, i, saving)
    return _Adjuster(c, a, b)


@kernel
def _best_splits(P: Array, Q: Array, grid: Array) -> tuple[Array, Array, Array]:
    """For each total saving on the grid: a′, b′, and the cash at which the Euler equation has it chosen."""
    n = grid.size
    total, illiquid, liquid, cash_if_saving = np.empty(n), np.empty(n), np.empty(n), np.empty(n)
    # For each a′, the b′ at which both accounts are worth the same. A negative one is kept until the split is clipped.
    for i in range(n):
        j = 1
        while j < n - 1 and Q[i, j] < P[i, j]:
            j += 1
        before, after = Q[i, j - 1] - P[i, j - 1], Q[i, j] - P[i, j]
        total[i] = grid[i] + grid[j - 1] - before * (grid[j] - grid[j - 1]) / (after - before)
        if after <= before and before > 0:  # liquidity is never worth its fee
            total[i] = grid[i]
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
    return illiquid, liquid, cash_if_saving


@kernel
def _non_adjusters(
    P: Array, Q: Array, grid: Array, earnings: Array, balances: tuple[_Brackets, _Brackets], out: _NonAdjuster
) -> None:
    """By endogenous grid points along b′, for each a′."""
    n = grid.size
    cash_if_saving, c, at_choice, b = np.empty(n), np.empty((n, n)), np.empty((n, n)), np.empty((n, n))
    for e in range(earnings.size):
        for i in range(n):
            for j in range(n):
                cash_if_saving[j] = grid[j] + Q[e, i, j]
            k = np.uint32(0)
            for j in range(n):
                cash = earnings[e] + grid[j]
                while k < n - 2 and cash_if_saving[k + 1] <= cash:
                    k = np.uint32(k + 1)
                share = max((cash - cash_if_saving[k]) / (cash_if_saving[k + 1] - cash_if_saving[k]), 0.0)
                b[i, j] = grid[k] + share * (grid[k + 1] - grid[k])
                c[i, j] = cash - b[i, j]
                at_choice[i, j] = P[e, i, k] + share * (P[e, i, k + 1] - P[e, i, k])
        _resample(c, balances, out.c[e])
        _resample(at_choice, balances, out.P[e])
        _resample(b, balances, out.b[e])


@kernel
def _resample(table: Array, at: tuple[_Brackets, _Brackets], out: Array) -> None:
    """Bilinear interpolation at a product of two sets of points."""
    (rows, u), (columns, v) = at
    line = np.empty(table.shape[1])
    for i in range(rows.size):
        low, high, weight = table[rows[i]], table[rows[i] + 1], u[i]
        for j in range(line.size):
            line[j] = weight * low[j] + (1 - weight) * high[j]
        for j in range(columns.size):
            k = np.uint32(columns[j])  # unsigned, so that numba does not test for an index from the end
            out[i, j] = v[j] * line[k] + (1 - v[j]) * line[k + 1]
