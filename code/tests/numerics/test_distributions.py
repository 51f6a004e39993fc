"""Quantiles, Lorenz curves, lotteries and least squares, against numpy, statsmodels and sums by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from harepro.numerics.cross_products import CrossProducts
from harepro.numerics.inequality import Lorenz, quantile, weighted_quantile
from harepro.numerics.interpolation import fill_interpolated, interpolate, interpolate_each
from harepro.numerics.lotteries import Lottery, PairLottery, clipped_lottery

SAMPLES = st.lists(st.integers(-50, 50), min_size=1, max_size=40).map(lambda values: np.array(values) / 7)
FRACTIONS = st.sampled_from([0, 0.01, 0.05, 0.25, 0.5, 0.9, 0.95, 1])
GRID = np.array([0.0, 0.5, 2.0, 3.0, 7.0])


@given(SAMPLES, FRACTIONS)
def test_quantiles_are_numpys(values, fraction):
    assert quantile(values, fraction) == np.quantile(values, fraction)
    assert quantile(values, fraction, "averaged") == np.quantile(values, fraction, method="averaged_inverted_cdf")
    weight = 1.0 + np.arange(values.size) % 3
    expected = np.quantile(values, fraction, method="inverted_cdf", weights=weight)
    assert weighted_quantile(values, weight, fraction) == expected


def test_no_values_have_no_quantile():
    assert np.isnan(quantile([], 0.5))


def test_the_three_readings_of_a_lorenz_curve():
    curve = Lorenz.of(np.array([6.0, -1, 2, 3]), np.ones(4))  # through (¼, −0.1), (½, 0.1) and (¾, 0.4)
    readings = [curve.share_of_poorest([0.5, 0.625], rule) for rule in ("before", "between", "reaching")]
    assert np.array(readings) == pytest.approx(np.array([[-0.1, 0.1], [0.1, 0.25], [0.1, 0.4]]))
    assert curve.poorest_holding_less([0, 0.05, 0.5, 1]) == pytest.approx([0.25, 0.25, 0.75, 0.75])


@given(SAMPLES)
def test_kernels_interpolate_and_split_as_arrays_do(points):
    out, lottery = np.empty(points.size), Lottery.of(GRID, 2 * points, clip=True)
    fill_interpolated(2 * points, GRID, np.sin(GRID), out)
    assert out == pytest.approx(interpolate(2 * points, GRID, np.sin(GRID)))
    assert [clipped_lottery(GRID, 2 * x, 2) for x in points] == list(zip(lottery.index, lottery.weight, strict=True))


def test_least_squares_are_statsmodels_whatever_the_units():
    from statsmodels.regression.linear_model import OLS

    random = np.random.default_rng(0)
    x = random.normal(3, 1, (2, 50)) * [[1e5], [1e-4]]
    y = 1 + [2e-5, 3e4] @ x + random.normal(size=50)
    with_constant = np.vstack([np.ones(50), x, y])
    theirs = OLS(y, with_constant[:3].T / [1, 1e5, 1e-4]).fit()
    for products in (CrossProducts.of(with_constant[1:]), CrossProducts.from_sums(with_constant @ with_constant.T)):
        ours = products.regress(2, on=[0, 1])
        assert [ours.intercept, *ours.slopes] == pytest.approx(theirs.params / [1, 1e5, 1e-4])
        assert ours.adjusted_r2 == pytest.approx(theirs.rsquared_adj)


def test_a_regressor_that_adds_nothing_gets_no_slope():
    x = np.arange(6.0)
    fit = CrossProducts.of(np.array([2 * x, np.ones(6), x, 1 + 3 * x])).regress(3, on=[0, 1, 2])
    assert fit.slopes[:2].tolist() == [0, 0] and (fit.intercept, fit.slopes[2]) == pytest.approx((1, 3))


def test_lotteries_refuse_arrays_of_other_shapes():
    single = Lottery.of(np.arange(4.0), np.ones((2, 3)))
    for lottery in (single, PairLottery(single, single)):
        for move in (lottery.push, lottery.expect):
            with pytest.raises(ValueError, match=r"not \(3, 2\)"):
                move(np.ones((3, 2)))


def test_many_functions_are_interpolated_at_one_vector():
    grids, values = np.sort(np.random.default_rng(0).random((2, 3, 2, 5)))
    x = np.array([0.5, -1, 0.2, 2])
    for index in np.ndindex(3, 2):
        assert interpolate_each(x, grids, values)[index] == pytest.approx(interpolate(x, grids[index], values[index]))
    with pytest.raises(ValueError, match="a value for each"):
        interpolate_each(x, grids, values[..., 1:])
