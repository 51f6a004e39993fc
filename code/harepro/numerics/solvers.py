"""Fixed points and roots. Each raises `ConvergenceError`, under the caller's name for it, if it fails."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
import scipy

from harepro.numerics.arrays import Array
from harepro.support.errors import ConvergenceError

__all__ = ["Anderson", "invariant_distribution", "root_near"]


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
        weights = np.linalg.lstsq(np.diff(self._steps, axis=0).T, step.ravel(), rcond=1e-12)[0]
        return x + step - (weights @ np.diff(self._targets, axis=0)).reshape(x.shape)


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
    if not gap(far) * gap(start) <= 0:
        raise ConvergenceError(name, gap(far), "no admissible value meets the target")
    root, report = scipy.optimize.brentq(gap, near, far, xtol=1e-12, full_output=True, disp=False)
    if not report.converged:
        raise ConvergenceError(name, gap(root))
    return float(root)


def invariant_distribution(
    advance: Callable[[Array], Array], guess: Array, name: str, tolerance: float = 1e-14
) -> Array:
    """The D = advance(D) of unit mass, for a linear map that conserves mass. `guess` has unit mass too.

    Solves (I − advance + guess·1′) D = guess by BiCGSTAB, which needs hundreds of products where plain iteration on
    a slowly mixing wealth distribution needs ten thousand.
    """
    start = guess.ravel()

    def product(mass: Array) -> Array:
        return mass - advance(mass.reshape(guess.shape)).ravel() + start * mass.sum()

    operator = scipy.sparse.linalg.LinearOperator((start.size, start.size), product, dtype=float)
    mass, residual = start, math.inf
    for _ in range(8):  # its running residual drifts from the true one, and it can break down: restart
        with np.errstate(all="ignore"):
            attempt = scipy.sparse.linalg.bicgstab(operator, start, mass, rtol=0, atol=tolerance, maxiter=1500)[0]
            error = np.abs(product(attempt) - start).max()
        if error < 30 * tolerance:
            return attempt.reshape(guess.shape)
        if error < residual:
            mass, residual = attempt, error
        else:
            mass = advance(mass.reshape(guess.shape)).ravel()
    raise ConvergenceError(name, residual)
