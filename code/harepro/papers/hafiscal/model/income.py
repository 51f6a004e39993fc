"""Income risk (section 2.1): an employment chain, and two shocks that only the employed draw.

State 0 is work. The others count the quarters out of work, and the last of them absorbs.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.portable import power
from harepro.numerics.shocks import equiprobable_lognormal
from harepro.papers.hafiscal.parameters import Parameters

EMPLOYED, FIRST_BENEFIT, SECOND_BENEFIT, NO_BENEFITS = range(4)


@dataclass(frozen=True)
class Chain:
    """From each state, a household is in work next quarter or else moves to one other state."""

    #: (types, states) the probability of work.
    to_work: Array
    #: (states,) where the others go.
    onward: Indices

    @classmethod
    def of(cls, job_loss: ArrayLike, job_finding: float, states: int) -> Self:
        """`job_loss` has one value a type."""
        to_work = np.full((np.size(job_loss), states), job_finding)
        to_work[:, EMPLOYED] = 1 - np.asarray(job_loss)
        return cls(to_work, np.minimum(np.arange(states) + 1, states - 1))

    def paused(self) -> Self:
        """With the benefit clock stopped: those who find no job stay where they are."""
        return replace(self, onward=np.maximum(np.arange(self.onward.size), FIRST_BENEFIT))

    @property
    def job_loss(self) -> Array:
        return 1 - self.to_work[:, EMPLOYED]

    @property
    def transition(self) -> Array:
        """Π, as (types, from, to)."""
        identity = np.eye(self.onward.size)
        return self.to_work[..., None] * identity[EMPLOYED] + (1 - self.to_work[..., None]) * identity[self.onward]

    @property
    def stationary(self) -> Array:
        """(types, states), for a clock that runs."""
        job_finding = self.to_work[:, -1:]
        mass = self.job_loss[:, None] * power(1 - job_finding, np.arange(self.onward.size - 1))
        mass[:, -1:] /= job_finding
        mass = np.hstack([np.ones_like(job_finding), mass])
        return mass / mass.sum(axis=1, keepdims=True)


@dataclass(frozen=True)
class Incomes:
    """All that can happen on entering a quarter, one outcome an entry. Probabilities sum to one in each state."""

    state: Indices
    probability: Array
    #: ψ, which multiplies permanent income.
    permanent: Array
    #: θ, income over permanent income.
    transitory: Array

    @classmethod
    def of(cls, p: Parameters, wage: float, benefits: Sequence[float]) -> Self:
        """`benefits` is θ in each state out of work."""
        psi, xi = shock_pairs(p.shock_nodes, p.permanent_shock_variance, p.transitory_shock_variance)
        sure = np.ones(len(benefits))
        return cls(
            np.append(np.full(psi.size, EMPLOYED), 1 + np.arange(sure.size)),
            np.append(np.full(psi.size, 1 / psi.size), sure),
            np.append(psi, sure),
            np.append(wage * xi, benefits),
        )

    @property
    def employed(self) -> Array:
        return self.state == EMPLOYED

    @cached_property
    def lowest(self) -> Array:
        """The lowest θ of each state."""
        return np.append(self.transitory[self.employed].min(), self.transitory[~self.employed])

    def scaled(self, factor: float | Array) -> Self:
        return replace(self, transitory=self.transitory * factor)


def shock_pairs(nodes: int, permanent_variance: float, transitory_variance: float) -> tuple[Array, Array]:
    """The equally likely pairs (ψ, ξ), in rising order of ψ and then of ξ."""
    psi, xi = (equiprobable_lognormal(nodes, math.sqrt(each)) for each in (permanent_variance, transitory_variance))
    return np.repeat(psi, nodes), np.tile(xi, nodes)


def us_incomes(p: Parameters) -> Incomes:
    return Incomes.of(p, 1.0, [p.benefit_replacement, p.benefit_replacement, p.no_benefit_replacement])


def us_chain(p: Parameters, groups: Sequence[str], recession: bool = False) -> Chain:
    """With a mean spell of d quarters and unemployment u, jobs are found at f = 1/d and lost at u f/(1 − u)."""
    rate = np.array([p.of("unemployment_rate", group) for group in groups])
    if recession:
        rate = rate * p.recession_unemployment_multiple
    job_finding = 1 / (p.recession_unemployment_spell if recession else p.unemployment_spell)
    return Chain.of(rate * job_finding / (1 - rate), job_finding, NO_BENEFITS + 1)
