"""Linear interpolation on increasing grids. All but `interpolate_within` continue the outermost segments."""

import numpy as np
from numpy.typing import ArrayLike

from harepro.numerics.arrays import Array, Indices
from harepro.support.compilation import kernel

__all__ = ["along", "brackets", "fill_interpolated", "interpolate", "interpolate_within", "segment", "walk"]


@kernel
def segment(grid: Array, x: float) -> int:
    """The i in 0..n−2 with grid[i] ≤ x < grid[i+1], or the end segment nearest to x. By bisection."""
    low, high = 0, grid.size - 1
    while high - low > 1:
        middle = (low + high) // 2
        if grid[middle] <= x:
            low = middle
        else:
            high = middle
    return low


@kernel(inline=True)
def walk(grid: Array, x: float, start: int) -> int:
    """`segment`, by stepping from `start`: quicker where one query lies near the last."""
    while start < grid.size - 2 and grid[start + 1] <= x:
        start += 1
    while start > 0 and grid[start] > x:
        start -= 1
    return start


@kernel(inline=True)
def along(grid: Array, values: Array, i: int, x: float) -> float:
    """The line through points i and i + 1, at x."""
    return values[i] + (values[i + 1] - values[i]) * ((x - grid[i]) / (grid[i + 1] - grid[i]))


@kernel
def fill_interpolated(x: Array, grid: Array, values: Array, out: Array) -> None:
    """`interpolate` for kernels, on vectors. It is quickest where `x` rises. Unsigned indices are quicker in numba."""
    i, one, last = np.uint64(0), np.uint64(1), np.uint64(grid.size - 2)
    for k in range(x.size):
        while i < last and grid[i + one] <= x[k]:
            i += one
        while i > 0 and grid[i] > x[k]:
            i -= one
        out[k] = values[i] + (values[i + one] - values[i]) * ((x[k] - grid[i]) / (grid[i + one] - grid[i]))


def interpolate_each(x: Array, grids: Array, values: Array) -> Array:
    """Many functions at one vector. The last axis of `grids` and `values` has the nodes; that of the result, `x`."""
    out, nodes = np.empty((*grids.shape[:-1], x.size)), grids.shape[-1]
    if values.shape != grids.shape or nodes < 2:
        raise ValueError("each function needs two nodes or more, and a value for each")
    grids, values = (np.ascontiguousarray(each).reshape(-1, nodes) for each in (grids, values))
    _interpolate_each(x, grids, values, out.reshape(-1, x.size))
    return out


@kernel(allocates=False)
def _interpolate_each(x: Array, grids: Array, values: Array, out: Array) -> None:
    for row in range(out.shape[0]):
        fill_interpolated(x, grids[row], values[row], out[row])


def interpolate(x: Array, grid: Array, values: Array) -> Array:
    """Like `numpy.interp`, but extrapolating. `x` may have any shape."""
    index, weight = brackets(grid, x)
    return weight * values[index] + (1 - weight) * values[index + 1]


def interpolate_within(x: ArrayLike, grid: ArrayLike, values: ArrayLike) -> Array:
    """`numpy.interp` with no fused multiply-add: constant beyond the ends, and the last value at a repeated point."""
    nodes, heights = np.asarray(grid, dtype=float), np.asarray(values, dtype=float)
    points = np.clip(np.asarray(x, dtype=float), nodes[0], nodes[-1])
    low = np.where(np.less(x, nodes[0]), 0, np.searchsorted(nodes, points, side="right") - 1)
    high = np.minimum(low + 1, nodes.size - 1)
    with np.errstate(all="ignore"):
        between = (heights[high] - heights[low]) / (nodes[high] - nodes[low]) * (points - nodes[low]) + heights[low]
    return np.where(points == nodes[low], heights[low], between)[()]


def brackets(grid: Array, x: Array) -> tuple[Indices, Array]:
    """Each x as weight·grid[index] + (1 − weight)·grid[index + 1]. Beyond the ends, weights leave [0, 1]."""
    points = np.asarray(x, dtype=float)
    index, weight = np.empty(points.shape, dtype=np.int32), np.empty(points.shape)
    _brackets(grid, points.ravel(), index.reshape(-1), weight.reshape(-1))
    return index, weight


@kernel
def _brackets(grid: Array, x: Array, index: Indices, weight: Array) -> None:
    i = np.uint64(0)
    for k in range(x.size):
        i, weight[k] = bracket_near(grid, x[k], i)
        index[k] = i


@kernel
def bracket_near(grid: Array, x: float, i: np.uint64) -> tuple[np.uint64, float]:
    """One of `brackets`, quickest if it is segment i or the next. Unsigned indices are quicker in numba."""
    one = np.uint64(1)
    if x < grid[i]:
        i = np.uint64(segment(grid, x) if x >= grid[1] else 0)
    elif i < np.uint64(grid.size - 2) and x >= grid[i + one]:
        i = i + one if x < grid[i + one + one] else np.uint64(segment(grid, x))
    return i, (grid[i + one] - x) / (grid[i + one] - grid[i])
