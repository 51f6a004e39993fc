"""Products of matrices and vectors, with the same bits on every host.

BLAS adds terms in an order that depends on the processor, and fuses multiplications with additions. Here the order
depends on the shapes alone: each element of a product is summed from left to right, except that a vector on the right
is multiplied as `dot` does it.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from harepro.numerics.arrays import Array, Indices
from harepro.support.compilation import kernel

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
        fill_thin_product(left, contiguous(b), out)
    else:
        transposed = b.flags.f_contiguous
        right = contiguous(b.T if transposed else b)
        _kernels().add_product(out, 1.0, left, right, transposed, ((0, rows), (0, terms), (0, columns)))
    return out if a.ndim == 2 else out[0]


@kernel
def fill_thin_product(a: Array, b: Array, out: Array) -> None:
    """`matmul` for kernels, and where there is too little to do for packing to pay. Each pass adds four terms."""
    terms = a.shape[1]
    for i in range(a.shape[0]):
        for k in range(0, terms, 4):
            k1, k2, k3 = k + (k + 1 < terms), k + 2 * (k + 2 < terms), k + 3 * (k + 3 < terms)  # k, past the end
            p, q, r, s = a[i, k], a[i, k1], a[i, k2], a[i, k3]
            for j in range(b.shape[1]):
                total = (out[i, j] if k else 0.0) + p * b[k, j]
                total += q * b[k1, j] if k1 > k else 0.0
                total += r * b[k2, j] if k2 > k else 0.0
                out[i, j] = total + (s * b[k3, j] if k3 > k else 0.0)


def dot(x: ArrayLike, y: ArrayLike) -> float:
    """Σ xy over all the elements of two arrays of one size, in sixteen running sums."""
    first, second = contiguous(x).ravel(), contiguous(y).ravel()
    if first.size != second.size:
        raise ValueError(f"cannot multiply arrays of shapes {np.shape(x)} and {np.shape(y)}")
    return np.float64(_kernels().dot_product(first, second))  # which, unlike a float, may be divided by zero


def unchecked_dot() -> Callable[[Array, Array], float]:
    """`dot` at half the cost of a call, for loops whose vectors are `contiguous` and of one size."""
    return _kernels().dot_product.dispatcher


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
    place = np.ravel(rows).astype(np.int64) * shape[1] + np.ravel(columns)
    order = np.argsort(place, kind="stable")  # quick for the long ordered runs that lotteries have
    is_new = np.diff(place[order], prepend=-1) > 0
    places, sums = place[order[is_new]], np.bincount(np.cumsum(is_new) - 1, np.ravel(entries)[order])
    starts = np.searchsorted(places, np.arange(shape[0] + 1) * shape[1])
    return scipy.sparse.csr_array((sums, places % shape[1], starts), shape=shape)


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
