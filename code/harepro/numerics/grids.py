"""Grids that are dense where policies bend."""

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.portable import exp, log

__all__ = ["geometric_grid", "nested_log_grid"]


def geometric_grid(low: float, high: float, points: int) -> Array:
    """`points` values from `low` > 0 to `high`, evenly spaced in logs, with both ends exact."""
    grid = exp(np.linspace(log(low), log(high), points))
    grid[-1], grid[0] = high, low
    return grid


def nested_log_grid(low: float, high: float, points: int, nests: int) -> Array:
    """`points` values from `low` to `high`, evenly spaced after applying ln(1 + x) `nests` times."""
    ends = np.array([low, high], dtype=float)
    for _ in range(nests):
        ends = log(1 + ends)
    grid = np.linspace(ends[0], ends[1], points)
    for _ in range(nests):
        grid = exp(grid) - 1
    return grid
