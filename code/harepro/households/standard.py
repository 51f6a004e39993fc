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
from harepro.numerics.products import dot, fill_thin_product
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
        values, (a, c, marginal_utility) = self.solve_back(future, inputs, periods=1, kept=1)
        return values, OneAccountChoices(self.grid, a[0], c[0], marginal_utility[0])

    def settle(self, values: Array, inputs: Inputs, periods: int) -> tuple[Array, float]:
        values, tables = self.solve_back(values, inputs, periods, kept=2)
        return values, np.abs(tables[0, 1] - tables[0, 0]).max()

    def push_change(self, mass: Array, before: Any, after: Any) -> Array:
        return before.lottery.push_change(mass, after.assets - before.assets)

    def solve_back(
        self, future: Array, inputs: Inputs, periods: int, kept: int, error: Array | None = None
    ) -> tuple[Array, Array]:
        """Marginal values after `periods` steps, each less `error`; and a′, c and u′(c), in the last `kept` steps."""
        error = np.zeros(future.shape) if error is None else error
        if not future.shape == error.shape == (1, self.income.nodes.size, self.grid.size):
            raise InputError(f"marginal values of the shape {future.shape} are those of another household")
        if not 1 <= kept <= periods:
            raise InputError(f"{periods} periods do not have {kept} to keep")
        terms = _Terms(float(1 + inputs.interest_rate), float(self.elasticity), float(inputs.limit), periods)
        weights, earnings = inputs.discount_factor * self._chances[0], self.earnings(inputs)
        V_a, tables = future.astype(float, order="C"), np.empty((3, kept, *future.shape[1:]))
        _step_back(V_a[0], error[0], weights, earnings, self.grid, terms, tables)
        return V_a, tables


class _Terms(NamedTuple):
    R: float
    sigma: float
    limit: float
    periods: int


@kernel
def _step_back(
    V_a: Array, error: Array, weights: Array, earnings: Array, grid: Array, terms: _Terms, out: Array
) -> None:
    """Takes V_a back in time by endogenous grid points (Carroll 2006). `weights` is β times the transition matrix.

    `out` gets a′, c and u′(c), by period, income state and assets, for as many of the last steps as it has room for.
    """
    (R, sigma, limit, periods), (states, points) = terms, V_a.shape
    W_a, cash_if_saving, cash = np.empty(V_a.shape), np.empty(points), np.empty(points)
    for period in range(periods):
        fill_thin_product(weights, V_a, W_a)
        t = max(period - periods + out.shape[1], 0)
        for e in range(states):
            a, c, marginal_utility = out[0, t, e], out[1, t, e], out[2, t, e]
            # The Euler equation, u′(c) = β E V_a′, gives the cash at which each grid point is the saving chosen.
            fill_powers(W_a[e], -sigma, cash_if_saving)
            for i in range(points):
                cash_if_saving[i] += grid[i]
                cash[i] = R * grid[i] + earnings[e]
            fill_interpolated(cash, cash_if_saving, grid, a)
            for i in range(points):
                a[i] = max(a[i], limit)
                c[i] = cash[i] - a[i]
            fill_powers(c, -1 / sigma, marginal_utility)
            for i in range(points):
                V_a[e, i] = R * marginal_utility[i] - error[e, i]
