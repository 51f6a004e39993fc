"""Eight elements at a time, for the loops of kernels that the compiler will not vectorise.

    for first in range(0, size, WIDTH):
        i = group(first, size)
        c[i] = where(m[i] < limit, m[i], limit + mpc * (m[i] - limit))

`m[i]` is then a value with eight lanes, on which operators act as on an array: `+ - * / < <= > >=`, `& |` on truth
values, and `& >>` on whole numbers. `table[k]` looks up whole lanes `k`. Past the end of the last group, lanes read
as zero and are not written. Groups index vectors; `load` and `store` serve other arrays. All must be contiguous.

There are eight on every processor, and each does plain IEEE arithmetic, so no bit depends on the registers.

Each function here says in numpy what it does. `lane_code` has what a kernel gets in its place.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.support.compilation import kernel

WIDTH = 8

#: Eight floats, whole numbers or truth values.
Lanes = Any
#: The places of up to eight neighbours in an array.
Group = Any
#: Eight `Lanes`.
Square = tuple[Lanes, ...]
Index = int | tuple[int, ...]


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


@_Operation
def load(table: Array, index: Index) -> Lanes:
    """From a table of floats of any shape, the element at `index` and the next seven of its row."""
    return _eight(table, index).copy()


@_Operation
def store(table: Array, index: Index, x: Lanes) -> None:
    _eight(table, index)[:] = x


@_Operation
def load_across(table: Array, index: Index) -> Square:
    """The columns of a square, whose rows `load` gives at `index` and at the next seven places of the first axis."""
    return tuple(np.transpose([_eight(table, index, down) for down in range(WIDTH)]))


@_Operation
def store_across(table: Array, index: Index, columns: Square) -> None:
    for down, row in enumerate(np.transpose(columns)):
        _eight(table, index, down)[:] = row


@_Operation
def eight_from(table: Array, rows: Indices, first: int) -> Square:
    """The columns of eight `rows` of a table that has eight."""
    return tuple(table[rows[first : first + WIDTH]].T)


def _eight(table: Array, index: Index, down: int = 0) -> Array:
    first, *others = np.atleast_1d(index)
    *row, column = first + down, *others
    return table[tuple(row)][column : column + WIDTH]


@kernel(inline=True)
def padded(size: int) -> int:
    """The next multiple of `WIDTH`."""
    return (size + WIDTH - 1) & -WIDTH


def pad(vector: Array) -> Array:
    """With its last element repeated, to fill a group of lanes."""
    return np.pad(vector, (0, padded(vector.size) - vector.size), "edge")
