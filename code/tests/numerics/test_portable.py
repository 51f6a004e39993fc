"""Portable functions against the libraries that they stand in for, and the rounding of those that they do not."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
import scipy
from hypothesis import given
from hypothesis import strategies as st

from harepro.numerics import portable, rounding
from harepro.numerics.block_arithmetic import portable_blocks
from harepro.numerics.grids import geometric_grid
from harepro.numerics.interpolation import interpolate_within
from harepro.numerics.rounding import rounded
from harepro.numerics.sequence_space import load_sequence_jacobian

ANY = np.concatenate([np.linspace(-30, 30, 241), np.geomspace(1e-20, 1, 50), -np.geomspace(1e-20, 1, 50)])
ENDS = np.array([0, 1, -1, np.inf, -np.inf, np.nan])
CHANCES = np.concatenate([np.linspace(0, 1, 201), np.geomspace(1e-200, 0.1, 50)])


@pytest.mark.parametrize(
    ("ours", "theirs", "points", "tolerance"),
    [
        (portable.exp, np.exp, ANY, 5e-16),
        (portable.log, np.log, ANY, 5e-16),
        (portable.log10, np.log10, ANY, 1e-15),
        (portable.expm1, np.expm1, ANY, 1e-15),
        (portable.log1p, np.log1p, ANY, 1e-15),
        (portable.expit, scipy.special.expit, ANY, 1e-15),
        (portable.logit, scipy.special.logit, CHANCES, 1e-15),
        (portable.normal_pdf, scipy.stats.norm.pdf, ANY, 1e-15),
        (portable.normal_cdf, scipy.special.ndtr, ANY, 1e-12),
        (portable.normal_quantile, scipy.special.ndtri, CHANCES, 1e-13),
    ],
)
def test_a_function_agrees_with_the_librarys_and_has_the_same_bits_for_a_number(ours, theirs, points, tolerance):
    x = np.append(points, ENDS)
    with np.errstate(all="ignore"):
        expected = theirs(x)
    assert ours(x) == pytest.approx(expected, rel=tolerance, abs=0, nan_ok=True)
    assert np.array_equal([ours(each) for each in x[::-7].tolist()], ours(x)[::-7], equal_nan=True)


def test_powers_broadcast_and_whole_ones_are_exact():
    x, y = np.array([0, 1e-3, 0.93, 1, 7, -0.5, -1])[:, None], np.array([0, 1, -1, 2, 0.5, -1.7, 0.25, 64, 65, -100])
    with np.errstate(all="ignore"):
        expected = x**y
    assert portable.power(x, y) == pytest.approx(expected, rel=2e-13, abs=0, nan_ok=True)
    one_by_one = [[portable.power(base, exponent) for exponent in y] for base in x[:, 0]]
    assert np.array_equal(one_by_one, portable.power(x, y), equal_nan=True)
    assert (portable.power(10, 15), portable.power(0.5, 40), portable.hypot(3, 4)) == (1e15, 2**-40, 5)


def test_a_series_keeps_its_labels():
    assert portable.log(pd.Series([1, 1], index=["a", "b"])).to_dict() == {"a": 0, "b": 0}


@given(st.lists(st.floats(-2, 9) | st.sampled_from([0, 2, 7]), min_size=1, max_size=20))
def test_interpolation_within_a_grid_is_numpys(points):
    grid, values = [0, 0, 0.5, 2, 2, 3, 7, 7], np.sin(np.arange(8))
    assert interpolate_within(points, grid, values) == pytest.approx(np.interp(points, grid, values), abs=1e-14)


def test_a_geometric_grid_is_numpys():
    assert geometric_grid(0.02, 100, 30) == pytest.approx(np.geomspace(0.02, 100, 30), rel=1e-14)


def test_blocks_keep_their_derivatives_and_the_library_is_left_as_it_was():
    def equation(x, y, a):
        z = x(-1) ** a / y + 2 / x + a**y + y(+1) ** x + a**2 * x / 3
        return z

    block = load_sequence_jacobian().simple(equation)

    def derivatives():
        steady = block.steady_state({"x": 1.3, "y": 0.7, "a": 0.36})
        slopes = block.jacobian(steady, ["x", "y", "a"], T=3)["z"]
        return np.append([slopes[name].matrix(3) for name in "xya"], steady["z"])

    before = derivatives()
    with portable_blocks():
        assert derivatives() == pytest.approx(before, rel=1e-13)
    assert np.array_equal(derivatives(), before)


@pytest.fixture
def heard(monkeypatch):
    calls = []
    monkeypatch.setattr(rounding, "listeners", [calls.append])
    return calls


@given(st.floats(1e-14, 1e14), st.integers(1, 9), st.sampled_from([1, -1]))
def test_rounding_keeps_significant_digits(size, digits, sign):
    value = sign * size * (1 + 1e-3 / math.pi)  # off the exact halves
    assert rounded(digits=digits, noise=1e-15)(float)(value) == float(f"{value:.{digits - 1}e}")


def test_rounding_reaches_every_float_and_leaves_the_rest():
    @dataclass
    class Fit:
        slopes: np.ndarray
        count: int

    same = rounded(digits=3, noise=1e-9, scale=1)(lambda value: value)
    found = same({"fit": Fit(np.array([[12.345, -1e-9]]), 12345), "others": (1.23456, "text", None, [np.nan, -np.inf])})
    assert found["fit"].slopes.tobytes() == np.array([12.3, 0.0]).tobytes() and found["fit"].count == 12345
    assert repr(found["others"]) == "(1.23, 'text', None, [nan, -inf])"
    assert same(np.array([np.nan, 1.2345, np.inf, 12.345]))[1:].tolist() == [1.23, np.inf, 12.3]
    assert same(np.array([1.2345 - 0.5678j])) == [1.23 - 0.57j]
    with pytest.raises(TypeError, match="cannot round a Series"):
        same(pd.Series([1.0]))


@pytest.mark.parametrize("power_of_ten", [1e-40, 1.0, 1e30])
def test_both_sides_of_a_power_of_ten_round_alike(power_of_ten):
    same = rounded(digits=6, noise=1e-12)(float)
    assert same(power_of_ten * (1 - 1e-12)) == same(power_of_ten * (1 + 1e-12))


def test_the_margin_is_the_distance_from_a_boundary_over_the_noise(heard):
    inner = rounded(digits=2, noise=1e-6)(float)
    rounded(digits=3, noise=1e-6)(lambda: [inner(7.25), 2.00498])()
    (call,) = heard  # what is rounded inside is not final
    assert call.margin == pytest.approx(2e-5 / 2.00498e-6)
    with pytest.raises(ValueError, match="no safe margin"):
        rounded(digits=9, noise=1e-10)
