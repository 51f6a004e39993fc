"""Families of piecewise-linear functions for kernels that work in `lanes`: one read and no search for each point.

The buckets are those of `piecewise`, but so narrow that hardly any holds two nodes. Each has a copy of the first node
in or after it, with the slopes on both sides.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.elementary import MANTISSA_BITS
from harepro.numerics.lanes import WIDTH, bits_of, four_from, group, in_any_lane, where
from harepro.numerics.piecewise import BITS_OF_ONE, buckets_of, first_segments
from harepro.numerics.storage import aligned
from harepro.support.compilation import kernel

MOST_BITS = 9
#: In place of the slope to the right of a node, if the next node is in the same bucket.
CROWDED = math.inf


class Bends(NamedTuple):
    """Functions of x ≥ 0, each on its own increasing nodes, that continue their outermost segments."""

    #: Rows of x, f(x) and the two slopes: one for each bucket of each function, and then one for each node.
    rows: Array
    #: For each row, that of the next node.
    following: Indices
    buckets: int
    dropped_bits: int

    @classmethod
    def through(cls, nodes: Array, values: Array) -> Self:
        """One function for each row of `nodes` and `values`. Leading axes are flattened."""
        nodes, values = (each.reshape(-1, each.shape[-1]) for each in (nodes, values))
        slopes, x, y = np.diff(values) / np.diff(nodes), nodes[:, 1:], values[:, 1:]
        closest = (np.diff(x) / (1 + np.abs(x[:, 1:]))).min(where=x[:, :-1] > 0, initial=0.5)
        dropped = MANTISSA_BITS - min(1 - math.frexp(closest)[1], MOST_BITS)
        starts = first_segments(nodes, dropped)
        rows = np.stack([x, y, slopes, np.column_stack([slopes[:, 1:], slopes[:, -1]])], axis=-1)
        rows[rows == CROWDED] = np.nan
        crowded = np.diff(np.minimum(buckets_of(x, dropped), starts.shape[1] - 1)) <= 0
        rows[:, :-1, 3][crowded] = CROWDED
        node = np.append(starts, np.arange(x.size))
        table = rows.reshape(-1, 4).take(node, axis=0, out=aligned((node.size, 4)), mode="clip")
        return cls(table.ravel(), starts.size + node + 1, starts.shape[1], dropped)


@kernel(allocates=False)
def evaluate(family: Bends, function: Indices, offset: int, x: Array, out: Array, rows: Indices) -> None:
    """out = f(x) for the f numbered function + offset, from inside a kernel. Nothing is checked.

    `rows` is scratch space. All four arrays have one length, a multiple of the lanes' `WIDTH`.
    """
    last = family.buckets - 1
    for first in range(0, x.size, WIDTH):
        i = group(first, first + WIDTH)
        bucket = (bits_of(1 + x[i]) - BITS_OF_ONE) >> family.dropped_bits
        rows[i] = (function[i] + offset) * family.buckets + where(bucket < 0, 0, where(bucket > last, last, bucket))
    for first in range(0, x.size, WIDTH):  # apart, so that no read waits for its row
        i = group(first, first + WIDTH)
        row = rows[i]
        node, value, left, right = four_from(family.rows, row)
        while in_any_lane((x[i] > node) & (right >= CROWDED)):
            row = where((x[i] > node) & (right >= CROWDED), family.following[row], row)
            node, value, left, right = four_from(family.rows, row)
        out[i] = value + where(x[i] > node, right, left) * (x[i] - node)
