"""Kernels in lanes against numpy, which the same source also runs in."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import make_interp_spline

from harepro.numerics.bends import Bends, evaluate
from harepro.numerics.lanes import (
    WIDTH,
    bits_of,
    eight_from,
    four_from,
    group,
    in_any_lane,
    in_every_lane,
    load,
    load_across,
    put_those,
    store,
    store_across,
    total,
    where,
)
from harepro.numerics.neighbours import Alike, from_each
from harepro.numerics.piecewise import Piecewise
from harepro.support.compilation import kernel


@kernel(allocates=False)
def everything(x, small, table, out, flags, kept):
    found = 0
    for first in range(0, x.size + WIDTH, WIDTH):  # the last group is empty
        i = group(first, x.size)
        a, b, c, d = four_from(table, small[i] & 3)
        out[i] = where((x[i] > 0) | (small[i] <= -50), a * x[i] + b, c / x[i] - d) + table[small[i] & 15] * small[i]
        flags[i] = where(x[i] < 0.5, (bits_of(x[i]) >> 52) & 127, small[i] - 1)
        if in_any_lane(small[i] >= 1):
            found += put_those(kept, found, small[i] & 127, small[i] >= 1)
    return found


@kernel(allocates=False)
def running_sum(x):
    sums = in_every_lane(0.0)
    for first in range(0, x.size, WIDTH):
        sums = sums + x[group(first, x.size)]
    return total(sums)


def results(function, size):
    generator = np.random.default_rng(size)
    x, small, table = generator.normal(size=size), generator.integers(-99, 99, size, np.int8), generator.random(16)
    x[::7] = np.nan
    out, flags, kept = np.full(size + WIDTH, 7.0), np.full(size + WIDTH, 7, np.int32), np.zeros(size + WIDTH, np.uint16)
    found = function(x, small, table, out[:size], flags[:size], kept)
    return np.concatenate([np.nan_to_num(out), flags, kept[:found]])


@pytest.mark.parametrize("size", [1, 7, 8, 9, 203])
def test_a_kernel_has_numpys_bits_and_writes_nothing_past_the_end(size):
    np.testing.assert_array_equal(results(everything, size), results(everything.py_func, size))


@kernel
def rearrange(table, rows, blocks, out):
    for n, column in enumerate(eight_from(table, rows, 2)):
        store(out, (0, n, 1), column * load(table[3], 0))
    store_across(blocks, (0, 0, 0), eight_from(table, rows, 2))
    for n, column in enumerate(load_across(blocks, (0, 1, 0))):
        store(out, (1, n, 0), column)


@pytest.mark.parametrize("function", [rearrange, rearrange.py_func])
def test_rows_become_columns(function):
    generator, out = np.random.default_rng(1), np.zeros((2, 8, 9))
    table, rows, blocks = generator.random((20, 8)), generator.integers(20, size=10), generator.random((8, 2, 8))
    function(table, rows, blocks, out)
    expected = [table[rows[2:]].T * table[3], table[rows[2:]], blocks[:, 1].T]
    np.testing.assert_array_equal([out[0, :, 1:], blocks[:, 0], out[1, :, :8]], expected)


def test_bounds_are_checked_where_numba_checks_its_own():
    table, rows, blocks, out = np.zeros((20, 8)), np.arange(10), np.zeros((8, 2, 8)), np.zeros((2, 8, 9))
    for faulty in ((table, rows + 20, blocks), (table, rows[:9], blocks), (table, rows, blocks[..., :7].copy())):
        with pytest.raises(IndexError):
            rearrange(*faulty, out)
    with pytest.raises(IndexError):
        results(lambda x, small, *others: everything(x, small[:-1], *others), 9)


def test_each_lane_has_a_sum_of_its_own():
    x = np.random.default_rng(0).normal(size=1003)
    assert running_sum(x) == np.cumsum(np.cumsum(np.pad(x, (0, 5)).reshape(-1, WIDTH), axis=0)[-1])[-1]


@pytest.mark.skipif(os.uname().machine != "x86_64", reason="it names an x86-64 processor")
def test_the_oldest_processor_gives_the_same_bits():
    code = "import sys, test_lanes as t; sys.stdout.buffer.write(t.results(t.everything, 203).tobytes())"
    oldest = os.environ | {"NUMBA_CPU_NAME": "x86-64", "NUMBA_CPU_FEATURES": "+sse2"}
    found = subprocess.check_output([sys.executable, "-c", code], env=oldest, cwd=Path(__file__).parent)
    assert found == results(everything, 203).tobytes()


def at(family, function, x):
    out, (functions, rows) = np.empty(x.size), np.zeros((2, x.size), dtype=np.int64)
    evaluate(family, functions, function, x, out, rows)
    return out


@pytest.mark.parametrize(
    ("low", "spacing", "count"), [(0, 1, 30), (-3, 0.5, 30), (0, 1e-5, 30), (7, 1e12, 30), (0, 1, 2)]
)
def test_bends_match_a_linear_spline_also_where_nodes_share_a_bucket(low, spacing, count):
    generator = np.random.default_rng(0)
    nodes = low + spacing * np.cumsum(generator.uniform(0.1, 1, (3, count)), axis=1)
    values = generator.normal(size=nodes.shape)
    family = Bends.through(nodes, values)
    for function in range(3):
        x = np.concatenate([generator.uniform(0, 1.5 * nodes.max(), 511 - count), np.abs(nodes[function]), [0]])
        expected = make_interp_spline(nodes[function], values[function], k=1)(x)
        np.testing.assert_allclose(at(family, function, x), expected, atol=1e-10)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_points_and_slopes_that_are_not_finite_stay_inside_the_table():
    x = np.resize([np.inf, np.nan, -np.inf, 5], WIDTH)
    family = Bends.through(np.array([[0.0, 1, 2], [0, 1, 1]]), np.array([[0.0, 2, 3], [0, 2, 3]]))
    np.testing.assert_array_equal(at(family, 0, x)[:4], [np.inf, np.nan, -np.inf, 6])
    assert np.isnan(at(family, 1, x)[3])


@kernel
def in_each_family(families, function, start, x, out):
    store(out, 0, from_each(families, function, start, load(x, 0)))


def test_families_side_by_side_give_their_own_values_from_any_start():
    generator = np.random.default_rng(0)
    nodes = np.cumsum(generator.uniform(0.1, 1, (WIDTH, 3, 6)), axis=2)
    families = [Piecewise.through(each, generator.normal(size=each.shape)) for each in nodes]
    alike, out = Alike.of(families), np.empty(WIDTH)
    for function, segment in np.ndindex(3, 5):
        for x in (generator.uniform(0, 7, WIDTH), nodes[:, function, segment], np.resize([np.nan, np.inf, 0], WIDTH)):
            in_each_family(alike, function, 3 * (5 * function + segment), np.array(x), out)
            np.testing.assert_array_equal(out, [each.at(function, at) for each, at in zip(families, x, strict=True)])
