"""Sparse systems whose entries all lie near the diagonal, solved with the same bits on every host."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.support.compilation import kernel
from harepro.support.errors import ModelError


@dataclass(frozen=True)
class Banded:
    #: diagonals[i, j − i + below] is the entry (i, j). There is room on the right for what pivoting brings in.
    diagonals: Array
    below: int
    #: The equations and unknowns, in the order that makes the band narrow.
    order: Indices

    @classmethod
    def of(cls, sparse: Any, order: Indices) -> Self:
        entries = sparse.tocsr()[order][:, order].tocoo()
        offsets = entries.col - entries.row
        below, above = int(-offsets.min(initial=0)), int(offsets.max(initial=0))
        diagonals = np.zeros((order.size, 2 * below + above + 1))
        diagonals[entries.row, offsets + below] = entries.data
        return cls(diagonals, below, order)

    def solve(self, right: Array) -> Array:
        """For a vector, or for each column of a matrix. Elimination costs so little that it is done anew each time."""
        x, solution = np.ascontiguousarray(right[self.order].reshape(len(right), -1), float), np.empty(right.shape)
        if not _eliminate(self.diagonals.copy(), self.below, x):
            raise ModelError(f"a system of {len(x)} linear equations has no unique solution at these parameters")
        solution[self.order] = x.reshape(right.shape)
        return solution


@kernel
def _eliminate(band: Array, below: int, x: Array) -> bool:
    """Gaussian elimination with partial pivoting, which leaves the solution in x. False if a pivot is zero."""
    size, reach = band.shape[0], band.shape[1] - below
    for k in range(size):
        best = k
        end = min(k + below + 1, size)
        for i in range(k + 1, end):
            if abs(band[i, k - i + below]) > abs(band[best, k - best + below]):
                best = i
        for j in range(reach):
            band[k, below + j], band[best, k - best + below + j] = band[best, k - best + below + j], band[k, below + j]
        for side in range(x.shape[1]):
            x[k, side], x[best, side] = x[best, side], x[k, side]
        if band[k, below] == 0:
            return False
        for i in range(k + 1, end):
            factor = band[i, k - i + below] / band[k, below]
            if factor != 0:
                for j in range(1, reach):
                    band[i, k - i + below + j] -= factor * band[k, below + j]
                for side in range(x.shape[1]):
                    x[i, side] -= factor * x[k, side]
    for k in range(size - 1, -1, -1):
        for j in range(1, min(reach, size - k)):
            entry = band[k, below + j]
            if entry != 0:
                for side in range(x.shape[1]):
                    x[k, side] -= entry * x[k + j, side]
        for side in range(x.shape[1]):
            x[k, side] /= band[k, below]
    return True
