"""Gaussian elimination with partial pivoting, with the same bits on every host.

The work is done in blocks, but every element still receives its updates one by one and in order. So the result is,
bit for bit, that of the textbook's three loops.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.products import contiguous, dot, norm
from harepro.support.errors import ModelError

__all__ = ["LU", "least_squares", "solve"]


@dataclass(frozen=True)
class LU:
    """A square matrix, factorised once for many right-hand sides."""

    #: Row k holds column k of U, and below the diagonal that of L.
    columns: Array
    #: Step k exchanged equations k and pivots[k].
    pivots: Indices

    @classmethod
    def of(cls, matrix: ArrayLike) -> Self:
        from harepro.numerics.elimination import factorise

        columns = contiguous(np.array(np.transpose(matrix), order="C"))
        if columns.ndim != 2 or columns.shape[0] != columns.shape[1]:
            raise ValueError(f"cannot factorise a matrix of shape {np.shape(matrix)}")
        pivots = np.empty(len(columns), dtype=np.int64)
        factorise(columns, pivots, 0, len(columns))
        return cls(columns, pivots)

    @property
    def singular(self) -> bool:
        return not self.columns.diagonal().all()

    @property
    def determinant(self) -> float:
        exchanges = np.count_nonzero(self.pivots != np.arange(self.pivots.size))
        return float(np.prod(self.columns.diagonal())) * (-1 if exchanges % 2 else 1)

    def solve(self, right: ArrayLike) -> Array:
        """The x with matrix·x = right, for a vector or for each column of a matrix."""
        from harepro.numerics.elimination import exchange, substitute

        size, shape = self.pivots.size, np.shape(right)
        if len(shape) not in (1, 2) or shape[0] != size:
            raise ValueError(f"cannot solve {size} equations for a right-hand side of shape {shape}")
        if self.singular:
            raise ModelError(f"a system of {size} linear equations has no unique solution at these parameters")
        x = contiguous(np.array(np.transpose(right), order="C", ndmin=2))
        exchange(x, 0, len(x), self.pivots, 0, size)
        substitute(x, (0, len(x)), self.columns, (0, size))
        substitute(x, (0, len(x)), self.columns, (size - 1, -1))
        return x.T.reshape(shape)


def solve(matrix: ArrayLike, right: ArrayLike) -> Array:
    """The x with matrix·x = right. Raises `ModelError` if a pivot is zero."""
    return LU.of(matrix).solve(right)


def least_squares(rows: Array, target: Array, tolerance: float = 1e-12) -> Array:
    """The weights of the `rows` that come nearest to `target`, by Gram and Schmidt from the last row back.

    A row that the later ones span, to this relative `tolerance`, gets a weight of exactly zero.
    """
    basis: list[Array] = []
    used, triangle, reach = [], np.zeros((len(rows), len(rows))), []
    for number in reversed(range(len(rows))):
        rest = rows[number]
        for place, direction in enumerate(basis):
            triangle[place, number] = dot(direction, rest)
            rest = rest - triangle[place, number] * direction
        if (length := norm(rest)) > tolerance * norm(rows[number]):
            triangle[len(basis), number] = length
            basis.append(rest / length)
            used.append(number)
            reach.append(dot(basis[-1], target))
            target = target - reach[-1] * basis[-1]
    weights = np.zeros(len(rows))
    weights[used] = solve(triangle[: len(used), used], reach)
    return weights
