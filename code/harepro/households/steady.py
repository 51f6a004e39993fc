"""What the heterogeneous-agent models share: the steady state, Jacobians and transitions (section 4, appendix D).

Within a year the income shock comes first, then choices. A distribution is over states after the shock: the income
state on the first axis, incoming assets on the others.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.portable import exp
from harepro.numerics.products import dot, matmul
from harepro.numerics.sequence_space import expectation_vectors, fake_news_jacobian
from harepro.numerics.shocks import MarkovChain, rouwenhorst
from harepro.numerics.solvers import invariant_distribution
from harepro.papers.ikc.model.jacobians import Jacobians
from harepro.papers.ikc.parameters import Parameters
from harepro.support.errors import ConvergenceError

POLICY_TOLERANCE = 1e-9
MOST_BACKWARD_STEPS = 10_000


@dataclass(frozen=True)
class Inputs:
    """What households take as given in one year."""

    income: float  # Z; a household gets εZ
    discount_factor: float  # between this year and the next
    interest_rate: float  # r^p, received this year
    illiquid_premium: float = 0.0  # received on the illiquid account alone
    lump_sum: float = 0.0
    limit: float = 0.0  # the floor on assets


#: The field of `Inputs` behind each input of a Jacobian.
SHOCKS = {
    "income": "income",
    "return": "interest_rate",
    "illiquid_return": "illiquid_premium",
    "lump_sum": "lump_sum",
    "limit": "limit",
}


class Choices(Protocol):
    """One year's policies, and the movement of assets that they imply."""

    @property
    def assets(self) -> Array:
        """Total assets chosen, by state."""

    @property
    def marginal_utility(self) -> Array:
        """u′(c), by state."""

    def push(self, mass: Array) -> Array:
        """From states to next year's assets, before next year's income shock."""

    def expect(self, values: Array) -> Array:
        """The transpose of `push`."""


@dataclass(frozen=True)
class Household(ABC):
    income: MarkovChain
    grid: Array
    elasticity: float

    @abstractmethod
    def first_guess(self, inputs: Inputs) -> Array:
        """Marginal values to start from: (accounts, income states, assets...)."""

    @abstractmethod
    def choose(self, future: Array, inputs: Inputs) -> tuple[Array, Choices]:
        """This year's marginal values and choices, given next year's marginal values."""

    @abstractmethod
    def push_change(self, mass: Array, before: Choices, after: Choices) -> Array:
        """The first-order change of `before.push(mass)` when choices move to `after`."""

    def expected(self, values: Array) -> Array:
        """Over next year's income state."""
        return matmul(self.income.transition, values.reshape(len(values), -1)).reshape(values.shape)

    def shocked(self, mass: Array) -> Array:
        """The distribution once the income shock has hit."""
        return matmul(self.income.transition.T, mass.reshape(len(mass), -1)).reshape(mass.shape)

    def by_income(self, values: Array, like: Array) -> Array:
        return values.reshape(-1, *[1] * (like.ndim - 1))

    def outcome(self, name: str, choices: Choices) -> Array:
        if name == "assets":
            return choices.assets
        return self.by_income(self.income.nodes, choices.assets) * choices.marginal_utility


def income_process(p: Parameters) -> MarkovChain:
    """Post-tax income relative to its mean. Progressive taxes shrink the spread of log income by 1 − θ."""
    logs = rouwenhorst(p.income_states, p.income_persistence, (1 - p.tax_progressivity) * p.income_log_sd)
    levels = exp(logs.nodes)
    return replace(logs, nodes=levels / dot(logs.stationary, levels))


@dataclass(frozen=True)
class SteadyState:
    household: Household
    inputs: Inputs
    values: Array
    distribution: Array

    @cached_property
    def choices(self) -> Choices:
        return self.household.choose(self.values, self.inputs)[1]

    def total(self, by_state: Array) -> float:
        return float(dot(self.distribution, by_state))

    @property
    def assets(self) -> float:
        return self.total(self.choices.assets)

    @property
    def discount_factor(self) -> float:
        return self.inputs.discount_factor

    def impact_mpc(self, step: float) -> float:
        """M[0,0], which takes just one backward step."""
        _, richer = self.household.choose(self.values, _raised(self.inputs, "income", step))
        return 1 - self.total(richer.assets - self.choices.assets) / step


def steady_state(household: Household, inputs: Inputs, near: SteadyState | None = None) -> SteadyState:
    """Stationary policies and their distribution. `near` is a solution of a similar problem to start from."""
    values = _stationary_values(household, inputs, near.values if near else household.first_guess(inputs))
    _, choices = household.choose(values, inputs)
    if near:
        guess = near.distribution
    else:  # everyone penniless, so that states which nobody reaches keep a mass of exactly zero
        guess = np.zeros(choices.assets.shape)
        guess.reshape(len(guess), -1)[:, 0] = household.income.stationary
    name = f"the wealth distribution at β = {inputs.discount_factor:.6f}"
    distribution = invariant_distribution(lambda mass: household.shocked(choices.push(mass)), guess, name)
    return SteadyState(household, inputs, values, distribution)


def _stationary_values(household: Household, inputs: Inputs, values: Array) -> Array:
    change = np.inf
    with np.errstate(all="ignore"):
        for _ in range(0, MOST_BACKWARD_STEPS, 10):
            for _ in range(9):
                values, before = household.choose(values, inputs)
            values, after = household.choose(values, inputs)
            change = np.abs(after.assets - before.assets).max()
            if change < POLICY_TOLERANCE:
                return values
            if not np.isfinite(change):
                break
    raise ConvergenceError(f"the household's policy at β = {inputs.discount_factor:.6f}", change)


def _raised(inputs: Inputs, shock: str, step: float) -> Inputs:
    return replace(inputs, **{SHOCKS[shock]: getattr(inputs, SHOCKS[shock]) + step})


def jacobians(
    steady: SteadyState,
    horizon: int,
    step: float,
    shocks: Sequence[str] = ("income",),
    outcomes: Sequence[str] = ("assets",),
) -> Jacobians:
    """By the fake-news algorithm, with one-sided derivatives. Of `illiquid_return`, only date 0 is needed."""
    household, choices = steady.household, steady.choices
    reached = _reached_states(steady)
    expectations = {
        name: expectation_vectors(
            household.expected(household.outcome(name, choices)),
            lambda values: household.expected(choices.expect(values)),
            horizon - 1,
            keep=reached,
        )
        for name in outcomes
    }
    of: dict[str, dict[str, Array]] = {name: {} for name in outcomes}
    for shock in shocks:
        dates = 1 if shock == "illiquid_return" else horizon
        outcome_changes, distribution_changes = _effects_of_news(steady, shock, outcomes, dates, step, reached)
        for name in outcomes:
            of[name][shock] = fake_news_jacobian(outcome_changes[name], distribution_changes, expectations[name]) / step
    utility = steady.total(household.outcome("marginal_utility", choices))
    return Jacobians(of, steady.inputs.interest_rate, steady.discount_factor, steady.assets, utility)


def _reached_states(steady: SteadyState) -> np.ndarray:
    """The destinations that a small change of choices can move mass to: those in use, and their neighbours."""
    used = steady.choices.push(np.abs(steady.distribution)) != 0
    for axis in range(1, used.ndim):
        used |= np.roll(used, 1, axis) | np.roll(used, -1, axis)
    return np.flatnonzero(used)


def _effects_of_news(
    steady: SteadyState, shock: str, outcomes: Sequence[str], dates: int, step: float, reached: np.ndarray
) -> tuple[dict[str, Array], Array]:
    """How news of a `step` s years ahead moves today's outcomes and next year's distribution, for s < `dates`."""
    household = steady.household
    # Differences are taken from an unshocked step, so that what is left of the steady state's own error cancels.
    usual_values, usual = household.choose(steady.values, steady.inputs)
    mass = steady.distribution
    usual_outcomes = {name: household.outcome(name, usual) for name in outcomes}
    outcome_changes: dict[str, Array] = {name: np.empty(dates) for name in outcomes}
    distribution_changes = np.empty((dates, reached.size))
    future, inputs, error = steady.values, _raised(steady.inputs, shock, step), usual_values - steady.values
    for s in range(dates):
        values, choices = household.choose(future, inputs)
        for name in outcomes:
            outcome_changes[name][s] = dot(mass, household.outcome(name, choices) - usual_outcomes[name])
        household.push_change(mass, usual, choices).take(reached, out=distribution_changes[s], mode="clip")
        future, inputs = values - error, steady.inputs
    return outcome_changes, distribution_changes


def transition(steady: SteadyState, path: Sequence[Inputs], start: Array) -> tuple[Array, Array]:
    """Aggregate assets in each year of a foreseen `path`, from the distribution `start`; and year 1's distribution."""
    household, values = steady.household, steady.values
    plans = []
    for inputs in reversed(path):
        values, choices = household.choose(values, inputs)
        plans.append(choices)
    assets, mass, second = np.empty(len(path)), start, start
    for year in range(len(path)):
        choices = plans.pop()
        assets[year] = dot(mass, choices.assets)
        mass = household.shocked(choices.push(mass))
        if year == 0:
            second = mass
    return assets, second
