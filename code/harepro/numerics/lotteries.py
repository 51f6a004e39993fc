"""Histogram dynamics (Young 2010): a choice between two grid points is a lottery over them with the same mean."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.interpolation import bracket_near, brackets, walk
from harepro.support.compilation import kernel

__all__ = ["Lottery", "PairLottery", "clipped_lottery"]

#: For the first grid and for the second.
_Both = tuple[Array, Array]


@dataclass(frozen=True)
class Lottery:
    """Where each state goes on one grid. The first axis is an exogenous state, which the lottery leaves alone.

    The other axes list the origins, in any shape. Destinations have the shape (exogenous states, grid points).
    """

    grid: Array
    index: Indices
    #: The share that goes to grid[index]; the rest goes to the next point.
    weight: Array

    @classmethod
    def of(cls, grid: Array, choices: Array, *, clip: bool = False) -> Self:
        """Beyond the grid, shares go negative and keep the mean; with `clip`, all goes to the end point."""
        index, weight = brackets(grid, choices)
        return cls(grid, index, np.clip(weight, 0, 1) if clip else weight)

    @cached_property
    def tables(self) -> tuple[Indices, Array]:
        """For kernels: a row for each exogenous state. Unsigned indices need no test for counting from the end."""
        return _rows(self.index.astype(np.int32, copy=False)).view(np.uint32), _rows(self.weight)

    def by_origin(self, values: Array) -> Array:
        """In the rows of `tables`."""
        return _of_shape(_rows(values), self.tables[0].shape)

    def push(self, mass: Array) -> Array:
        """The distribution over destinations."""
        out = np.zeros((len(mass), self.grid.size))
        _push(*self.tables, self.by_origin(mass), out)
        return out

    def push_change(self, mass: Array, change: Array) -> Array:
        """The first-order change in `push(mass)` when the choices move by `change` within their brackets."""
        out = np.zeros((len(mass), self.grid.size))
        _push_change(self.tables[0], self.grid, self.by_origin(mass), self.by_origin(change), out)
        return out

    def expect(self, values: Array) -> Array:
        """For each origin, the mean of `values` over its destinations: the transpose of `push`."""
        out = np.empty(self.index.shape)
        _expect(*self.tables, _of_shape(values, (len(out), self.grid.size)), _rows(out))
        return out


@dataclass(frozen=True)
class PairLottery:
    """Independent lotteries over two grids. Destinations have the shape (exogenous states, first, second)."""

    first: Lottery
    second: Lottery

    def push(self, mass: Array) -> Array:
        out = np.zeros(self._destinations)
        _push_pair(*self._tables(), self.first.by_origin(mass), out)
        return out

    def push_change(self, mass: Array, first_change: Array, second_change: Array) -> Array:
        out = np.zeros(self._destinations)
        gaps = np.diff(self.first.grid), np.diff(self.second.grid)
        changes = self.first.by_origin(first_change), self.second.by_origin(second_change)
        _push_pair_change(*self._tables(), gaps, changes, self.first.by_origin(mass), out)
        return out

    def expect(self, values: Array) -> Array:
        out = np.empty(self.first.index.shape)
        _expect_pair(*self._tables(), _of_shape(values, self._destinations), _rows(out))
        return out

    def _tables(self) -> tuple[Indices, Array, Indices, Array]:
        return *self.first.tables, *self.second.tables

    @property
    def _destinations(self) -> tuple[int, int, int]:
        return len(self.first.index), self.first.grid.size, self.second.grid.size


def push_to_pairs(grid: Array, mass: Array, first: Array, second: Array) -> Array:
    """`push` of the `PairLottery` of two choices on one grid, in half the time if it is needed only once."""
    out = np.zeros((len(mass), grid.size, grid.size))
    _push_to_pairs(grid, _rows(first), _rows(second), _rows(mass), out)
    return out


@kernel
def clipped_lottery(grid: Array, x: float, start: int) -> tuple[int, float]:
    """The index and weight of `Lottery.of(grid, x, clip=True)`, for kernels. The search begins at `start`."""
    i = walk(grid, x, start)
    weight = (grid[i + 1] - x) / (grid[i + 1] - grid[i])
    return i, 0.0 if weight < 0 else 1.0 if weight > 1 else weight


def _rows(array: np.ndarray) -> np.ndarray:
    return array if array.ndim == 2 else array.reshape(len(array), -1)


def _of_shape(array: Array, shape: tuple[int, ...]) -> Array:
    """Kernels would read past the end of any other."""
    if array.shape != shape:
        raise ValueError(f"these lotteries need an array of the shape {shape}, not {array.shape}")
    return array


@kernel
def _push(index: Indices, weight: Array, mass: Array, out: Array) -> None:
    for e in range(mass.shape[0]):
        for k in range(mass.shape[1]):
            i, u, held = index[e, k], weight[e, k], mass[e, k]
            out[e, i] += u * held
            out[e, i + 1] += (1 - u) * held


@kernel
def _push_change(index: Indices, grid: Array, mass: Array, change: Array, out: Array) -> None:
    for e in range(mass.shape[0]):
        for k in range(mass.shape[1]):
            moved = mass[e, k] * change[e, k] / (grid[index[e, k] + 1] - grid[index[e, k]])
            out[e, index[e, k]] -= moved
            out[e, index[e, k] + 1] += moved


@kernel
def _expect(index: Indices, weight: Array, values: Array, out: Array) -> None:
    for e in range(out.shape[0]):
        for k in range(out.shape[1]):
            i, u = index[e, k], weight[e, k]
            out[e, k] = u * values[e, i] + (1 - u) * values[e, i + 1]


@kernel
def _push_pair(rows: Indices, u: Array, columns: Indices, v: Array, mass: Array, out: Array) -> None:
    for e in range(mass.shape[0]):
        for k in range(mass.shape[1]):
            if mass[e, k] != 0:
                _share_out(mass[e, k], e, np.uint64(rows[e, k]), u[e, k], np.uint64(columns[e, k]), v[e, k], out)


@kernel
def _push_to_pairs(grid: Array, first: Array, second: Array, mass: Array, out: Array) -> None:
    i = j = np.uint64(0)
    for e in range(mass.shape[0]):
        for k in range(mass.shape[1]):
            if mass[e, k] != 0:
                (i, u), (j, v) = bracket_near(grid, first[e, k], i), bracket_near(grid, second[e, k], j)
                _share_out(mass[e, k], e, i, u, j, v, out)


@kernel
def _share_out(mass: float, e: int, i: np.uint64, u: float, j: np.uint64, v: float, out: Array) -> None:
    state, one, low, high = np.uint64(e), np.uint64(1), u * mass, (1 - u) * mass
    out[state, i, j] += v * low
    out[state, i, j + one] += (1 - v) * low
    out[state, i + one, j] += v * high
    out[state, i + one, j + one] += (1 - v) * high


@kernel
def _push_pair_change(
    rows: Indices, u: Array, columns: Indices, v: Array, gaps: _Both, changes: _Both, mass: Array, out: Array
) -> None:
    (row_gap, column_gap), (row_change, column_change) = gaps, changes
    for e in range(mass.shape[0]):
        for k in range(mass.shape[1]):
            if mass[e, k] != 0:
                i, j, upper, left = rows[e, k], columns[e, k], u[e, k], v[e, k]
                down = mass[e, k] * row_change[e, k] / row_gap[i]
                across = mass[e, k] * column_change[e, k] / column_gap[j]
                out[e, i, j] -= down * left + across * upper
                out[e, i, j + 1] += across * upper - down * (1 - left)
                out[e, i + 1, j] += down * left - across * (1 - upper)
                out[e, i + 1, j + 1] += down * (1 - left) + across * (1 - upper)


@kernel
def _expect_pair(rows: Indices, u: Array, columns: Indices, v: Array, values: Array, out: Array) -> None:
    for e in range(out.shape[0]):
        for k in range(out.shape[1]):
            i, j = rows[e, k], columns[e, k]
            low = v[e, k] * values[e, i, j] + (1 - v[e, k]) * values[e, i, j + 1]
            high = v[e, k] * values[e, i + 1, j] + (1 - v[e, k]) * values[e, i + 1, j + 1]
            out[e, k] = u[e, k] * low + (1 - u[e, k]) * high
