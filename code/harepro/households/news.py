"""The two factors of the fake-news matrix: what news changes today, and what each such change does to later outcomes.

Both classes give one product. `ByDistribution` serves any household, and `BySaving` is quicker for the standard one.
"""

from collections.abc import Sequence

import numpy as np

from harepro.households.problem import Inputs
from harepro.households.standard import OneAccount
from harepro.households.steady import SteadyState
from harepro.numerics.arrays import Array, Indices
from harepro.numerics.products import contiguous, dot, fill_thin_product, matmul
from harepro.numerics.sequence_space import expectation_vectors
from harepro.support.compilation import kernel

#: Over all the periods that are solved in one call: so many that their choices still fit the processor's cache.
STATES_AT_ONCE = 16_000

Rows = dict[int, Array]


class ByDistribution:
    """What changes is the mass at each destination that can be reached: those in use, and their neighbours."""

    def __init__(self, steady: SteadyState) -> None:
        used = steady.choices.push(np.abs(steady.distribution)) != 0
        for axis in range(1, used.ndim):
            used |= np.roll(used, 1, axis) | np.roll(used, -1, axis)
        self.steady, self.reached, self.size = steady, np.flatnonzero(used), np.count_nonzero(used)

    def fill_later_effects(self, outcome: str, out: Array) -> None:
        """Row t is the effect of a unit of each change on the aggregate outcome t + 1 periods later."""
        household, choices = self.steady.household, self.steady.choices
        first = household.expected(household.outcome(outcome, choices))
        expectation_vectors(first, lambda now: household.expected(choices.expect(now)), len(out), self.reached, out)

    def fill_changes(self, inputs: Inputs, outcomes: Sequence[str], dates: int, out: Rows) -> dict[str, Array]:
        """The effects on today's outcomes of news of `inputs` s < `dates` periods ahead; its changes go to `out[s]`."""
        steady, household, mass = self.steady, self.steady.household, self.steady.distribution
        # Differences are taken from an unshocked step, so that what is left of the steady state's own error cancels.
        usual_values, usual = household.choose(steady.values, steady.inputs)
        future, error = steady.values, usual_values - steady.values
        usual_outcomes = {name: household.outcome(name, usual) for name in outcomes}
        today: dict[str, Array] = {name: np.empty(dates) for name in outcomes}
        for s in range(dates):
            values, choices = household.choose(future, steady.inputs if s else inputs)
            for name in outcomes:
                today[name][s] = dot(mass, household.outcome(name, choices) - usual_outcomes[name])
            if s in out:
                household.push_change(mass, usual, choices).take(self.reached, out=out[s], mode="clip")
            future = values - error
        return today


class BySaving:
    """What changes is the saving chosen in each state, up to the last grid point that holds any mass."""

    def __init__(self, steady: SteadyState, household: OneAccount) -> None:
        self.steady, self.household = steady, household
        self.usual_values, self.usual = household.choose(steady.values, steady.inputs)
        self.held = ..., slice(1 + np.flatnonzero(steady.distribution.any(axis=0))[-1])
        self.mass = contiguous(steady.distribution[self.held])
        self.size = self.mass.size

    def fill_later_effects(self, outcome: str, out: Array) -> None:
        household, (index, weight) = self.household, self.usual.lottery.tables
        first = household.expected(household.outcome(outcome, self.usual))
        moved = self.mass / np.diff(household.grid)[index[self.held]]
        transition = contiguous(household.income.transition)
        _fill_later_effects(first, index, weight, transition, moved, out.reshape(len(out), *moved.shape))

    def fill_changes(self, inputs: Inputs, outcomes: Sequence[str], dates: int, out: Rows) -> dict[str, Array]:
        future, error, s = self.steady.values, self.usual_values - self.steady.values, 0
        weighted_mass = (self.household.income.nodes[:, None] * self.mass).ravel()
        today: dict[str, Array] = {name: np.empty(dates) for name in outcomes}
        while s < dates:
            periods = min(1 + STATES_AT_ONCE // future.size, dates - s) if s else 1
            future, (saving, _, utility) = self.household.solve_back(future, inputs, periods, periods, error)
            changes = (saving[self.held] - self.usual.assets[self.held]).reshape(periods, -1)
            for date in out.keys() & range(s, s + periods):
                out[date][:] = changes[date - s]
            if "assets" in today:
                today["assets"][s : s + periods] = matmul(changes, self.mass.ravel())
            if "marginal_utility" in today:
                change = utility[self.held] - self.usual.marginal_utility[self.held]
                today["marginal_utility"][s : s + periods] = matmul(change.reshape(periods, -1), weighted_mass)
            s, inputs = s + periods, self.steady.inputs
        return today


@kernel
def _fill_later_effects(E: Array, index: Indices, weight: Array, transition: Array, moved: Array, out: Array) -> None:
    """A unit of saving takes the mass `moved` from one grid point to the next. E is the outcome expected at each."""
    by_origin, rise = np.empty(E.shape), np.empty(E.shape[1])
    for t in range(len(out)):
        level = E[0, 0]  # only differences count, so taking it off just saves rounding error
        for e in range(len(E)):
            for k in range(rise.size):
                low, high = E[e, index[e, k]], E[e, index[e, k] + 1]
                rise[k], by_origin[e, k] = high - low, high - level
            for k in range(rise.size):
                by_origin[e, k] -= weight[e, k] * rise[k]
            for k in range(moved.shape[1]):
                out[t, e, k] = moved[e, k] * rise[k]
        fill_thin_product(transition, by_origin, E)
