"""Functions of cash as one cubic for each piece of `grids.Pieces`, flat beyond the ends of the grid.

A row of coefficients holds those of 1, d, d² and d³, where d is the distance from the start of the piece.
"""

import numpy as np

from harepro.numerics.arrays import Array
from harepro.support.compilation import kernel


def factorise(cash: Array) -> Array:
    """Rows of steps, their reciprocals, and the reciprocal pivots of the tridiagonal system that all splines share."""
    steps = np.diff(cash)
    pivots = [2 * steps[0]]
    for i in range(1, steps.size):
        pivots.append(2 * (steps[i - 1] + steps[i]) - np.square(steps[i - 1]) / pivots[-1])
    return np.array([steps, 1 / steps, 1 / np.array(pivots)])


@kernel
def fit_lines(factors: Array, values: Array, out: Array) -> None:
    """Linear interpolation."""
    last = values.size - 1
    for i in range(last):
        out[i + 1, 0], out[i + 1, 1] = values[i], (values[i + 1] - values[i]) * factors[1, i]
        out[i + 1, 2] = out[i + 1, 3] = 0.0
    out[0, 0], out[last + 1, 0] = values[0], values[last]
    for power in range(1, 4):
        out[0, power] = out[last + 1, power] = 0.0


@kernel
def fit_spline(factors: Array, values: Array, first_slope: float, out: Array) -> None:
    """The cubic spline with a given slope at the first point and no curvature at the last."""
    fit_lines(factors, values, out)
    steps = factors.shape[1]
    slope, carried = first_slope, 0.0
    for i in range(steps):
        right_side = 3 * (out[i + 1, 1] - slope) - carried
        out[i + 1, 2] = right_side * factors[2, i]
        slope, carried = out[i + 1, 1], right_side * (factors[0, i] * factors[2, i])
    after = 0.0
    for done in range(steps):
        step, piece = np.uint64(steps - 1 - done), np.uint64(steps - done)
        here = out[piece, 2] - (factors[0, step] * factors[2, step]) * after
        out[piece, 1] -= (factors[0, step] * (1 / 3)) * (2 * here + after)
        out[piece, 2], out[piece, 3] = here, (after - here) * (factors[1, step] * (1 / 3))
        after = here
