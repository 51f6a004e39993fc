"""A fake-news matrix from under a hundred of its columns.

The effects of news that is far enough ahead are a smooth function of the distance. So they are computed for a few
distances, and interpolated to the rest by a polynomial in distance^(−1/4), which crowds its nodes where the
effects are largest.
"""

import math
from functools import lru_cache

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.products import matmul

#: The columns that are computed: the first ones, those that the polynomial passes through, and those that test it.
NEAR, NODES, TESTS = 64, 28, 4
#: Entries are differences of an outcome, with its rounding error, which the polynomial amplifies about sixteen times.
ROUNDING = 16 * math.ulp(1.0) / 2


def needed_columns(horizon: int) -> list[int]:
    return [*range(NEAR), *_interpolation(horizon)[0].tolist()] if horizon > 2 * NEAR else [*range(horizon)]


def completed(first_row: Array, computed: Array, outcome: float) -> Array | None:
    """The whole matrix, from its first row and from the others' `needed_columns`, or all their columns.

    None unless the polynomial meets all of the first row and of the test columns, to the rounding of the `outcome`.
    """
    if computed.shape[1] == first_row.size:
        return np.vstack([first_row, computed])
    dates, weights = _interpolation(first_row.size)
    near, nodes, tests = np.split(computed, [NEAR, NEAR + NODES], axis=1)
    misses = matmul(first_row[dates[:NODES]], weights) - first_row[NEAR:]
    news = np.block([[first_row], [near, matmul(nodes, weights)]])
    error = np.abs(np.append(misses, news[1:, dates[NODES:]] - tests)).max()
    return news if error <= ROUNDING * outcome else None


@lru_cache(maxsize=8)
def _interpolation(horizon: int) -> tuple[Indices, Array]:
    """The nodes and then the tests, each where the error would be largest (Leja's points); and Lagrange's weights."""
    x = 1 / np.sqrt(np.sqrt(np.arange(NEAR, horizon)))
    places, weights, error = np.empty(NODES + TESTS, dtype=np.int64), np.zeros((NODES, x.size)), np.ones(x.size)
    for n in range(places.size):
        places[n] = at = np.abs(error).argmax()
        error = error / error[at]
        if n < NODES:
            weights -= weights[:, at, None] * error
            weights[n] = error
        error = error * (x - x[at])
    return NEAR + places, weights
