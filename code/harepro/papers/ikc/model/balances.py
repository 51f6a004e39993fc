"""Reads HA-two's tables, which are solved on balances after returns, at the balances that returns give."""

from typing import NamedTuple

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.support.compilation import kernel


class Brackets(NamedTuple):
    below: Indices
    weight: Array


class Balances(NamedTuple):
    """Where on the grid the sums of two points lie; and the balances that each account's return gives."""

    sums: Brackets
    illiquid: Brackets
    liquid: Brackets

    def read(self, tables: Array) -> Array:
        _resample(tables, self.illiquid, self.liquid, out := np.empty(tables.shape))
        return out

    def read_by_wealth(self, values: Array) -> Array:
        _at_sums(values, self.sums, tables := np.empty((len(values), *self.sums.weight.shape)))
        return self.read(tables)


@kernel
def _at_sums(values: Array, sums: Brackets, out: Array) -> None:
    for e in range(len(values)):
        for i in range(out.shape[1]):
            for j in range(i + 1):
                k, weight = np.uint32(sums.below[i, j]), sums.weight[i, j]
                out[e, i, j] = out[e, j, i] = weight * values[e, k] + (1 - weight) * values[e, k + 1]


@kernel
def _resample(tables: Array, rows: Brackets, columns: Brackets, out: Array) -> None:
    """Bilinear interpolation at a product of two sets of points. A run of columns in adjacent segments vectorises."""
    first, one = np.uint64(0), np.uint64(1)
    while first < np.uint64(columns.below.size):
        left, run = np.uint64(columns.below[first]), one
        while first + run < np.uint64(columns.below.size) and np.uint64(columns.below[first + run]) == left + run:
            run += one
        for e in range(len(tables)):
            for i in range(rows.below.size):
                k, u = np.uint64(rows.below[i]), rows.weight[i]
                for j in range(run):
                    low = u * tables[e, k, left + j] + (1 - u) * tables[e, k + one, left + j]
                    high = u * tables[e, k, left + j + one] + (1 - u) * tables[e, k + one, left + j + one]
                    v = columns.weight[first + j]
                    out[e, i, first + j] = v * low + (1 - v) * high
        first += run
