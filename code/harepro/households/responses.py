"""How households respond to a foreseen path of their inputs: to first order, and exactly."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from harepro.households.checks import check_budget
from harepro.households.problem import Inputs
from harepro.households.steady import SteadyState
from harepro.numerics.arrays import Array
from harepro.numerics.products import dot
from harepro.numerics.sequence_space import expectation_vectors, fake_news_jacobian
from harepro.support.errors import InputError


@dataclass(frozen=True)
class Jacobians:
    """`of[outcome][input]`, around a steady state.

    Outcomes are `assets` and `marginal_utility` (U, weighted by income). Inputs are `income` (Z), `return` (the
    ex-post return r^p), `lump_sum`, `limit`, `discount_factor` and `illiquid_return`.
    """

    of: dict[str, dict[str, Array]]
    interest_rate: float
    discount_factor: float
    assets: float
    marginal_utility: float
    #: Whether savers never spend a windfall's principal: the level of output needs a boundary condition.
    permanent_income: bool = False

    @property
    def A(self) -> Array:
        """Assets with respect to income."""
        return self.of["assets"]["income"]

    @property
    def M(self) -> Array:
        """The intertemporal MPCs: consumption with respect to income."""
        return consumption_jacobian(self.A, self.interest_rate, 1.0)


def consumption_jacobian(assets: Array, r: float, resources: float) -> Array:
    """From the budget constraint: C = resources·I − A + (1 + r) L A, with L the lag.

    `resources` is what a unit of the input adds to households' means: 1 for income, their assets for the return.
    """
    consumption = resources * np.eye(*assets.shape) - assets
    consumption[1:] += (1 + r) * assets[:-1]
    return consumption


def jacobians(
    steady: SteadyState,
    horizon: int,
    step: float,
    shocks: Sequence[str] = ("income",),
    outcomes: Sequence[str] = ("assets",),
) -> Jacobians:
    """By the fake-news algorithm, with one-sided derivatives. Of `illiquid_return`, only date 0 is needed.

    A horizon by which a windfall is not yet spent draws a caveat. Each entry is right, but sums over dates are not.
    """
    if horizon < 1 or not step:
        raise InputError(f"Jacobians need a horizon of at least 1 and a step other than 0, not {horizon} and {step}")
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
    for windfall in ("income", "lump_sum"):
        if windfall in of.get("assets", ()):
            check_budget(of["assets"][windfall], steady.inputs.interest_rate)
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
    """How news of a `step` s periods ahead moves today's outcomes and next period's distribution, for s < `dates`."""
    household = steady.household
    # Differences are taken from an unshocked step, so that what is left of the steady state's own error cancels.
    usual_values, usual = household.choose(steady.values, steady.inputs)
    mass = steady.distribution
    usual_outcomes = {name: household.outcome(name, usual) for name in outcomes}
    outcome_changes: dict[str, Array] = {name: np.empty(dates) for name in outcomes}
    distribution_changes = np.empty((dates, reached.size))
    future, inputs, error = steady.values, steady.inputs.raised(shock, step), usual_values - steady.values
    for s in range(dates):
        values, choices = household.choose(future, inputs)
        for name in outcomes:
            outcome_changes[name][s] = dot(mass, household.outcome(name, choices) - usual_outcomes[name])
        household.push_change(mass, usual, choices).take(reached, out=distribution_changes[s], mode="clip")
        future, inputs = values - error, steady.inputs
    return outcome_changes, distribution_changes


def transition(steady: SteadyState, path: Sequence[Inputs], start: Array) -> tuple[Array, Array]:
    """Aggregate assets along a foreseen `path`, from the distribution `start`; and the distribution in period 1."""
    household, values = steady.household, steady.values
    plans = []
    for inputs in reversed(path):
        values, choices = household.choose(values, inputs)
        plans.append(choices)
    assets, mass, second = np.empty(len(path)), start, start
    for period in range(len(path)):
        choices = plans.pop()
        assets[period] = dot(mass, choices.assets)
        mass = household.shocked(choices.push(mass))
        if period == 0:
            second = mass
    return assets, second
