"""What a household's problem must supply: one period's choices, given the next period's marginal values.

Within a period the income shock comes first, then choices. A distribution is over states after the shock: the income
state on the first axis, incoming assets on the others.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Protocol

from harepro.numerics.arrays import Array
from harepro.numerics.products import matmul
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


class Choices(Protocol):
    """One period's policies, and the movement of assets that they imply."""

    @property
    def assets(self) -> Array:
        """Total assets chosen, by state."""

    @property
    def marginal_utility(self) -> Array:
        """u′(c), by state."""

    def push(self, mass: Array) -> Array:
        """From states to next period's assets, before next period's income shock."""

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
        """This period's marginal values and choices, given next period's marginal values."""

    @abstractmethod
    def push_change(self, mass: Array, before: Choices, after: Choices) -> Array:
        """The first-order change of `before.push(mass)` when choices move to `after`."""

    def expected(self, values: Array) -> Array:
        """Over next period's income state."""
        return matmul(self.income.transition, values.reshape(len(values), -1)).reshape(values.shape)

    def shocked(self, mass: Array) -> Array:
        """The distribution once the income shock has hit."""
        return matmul(self.income.transition.T, mass.reshape(len(mass), -1)).reshape(mass.shape)

    def by_income(self, values: Array, like: Array) -> Array:
        return values.reshape(-1, *[1] * (like.ndim - 1))

    def outcome(self, name: str, choices: Choices) -> Array:
        if name == "assets":
            return choices.assets
        if name != "marginal_utility":
            raise unknown("outcome", name, ("assets", "marginal_utility"))
        return self.by_income(self.income.nodes, choices.assets) * choices.marginal_utility
