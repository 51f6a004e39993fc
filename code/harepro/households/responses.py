"""How households respond to a foreseen path of their inputs: to first order, and exactly."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from harepro.households.checks import check_budget
from harepro.households.problem import Inputs
from harepro.households.steady import SteadyState
from harepro.numerics.arrays import Array
from harepro.numerics.products import dot, matmul
from harepro.numerics.sequence_space import expectation_vectors, fake_news_jacobian, fill_taken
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
    # In one block, which serves every shock: the first touch of fresh memory costs as much as the arithmetic.
    distribution_changes, *room = np.empty((1 + len(outcomes), horizon, reached.size))
    expectations = {
        name: expectation_vectors(
            household.expected(household.outcome(name, choices)),
            lambda values: household.expected(choices.expect(values)),
            horizon - 1,
            keep=reached,
            out=rows[:-1],
        )
        for name, rows in zip(outcomes, room, strict=True)
    }
    of: dict[str, dict[str, Array]] = {name: {} for name in outcomes}
    for shock in shocks:
        changes = distribution_changes[: 1 if shock == "illiquid_return" else horizon]
        outcome_changes = _effects_of_news(steady, steady.inputs.raised(shock, step), outcomes, reached, changes)
        for name in outcomes:
            of[name][shock] = fake_news_jacobian(outcome_changes[name], changes, expectations[name]) / step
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
    return np.flatnonzero(used).astype(np.uint32)


def _effects_of_news(
    steady: SteadyState, inputs: Inputs, outcomes: Sequence[str], reached: np.ndarray, distribution_changes: Array
) -> dict[str, Array]:
    """How news of `inputs` s periods ahead moves today's outcomes; and next period's distribution, in row s."""
    household = steady.household
    # Differences are taken from an unshocked step, so that what is left of the steady state's own error cancels.
    usual_values, usual = household.choose(steady.values, steady.inputs)
    mass = steady.distribution
    usual_outcomes = {name: household.outcome(name, usual) for name in outcomes}
    outcome_changes: dict[str, Array] = {name: np.empty(len(distribution_changes)) for name in outcomes}
    future, error, s = steady.values, usual_values - steady.values, 0
    while left := len(distribution_changes) - s:
        future, choices = household.choose_ahead(future, steady.inputs if s else inputs, error, left if s else 1)
        moved = household.push_change(mass, usual, choices).reshape(-1, mass.size)
        dates = slice(s, s := s + len(moved))
        fill_taken(moved, reached, distribution_changes[dates])
        for name in outcomes:
            change = household.outcome(name, choices) - usual_outcomes[name]
            outcome_changes[name][dates] = matmul(change.reshape(moved.shape), mass.ravel())
    return outcome_changes


def transition(steady: SteadyState, path: Sequence[Inputs], start: Array) -> tuple[Array, Array]:
    """Aggregate assets along a foreseen `path`, from the distribution `start`; and the distribution in period 1."""
    household, values = steady.household, steady.values
    plans = []
    for inputs in reversed(path):
        values, plan = household.plan(values, inputs)
        plans.append(plan)
    assets, mass, second = np.empty(len(path)), start, start
    for period in range(len(path)):
        plan = plans.pop()
        assets[period] = dot(mass, plan.assets)
        mass = household.shocked(plan.push(mass))
        if period == 0:
            second = mass
    return assets, second
