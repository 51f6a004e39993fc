"""The household with one account (Bewley, Huggett, Aiyagari):

V_t(ε, a) = max u(c) + β E V_{t+1}(ε′, a′),    c + a′ = (1 + r_t) a + ε Z_t + T_t,    a′ ≥ limit,    u′(c) = c^(−1/σ).
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from harepro.households.problem import Household, Inputs
from harepro.numerics.arrays import Array
from harepro.numerics.elementary import fill_powers, power_of_each
from harepro.numerics.interpolation import fill_interpolated
from harepro.numerics.lotteries import Lottery
from harepro.numerics.portable import exp
from harepro.numerics.products import dot
from harepro.numerics.shocks import MarkovChain, rouwenhorst
from harepro.support.compilation import kernel
from harepro.support.errors import InputError


def income_process(states: int, persistence: float, log_sd: float) -> MarkovChain:
    """Income ε with mean one, whose log is an AR(1) with the cross-sectional standard deviation `log_sd`."""
    if not (states >= 1 and -1 < persistence < 1 and 0 <= log_sd < np.inf):
        raise InputError("an income process needs a state or more, a persistence between -1 and 1, and an s.d. ≥ 0")
    logs = rouwenhorst(states, persistence, log_sd)
    levels = exp(logs.nodes)
    return replace(logs, nodes=levels / dot(logs.stationary, levels))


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
    """`grid` should start at the limit on assets, and end where nobody saves more."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "grid", np.asarray(self.grid, dtype=float))
        if not (self.grid.ndim == 1 and self.grid.size > 1 and (np.diff(self.grid) > 0).all()):
            raise InputError("the grid of assets must be an increasing sequence of two points or more")
        if self.income.transition.shape != (self.income.nodes.size,) * 2 or not self.elasticity > 0:
            raise InputError("a household needs a square transition matrix of its income states, and σ > 0")

    def earnings(self, inputs: Inputs) -> Array:
        return self.income.nodes * inputs.income + inputs.lump_sum

    def cash(self, inputs: Inputs) -> Array:
        return (1 + inputs.interest_rate) * self.grid + self.earnings(inputs)[:, None]

    def first_guess(self, inputs: Inputs) -> Array:
        return power_of_each(0.1 * (self.cash(inputs) - min(inputs.limit, 0)), -1 / self.elasticity)[None]

    def choose(self, future: Array, inputs: Inputs) -> tuple[Array, OneAccountChoices]:
        if future.shape != (1, self.income.nodes.size, self.grid.size):
            raise InputError(f"marginal values of the shape {future.shape} are those of another household")
        terms = _Terms(*map(float, (1 + inputs.interest_rate, inputs.discount_factor, self.elasticity, inputs.limit)))
        assets, consumption, marginal_utility, V_a = _step_back(
            future[0], self.income.transition, self.earnings(inputs), self.grid, terms
        )
        return V_a[None], OneAccountChoices(self.grid, assets, consumption, marginal_utility)

    def push_change(self, mass: Array, before: Any, after: Any) -> Array:
        return before.lottery.push_change(mass, after.assets - before.assets)


class _Terms(NamedTuple):
    R: float
    beta: float
    sigma: float
    limit: float


@kernel
def _step_back(
    V_a_next: Array, transition: Array, earnings: Array, grid: Array, terms: _Terms
) -> tuple[Array, Array, Array, Array]:
    """a′, c, u′(c) and V_a by income state and assets, by endogenous grid points (Carroll 2006)."""
    (R, beta, sigma, limit), shape, points = terms, V_a_next.shape, grid.size
    a, c, marginal_utility, V_a = np.empty(shape), np.empty(shape), np.empty(shape), np.empty(shape)
    W_a, cash_if_saving, cash = np.empty(points), np.empty(points), np.empty(points)
    for e in range(earnings.size):
        # The Euler equation, u′(c) = β E V_a′, gives the cash at which each grid point is the saving chosen.
        _discounted_mean(V_a_next, transition[e], beta, W_a)
        fill_powers(W_a, -sigma, cash_if_saving)
        for i in range(points):
            cash_if_saving[i] += grid[i]
            cash[i] = R * grid[i] + earnings[e]
        fill_interpolated(cash, cash_if_saving, grid, a[e])
        for i in range(points):
            a[e, i] = max(a[e, i], limit)
            c[e, i] = cash[i] - a[e, i]
        fill_powers(c[e], -1 / sigma, marginal_utility[e])
        for i in range(points):
            V_a[e, i] = R * marginal_utility[e, i]
    return a, c, marginal_utility, V_a


@kernel(inline=True)
def _discounted_mean(values: Array, chances: Array, beta: float, out: Array) -> None:
    out[:] = 0.0
    for later in range(chances.size):
        weight = beta * chances[later]
        for i in range(out.size):
            out[i] += weight * values[later, i]
