"""Fixed points and roots. Each raises `ConvergenceError`, under the caller's name for it, if it fails."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple, TypeVar

import numpy as np

from harepro.numerics.arrays import Array
from harepro.numerics.linear_systems import least_squares
from harepro.numerics.products import contiguous, matmul, unchecked_dot
from harepro.support.compilation import kernel
from harepro.support.errors import ConvergenceError

__all__ = ["Anderson", "invariant_distribution", "iterate", "root_between", "root_near"]

T = TypeVar("T")

#: BiCGSTAB divides by two numbers, and stops where either is smaller than this.
BREAKDOWN = 5e-32


def iterate(
    step: Callable[[T], tuple[T, float]], start: T, *, tolerance: float, most: int, name: str, advice: str = ""
) -> T:
    """The first iterate that changed by less than `tolerance`. `step` returns the next one, and the size of the change.

    It gives up after `most` steps, or as soon as a change is not finite.
    """
    current, change = start, math.inf
    for _ in range(most):
        current, change = step(current)
        if change < tolerance:
            return current
        if not math.isfinite(change):
            break
    raise ConvergenceError(name, change, advice)


class Anderson:
    """Anderson (1965) acceleration of x ← x + step(x): mixes the last few iterates so as to cancel their steps."""

    def __init__(self, memory: int) -> None:
        self._memory = memory
        self._targets: list[Array] = []
        self._steps: list[Array] = []

    def advance(self, x: Array, step: Array) -> Array:
        """The next iterate, given the plain step from this one."""
        self._targets = [*self._targets[-self._memory :], (x + step).ravel()]
        self._steps = [*self._steps[-self._memory :], step.ravel()]
        if len(self._steps) == 1:
            return x + step
        weights = least_squares(np.diff(self._steps, axis=0), step.ravel())
        return x + step - matmul(weights, np.diff(self._targets, axis=0)).reshape(x.shape)


def root_near(
    function: Callable[[float], float],
    start: float,
    step: float,
    limits: tuple[float, float],
    name: str,
    close_enough: float = 0.0,
) -> float:
    """The root of an increasing function: stride from `start`, within `limits`, until the sign changes; then Brent.

    A value within `close_enough` of zero counts as zero, which saves chasing the noise of a costly function.
    """

    @cache
    def gap(x: float) -> float:
        value = function(x)
        return 0.0 if abs(value) <= close_enough else value

    near = far = start = min(max(start, limits[0]), limits[1])
    while gap(far) * gap(start) > 0:
        near, far, step = far, min(max(far - math.copysign(step, gap(start)), limits[0]), limits[1]), 1.5 * step
        if near == far:
            break
    return root_between(gap, near, far, name)


def root_between(
    function: Callable[[float], float], low: float, high: float, name: str, tolerance: float = 1e-12
) -> float:
    """A root of a function that changes sign between two points, by Brent's (1973) method.

    scipy's is compiled, with fused multiply-adds on some hosts, and a search that warm-starts remembers every trial.
    """
    previous, best = _Trial(low, function(low)), _Trial(high, function(high))
    if not previous.value * best.value <= 0:
        raise ConvergenceError(name, best.value, "no admissible value meets the target")
    opposite, step, earlier_step = previous, high - low, high - low
    for _ in range(200):
        if (previous.value < 0) != (best.value < 0):
            opposite, step, earlier_step = previous, best.x - previous.x, best.x - previous.x
        if abs(opposite.value) < abs(best.value):
            previous, best, opposite = best, opposite, best
        least, half = tolerance / 2 + 2 * math.ulp(best.x), (opposite.x - best.x) / 2
        if best.value == 0 or abs(half) < least:
            return float(best.x)
        # Interpolate while that gains on the root and its steps keep shrinking. Otherwise bisect.
        promising = abs(earlier_step) > least and abs(best.value) < abs(previous.value)
        guess = _step_to_zero(best, previous, opposite) if promising else math.inf
        trusted = 2 * abs(guess) < min(abs(earlier_step), 3 * abs(half) - least)
        earlier_step, step = (step, guess) if trusted else (half, half)
        x = best.x + (step if abs(step) > least else math.copysign(least, half))
        previous, best = best, _Trial(x, function(x))
        if math.isnan(best.value):
            break
    raise ConvergenceError(name, best.value)


class _Trial(NamedTuple):
    x: float
    value: float


def _step_to_zero(best: _Trial, second: _Trial, third: _Trial) -> float:
    """From `best`, by Newton's form of x as a polynomial in the value: a line, or a parabola through three points."""
    slope = (second.x - best.x) / (second.value - best.value)
    if third.value == second.value:
        return -best.value * slope
    bend = ((third.x - second.x) / (third.value - second.value) - slope) / (third.value - best.value)
    return -best.value * (slope - bend * second.value)


def invariant_distribution(
    advance: Callable[[Array], Array], guess: Array, name: str, tolerance: float = 1e-14
) -> Array:
    """The D = advance(D) of unit mass, for a linear map that conserves mass. `guess` has unit mass too.

    Solves (I − advance + guess·1′) D = guess by BiCGSTAB, which needs hundreds of products where plain iteration on
    a slowly mixing wealth distribution needs ten thousand.
    """
    start = contiguous(guess).ravel()

    def product(mass: Array) -> Array:
        advanced = advance(mass.reshape(guess.shape)).reshape(mass.size)
        _fill_product(mass, advanced, mass.sum(), start, out := np.empty(mass.size))
        return out

    mass, residual = start, math.inf
    for _ in range(8):  # its running residual drifts from the true one, and it can break down: restart
        with np.errstate(all="ignore"):
            attempt = _bicgstab(product, start, mass, tolerance)
            error = np.abs(product(attempt) - start).max()
        if error < 30 * tolerance:
            return attempt.reshape(guess.shape)
        if error < residual:
            mass, residual = attempt, error
        else:
            mass = advance(mass.reshape(guess.shape)).ravel()
    raise ConvergenceError(name, residual)


def _bicgstab(product: Callable[[Array], Array], right: Array, x: Array, tolerance: float) -> Array:
    """Van der Vorst's (1992) iteration for product(x) = right, until it is within `tolerance` or breaks down."""
    dot, x, residual = unchecked_dot(), x.astype(float), right - product(x)
    shadow, direction = residual.copy(), residual.copy()
    rho = dot(shadow, residual)
    for _ in range(1500):
        if not (math.sqrt(dot(residual, residual)) >= tolerance and abs(rho) > BREAKDOWN):
            break
        moved = product(direction)
        if not abs(slope := dot(shadow, moved)) > 0:
            break
        alpha = rho / slope
        _add(x, alpha, direction)
        _add(residual, -alpha, moved)
        if math.sqrt(dot(residual, residual)) < tolerance:
            break
        smoothed = product(residual)
        omega = dot(smoothed, residual) / np.float64(dot(smoothed, smoothed))  # which may be zero
        if not abs(omega) > BREAKDOWN:
            break
        _add(x, omega, residual)
        _add(residual, -omega, smoothed)
        rho, before = dot(shadow, residual), rho
        _turn(direction, residual, (rho / before) * (alpha / omega), omega, moved)
    return x


@kernel
def _add(x: Array, factor: float, y: Array) -> None:
    for i in range(x.size):
        x[i] += factor * y[i]


@kernel
def _turn(direction: Array, residual: Array, beta: float, omega: float, moved: Array) -> None:
    for i in range(direction.size):
        direction[i] = residual[i] + beta * (direction[i] - omega * moved[i])


@kernel
def _fill_product(mass: Array, advanced: Array, total: float, start: Array, out: Array) -> None:
    for i in range(out.size):
        out[i] = mass[i] - advanced[i] + start[i] * total
