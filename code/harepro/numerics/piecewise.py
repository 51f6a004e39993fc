"""Families of piecewise-linear functions, evaluated in constant time at points that come in no order.

A table indexed by the leading bits of 1 + x gives a segment at or just before the right one. That replaces the
bisection, whose mispredicted branches would be most of the time of a simulation.
"""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.elementary import MANTISSA_BITS
from harepro.support.compilation import kernel

__all__ = ["Piecewise", "evaluate"]

BITS_OF_ONE = 1023 << MANTISSA_BITS
MOST_BUCKETS = 1 << 13
#: The terms of a segment, and their number. Unsigned indices spare numba its test for counting from the end.
END, INTERCEPT, SLOPE, TERMS = np.arange(4, dtype=np.uint64)


class Piecewise(NamedTuple):
    """Functions of x ≥ 0, each on its own increasing nodes, that continue their outermost segments."""

    #: Where in `segments` the search starts, for each bucket of each function in turn.
    starts: Indices
    #: The upper end, intercept and slope of each segment in turn.
    segments: Array
    buckets: int
    dropped_bits: int

    @classmethod
    def through(cls, nodes: Array, values: Array, bits: int = 8) -> Self:
        """One function for each row of `nodes` and `values`. Leading axes are flattened.

        Each doubling of 1 + x gets 2^`bits` buckets. Fewer are quicker to build and take less of the processor's cache.
        """
        dropped = MANTISSA_BITS - bits
        x, y = (np.array(each, dtype=float, order="C").reshape(-1, each.shape[-1]) for each in (nodes, values))
        if x.shape != y.shape or x.shape[1] < 2:
            raise ValueError("each function needs two nodes or more, and a value for each")
        starts, segments = first_segments(x, dropped, stride=int(TERMS)), np.empty(int(TERMS) * (x.size - len(x)))
        _fill_segments(x, y, segments)
        return cls(starts.ravel(), segments, starts.shape[1], dropped)

    def at(self, function: ArrayLike, x: ArrayLike) -> Array:
        """The functions with these numbers at these points, broadcast against each other."""
        numbers, points = (np.array(each, order="C") for each in np.broadcast_arrays(function, np.asarray(x, float)))
        count = self.starts.size // self.buckets
        if numbers.size and not 0 <= numbers.min() <= numbers.max() < count:
            raise IndexError(f"there are only {count} functions")
        out, scratch = np.empty(points.shape), np.empty(points.size, dtype=np.uint32)
        evaluate(self, numbers.astype(np.int32).ravel(), 0, points.ravel(), points.size, out.reshape(-1), scratch)
        return out


@kernel(inline=True)
def bucket_of(x: float, dropped_bits: int) -> int:
    """The leading bits of a float are a coarse logarithm. This one is zero at x = 1."""
    return int((np.float64(x).view(np.int64) - BITS_OF_ONE) >> dropped_bits)


@kernel
def evaluate(
    family: Piecewise, function: Indices, offset: int, x: Array, size: int, out: Array, scratch: Indices
) -> None:
    """out[i] = f(x[i]) for the f numbered function[i] + offset and i < size, from inside a kernel.

    `scratch` is uint32. Nothing is checked.
    """
    for i in range(size):
        scratch[i] = cell_of(family, function[i] + offset, x[i])
    for i in range(size):
        out[i] = on_segment(family, _walk(family, np.uint64(family.starts[scratch[i]]), x[i]), x[i])


@kernel(allocates=False)
def cell_of(family: Piecewise, function: int, x: float) -> np.uint64:
    """Where in `starts` the search begins. This is best done in a loop of its own, which vectorises."""
    return np.uint64(function * family.buckets + min(max(bucket_of(1 + x, family.dropped_bits), 0), family.buckets - 1))


@kernel(allocates=False)
def segment_of(family: Piecewise, start: Any, x: float) -> np.uint64:
    """Where in `segments` that of x lies. With few buckets, a first step is too often needed to be left to a branch."""
    return _walk(family, np.uint64(start) + TERMS * np.uint64(x > family.segments[start]), x)


@kernel(allocates=False)
def _walk(family: Piecewise, k: np.uint64, x: float) -> np.uint64:
    while x > family.segments[k + END]:
        k += TERMS
    return k


@kernel(allocates=False)
def on_segment(family: Piecewise, k: Any, x: Any) -> Any:
    """The value at x, which may be `Lanes`."""
    return family.segments[k + INTERCEPT] + family.segments[k + SLOPE] * x


def buckets_of(x: Array, dropped_bits: int) -> Indices:
    return ((1 + np.maximum(x, 0)).view(np.int64) - BITS_OF_ONE) >> dropped_bits


def first_segments(nodes: Array, dropped_bits: int, stride: int = 1) -> Indices:
    """[row of nodes, bucket]: the first segment that reaches it. Segments count on through the rows, by `stride`."""
    buckets = buckets_of(np.abs(nodes).max(keepdims=True), dropped_bits).item() + 1
    starts = np.empty((len(nodes), min(buckets, MOST_BUCKETS)), dtype=np.uint32)
    _tabulate(nodes, dropped_bits, stride, starts)
    return starts


@kernel(allocates=False)
def _fill_segments(x: Array, y: Array, segments: Array) -> None:
    k = np.uint64(0)
    for row in range(x.shape[0]):
        for i in range(x.shape[1] - 1):
            slope = (y[row, i + 1] - y[row, i]) / (x[row, i + 1] - x[row, i])
            segments[k + END] = x[row, i + 1] if i + 2 < x.shape[1] else np.inf
            segments[k + INTERCEPT], segments[k + SLOPE] = y[row, i] - slope * x[row, i], slope
            k += TERMS


@kernel(allocates=False)
def _tabulate(nodes: Array, dropped_bits: int, stride: int, starts: Indices) -> None:
    """A bucket starts after all the inner nodes that lie in earlier buckets."""
    inner, buckets = nodes.shape[1] - 2, starts.shape[1]
    for function in range(starts.shape[0]):
        filled = 0
        for k in range(inner + 1):
            end = buckets
            if k < inner:
                end = min(bucket_of(1 + max(nodes[function, k + 1], 0.0), dropped_bits) + 1, buckets)
            for bucket in range(filled, end):
                starts[function, np.uint64(bucket)] = stride * (function * (inner + 1) + k)
            filled = max(filled, end)
