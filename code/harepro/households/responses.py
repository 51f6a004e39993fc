"""How households respond to a foreseen path of their inputs: to first order, and exactly."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from harepro.households.checks import check_budget
from harepro.households.news import ByDistribution, BySaving
from harepro.households.problem import Inputs
from harepro.households.standard import OneAccount
from harepro.households.steady import SteadyState
from harepro.numerics.arrays import Array
from harepro.numerics.distant_news import completed, needed_columns
from harepro.numerics.products import dot, matmul
from harepro.numerics.sequence_space import cumulate_news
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
    news = BySaving(steady, household) if type(household) is OneAccount else ByDistribution(steady)
    # In one block, which serves every shock: the first touch of fresh memory costs as much as the arithmetic.
    room = np.empty((len(outcomes) * (horizon - 1) + len(needed_columns(horizon)), news.size))
    *tables, spare = np.split(room, (horizon - 1) * np.arange(1, len(outcomes) + 1))
    later = dict(zip(outcomes, tables, strict=True))
    for name in outcomes:
        news.fill_later_effects(name, later[name])
    of: dict[str, dict[str, Array]] = {name: {} for name in outcomes}
    for shock in shocks:
        inputs, dates = steady.inputs.raised(shock, step), 1 if shock == "illiquid_return" else horizon
        for name, matrix in _fake_news(news, inputs, dates, later, spare).items():
            of[name][shock] = cumulate_news(matrix) / step
    for windfall in ("income", "lump_sum"):
        if windfall in of.get("assets", ()):
            check_budget(of["assets"][windfall], steady.inputs.interest_rate)
    utility = steady.total(household.outcome("marginal_utility", choices))
    return Jacobians(of, steady.inputs.interest_rate, steady.discount_factor, steady.assets, utility)


def _fake_news(
    news: ByDistribution | BySaving, inputs: Inputs, dates: int, later: dict[str, Array], spare: Array
) -> dict[str, Array]:
    """By outcome. From a few columns if those give the rest, or else from all."""
    steady = news.steady
    for columns in needed_columns(dates), range(dates):
        changes = spare[: len(columns)] if len(columns) <= len(spare) else np.empty((dates, news.size))
        today, found = news.fill_changes(inputs, list(later), dates, dict(zip(columns, changes, strict=True))), {}
        for name, effects in later.items():
            size = np.abs(steady.distribution * steady.household.outcome(name, steady.choices)).sum()
            if (matrix := completed(today[name], matmul(effects, changes.T), size)) is not None:
                found[name] = matrix
        if len(found) == len(later):
            break
    return found


def transition(steady: SteadyState, path: Sequence[Inputs], start: Array) -> tuple[Array, Array]:
    """Aggregate assets along a foreseen `path`, from the distribution `start`; and the distribution in period 1."""
    household, values = steady.household, steady.values
    if start.shape != steady.distribution.shape:
        raise InputError(f"the distribution to start from has the shape {start.shape}, not {steady.distribution.shape}")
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
