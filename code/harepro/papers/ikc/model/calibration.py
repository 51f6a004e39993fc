"""Calibration of the three heterogeneous-agent models (Table 2).

A parameter that the user sets is taken as given, and its target is dropped. `checks` judges the result.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from harepro.households import Inputs, SteadyState, steady_state
from harepro.numerics.arrays import Array
from harepro.numerics.linear_systems import LU, solve
from harepro.numerics.portable import exp, log
from harepro.numerics.products import dot, matmul, norm
from harepro.numerics.solvers import iterate, root_near
from harepro.papers.ikc.model.economy import Economy
from harepro.papers.ikc.model.one_account import one_account
from harepro.papers.ikc.model.two_account import two_account
from harepro.papers.ikc.parameters import Parameters
from harepro.support.caveats import NoAnswerError, tentatively
from harepro.support.errors import ConvergenceError

# HA-two's assets are so steep in β and ν that rounding error alone moves them by a few parts in ten million.
TOLERANCE, FALLBACK_TOLERANCE = 1e-6, 1e-4
#: Where nobody saves, the distribution's solver can leave this much negative mass or wealth.
NOISE = 1e-8

# The unknowns are searched in units in which the targets are nearly linear at any interest rate:
# patience is −ln(1 − β(1 + r)), and the adjustment probability is in logs.
PATIENCE_LIMITS = (0.05, 7.0)
LOG_PROBABILITY_LIMITS = (log(0.002), 0.0)
NU = "ha_two_adjustment_probability"


def _discount_factor(patience: float, r: float) -> float:
    return float((1 - exp(-patience)) / (1 + r))


class _Search:
    """Steady states along a search, each started from the one before."""

    def __init__(self, solve: Callable[..., SteadyState]) -> None:
        self._solve = solve
        self._last: SteadyState | None = None

    def at(self, *unknowns: float) -> SteadyState:
        with tentatively():
            self._last = self._solve(*unknowns, near=self._last)
        return self._last


def _root(gap: Callable[[float], float], start: float, stride: float, unknown: str, close_enough: float = 0.0) -> float:
    """In the units of the search, the value of the parameter `unknown` that closes an increasing `gap`."""
    name, limits = f"the calibration of {unknown}", LOG_PROBABILITY_LIMITS if unknown == NU else PATIENCE_LIMITS
    try:
        return root_near(gap, start, stride, limits, name, close_enough)
    except ConvergenceError as error:
        if error.solver != name or not error.advice:  # not for want of a change of sign
            raise
        message = f"no {unknown} in the range searched meets its target, which is missed by {abs(error.residual):.2g}"
        raise NoAnswerError(f"{message}: set {unknown} yourself") from None


def ha_hi_liq(p: Parameters, economy: Economy) -> SteadyState:
    """β makes households hold all of the economy's assets in their one, liquid account."""
    household, r = one_account(p), p.interest_rate
    search = _Search(lambda beta, near: steady_state(household, Inputs(economy.post_tax_income, beta, r), near))
    if p.ha_hi_liq_discount_factor is not None:
        return search.at(p.ha_hi_liq_discount_factor)

    def excess_assets(patience: float) -> float:
        return search.at(_discount_factor(patience, r)).assets / economy.assets - 1

    patience = _root(excess_assets, 4.0, 0.3, "ha_hi_liq_discount_factor")
    return search.at(_discount_factor(patience, r))


def ha_one(p: Parameters, economy: Economy) -> SteadyState:
    """β meets the target for M[0,0]. Debt is whatever households hold, so Z = Y − G − r·assets."""
    household, r = one_account(p), p.interest_rate
    private_output = economy.ikc_output * (1 - p.spending_to_output)

    def balanced(beta: float, near: SteadyState | None) -> SteadyState:
        def rescale(guess: tuple[float, Any]) -> tuple[tuple[float, SteadyState], float]:
            """Assets are all but proportional to Z."""
            income, steady = guess[0], steady_state(household, Inputs(guess[0], beta, r), guess[1])
            gap = private_output / (income + r * steady.assets) - 1
            return (income * (1 + gap), steady), abs(gap)

        start: tuple[float, Any] = near.inputs.income if near else private_output, near
        settle = partial(iterate, rescale, start, most=50, name="HA-one's government budget")
        try:
            return settle(tolerance=1e-10)[1]
        except ConvergenceError:  # where wealth mixes slowly, its own error is larger than that
            return settle(tolerance=TOLERANCE)[1]

    search = _Search(balanced)
    if p.ha_one_discount_factor is not None:
        return search.at(p.ha_one_discount_factor)

    def mpc_shortfall(patience: float) -> float:
        return p.impact_mpc_target - search.at(_discount_factor(patience, r)).impact_mpc(p.derivative_step)

    patience = _root(mpc_shortfall, 2.3, 0.2, "ha_one_discount_factor")
    return search.at(_discount_factor(patience, r))


def ha_two(p: Parameters, economy: Economy) -> SteadyState:
    """β makes households hold the economy's assets, and ν meets the target for M[0,0].

    Assets rise with β to a pole, where wealth at the top of the grid starts to grow for ever, and the solution lies
    close to it. The search therefore works on their reciprocal, and counts anything beyond the pole as infinite.
    """
    r, given_beta, given_nu = p.interest_rate, p.ha_two_discount_factor, p.ha_two_adjustment_probability
    household = two_account(p, 1.0)

    def solve_at(patience: float, log_nu: float, near: SteadyState | None) -> SteadyState:
        inputs = Inputs(economy.post_tax_income, given_beta or _discount_factor(patience, r), r)
        return steady_state(replace(household, adjustment_probability=given_nu or float(exp(log_nu))), inputs, near)

    search = _Search(solve_at)

    @cache
    def gaps(patience: float, log_nu: float) -> Array:
        """Each rises with its own unknown."""
        steady = search.at(patience, log_nu)
        excess_assets = 1 - economy.assets / max(steady.assets, NOISE) if _is_stationary(steady) else 1.0
        shortfall = 0.0 if given_nu else p.impact_mpc_target - steady.impact_mpc(p.derivative_step)
        return np.array([excess_assets, shortfall])

    free = np.array([given_beta is None, given_nu is None])
    # Wealth at the top is stable only if accounts are rebalanced often enough for the interest that they earn.
    unknowns = np.array([3.78 - 0.6 * log(r / 0.05), log(1.8 * r)])
    if free.any():
        unknowns = _broyden(gaps, unknowns, free)
        if np.abs(gaps(*unknowns)[free]).max() > TOLERANCE:
            unknowns, free = _nested(gaps, unknowns, free)
        if (residual := np.abs(gaps(*unknowns)[free]).max(initial=0)) > FALLBACK_TOLERANCE:
            advice = "it is touchy on coarse grids: try other two_account_points, or set β and ν yourself"
            raise ConvergenceError("the calibration of HA-two", residual, advice)
    steady = search.at(*unknowns)
    if not _is_stationary(steady):
        raise NoAnswerError(
            f"HA-two's wealth grows for ever at β = {steady.discount_factor:.6f}: lower ha_two_discount_factor, or"
            " raise ha_two_adjustment_probability"
        )
    if steady.assets <= 0:
        raise NoAnswerError(f"nobody in HA-two saves at β = {steady.discount_factor:.6f}: raise ha_two_discount_factor")
    return steady


def _is_stationary(steady: SteadyState) -> bool:
    """Beyond the pole the fixed point is an unstable one, with negative mass on the top illiquid point."""
    return min(steady.assets, steady.distribution[:, -1].sum()) > -NOISE


def _broyden(gaps: Callable[..., Array], unknowns: Array, free: np.ndarray) -> Array:
    """Quick from a good start. Returns the best point that it reached, whether or not that is a root."""
    low, high = np.transpose([PATIENCE_LIMITS, LOG_PROBABILITY_LIMITS])
    directions, gap = np.eye(2)[free], gaps(*unknowns)[free]
    slope = np.transpose([(gaps(*(unknowns + 1e-3 * each))[free] - gap) / 1e-3 for each in directions])
    for _ in range(15):
        if np.abs(gap).max() < TOLERANCE or LU.of(slope).singular:
            break
        step = -solve(slope, gap)
        step *= min(1, 0.1 / np.abs(step).max())
        target = np.clip(unknowns + matmul(step, directions), low, high)
        new_gap = gaps(*target)[free]
        slope = slope + np.outer(new_gap - gap - matmul(slope, step), step) / dot(step, step)
        if norm(new_gap) < norm(gap):
            unknowns, gap = target, new_gap
    return unknowns


class _JumpError(Exception):
    """M[0,0] jumps over its target. The argument is a log ν just clear of the jump, on the nearer side."""


def _stop_at_a_jump(shortfalls: dict[float, float]) -> None:
    """Between jumps M[0,0] moves by less than half as much as log ν, so a narrow bracket that is far off holds one."""
    below, above = ([x for x, gap in shortfalls.items() if sign * gap > 0] for sign in (-1, 1))
    if below and above:
        near, far = sorted((max(below), min(above)), key=lambda x: abs(shortfalls[x]))
        if abs(near - far) < min(0.03, 2 * abs(shortfalls[near])):
            raise _JumpError(min(near + 0.01 * np.sign(near - far), 0.0))


def _nested(gaps: Callable[..., Array], unknowns: Array, free: np.ndarray) -> tuple[Array, np.ndarray]:
    """Slow but sure: bracket β for each ν, and then ν. Also returns which of the targets could be met."""
    (patience, log_nu), shortfalls = unknowns, {}

    def hold_assets(log_nu: float, stride: float, close_enough: float) -> None:
        nonlocal patience
        if free[0]:
            patience = _root(lambda x: gaps(x, log_nu)[0], patience, stride, "ha_two_discount_factor", close_enough)

    def mpc_shortfall(log_nu: float) -> float:
        # M[0,0] hardly moves while assets are pinned down, so precision can wait until it is near its target.
        hold_assets(log_nu, 0.03, 0.01)
        if abs(gaps(patience, log_nu)[1]) <= 1e-3:
            hold_assets(log_nu, 0.001, TOLERANCE)
        shortfalls[log_nu] = gaps(patience, log_nu)[1]
        _stop_at_a_jump(shortfalls)
        return shortfalls[log_nu]

    if free[1]:
        try:
            log_nu = _root(mpc_shortfall, log_nu, 0.1, NU, TOLERANCE)
        except _JumpError as jump:
            log_nu, free = jump.args[0], free & [True, False]
    hold_assets(log_nu, 0.03, 0.01)
    hold_assets(log_nu, 0.001, TOLERANCE)
    return np.array([patience, log_nu]), free
