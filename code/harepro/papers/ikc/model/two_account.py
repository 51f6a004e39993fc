"""The two-account household of HA-two (section 4, appendix D.5).

It holds illiquid assets a and liquid assets b, with gross returns R_a = 1 + r and R_b = (1 + r)(1 − ζ). Each year,
with probability ν, it may rebalance:

    adjuster:      c + a′ + b′ = εZ + R_a a + R_b b,    a′, b′ ≥ 0
    non-adjuster:  c + b′ = εZ + R_b b,                 a′ = R_a a,  b′ ≥ 0

The draw is independent over time, so marginal values and distributions carry only its average.

On so coarse a grid the order of the interpolations matters, and it is the authors'. Much of the wealth sits beyond
the top point, through extrapolation and lotteries with negative shares: clipping either gives another model.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple, cast

import numpy as np

from harepro.households import Household, Inputs
from harepro.numerics.arrays import Array
from harepro.numerics.elementary import power_of_each
from harepro.numerics.grids import nested_log_grid
from harepro.numerics.interpolation import along, brackets, walk
from harepro.numerics.lotteries import Lottery, PairLottery, push_to_pairs
from harepro.numerics.products import matmul
from harepro.papers.ikc.model.balances import Balances, Brackets
from harepro.papers.ikc.model.one_account import income_process
from harepro.papers.ikc.parameters import Parameters
from harepro.support.compilation import kernel
from harepro.support.errors import InputError

_Both = tuple[Array, Array]
#: Not inlined by numba, which takes a second to compile these kernels with them, for no gain.
_walk, _along = (kernel(each.py_func) for each in cast(Any, (walk, along)))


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

    def mean(self, of: Callable[[Policy], Array]) -> Array:
        """`of(policy)`, averaged over the draw."""
        return _mean(self.adjuster.share, of(self.adjuster), of(self.non_adjuster))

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
    def _sums(self) -> Brackets:
        return Brackets(*brackets(self.grid, self.grid[:, None] + self.grid))

    def choose(self, future: Array, inputs: Inputs) -> tuple[Array, TwoAccountChoices]:
        values, plan, (c_free, c_stuck), (u_free, u_stuck) = self._solve(future, inputs)
        nu, (free, stuck) = self.adjustment_probability, plan.portfolios
        return values, TwoAccountChoices(
            Policy(nu, self.grid, c_free, *free, u_free), Policy(1 - nu, self.grid, c_stuck, *stuck, u_stuck)
        )

    def plan(self, future: Array, inputs: Inputs) -> tuple[Array, "_Plan"]:
        return self._solve(future, inputs)[:2]

    def _solve(self, future: Array, inputs: Inputs) -> tuple[Array, "_Plan", _Both, _Both]:
        """The marginal values and the plan; then c and u′(c), of adjusters and of the others."""
        grid, nu, (R_a, R_b) = self.grid, self.adjustment_probability, self.gross_returns(inputs)
        if future.shape != (2, self.income.nodes.size, grid.size, grid.size):
            raise InputError(f"marginal values of the shape {future.shape} are those of another household")
        # Next year's marginal values of a and b, as the consumption today that has the same marginal utility.
        weights = inputs.discount_factor * self.income.transition
        discounted = (matmul(weights, each.reshape(len(each), -1)).reshape(each.shape) for each in future)
        P, Q = (power_of_each(each, -self.elasticity) for each in discounted)

        # Both problems are solved on the grid of balances *after* returns, then read at the balances that returns give.
        balances = Balances(self._sums, Brackets(*brackets(grid, R_a * grid)), Brackets(*brackets(grid, R_b * grid)))
        earnings = self.income.nodes * inputs.income
        free, stuck = _Adjuster(*np.empty((3, *P.shape[:2]))), _NonAdjuster(*np.empty((3, *P.shape)))
        _adjusters(P, Q, grid, earnings, free)
        _non_adjusters(P, Q, grid, earnings, stuck)
        c_free, (c_stuck, P_stuck, b_stuck) = balances.read_by_wealth(free.c), map(balances.read, stuck)

        u_free, u_stuck, u_locked = (power_of_each(c, -1 / self.elasticity) for c in (c_free, c_stuck, P_stuck))
        values = np.empty(future.shape)  # by the envelope condition
        _fill_mean(R_a, nu, u_free.ravel(), u_locked.ravel(), values[0].reshape(-1))
        _fill_mean(R_b, nu, u_free.ravel(), u_stuck.ravel(), values[1].reshape(-1))
        return values, _Plan(self, balances, free, R_a, b_stuck), (c_free, c_stuck), (u_free, u_stuck)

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


@dataclass(frozen=True)
class _Plan:
    """A transition keeps one for every year, so it holds a single full table until its portfolios are asked for."""

    household: TwoAccount
    balances: Balances
    free: "_Adjuster"
    R_a: float
    b_stuck: Array

    @cached_property
    def portfolios(self) -> tuple[_Both, _Both]:
        """a′ and b′, of adjusters and of the others."""
        read, a_stuck = self.balances.read_by_wealth, np.empty(self.b_stuck.shape)
        a_stuck[:] = self.R_a * self.household.grid[:, None]
        return (read(self.free.a), read(self.free.b)), (a_stuck, self.b_stuck)

    @property
    def assets(self) -> Array:
        return self._mean(lambda a, b: a + b)

    def push(self, mass: Array) -> Array:
        return self._mean(partial(push_to_pairs, self.household.grid, mass))

    def _mean(self, of: Callable[[Array, Array], Array]) -> Array:
        free, stuck = self.portfolios
        return _mean(self.household.adjustment_probability, of(*free), of(*stuck))


class _Adjuster(NamedTuple):
    """By income state and total wealth a + b, which is all that matters to it."""

    c: Array
    a: Array
    b: Array


class _NonAdjuster(NamedTuple):
    c: Array
    #: At its choice. It values its illiquid account only for what that will buy later.
    P: Array
    b: Array


def _mean(nu: float, free: Array, stuck: Array) -> Array:
    """Over the draw. Two tables of one shape take one pass, where numpy takes three."""
    if getattr(free, "dtype", None) != np.float64 or np.shape(free) != np.shape(stuck):
        return nu * free + (1 - nu) * stuck
    _fill_mean(1.0, nu, free.ravel(), stuck.ravel(), out := np.empty(free.size))
    return out.reshape(free.shape)


@kernel
def _fill_mean(R: float, nu: float, free: Array, stuck: Array, out: Array) -> None:
    for k in range(out.size):
        out[k] = R * (nu * free[k] + (1 - nu) * stuck[k])


@kernel
def _adjusters(P: Array, Q: Array, grid: Array, earnings: Array, out: _Adjuster) -> None:
    """By endogenous grid points along total saving a′ + b′, which is then split."""
    for e in range(earnings.size):
        illiquid, liquid, cash_if_saving = _best_splits(P[e], Q[e], grid)
        k = i = 0
        for x in range(grid.size):
            cash = earnings[e] + grid[x]
            k = _walk(cash_if_saving, cash, k)
            saving = max(_along(cash_if_saving, grid, k, cash), 0.0)
            i = _walk(grid, saving, i)
            out.c[e, x] = cash - saving
            out.a[e, x], out.b[e, x] = _along(grid, illiquid, i, saving), _along(grid, liquid, i, saving)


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
        k = _walk(total, grid[x], k)
        all_illiquid = total[k] <= grid[k] and total[k + 1] <= grid[k + 1]
        illiquid[x] = grid[x] if all_illiquid else min(max(_along(total, grid, k, grid[x]), 0.0), grid[x])
        liquid[x] = grid[x] - illiquid[x]
        i, j = _walk(grid, illiquid[x], i), _walk(grid, liquid[x], j)
        u, v = (illiquid[x] - grid[i]) / (grid[i + 1] - grid[i]), (liquid[x] - grid[j]) / (grid[j + 1] - grid[j])
        low = (1 - v) * min(P[i, j], Q[i, j]) + v * min(P[i, j + 1], Q[i, j + 1])
        high = (1 - v) * min(P[i + 1, j], Q[i + 1, j]) + v * min(P[i + 1, j + 1], Q[i + 1, j + 1])
        cash_if_saving[x] = grid[x] + (1 - u) * low + u * high
    return illiquid, liquid, cash_if_saving


@kernel
def _non_adjusters(P: Array, Q: Array, grid: Array, earnings: Array, out: _NonAdjuster) -> None:
    """By endogenous grid points along b′, for each a′. Unsigned indices are quicker in numba."""
    (c, P_at_choice, b), n, one = out, grid.size, np.uint64(1)
    for e in range(earnings.size):
        for i in range(n):
            k = np.uint64(0)
            low, high = grid[0] + Q[e, i, 0], grid[1] + Q[e, i, 1]  # the cash at which points k and k + 1 are saved
            for j in range(n):
                cash = earnings[e] + grid[j]
                while high <= cash and k < np.uint64(n - 2):
                    k += one
                    low, high = high, grid[k + one] + Q[e, i, k + one]
                share = max((cash - low) / (high - low), 0.0)
                saving = grid[k] + share * (grid[k + one] - grid[k])
                P_at_choice[e, i, j] = P[e, i, k] + share * (P[e, i, k + one] - P[e, i, k])
                b[e, i, j], c[e, i, j] = saving, cash - saving
