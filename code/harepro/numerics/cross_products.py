"""Least squares from the cross products of a few variables, in portable arithmetic.

For estimates that feed a model, and for samples that are summed as they pass. `regressions` has inference.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.linear_systems import least_squares
from harepro.numerics.products import dot, matmul

__all__ = ["CrossProducts", "Fit"]

COLLINEAR = 1e-10


class Fit(NamedTuple):
    intercept: float
    #: Exactly zero for a regressor that the later ones span.
    slopes: Array
    adjusted_r2: float


@dataclass(frozen=True)
class CrossProducts:
    observations: int
    means: Array
    #: Σ (x − mean)(x − mean)′.
    centred: Array

    @classmethod
    def of(cls, variables: Array) -> Self:
        """From a row for each variable."""
        means = variables.mean(axis=1)
        deviations = variables - means[:, None]
        return cls(variables.shape[1], means, matmul(deviations, deviations.T))

    @classmethod
    def from_sums(cls, sums: Array) -> Self:
        """From Σ (1, x)(1, x)′."""
        count, totals = max(sums[0, 0], 1), sums[0, 1:]
        return cls(int(sums[0, 0]), totals / count, sums[1:, 1:] - np.outer(totals, totals) / count)

    def regress(self, y: int, on: Sequence[int]) -> Fit:
        """One variable on a constant and on others, by their places."""
        x, n = list(on), self.observations
        # Unit scales keep a large regressor from making a small one look collinear.
        scale = np.sqrt(np.where(self.centred.diagonal() > 0, self.centred.diagonal(), 1))[x]
        correlations = self.centred[np.ix_(x, x)] / np.outer(scale, scale)
        slopes = least_squares(correlations, self.centred[x, y] / scale, COLLINEAR) / scale
        with np.errstate(all="ignore"):
            unexplained = 1 - np.divide(dot(slopes, self.centred[x, y]), self.centred[y, y])
            adjusted_r2 = 1 - unexplained * (n - 1) / (n - np.count_nonzero(slopes) - 1)
        return Fit(float(self.means[y] - dot(slopes, self.means[x])), slopes, float(adjusted_r2))
