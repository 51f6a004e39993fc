"""Stationary policies, and the distribution that they lead to."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from harepro.households.checks import check_grid
from harepro.households.problem import Choices, Household, Inputs
from harepro.numerics.arrays import Array
from harepro.numerics.products import dot
from harepro.numerics.solvers import invariant_distribution, iterate

POLICY_TOLERANCE = 1e-9
STEPS_BETWEEN_TESTS = 10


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
        _, richer = self.household.choose(self.values, self.inputs.raised("income", step))
        return 1 - self.total(richer.assets - self.choices.assets) / step


def steady_state(household: Household, inputs: Inputs, near: SteadyState | None = None) -> SteadyState:
    """Stationary policies and their distribution. `near` is a solution of a similar problem to start from.

    A grid that does not hold the households draws a caveat, so a search should call this `tentatively`.
    """
    values = _stationary_values(household, inputs, near.values if near else household.first_guess(inputs))
    _, choices = household.choose(values, inputs)
    if near:
        guess = near.distribution
    else:  # everyone penniless, so that states which nobody reaches keep a mass of exactly zero
        guess = np.zeros(choices.assets.shape)
        guess.reshape(len(guess), -1)[:, 0] = household.income.stationary
    name = f"the wealth distribution at β = {inputs.discount_factor:.6f}"
    distribution = invariant_distribution(lambda mass: household.shocked(choices.push(mass)), guess, name)
    check_grid(distribution)
    return SteadyState(household, inputs, values, distribution)


def _stationary_values(household: Household, inputs: Inputs, start: Array) -> Array:
    step_back = partial(household.settle, inputs=inputs, periods=STEPS_BETWEEN_TESTS)
    name = f"the household's policy at β = {inputs.discount_factor:.6f}"
    with np.errstate(all="ignore"):
        return iterate(step_back, start, tolerance=POLICY_TOLERANCE, most=1000, name=name)
