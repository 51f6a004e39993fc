"""The household of the US and HANK models (section 2), in units of its permanent income p:

c_s(m)^−γ = βℓR Σ_s′ Π(s, s′) E[ψ^−γ c_s′(m′)^−γ],    m′ = R (m − c)/(Γψ) + θ,    m − c ≥ 0.

As in the authors' code, the Euler equation has no Γ^−γ; `Problem.discount` may include it. The splurge only rescales
this problem: spending is p[(1 − ς)c + ςθ] and wealth (1 − ς)(m − c)p.

A policy is an array (types, 2, states, nodes) of cash m and consumption c, and stands for min(m, their interpolant).
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.elementary import fill_powers, power_of_each
from harepro.numerics.interpolation import fill_interpolated
from harepro.numerics.solvers import iterate
from harepro.papers.hafiscal.model.income import Incomes
from harepro.support.compilation import kernel

CASH, CONSUMPTION = range(2)
EVERY = slice(None)
MOST_ITERATIONS = 30_000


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
        limits, W = -incomes.lowest, np.zeros(policy[:, CASH].shape)
        shocks = _Shocks(incomes.state, incomes.probability, incomes.permanent, incomes.transitory)
        terms = _Terms(interest / self.growth[types], interest * self.discount[types], float(self.risk_aversion))
        _prospect(policy, self.offsets, limits, shocks, terms, W)
        equivalents = power_of_each(W, -1 / self.risk_aversion)
        equivalents[..., 0] = 0
        return Prospect(limits, equivalents)

    def choose(self, prospect: Prospect, transition: Array) -> Array:
        """This quarter's policy. `transition` is (types, states, the prospect's states)."""
        policy = np.zeros((len(transition), 2, transition.shape[1], self.offsets.size))
        _choose(prospect.equivalents, prospect.limits, self.offsets, transition, float(self.risk_aversion), policy)
        return policy

    def stationary(self, incomes: Incomes, transition: Array, interest: float, *, exact: bool = False) -> Array:
        """The policy of an unchanging world, to `tolerance` or, if `exact`, well enough to differentiate."""

        def step_back(policy: Array, types: Indices) -> Array:
            return self.choose(self.prospect(policy, incomes, interest, types), transition[types])

        spend_all = np.tile(self.offsets, (len(transition), 2, transition.shape[1], 1))
        tolerance = 1e-11 * (1 + self.offsets) if exact else self.tolerance
        return settle(step_back, spend_all, "the household's policy", tolerance)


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
    out = np.empty((len(policy), policy.shape[2], cash.size))
    _interpolate_each(policy, cash, out)
    return np.minimum(cash, out, out=out)


@kernel
def _interpolate_each(policy: Array, cash: Array, out: Array) -> None:
    for k in range(out.shape[0]):
        for s in range(out.shape[1]):
            fill_interpolated(cash, policy[k, CASH, s], policy[k, CONSUMPTION, s], out[k, s])


class _Shocks(NamedTuple):
    state: Indices
    probability: Array
    psi: Array
    theta: Array


class _Terms(NamedTuple):
    #: R/Γ and βℓR, by type.
    gain: Array
    discount: Array
    gamma: float


@kernel
def _prospect(policy: Array, offsets: Array, limits: Array, shocks: _Shocks, terms: _Terms, W: Array) -> None:
    """The marginal value of saving, W_s′(a) = βℓR E[(ψ c_s′(m′))^−γ]."""
    (gain, discount, gamma), nodes = terms, offsets.size
    m_next, c_next, marginal_utility = np.empty(nodes), np.empty(nodes), np.empty(nodes)
    for k in range(W.shape[0]):
        for n in range(shocks.state.size):
            s, psi, theta = shocks.state[n], shocks.psi[n], shocks.theta[n]
            slope, weight = gain[k] / psi, discount[k] * shocks.probability[n]
            for i in range(nodes):
                # The deepest debts can leave negative cash, which the authors in effect reflect.
                m_next[i] = abs(slope * (limits[s] + offsets[i]) + theta)
            fill_interpolated(m_next, policy[k, CASH, s], policy[k, CONSUMPTION, s], c_next)
            for i in range(nodes):
                c_next[i] = psi * min(m_next[i], c_next[i])  # in units of this quarter's p
            fill_powers(c_next, -gamma, marginal_utility)
            for i in range(nodes):
                W[k, s, i] += weight * marginal_utility[i]


@kernel
def _choose(equivalents: Array, limits: Array, offsets: Array, transition: Array, gamma: float, out: Array) -> None:
    """The Euler equation, c^−γ = Σ_s′ Π(s, s′) W_s′(a), gives c and so m = a + c at each level of saving a."""
    nodes = offsets.size
    above_limit, equivalent, W, expected_W = np.empty(nodes), np.empty(nodes), np.empty(nodes), np.empty(nodes)
    for k in range(out.shape[0]):
        for s in range(out.shape[2]):
            lowest_a = -np.inf
            for i in range(nodes):
                expected_W[i] = 0
            for to in range(limits.size):
                if transition[k, s, to] > 0:
                    lowest_a = max(lowest_a, limits[to])
            for to in range(limits.size):
                if transition[k, s, to] > 0:
                    for i in range(nodes):
                        above_limit[i] = offsets[i] + (lowest_a - limits[to])
                    fill_interpolated(above_limit, offsets, equivalents[k, to], equivalent)
                    fill_powers(equivalent, -gamma, W)
                    for i in range(nodes):
                        expected_W[i] += transition[k, s, to] * W[i]
            fill_powers(expected_W, -1 / gamma, out[k, CONSUMPTION, s])
            for i in range(nodes):
                out[k, CASH, s, i] = lowest_a + offsets[i] + out[k, CONSUMPTION, s, i]
