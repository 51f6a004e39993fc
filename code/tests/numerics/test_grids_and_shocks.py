import math

import numpy as np
import pytest
import scipy
from hypothesis import given
from hypothesis import strategies as st

from harepro.numerics import elementary
from harepro.numerics.inequality import Lorenz, weighted_cdf
from harepro.numerics.interpolation import interpolate
from harepro.numerics.lotteries import Lottery, PairLottery
from harepro.numerics.shocks import equiprobable_lognormal, rouwenhorst, stationary_distribution
from harepro.numerics.streams import stream

GRID = np.array([0.0, 0.5, 2.0, 3.0, 7.0])


@given(st.integers(2, 15), st.floats(0, 0.99), st.floats(0.1, 2))
def test_rouwenhorst_has_the_moments_of_its_ar1(states, persistence, sd):
    chain = rouwenhorst(states, persistence, sd)
    assert chain.transition @ chain.nodes == pytest.approx(persistence * chain.nodes, abs=1e-12)
    assert chain.stationary @ chain.nodes**2 == pytest.approx(sd**2)
    assert stationary_distribution(chain.transition) == pytest.approx(chain.stationary, abs=1e-11)


def test_lognormal_nodes_are_the_means_of_their_slices():
    law = scipy.stats.lognorm(0.4, scale=math.exp(-0.08))
    means = [law.expect(lb=law.ppf(k / 3), ub=law.ppf((k + 1) / 3), conditional=True) for k in range(3)]
    assert equiprobable_lognormal(3, 0.4) == pytest.approx(means)


@given(st.lists(st.floats(-5, 12), min_size=1, max_size=30), st.integers(2, 5))
def test_interpolation_agrees_with_scipy_inside_and_beyond_the_grid(points, size):
    grid, x = GRID[:size], np.array(points)
    expected = scipy.interpolate.make_interp_spline(grid, np.sin(grid), k=1)(x)
    assert interpolate(x, grid, np.sin(grid)) == pytest.approx(expected, abs=1e-12)


def test_a_lottery_keeps_mass_and_mean_and_has_the_right_transpose_and_derivative():
    mass, first, second, nudge = stream(0, "test").random((4, 2, 6))
    first, second, step = 9 * first, 9 * second, 1e-7
    one, pair = Lottery.of(GRID, first), PairLottery(Lottery.of(GRID, first), Lottery.of(GRID, second))
    assert one.push(mass) @ GRID == pytest.approx((mass * first).sum(axis=1))
    assert pair.push(mass).sum(axis=2) == pytest.approx(one.push(mass))
    assert Lottery.of(GRID, first, clip=True).push(mass).min() >= 0 > one.push(mass).min()
    for lottery in (one, pair):
        values = stream(1, "test").random(lottery.push(mass).shape)
        assert np.vdot(lottery.push(mass), values) == pytest.approx(np.vdot(mass, lottery.expect(values)))
    moved = PairLottery(Lottery.of(GRID, first + step * nudge), Lottery.of(GRID, second - step * nudge))
    assert one.push_change(mass, nudge) == pytest.approx((moved.first.push(mass) - one.push(mass)) / step, abs=1e-6)
    assert pair.push_change(mass, nudge, -nudge) == pytest.approx((moved.push(mass) - pair.push(mass)) / step, abs=1e-6)


@given(st.floats(-700, 700), st.floats(1e-300, 1e300))
def test_exp_and_log_are_as_good_as_the_c_library(x, y):
    assert abs(elementary.exp(x) - math.exp(x)) <= 2 * math.ulp(math.exp(x))
    assert abs(elementary.log(y) - math.log(y)) <= 2 * math.ulp(math.log(y))


@pytest.mark.parametrize("exponent", [-2, -1, -0.5, -1.7, 0.3])
def test_powers_at_ordinary_and_extreme_points(exponent):
    x = np.array([0, 1e-9, 0.3, 1, 40, np.inf, np.nan])
    with np.errstate(all="ignore"):
        assert elementary.power_of_each(x, exponent) == pytest.approx(x**exponent, rel=1e-14, nan_ok=True)


def test_gini_is_half_the_relative_mean_difference():
    wealth, weight = stream(2, "test").random((2, 40))
    weight /= weight.sum()
    differences = weight @ np.abs(wealth[:, None] - wealth) @ weight
    assert Lorenz.of(wealth, weight).gini == pytest.approx(differences / (2 * weight @ wealth))
    assert weighted_cdf(wealth, weight, wealth[7]) == pytest.approx(weight[wealth <= wealth[7]].sum())


def test_streams_differ_by_seed_and_by_name_only():
    draws = [stream(*name).random() for name in ((0, "a", 1), (0, "a", 1), (1, "a", 1), (0, "a", 2), (0, "a1"))]
    assert draws[0] == draws[1] and len(set(draws)) == 4


def test_tauchens_chain_has_the_normal_probabilities_and_nears_the_moments_of_its_process():
    from scipy.stats import norm

    from harepro.numerics.shocks import tauchen

    small = tauchen(3, 0.6, 0.5, width=2)  # nodes -1, 0 and 1; shocks with the s.d. 0.4
    assert small.transition[2] == pytest.approx(np.diff(norm.cdf([-np.inf, -0.5, 0.5, np.inf], 0.6, 0.4)), abs=1e-14)
    fine = tauchen(301, 0.9, 0.4, width=6)
    variance = fine.stationary @ fine.nodes**2
    assert variance == pytest.approx(0.16, rel=2e-3)
    assert fine.stationary @ (fine.nodes * (fine.transition @ fine.nodes)) / variance == pytest.approx(0.9, abs=1e-4)
