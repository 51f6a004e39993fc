"""The neoclassical growth model, in plain numpy. Replace it by your own.

V(k) = max u(c) + β V(k′),    c + k′ = k^α + (1 − δ) k,    u′(c) = c^(−γ).
"""

import numpy as np

from harepro.author import NoAnswerError


def steady_capital(p):
    """Where β (α k^(α−1) + 1 − δ) = 1."""
    return (p.alpha / (1 / p.beta - 1 + p.delta)) ** (1 / (1 - p.alpha))


def resources(p, k):
    return k**p.alpha + (1 - p.delta) * k


def policy(p):
    """A grid of k, and k′ on it, by endogenous grid points."""
    k = steady_capital(p) * np.geomspace(0.01, 2, p.grid_points)
    cash, gross_return = resources(p, k), p.alpha * k ** (p.alpha - 1) + 1 - p.delta
    c = cash
    for _ in range(100_000):
        c_if_saving_k = c * (p.beta * gross_return) ** (-1 / p.gamma)  # the Euler equation
        before, c = c, np.interp(cash, np.append(0, c_if_saving_k + k), np.append(0, c_if_saving_k))
        if np.abs(c / before - 1).max() < 1e-11:
            return k, cash - c
    raise NoAnswerError("the policy does not settle: lower beta")


def transition(p, k, k_next):
    """Capital over its steady state, year by year."""
    path = [p.start * steady_capital(p)]
    for _ in range(p.years):
        path.append(np.interp(path[-1], k, k_next))
    return np.array(path) / steady_capital(p)
