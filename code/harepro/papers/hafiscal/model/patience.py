"""The types of US household (section 3.3.3): each education group's discount factors, and normal-times policies."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.grids import nested_log_grid
from harepro.numerics.portable import power
from harepro.papers.hafiscal.model.household import Problem
from harepro.papers.hafiscal.model.income import us_chain, us_incomes
from harepro.papers.hafiscal.parameters import Parameters

LEAST_PATIENT = 0.01


@dataclass(frozen=True)
class Patience:
    """Discount factors spread evenly over mean ± spread."""

    mean: float
    spread: float
    #: φ: a US type is capped at this fraction of `patience_limit`.
    cap_fraction: float = 1.0

    def midpoints(self, types: int) -> Array:
        steps = (2 * np.arange(types) + 1 - types) / types
        return np.maximum(self.mean + self.spread * steps, LEAST_PATIENT)


@dataclass(frozen=True)
class Types:
    """Solved types, of one group or of several."""

    #: The group of each type.
    groups: tuple[str, ...]
    discount_factors: Array
    policy: Array

    def each(self, p: Parameters, name: str) -> Array:
        """A parameter that differs between groups, by type."""
        return np.array([p.of(name, group) for group in self.groups])

    def shares(self, p: Parameters) -> Array:
        """Of the population, by type."""
        shares = p.shares
        return np.array([shares[group] / self.groups.count(group) for group in self.groups])


def patience_limit(p: Parameters, group: str) -> float:
    """(1 − ℓ) + Γ^γ/R, the authors' bound for growth impatience."""
    return 1 - p.survival_probability + power(p.of("income_growth", group), p.risk_aversion) / p.interest_factor


def discount_factors(p: Parameters, group: str, patience: Patience) -> Array:
    return np.minimum(patience.midpoints(p.discount_factor_types), patience.cap_fraction * patience_limit(p, group))


def us_problem(p: Parameters, groups: Sequence[str], betas: Array) -> Problem:
    growth = np.array([p.of("income_growth", group) for group in groups])
    offsets = np.union1d(nested_log_grid(0.001, p.asset_grid_max, p.asset_grid_points, nests=3), [0, 0.002, 0.003])
    discount = betas * p.survival_probability * (power(growth, -p.risk_aversion) if p.euler_includes_growth else 1)
    return Problem(offsets, p.risk_aversion, discount, growth, p.policy_tolerance)


def solve_group(p: Parameters, group: str, patience: Patience) -> Types:
    return solve_types(p, group, discount_factors(p, group, patience))


def solve_types(p: Parameters, group: str, betas: Array) -> Types:
    groups = (group,) * betas.size
    policy = us_problem(p, groups, betas).stationary(us_incomes(p), us_chain(p, groups).transition, p.interest_factor)
    return Types(groups, betas, policy)


def join(parts: Sequence[Types]) -> Types:
    return Types(
        tuple(group for part in parts for group in part.groups),
        np.concatenate([part.discount_factors for part in parts]),
        np.concatenate([part.policy for part in parts]),
    )
