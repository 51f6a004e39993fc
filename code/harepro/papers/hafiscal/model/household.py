"""The household of the US and HANK models (section 2), in units of its permanent income p:

c_s(m)^−γ = βℓR Σ_s′ Π(s, s′) E[ψ^−γ c_s′(m′)^−γ],    m′ = R (m − c)/(Γψ) + θ,    m − c ≥ 0.

As in the authors' code, the Euler equation has no Γ^−γ; `Problem.discount` may include it. The splurge only rescales
this problem: spending is p[(1 − ς)c + ςθ] and wealth (1 − ς)(m − c)p.

A policy is an array (types, 2, states, nodes) of cash m and consumption c, and stands for min(m, their interpolant).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.elementary import fill_powers, power_of_each
from harepro.numerics.interpolation import interpolate_each
from harepro.numerics.lanes import WIDTH, in_every_lane, load, pad, store, where
from harepro.numerics.neighbours import interpolated
from harepro.numerics.solvers import iterate
from harepro.papers.hafiscal.model.income import EMPLOYED, Incomes
from harepro.support.compilation import kernel

CASH, CONSUMPTION = range(2)
EVERY = slice(None)
MOST_ITERATIONS = 30_000

#: For kernels: the fields of `Incomes`, and `Problem._ranks`. Numba takes plain tuples in faster than named ones.
_Shocks = tuple[Indices, Array, Array, Array, Indices]


@dataclass(frozen=True)
class Prospect:
    """What saving is worth in each state of next quarter."""

    #: (states,) the savings at which the nodes start: minus the state's lowest income.
    limits: Array
    #: (types, states, nodes) W^(−1/γ): the consumption whose marginal utility is W, the marginal value of saving.
    equivalents: Array

    def beside(self, other: Self, types: Indices | slice = EVERY) -> "Prospect":
        """The states of both, for a household that does not know which regime comes."""
        both = np.concatenate([self.equivalents, other.equivalents[types]], axis=1)
        return Prospect(np.append(self.limits, other.limits), both)


@dataclass(frozen=True)
class Problem:
    """Several types of household, solved side by side by endogenous grid points.

    A step has two stages, as the authors' has. Savings below zero are never chosen, but they locate the kink.
    """

    #: Savings above the lowest, from 0.
    offsets: Array
    risk_aversion: float
    #: (types,) βℓ.
    discount: Array
    #: (types,) Γ.
    growth: Array
    tolerance: float = 1e-6

    def prospect(self, policy: Array, incomes: Incomes, interest: float, types: Indices | slice = EVERY) -> Prospect:
        """From next quarter's policy, income and R. `policy` has the rows of `types` only."""
        limits, W = -incomes.lowest, np.zeros((len(policy), policy.shape[2], self._padded.size))
        shocks = incomes.state, incomes.probability, incomes.permanent, incomes.transitory, self._ranks(incomes)
        gain, discount, gamma = interest / self.growth[types], interest * self.discount[types], self.risk_aversion
        _prospect(policy, self._padded, limits, shocks, gain, discount, float(gamma), W)
        equivalents = power_of_each(W[..., : self.offsets.size], -1 / gamma)
        equivalents[..., 0] = 0
        return Prospect(limits, equivalents)

    def choose(self, prospect: Prospect, transition: Array) -> Array:
        """This quarter's policy. `transition` is (types, states, the prospect's states)."""
        policy = np.empty((len(transition), 2, transition.shape[1], self.offsets.size))
        _choose(prospect.equivalents, prospect.limits, self._padded, transition, float(self.risk_aversion), policy)
        return policy

    def stationary(self, incomes: Incomes, transition: Array, interest: float, *, exact: bool = False) -> Array:
        """The policy of an unchanging world, to `tolerance` or, if `exact`, well enough to differentiate."""

        def step_back(policy: Array, types: Indices) -> Array:
            return self.choose(self.prospect(policy, incomes, interest, types), transition[types])

        spend_all = np.tile(self.offsets, (len(transition), 2, transition.shape[1], 1))
        tolerance = 1e-11 * (1 + self.offsets) if exact else self.tolerance
        return settle(step_back, spend_all, "the household's policy", tolerance)

    def _ranks(self, incomes: Incomes) -> Indices:
        """Where each (outcome, saving) goes if those of a state change places so that next quarter's cash rises.

        Interpolation is quickest in that order and right in any, so similar incomes share their ranks.
        """
        key = incomes.state.tobytes(), round(float(incomes.lowest[EMPLOYED]), 2)
        if key not in self._known_ranks:
            saved = self._padded - incomes.lowest[incomes.state, None]
            cash = np.abs(saved / incomes.permanent[:, None] + incomes.transitory[:, None])
            states, ranks = np.repeat(incomes.state, self._padded.size), np.empty(cash.size, dtype=np.uint32)
            ranks[np.lexsort((cash.ravel(), states))] = np.argsort(states, kind="stable")
            self._known_ranks[key] = ranks.reshape(cash.shape)
        return self._known_ranks[key]

    @cached_property
    def _known_ranks(self) -> dict[tuple[bytes, float], Indices]:
        return {}

    @cached_property
    def _padded(self) -> Array:
        return pad(self.offsets)


def settle(
    step_back: Callable[[Array, Indices], Array], start: Array, name: str, tolerance: float | Array = 1e-6
) -> Array:
    """Iterate each type's nodes until none moves by `tolerance`. `step_back` gets the unsettled rows and types."""
    settled, least = start.copy(), np.min(tolerance)

    def step(unsettled: tuple[Array, Indices]) -> tuple[tuple[Array, Indices], float]:
        previous, types = unsettled
        nodes = step_back(previous, types)
        change = (np.abs(nodes - previous) / tolerance).reshape(types.size, -1).max(axis=1)
        if change[change.argmin()] < 1:  # on so few numbers, quicker than min()
            settled[types] = nodes
            nodes, types = nodes[change >= 1], types[change >= 1]
        return (nodes, types), least * change[change.argmax()]

    everyone: tuple[Array, Indices] = start, np.arange(len(start))
    advice = "the most patient type may be too patient"
    iterate(step, everyone, tolerance=least, most=MOST_ITERATIONS, name=name, advice=advice)
    return settled


def consumption_at(policy: Array, cash: Array) -> Array:
    """c, as (types, states, points), at the same `cash` for all."""
    wanted = interpolate_each(cash, policy[:, CASH], policy[:, CONSUMPTION])
    return np.minimum(cash, wanted, out=wanted)


@kernel
def _prospect(
    policy: Array, offsets: Array, limits: Array, shocks: _Shocks, gain: Array, discount: Array, gamma: float, W: Array
) -> None:
    """The marginal value of saving, W_s′(a) = βℓR E[(ψ c_s′(m′))^−γ]. `gain` is R/Γ and `discount` βℓR, by type.

    The values for the n-th outcome and the i-th level of saving lie at `rank[n, i]`, among those of the same state.
    """
    (state, probability, psi, theta, rank), nodes = shocks, offsets.size
    m_next, psi_next = np.empty(rank.size), np.empty(rank.size)
    c_next, marginal_utility = np.empty(rank.size), np.empty(rank.size)
    for k in range(policy.shape[0]):
        for n in range(psi.size if k == 0 or gain[k] != gain[k - 1] else 0):  # the types of a group share m′
            slope, limit, shock, income = gain[k] / psi[n], limits[state[n]], psi[n], theta[n]
            for i in range(nodes):
                # The deepest debts can leave negative cash, which the authors in effect reflect.
                m_next[rank[n, i]], psi_next[rank[n, i]] = abs(slope * (limit + offsets[i]) + income), shock
        segment = 0
        for n in range(psi.size):
            cash, consumption = policy[k, CASH, state[n]], policy[k, CONSUMPTION, state[n]]
            for j in range(n * nodes, (n + 1) * nodes, WIDTH):
                m = load(m_next, j)
                c, segment = interpolated(m, cash, consumption, segment)
                store(c_next, j, load(psi_next, j) * where(c < m, c, m))  # in units of this quarter's p
        fill_powers(c_next, -gamma, marginal_utility)
        for n in range(psi.size):
            weight, s = discount[k] * probability[n], state[n]
            for i in range(nodes):
                W[k, s, i] += weight * marginal_utility[rank[n, i]]


@kernel
def _choose(equivalents: Array, limits: Array, offsets: Array, transition: Array, gamma: float, out: Array) -> None:
    """The Euler equation, c^−γ = Σ_s′ Π(s, s′) W_s′(a), gives c and so m = a + c at each level of saving a."""
    nodes = out.shape[3]
    equivalent, W, expected_W = np.empty(offsets.size), np.empty(offsets.size), np.empty(offsets.size)
    c, grid = np.empty(offsets.size), offsets[:nodes]
    for k in range(out.shape[0]):
        for s in range(out.shape[2]):
            lowest_a = -np.inf
            for i in range(0, nodes, WIDTH):
                store(expected_W, i, in_every_lane(0.0))
            for to in range(limits.size):
                if transition[k, s, to] > 0:
                    lowest_a = max(lowest_a, limits[to])
            for to in range(limits.size):
                if transition[k, s, to] > 0:
                    segment, values = 0, equivalents[k, to]
                    for i in range(0, nodes, WIDTH):
                        above_limit = load(offsets, i) + (lowest_a - limits[to])
                        found, segment = interpolated(above_limit, grid, values, segment)
                        store(equivalent, i, found)
                    fill_powers(equivalent, -gamma, W)
                    for i in range(0, nodes, WIDTH):
                        store(expected_W, i, load(expected_W, i) + transition[k, s, to] * load(W, i))
            fill_powers(expected_W, -1 / gamma, c)
            for i in range(nodes):
                out[k, CASH, s, i], out[k, CONSUMPTION, s, i] = lowest_a + offsets[i] + c[i], c[i]
