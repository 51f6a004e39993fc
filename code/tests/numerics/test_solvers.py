import math

import numpy as np
import pytest
import scipy

from harepro.numerics.distant_news import completed, needed_columns
from harepro.numerics.shocks import rouwenhorst
from harepro.numerics.solvers import Anderson, invariant_distribution, iterate, root_between, root_near
from harepro.support.errors import ConvergenceError


@pytest.mark.parametrize("start", [-30, 0.7, 30])
def test_a_root_is_found_from_either_side(start):
    assert root_near(lambda x: math.exp(x) - 2, start, 0.1, (-9, 9), "it") == pytest.approx(math.log(2))


@pytest.mark.parametrize("function", [math.exp, lambda x: math.nan])
def test_no_root_is_an_error_that_names_the_search(function):
    with pytest.raises(ConvergenceError, match="the search did not converge"):
        root_near(function, 0, 0.1, (-9, 9), "the search")


@pytest.mark.parametrize(
    "function",
    [math.sin, lambda x: math.exp(9 * x) - 2, lambda x: math.copysign(1, x - 0.3), lambda x: x + 1, math.atan],
)
def test_brents_method_tries_the_points_that_scipys_does(function):
    ours, theirs = [], []
    root = root_between(lambda x: ours.append(x) or function(x), -1, 2, "it")
    expected = scipy.optimize.brentq(lambda x: theirs.append(x) or function(x), -1, 2, xtol=1e-12)
    assert root == pytest.approx(expected, abs=2e-12) and ours == pytest.approx(theirs, abs=1e-9)


def test_anderson_solves_a_slow_linear_iteration_in_a_few_steps():
    factors, x, mixer = np.array([0.999, 0.9, -0.5]), np.zeros(3), Anderson(memory=3)
    for _ in range(6):
        x = mixer.advance(x, 1 + factors * x - x)
    assert x == pytest.approx(1 / (1 - factors))


def test_the_invariant_distribution_of_a_slowly_mixing_chain():
    chain = rouwenhorst(21, 0.999, 1.0)
    found = invariant_distribution(lambda mass: mass @ chain.transition, np.full(21, 1 / 21), "it")
    assert found == pytest.approx(chain.stationary, abs=1e-10)
    with pytest.raises(ConvergenceError):
        invariant_distribution(lambda mass: mass * math.nan, chain.stationary, "it")


def test_iteration_stops_at_the_first_small_change():
    assert iterate(lambda x: (x / 2, x / 2), 1.0, tolerance=0.125, most=4, name="it") == 0.0625


@pytest.mark.parametrize(("change", "steps"), [(1.0, 5), (math.nan, 1), (math.inf, 1)])
def test_iteration_gives_up_with_its_name_and_advice(change, steps):
    taken = []
    with pytest.raises(ConvergenceError, match=r"the loop did not converge.*; be patient"):
        iterate(lambda _: (taken.append(1), change), None, tolerance=0.1, most=5, name="the loop", advice="be patient")
    assert len(taken) == steps


@pytest.mark.parametrize("horizon", [1, 128, 129, 300, 2000])
def test_distant_news_is_interpolated_only_where_it_is_smooth(horizon):
    t, s = np.arange(6)[:, None], np.arange(horizon)
    smooth = 1e-4 * (0.9**t * 0.92**s - 0.5**t * 0.8**s)

    def found(news):
        return completed(news[0], news[1:, needed_columns(horizon)], outcome=1.0)

    assert found(smooth) == pytest.approx(smooth, abs=2e-15, rel=0)
    for rough in (1e-12 * (s == horizon - 3) * (t == 0), 1e-12 * (-1) ** s * (t == 4)):
        assert (found(smooth + rough) is None) == (horizon > 128)
