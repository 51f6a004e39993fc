"""Grids that are dense where policies bend."""

import numpy as np

from harepro.numerics.arrays import Array

__all__ = ["nested_log_grid"]


def nested_log_grid(low: float, high: float, points: int, nests: int) -> Array:
    """`points` values from `low` to `high`, evenly spaced after applying ln(1 + x) `nests` times."""
    ends = np.array([low, high], dtype=float)
    for _ in range(nests):
        ends = np.log(1 + ends)
    grid = np.linspace(ends[0], ends[1], points)
    for _ in range(nests):
        grid = np.exp(grid) - 1
    return grid
