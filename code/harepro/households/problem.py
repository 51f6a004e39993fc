"""What a household's problem must supply: one period's choices, given the next period's marginal values.

Within a period the income shock comes first, then choices. A distribution is over states after the shock: the income
state on the first axis, incoming assets on the others.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.products import THIN, contiguous, fill_thin_product, matmul
from harepro.numerics.shocks import MarkovChain
from harepro.support.errors import unknown

#: The field of `Inputs` behind each input of a Jacobian.
SHOCKS = {
    "income": "income",
    "return": "interest_rate",
    "illiquid_return": "illiquid_premium",
    "lump_sum": "lump_sum",
    "limit": "limit",
    "discount_factor": "discount_factor",
}


@dataclass(frozen=True)
class Inputs:
    """What households take as given in one period."""

    income: float  # Z; a household gets εZ
    discount_factor: float  # between this period and the next
    interest_rate: float  # r^p, received this period
    illiquid_premium: float = 0.0  # received on the illiquid account alone
    lump_sum: float = 0.0
    limit: float = 0.0  # the floor on assets

    def raised(self, shock: str, step: float) -> "Inputs":
        if shock not in SHOCKS:
            raise unknown("shock", shock, SHOCKS)
        return replace(self, **{SHOCKS[shock]: getattr(self, SHOCKS[shock]) + step})


class Plan(Protocol):
    """The movement of assets that one period's policies imply."""

    @property
    def assets(self) -> Array:
        """Total assets chosen, by state."""

    def push(self, mass: Array) -> Array:
        """From states to next period's assets, before next period's income shock."""


class Choices(Plan, Protocol):
    """One period's policies."""

    @property
    def marginal_utility(self) -> Array:
        """u′(c), by state."""

    def expect(self, values: Array) -> Array:
        """The transpose of `push`."""


@dataclass(frozen=True)
class Household(ABC):
    """A subclass supplies the abstract methods. It may also replace `plan` and `settle`, for speed alone."""

    income: MarkovChain
    grid: Array
    elasticity: float

    def __init_subclass__(cls) -> None:
        """A shortcut is inherited only along with the `choose` that it stands in for."""
        for shortcut in ("plan", "settle"):
            owner: Any = next(each for each in cls.__mro__ if shortcut in vars(each))
            if cls.choose is not owner.choose:
                setattr(cls, shortcut, vars(Household)[shortcut])

    @abstractmethod
    def first_guess(self, inputs: Inputs) -> Array:
        """Marginal values to start from: (accounts, income states, assets...)."""

    @abstractmethod
    def choose(self, future: Array, inputs: Inputs) -> tuple[Array, Choices]:
        """This period's marginal values and choices, given next period's marginal values."""

    @abstractmethod
    def push_change(self, mass: Array, before: Choices, after: Choices) -> Array:
        """The first-order change of `before.push(mass)` when choices move to `after`."""

    def plan(self, future: Array, inputs: Inputs) -> tuple[Array, Plan]:
        """`choose`, for a caller who wants only the movement of assets."""
        return self.choose(future, inputs)

    def settle(self, values: Array, inputs: Inputs, periods: int) -> tuple[Array, float]:
        """The marginal values two or more `periods` earlier, and the most by which the last step moved any assets."""
        for _ in range(periods - 1):
            values, before = self.plan(values, inputs)
        values, after = self.plan(values, inputs)
        return values, np.abs(after.assets - before.assets).max()

    def expected(self, values: Array) -> Array:
        """Over next period's income state."""
        return _mixed(self._chances[0], values)

    def shocked(self, mass: Array) -> Array:
        """The distribution once the income shock has hit."""
        return _mixed(self._chances[1], mass)

    @cached_property
    def _chances(self) -> tuple[Array, Array]:
        """Of each next income state, by row and by column."""
        return contiguous(self.income.transition), contiguous(self.income.transition.T)

    def by_income(self, values: Array, like: Array) -> Array:
        return values.reshape(-1, *[1] * (like.ndim - 1))

    def outcome(self, name: str, choices: Choices) -> Array:
        if name == "assets":
            return choices.assets
        if name != "marginal_utility":
            raise unknown("outcome", name, ("assets", "marginal_utility"))
        return self.by_income(self.income.nodes, choices.assets) * choices.marginal_utility


def _mixed(chances: Array, by_state: Array) -> Array:
    """`matmul` along the first axis. On a small grid its checks would take as long as the product."""
    if by_state.ndim == 2 and len(by_state) == len(chances) < THIN:
        fill_thin_product(chances, by_state, out := np.empty(by_state.shape))
        return out
    return matmul(chances, by_state.reshape(len(by_state), -1)).reshape(by_state.shape)
