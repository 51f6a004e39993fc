import numpy as np
import pytest
from scipy.interpolate import make_interp_spline

from harepro.numerics.piecewise import Piecewise


@pytest.mark.parametrize(("low", "spacing"), [(0, 1), (-3, 0.5), (0, 1e-5), (7, 1e12)])
def test_matches_a_linear_spline_inside_on_and_beyond_the_nodes(low, spacing):
    generator = np.random.default_rng(0)
    nodes = low + spacing * np.cumsum(generator.uniform(0.1, 1, (3, 30)), axis=1)
    values = generator.normal(size=nodes.shape)
    family = Piecewise.through(nodes, values)
    for function in range(3):
        x = np.concatenate([generator.uniform(0, 1.5 * nodes.max(), 500), np.abs(nodes[function]), [0]])
        expected = make_interp_spline(nodes[function], values[function], k=1)(x)
        np.testing.assert_allclose(family.at(function, x), expected, atol=1e-10)


def test_points_that_are_not_finite_stay_inside_the_table():
    family = Piecewise.through(np.array([0.0, 1, 2]), np.array([0.0, 2, 3]))
    np.testing.assert_array_equal(family.at(0, [np.inf, np.nan, -np.inf]), [np.inf, np.nan, -np.inf])


def test_an_unknown_function_is_refused():
    with pytest.raises(IndexError, match="only 1 functions"):
        Piecewise.through(np.arange(2.0), np.arange(2.0)).at(1, 0.5)
