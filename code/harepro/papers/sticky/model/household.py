"""The household of the SOE and the DSGE (section 4.5). Relative to its permanent productivity, with g′ = Φ_{s′} Ψ′ ψ′,

    c_s(m, M)^(−ρ) = β E R′ g′^(−ρ) c_{s′}(m′, M′)^(−ρ),    m′ = R′ a / ((1 − D) g′) + W′ Θ′ θ′,    a = m − c ≥ 0.

M, the aggregate resources, matter only in the DSGE. Sticky households use the same function as attentive ones: they
just apply it to what they perceive.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.bends import Bends, evaluate
from harepro.numerics.elementary import exp, log, power_of_each
from harepro.numerics.interpolation import brackets
from harepro.numerics.lanes import padded
from harepro.numerics.piecewise import Piecewise
from harepro.numerics.portable import power
from harepro.numerics.solvers import Anderson, iterate
from harepro.numerics.storage import aligned
from harepro.papers.sticky.model.checks import check_solution
from harepro.papers.sticky.model.economy import (
    Process,
    Shocks,
    alternate_process,
    asset_grid,
    household_shocks,
    technology,
    true_process,
)
from harepro.papers.sticky.parameters import Parameters
from harepro.support.compilation import kernel
from harepro.support.errors import ConvergenceError

MOST_ITERATIONS = 20_000
PLAIN_ROUNDS = (40, 80, 160, 320, 640, 1280)
STALLED_AFTER = 25
NO_AGGREGATE = np.ones(1)
TOO_PATIENT = "households may be too patient for their income risk and growth"


@dataclass(frozen=True)
class Policy:
    """Consumption: linear in m between nodes, linear in M between the points of `aggregate_grid`, and at most m."""

    #: Both are [growth state, point of M, node].
    resources: Array
    consumption: Array
    aggregate_grid: Array
    iterations: int = 0

    @classmethod
    def spend_all(cls, states: int, aggregate_grid: Array) -> Self:
        line = np.tile([0.0, 1.0], (states, aggregate_grid.size, 1))
        return cls(line, line, aggregate_grid)

    @property
    def family(self) -> Piecewise:
        return Piecewise.through(self.resources, self.consumption)

    @property
    def bends(self) -> Bends:
        return Bends.through(self.resources, self.consumption)

    def __call__(self, state: ArrayLike, m: ArrayLike, aggregate: float = 1.0) -> Array:
        family, cash = self.family, np.asarray(m, dtype=float)
        points, weights = neighbours(self.aggregate_grid, np.array(aggregate))
        low, high = (family.at(np.asarray(state) * self.aggregate_grid.size + point, cash) for point in points)
        return np.minimum(weights[0] * low + weights[1] * high, cash)

    def distance(self, other: Self) -> float:
        if self.consumption.shape != other.consumption.shape:
            return np.inf
        return float(np.abs(self.consumption - other.consumption).max())


def neighbours(grid: Array, x: Array) -> tuple[Indices, Array]:
    """The two grid points around each x and their weights, along a new first axis. A lone point is both."""
    if grid.size == 1:
        return np.zeros((2, *x.shape), dtype=np.int32), np.stack([np.ones(x.shape), np.zeros(x.shape)])
    index, weight = brackets(grid, x)
    return np.stack([index, index + 1]), np.stack([weight, 1 - weight])


@dataclass(frozen=True)
class Outlook:
    """What households expect of the aggregates."""

    process: Process
    aggregate_grid: Array
    #: Aggregate saving, as [growth state, point of M].
    saving: Array
    #: R′, W′Θ′ and M′, as [next growth state j, the saving of state j at each point of M, aggregate event].
    returns: Array
    wages: Array
    resources: Array

    @classmethod
    def at_constant_prices(cls, process: Process, return_factor: float, wage: float) -> Self:
        ones = np.ones((process.trends.size, 1, process.shocks.probability.size))
        wages = wage * process.shocks.transitory * ones
        return cls(process, NO_AGGREGATE, ones[..., 0], return_factor * ones, wages, ones)


class Events(NamedTuple):
    """All that can follow a choice of a. The next growth state is j, the point of M is h, and the aggregate event e."""

    #: a/ψ′ as [j, h, i], and θ′ and Pr ψ′^(−ρ) as [i], where i runs over own events and, within each, over assets.
    saved: Array
    theta: Array
    own_weight: Array
    #: R′/((1 − D) G′), W′Θ′ and Pr R′ G′^(−ρ), as [j, h, e].
    gain: Array
    wage: Array
    aggregate_weight: Array
    #: The point of the grid below M′, and the weight of the one above.
    below: Indices
    above_weight: Array


class Euler:
    """One step back in time, by endogenous grid points.

    The expectation is taken once for each next growth state, on a grid that starts at its natural borrowing limit.
    Each current state then interpolates those that it can reach.
    """

    def __init__(
        self, p: Parameters, discount_factor: float | Array, grid: Array, own: Shocks, outlook: Outlook
    ) -> None:
        process, rho = outlook.process, p.risk_aversion
        self._discount_factor, self._rho, self._aggregate_grid = discount_factor, rho, outlook.aggregate_grid
        growth = process.trends[:, None, None] * process.shocks.permanent
        gain = outlook.returns / ((1 - p.death_probability) * growth)
        limits = -(own.permanent * own.transitory).min() * (outlook.wages / gain).min(axis=2)
        points, weights = neighbours(outlook.aggregate_grid, outlook.resources)
        self._events = Events(
            saved=((limits[..., None, None] + grid) / own.permanent[:, None]).reshape(*limits.shape, -1),
            theta=np.repeat(own.transitory, grid.size),
            own_weight=np.repeat(own.probability * power(own.permanent, -rho), grid.size),
            gain=gain,
            wage=outlook.wages,
            aggregate_weight=process.shocks.probability * outlook.returns * power(growth, -rho),
            below=points[0],
            above_weight=weights[1],
        )
        room = padded(self._events.theta.size)
        self._scratch = aligned((3, room)), aligned((2, room), dtype=np.int64)
        self._link_states(outlook, grid, limits)

    def _link_states(self, outlook: Outlook, grid: Array, limits: Array) -> None:
        """For each possible move of the growth state: its chance, and where today's A and a lie on tomorrow's grids."""
        now, later = np.nonzero(outlook.process.transition)
        self._chances, self._firsts = outlook.process.transition[now, later], np.flatnonzero(np.diff(now, prepend=-1))
        around = [neighbours(outlook.saving[j], outlook.saving[s]) for s, j in zip(now, later, strict=True)]
        points, weights = (np.stack(each, axis=1) for each in zip(*around, strict=True))
        reachable = (weights * limits[later[:, None], points]).sum(axis=0)
        tightest = np.maximum.reduceat(reachable, self._firsts)
        self._assets = tightest[..., None] + np.append(0.0, grid)
        nodes, shares = neighbours(np.append(0.0, grid), (tightest[now] - reachable)[..., None] + grid)
        rows = later[:, None] * outlook.aggregate_grid.size + points
        self._corners = rows[:, None, :, :, None] * (grid.size + 1) + nodes
        self._corner_weights = weights[:, None, :, :, None] * shares

    def step(self, future: Policy) -> Policy:
        """c = (β E R′ g′^(−ρ) c′^(−ρ))^(−1/ρ), first given each next growth state, and then over those states."""
        expected = aligned(self._events.saved.shape)
        _expect(future.bends, self._events, self._rho, *self._scratch, expected.reshape(-1))
        by_next_state, consumption = np.zeros((2, *self._assets.shape))
        expected = expected.reshape(*expected.shape[:2], -1, consumption.shape[2] - 1).sum(axis=2)  # over own events
        by_next_state[..., 1:] = power_of_each(self._discount_factor * expected, -1 / self._rho)
        reachable = (self._corner_weights * by_next_state.ravel()[self._corners]).sum(axis=(0, 1))
        marginal = np.add.reduceat(self._chances[:, None, None] * power_of_each(reachable, -self._rho), self._firsts)
        consumption[..., 1:] = power_of_each(marginal, -1 / self._rho)
        return self.policy(consumption, future.iterations + 1)

    def policy(self, consumption: Array, iterations: int) -> Policy:
        return Policy(self._assets + consumption, consumption, self._aggregate_grid, iterations)

    def converge(self, start: Policy, tolerance: float, name: str) -> Policy:
        """The fixed point, from a policy near it. Whenever acceleration stalls, plain steps bring the start nearer.

        Plain steps shrink by only some 3% each, so the last one is held to that share of `tolerance`.
        """
        policy, enough = self.step(start), max(0.03 * tolerance, 1e-11)
        for plain_steps in PLAIN_ROUNDS:
            if found := self._accelerate(policy, enough):
                return _unless_sunk(found, name)
            for _ in range(plain_steps):
                future, policy = policy, self.step(policy)
                if (change := policy.distance(future)) <= enough:
                    return _unless_sunk(policy, name)
                if np.isnan(change):
                    raise ConvergenceError(name, change, TOO_PATIENT)
        raise ConvergenceError(name, change, TOO_PATIENT)

    def _accelerate(self, policy: Policy, enough: float) -> Policy | None:
        """Anderson's method, for as long as it keeps halving the residual."""
        mixer, record, waited = Anderson(15), np.inf, 0
        while waited < STALLED_AFTER:
            stepped = self.step(policy)
            if not enough < (change := stepped.distance(policy)) < np.inf:
                return stepped if change <= enough else None
            record, waited = (change, 0) if change < record / 2 else (record, waited + 1)
            mixed = mixer.advance(policy.consumption, stepped.consumption - policy.consumption)
            policy = self.policy(mixed, stepped.iterations)
            if not ((mixed[..., 1:] > 0).all() and (np.diff(policy.resources) > 0).all()):
                policy = stepped
        return None


def open_economy_policy(
    p: Parameters, beliefs: Process, discount_factor: float, benefit: float, near: Policy | None = None
) -> Policy:
    """At the constant prices of the steady state.

    Plain iteration stops at the same iterate as the authors'. A start `near` the answer takes far fewer steps.
    """
    check_solution(p, p.asset_grid_max_soe, "idiosyncratic_shock_nodes", "aggregate_shock_nodes")
    firm, name = technology(p), "the SOE's consumption function"
    outlook = Outlook.at_constant_prices(beliefs, firm.return_factor, firm.wage)
    euler = Euler(p, discount_factor, asset_grid(p, p.asset_grid_max_soe), household_shocks(p, benefit), outlook)
    if near:
        return euler.converge(near, p.solver_tolerance, name)
    return iterated(euler.step, beliefs.trends.size, p.solver_tolerance, name)


def iterated(step: Callable[[Policy], Policy], states: int, tolerance: float, name: str) -> Policy:
    """Plain steps back from a last quarter, in which all is spent, until consumption stops changing."""

    def back(future: Policy) -> tuple[Policy, float]:
        policy = step(future)
        return policy, policy.distance(future)

    start = step(Policy.spend_all(states, NO_AGGREGATE))
    found = iterate(back, start, tolerance=tolerance, most=MOST_ITERATIONS, name=name, advice=TOO_PATIENT)
    return _unless_sunk(found, name)


def _unless_sunk(policy: Policy, name: str) -> Policy:
    """A policy may stop changing only because it is sinking to zero. What is left of it is then the residual."""
    if (left := policy.consumption[..., -1].min()) < 1e-4:
        raise ConvergenceError(name, left, TOO_PATIENT)
    return policy


def baseline_policy(p: Parameters) -> Policy:
    return open_economy_policy(p, true_process(p), p.discount_factor_soe, p.unemployment_benefit)


def alternate_policy(p: Parameters) -> Policy:
    return open_economy_policy(p, alternate_process(p), p.discount_factor_soe, p.unemployment_benefit)


@kernel(allocates=False)
def add_powers(total: Array, first: int, size: int, scale: float, weights: Array, x: Array, exponent: float) -> None:
    """total[first + i] += scale · weights[i] · x[i]^exponent for i < size. The exponent 0 stands for the logarithm."""
    if exponent == -1:
        for i in range(size):
            total[np.uint64(first + i)] += scale * weights[i] / x[i]
    elif exponent == -2:
        for i in range(size):
            total[np.uint64(first + i)] += scale * weights[i] / (x[i] * x[i])
    else:
        for i in range(size):
            logarithm = log(x[i])
            total[np.uint64(first + i)] += scale * weights[i] * (exp(exponent * logarithm) if exponent else logarithm)


@kernel(allocates=False)
def _expect(future: Bends, events: Events, rho: float, floats: Array, wholes: Indices, out: Array) -> None:
    """Adds Pr R′ g′^(−ρ) c′^(−ρ) over the aggregate events to `out`, which is laid out as `events.saved`."""
    states, points, size = events.saved.shape
    m, c, c_above, same, scratch = floats[0], floats[1], floats[2], wholes[0], wholes[1]
    for j in range(states):
        for h in range(points):
            for e in range(events.gain.shape[2]):
                gain, wage, above_weight = events.gain[j, h, e], events.wage[j, h, e], events.above_weight[j, h, e]
                for i in range(size):
                    m[i] = gain * events.saved[j, h, i] + wage * events.theta[i]
                function = j * points + events.below[j, h, e]
                evaluate(future, same, function, m, c, scratch)
                if points > 1:
                    evaluate(future, same, function + 1, m, c_above, scratch)
                    for i in range(size):
                        c[i] += above_weight * (c_above[i] - c[i])
                for i in range(size):
                    c[i] = min(c[i], m[i])
                first = (j * points + h) * size
                add_powers(out, first, size, events.aggregate_weight[j, h, e], events.own_weight, c, -rho)
