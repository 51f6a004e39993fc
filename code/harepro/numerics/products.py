"""Products of matrices and vectors, with the same bits on every host.

BLAS adds terms in an order that depends on the processor, and fuses multiplications with additions. Here the order
depends on the shapes alone: each element of a product is summed from left to right, except that a vector on the right
is multiplied as `dot` does it.
"""

import math
from functools import cache
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from harepro.numerics.arrays import Array, Indices

__all__ = ["convolve", "dot", "matmul", "matrix_power", "norm", "sparse_matrix"]

#: With fewer rows or terms than this, the plain loop is the quicker. Both give the same bits.
THIN = 12


def matmul(a: Any, b: Any) -> Array:
    """`a @ b` for a matrix and a matrix or vector, in either order. One of them may be a scipy sparse matrix."""
    if hasattr(a, "tocsr"):
        return _sparse_product(a.tocsr(), np.asarray(b))
    if hasattr(b, "tocsr"):
        return _sparse_product(b.T.tocsr(), np.transpose(a)).T
    a, b = contiguous(a), np.asarray(b)
    _check_shapes(a, b)
    if b.ndim == 1:
        out = np.empty(len(a))
        _kernels().fill_dots(a, contiguous(b), out)
        return out
    left = a if a.ndim == 2 else a[None]
    (rows, terms), columns = left.shape, b.shape[1]
    out = np.zeros((rows, columns))
    if rows < THIN or terms < THIN:
        _kernels().add_thin_product(out, left, contiguous(b))
    else:
        transposed = b.flags.f_contiguous
        right = contiguous(b.T if transposed else b)
        _kernels().add_product(out, 1.0, left, right, transposed, ((0, rows), (0, terms), (0, columns)))
    return out if a.ndim == 2 else out[0]


def dot(x: ArrayLike, y: ArrayLike) -> float:
    """Σ xy over all the elements of two arrays of one size, in sixteen running sums."""
    first, second = contiguous(x).ravel(), contiguous(y).ravel()
    if first.size != second.size:
        raise ValueError(f"cannot multiply arrays of shapes {np.shape(x)} and {np.shape(y)}")
    return np.float64(_kernels().dot_product(first, second))  # which, unlike a float, may be divided by zero


def norm(x: ArrayLike) -> float:
    """The Euclidean length, over all the elements."""
    return math.sqrt(dot(x, x))


def convolve(x: ArrayLike, y: ArrayLike) -> Array:
    """The coefficients of the product of two polynomials, each summed in the order of x."""
    first, second = contiguous(x), contiguous(y)
    if not (first.ndim == second.ndim == 1 and first.size and second.size):
        raise ValueError(f"cannot convolve arrays of shapes {first.shape} and {second.shape}")
    out = np.zeros(first.size + second.size - 1)
    _kernels().add_convolution(out, first, second)
    return out


def matrix_power(matrix: Array, exponent: int) -> Array:
    """For an exponent of 0 or more, by repeated squaring."""
    if exponent < 0:
        raise ValueError(f"the exponent of a matrix must be 0 or more, not {exponent}")
    if exponent == 0:
        return np.eye(len(matrix))
    half = matrix_power(matrix, exponent // 2)
    return matmul(matmul(half, half), matrix) if exponent % 2 else matmul(half, half)


def sparse_matrix(rows: Indices, columns: Indices, entries: Array, shape: tuple[int, int]) -> Any:
    """In compressed rows. Entries at one place are added in the order given; scipy leaves that to an unstable sort."""
    places, place = np.unique(np.ravel(rows).astype(np.int64) * shape[1] + np.ravel(columns), return_inverse=True)
    starts = np.searchsorted(places, np.arange(shape[0] + 1) * shape[1])
    return scipy.sparse.csr_array((np.bincount(place, np.ravel(entries)), places % shape[1], starts), shape=shape)


def contiguous(values: ArrayLike) -> Array:
    """In the one form that kernels are compiled for. It is a copy only if need be."""
    array = np.ascontiguousarray(values)
    if array.dtype != np.float64 or not array.flags.writeable:
        return array.astype(np.float64, casting="same_kind")
    return array


@cache
def _kernels() -> Any:
    from harepro.numerics import blocked

    return blocked


def _sparse_product(a: Any, b: Array) -> Array:
    _check_shapes(a, b)
    right = contiguous(b.reshape(len(b), -1))
    out = np.zeros((a.shape[0], right.shape[1]))
    a = a if a.has_sorted_indices else a.sorted_indices()
    _kernels().add_sparse_product(
        out, np.asarray(a.indptr, np.int64), np.asarray(a.indices, np.int64), contiguous(a.data), right
    )
    return out.reshape(-1, *b.shape[1:])


def _check_shapes(a: Any, b: Array) -> None:
    if (a.ndim, b.ndim) not in ((2, 2), (2, 1), (1, 2)) or a.shape[-1] != b.shape[0]:
        raise ValueError(f"cannot multiply arrays of shapes {a.shape} and {b.shape}")
