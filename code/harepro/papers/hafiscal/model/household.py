"""The household of the US and HANK models (Tables 2 and 9), in units of its permanent income p:

c_s(m)^−γ = βℓR Σ_s′ Π(s, s′) E[ψ^−γ c_s′(m′)^−γ],    m′ = R (m − c)/(Γψ) + θ,    m − c ≥ 0.

As in the authors' code, the Euler equation has no Γ^−γ; `Problem.discount` may include it. The splurge only rescales
this problem: spending is p[(1 − ς)c + ςθ] and wealth (1 − ς)(m − c)p.

A policy is an array (types, 2, states, nodes) of cash m and consumption c, and stands for min(m, their interpolant).
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.elementary import power
from harepro.numerics.interpolation import along, walk
from harepro.papers.hafiscal.model.income import Incomes
from harepro.support.compilation import kernel
from harepro.support.errors import ConvergenceError

EVERY = slice(None)
MOST_ITERATIONS = 30_000


@dataclass(frozen=True)
class Prospect:
    """What saving is worth in each state of next quarter."""

    #: (states,) the savings at which the nodes start: minus the state's lowest income.
    limits: Array
    #: (types, states, nodes) the consumption whose marginal utility equals the marginal value of saving.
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

    def prospect(self, policy: Array, incomes: Incomes, interest: float, types: Indices | slice = EVERY) -> Prospect:
        """From next quarter's policy, income and R. `policy` has the rows of `types` only."""
        limits, equivalents = -incomes.lowest, np.zeros(policy[:, 0].shape)
        _prospect(
            policy, self.offsets, limits, incomes.state, incomes.probability, incomes.permanent, incomes.transitory,
            interest / self.growth[types], interest * self.discount[types], self.risk_aversion, equivalents,
        )  # fmt: skip
        return Prospect(limits, equivalents)

    def choose(self, prospect: Prospect, transition: Array) -> Array:
        """This quarter's policy. `transition` is (types, states, the prospect's states)."""
        policy = np.zeros((len(transition), 2, transition.shape[1], self.offsets.size))
        _choose(prospect.equivalents, prospect.limits, self.offsets, transition, self.risk_aversion, policy)
        return policy

    def stationary(self, incomes: Incomes, transition: Array, interest: float, *, exact: bool = False) -> Array:
        """The policy of an unchanging world, to the authors' tolerance or, if `exact`, well enough to differentiate."""

        def step_back(policy: Array, types: Indices) -> Array:
            return self.choose(self.prospect(policy, incomes, interest, types), transition[types])

        spend_all = np.tile(self.offsets, (len(transition), 2, transition.shape[1], 1))
        return settle(step_back, spend_all, "the household's policy", 1e-11 * (1 + self.offsets) if exact else 1e-6)


def settle(
    step_back: Callable[[Array, Indices], Array], start: Array, name: str, tolerance: float | Array = 1e-6
) -> Array:
    """Iterate each type's nodes until none moves by `tolerance`. `step_back` gets the unsettled rows and types."""
    settled, types, current = start.copy(), np.arange(len(start)), start
    for _ in range(MOST_ITERATIONS):
        previous, current = current, step_back(current, types)
        change = (np.abs(current - previous) / tolerance).reshape(types.size, -1).max(axis=1)
        if not change.min() >= 1:
            if not np.isfinite(change).all():
                break
            settled[types] = current
            types, current = types[change >= 1], current[change >= 1]
            if not types.size:
                return settled
    raise ConvergenceError(name, change.max() * np.min(tolerance), "the most patient type may be too patient")


def consumption_at(policy: Array, cash: Array) -> Array:
    """c, as (types, states, points), at the same `cash` for all."""
    out = np.empty((len(policy), policy.shape[2], cash.size))
    _consumption_at(policy, cash, out)
    return out


@kernel
def _consumption_at(policy: Array, cash: Array, out: Array) -> None:
    for k in range(out.shape[0]):
        for s in range(out.shape[1]):
            _consume(policy[k, 0, s], policy[k, 1, s], cash, out[k, s])


@kernel
def _consume(nodes: Array, consumption: Array, cash: Array, out: Array) -> None:
    j = 0
    for i in range(cash.size):
        j = walk(nodes, cash[i], j)
        out[i] = min(cash[i], along(nodes, consumption, j, cash[i]))


@kernel
def _raise(x: Array, exponent: float) -> None:
    for i in range(x.size):
        x[i] = power(x[i], exponent)


@kernel
def _prospect(
    policy: Array, offsets: Array, limits: Array, state: Indices, probability: Array, permanent: Array,
    transitory: Array, gain: Array, discount: Array, risk_aversion: float, out: Array,
) -> None:  # fmt: skip
    cash, marginal = np.empty(offsets.size), np.empty(offsets.size)
    for k in range(out.shape[0]):
        for outcome in range(state.size):
            s, slope = state[outcome], gain[k] / permanent[outcome]
            for i in range(offsets.size):
                # The deepest debts can leave negative cash, which the authors in effect reflect.
                cash[i] = abs(slope * (limits[s] + offsets[i]) + transitory[outcome])
            _consume(policy[k, 0, s], policy[k, 1, s], cash, marginal)
            for i in range(offsets.size):
                marginal[i] *= permanent[outcome]
            _raise(marginal, -risk_aversion)
            weight = discount[k] * probability[outcome]
            for i in range(offsets.size):
                out[k, s, i] += weight * marginal[i]
        for s in range(out.shape[1]):
            _raise(out[k, s], -1 / risk_aversion)
            out[k, s, 0] = 0


@kernel
def _choose(
    equivalents: Array, limits: Array, offsets: Array, transition: Array, risk_aversion: float, out: Array
) -> None:
    marginal = np.empty(offsets.size)
    for k in range(out.shape[0]):
        for s in range(out.shape[2]):
            limit, consumption = -np.inf, out[k, 1, s]
            for to in range(limits.size):
                if transition[k, s, to] > 0:
                    limit = max(limit, limits[to])
            for to in range(limits.size):
                if transition[k, s, to] > 0:
                    j, values = 0, equivalents[k, to]
                    for i in range(offsets.size):
                        above = offsets[i] + (limit - limits[to])
                        j = walk(offsets, above, j)
                        marginal[i] = along(offsets, values, j, above)
                    _raise(marginal, -risk_aversion)
                    for i in range(offsets.size):
                        consumption[i] += transition[k, s, to] * marginal[i]
            _raise(consumption, -1 / risk_aversion)
            for i in range(offsets.size):
                out[k, 0, s, i] = limit + offsets[i] + consumption[i]
