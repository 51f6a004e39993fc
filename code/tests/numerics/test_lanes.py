"""Lanes against numpy, bit for bit."""

import numba
import numpy as np
import pytest

from harepro.numerics.lanes import gather, if_less, load, load_across, spread, store, store_across


@numba.njit
def arithmetic(x, y, out):
    a, b = load(x, 1), load(y, (1, 2))
    store(out, (0, 0), 3 * a * b + (0.1 - a) * spread(0.7) - b * 2)
    store(out, (1, 0), if_less(a, b, a, -1.0))


@numba.njit(boundscheck=True)
def rearrange(table, rows, blocks, gathered, turned):
    for n, column in enumerate(gather(table, rows, 2)):
        store(gathered, (n, 0), column)
    store_across(blocks, (0, 0, 0), gather(table, rows, 2))
    for n, column in enumerate(load_across(blocks, (0, 1, 0))):
        store(turned, (n, 0), column)


def test_each_lane_gets_the_operations_of_a_float():
    random, out = np.random.default_rng(0), np.empty((2, 8))
    x, y = random.normal(size=9), random.normal(size=(2, 10))
    x[3] = np.nan
    arithmetic(x, y, out)
    a, b = x[1:], y[1, 2:]
    np.testing.assert_array_equal(out, [3 * a * b + (0.1 - a) * 0.7 - b * 2, np.where(a < b, a, -1)])


def test_rows_become_columns_and_bounds_can_be_checked():
    random, (gathered, turned) = np.random.default_rng(1), np.empty((2, 8, 8))
    table, rows, blocks = random.random((20, 8)), random.integers(20, size=10), random.random((8, 2, 8))
    rearrange(table, rows, blocks, gathered, turned)
    np.testing.assert_array_equal([gathered.T, blocks[:, 0], turned.T], [table[rows[2:]]] * 2 + [blocks[:, 1]])
    for faulty in ((table, rows + 20, blocks), (table, rows[:9], blocks), (table, rows, blocks[..., :7].copy())):
        with pytest.raises(IndexError):
            rearrange(*faulty, gathered, turned)
