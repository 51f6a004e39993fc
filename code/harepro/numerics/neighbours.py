"""Piecewise-linear functions at eight points that lie close together, for kernels that work in `lanes`.

Such points share a few segments. Offering each of those to all the lanes is quicker than a search for each lane.
"""

from typing import Any

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.lanes import Lanes, in_any_lane, in_every_lane, where
from harepro.support.compilation import kernel


@kernel(allocates=False)
def interpolated(x: Lanes, grid: Array, values: Array, start: int) -> tuple[Lanes, Any]:
    """What `fill_interpolated` gives, and the last segment used. The search begins at segment `start`."""
    j, one, last = np.uint64(start), np.uint64(1), np.uint64(grid.size - 2)
    while j > 0 and in_any_lane(x < grid[j]):
        j -= one
    x0, x1 = in_every_lane(grid[j]), in_every_lane(grid[j + one])
    y0, y1 = in_every_lane(values[j]), in_every_lane(values[j + one])
    while j < last and in_any_lane(x >= grid[j + one]):
        j += one
        beyond = x >= grid[j]
        x0, x1 = where(beyond, grid[j], x0), where(beyond, grid[j + one], x1)
        y0, y1 = where(beyond, values[j], y0), where(beyond, values[j + one], y1)
    return y0 + (y1 - y0) * ((x - x0) / (x1 - x0)), np.int64(j)
