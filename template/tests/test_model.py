import numpy as np

import model
from paper import Parameters


def test_with_log_utility_and_full_depreciation_a_fixed_share_is_saved():
    """Then k′ = αβ k^α (Brock and Mirman 1972)."""
    p = Parameters(gamma=1, delta=1)
    k, k_next = model.policy(p)
    np.testing.assert_allclose(k_next, p.alpha * p.beta * k**p.alpha, rtol=1e-8)


def test_capital_reaches_its_steady_state():
    p = Parameters(years=500)
    assert abs(model.transition(p, *model.policy(p))[-1] - 1) < 1e-3
