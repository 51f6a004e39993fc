"""Piecewise-linear functions at eight points that lie close together, for kernels that work in `lanes`.

Such points share a few segments. Offering each of those to all the lanes is quicker than a search for each lane.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.lanes import WIDTH, Lanes, in_any_lane, in_every_lane, load, where
from harepro.numerics.piecewise import END, INTERCEPT, SLOPE, TERMS, Piecewise, cell_of
from harepro.numerics.storage import aligned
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


class Alike(NamedTuple):
    """A `Piecewise` family in each lane. All have the same shape, and nodes that lie close to each other's."""

    #: That of the middle lane, which says where to start looking.
    guide: Piecewise
    #: [term of a segment, lane], flattened; and the number of terms in one function.
    segments: Array
    length: int

    @classmethod
    def of(cls, families: Sequence[Piecewise]) -> Self:
        guide = families[WIDTH // 2]
        segments = np.stack([each.segments for each in families], axis=1, out=aligned((guide.segments.size, WIDTH)))
        return cls(guide, segments.ravel(), guide.segments.size * guide.buckets // guide.starts.size)


@kernel(allocates=False)
def start_near(families: Alike, function: int, x: float) -> int:
    return families.guide.starts[cell_of(families.guide, function, x)]


@kernel(allocates=False)
def from_each(families: Alike, function: int, start: int, x: Lanes) -> Lanes:
    """In each lane, what its family's `at` gives. Any segment of that function will do as a start."""
    k = np.uint64(start)
    while k > np.uint64(function * families.length) and in_any_lane(x <= _term(families, k - TERMS + END)):
        k -= TERMS
    value = _term(families, k + INTERCEPT) + _term(families, k + SLOPE) * x
    while in_any_lane(x > _term(families, k + END)):
        beyond, k = x > _term(families, k + END), k + TERMS
        value = where(beyond, _term(families, k + INTERCEPT) + _term(families, k + SLOPE) * x, value)
    return value


@kernel(allocates=False)
def _term(families: Alike, k: np.uint64) -> Lanes:
    return load(families.segments, np.uint64(WIDTH) * k)
