"""What the rest of the paper needs to know about a household model: its Jacobians."""

from dataclasses import dataclass

import numpy as np

from harepro.numerics.arrays import Array


@dataclass(frozen=True)
class Jacobians:
    """`of[outcome][input]`, around a steady state.

    Outcomes are `assets` and `marginal_utility` (U, weighted by income). Inputs are `income` (Z), `return` (the
    ex-post return r^p) and others that a model may have.
    """

    of: dict[str, dict[str, Array]]
    interest_rate: float
    discount_factor: float
    assets: float
    marginal_utility: float
    #: For RA and TA, whose savers never spend a windfall's principal: the level of output needs a boundary condition.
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
