"""Eight elements at a time, for the loops of kernels that the compiler will not vectorise.

    for first in range(0, size, WIDTH):
        i = group(first, size)
        c[i] = where(m[i] < limit, m[i], limit + mpc * (m[i] - limit))

`m[i]` is then a value with eight lanes, on which operators act as on an array: `+ - * /`, comparisons, `& |` and `>>`.
`table[k]` looks up whole lanes `k`. Arrays are contiguous vectors. Past the end of the last group, lanes read as zero
and are not written. There are eight on every processor, and each does plain IEEE arithmetic, so no bit depends on the
registers that hold them.

Each function here says in numpy what it does. `lane_code` has what a kernel gets in its place.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from harepro.numerics.arrays import Array, Indices

WIDTH = 8

#: Eight floats, whole numbers or truth values.
Lanes = Any
#: The places of up to eight neighbours in an array.
Group = Any


class _Operation:
    """Loads numba only when a kernel that uses it is compiled."""

    def __init__(self, in_numpy: Callable[..., Any]) -> None:
        functools.update_wrapper(self, in_numpy)
        self._in_numpy = in_numpy

    def __call__(self, *arguments: Any) -> Any:
        return self._in_numpy(*arguments)

    @property
    def _numba_type_(self) -> Any:
        from harepro.numerics import lane_code

        return lane_code.type_of(self._in_numpy.__name__)


@_Operation
def group(first: int, end: int) -> Group:
    return slice(first, min(first + WIDTH, end))


@_Operation
def in_every_lane(x: float) -> Lanes:
    return np.full(WIDTH, x)


@_Operation
def where(condition: Lanes, x: Lanes, y: Lanes) -> Lanes:
    return np.where(condition, x, y)


@_Operation
def in_any_lane(condition: Lanes) -> bool:
    return bool(condition.any())


@_Operation
def total(x: Lanes) -> float:
    """From left to right."""
    return np.cumsum(x)[-1]


@_Operation
def bits_of(x: Lanes) -> Lanes:
    return x.view(np.int64)


@_Operation
def put_those(out: Indices, first: int, x: Lanes, kept: Lanes) -> int:
    """Writes the kept lanes side by side, and returns their number. It may spoil the rest of the eight places."""
    out[first : first + kept.sum()] = x[kept]
    return int(kept.sum())


@_Operation
def four_from(table: Array, row: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The columns of these rows of a flattened table. One read a lane is several times as quick as a gather."""
    return tuple(table.reshape(-1, 4)[row].T)
