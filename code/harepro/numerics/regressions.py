"""Robust OLS and two-stage least squares for many samples at once, with the conventions of Stata's `ivreg2`.

`y` is [sample, observation]; regressors `x` and instruments `z` are [sample, observation, variable]. Every equation
also has a constant, which is not reported. For one sample, statsmodels and linearmodels give the same numbers.
Like theirs, these have the last bits of the host's BLAS: a paper calls them from a `rounded` function.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from harepro.numerics.arrays import Array
from harepro.numerics.rounding import unrounded
from harepro.support.errors import ModelError

__all__ = ["Estimates", "adjusted_r2", "fitted", "hansen_p", "kleibergen_paap_p", "ols", "two_stage"]


@dataclass(frozen=True)
class Estimates:
    """Each is [sample, regressor]."""

    coefficients: Array
    errors: Array


@unrounded
def ols(y: Array, x: Array) -> Estimates:
    """With White's standard errors, scaled by n/(n − k)."""
    plain, n = two_stage(y, x, x), y.shape[1]
    return Estimates(plain.coefficients, plain.errors * np.sqrt(n / (n - x.shape[2] - 1)))


@unrounded
def two_stage(y: Array, x: Array, z: Array) -> Estimates:
    """All of `x` is endogenous. White's standard errors, with no small-sample factor."""
    q, r = _factor(fitted(x, z))
    influence = np.linalg.solve(r, q.mT)
    coefficients = (influence @ y[..., None])[..., 0]
    scores = influence * _residuals(y, x, coefficients)[:, None]
    return Estimates(coefficients, np.sqrt((scores**2).sum(axis=2)))


@unrounded
def fitted(x: Array, z: Array) -> Array:
    """The projection of `x` on `z` and a constant."""
    q = _factor(z)[0]
    return x.mean(axis=1, keepdims=True) + q @ (q.mT @ _centred(x))


@unrounded
def adjusted_r2(y: Array, x: Array) -> Array:
    """Of the OLS regression of `y` on `x`."""
    n, centred = y.shape[1], _centred(y)
    explained = ((_factor(x)[0].mT @ centred[..., None]) ** 2).sum(axis=(1, 2)) / (centred**2).sum(axis=1)
    return 1 - (1 - explained) * (n - 1) / (n - x.shape[2] - 1)


@unrounded
def hansen_p(y: Array, x: Array, z: Array) -> Array:
    """The p-value of Hansen's (1982) J, from two-step GMM weighted by the residuals of `two_stage`."""
    instruments, regressors = _with_constant(_factor(z)[0]), _with_constant(_factor(x)[0])
    residuals = _residuals(y, x, two_stage(y, x, z).coefficients)
    root = np.linalg.cholesky(_long_run_variance(instruments * residuals[..., None], 0))
    moments, slopes = (np.linalg.solve(root, instruments.mT @ each) for each in (residuals[..., None], regressors))
    q = np.linalg.qr(slopes).Q
    statistic = ((moments - q @ (q.mT @ moments)) ** 2).sum(axis=(1, 2))
    return scipy.special.chdtrc(z.shape[2] - x.shape[2], statistic)


@unrounded
def kleibergen_paap_p(x: Array, z: Array, lags: int = 0) -> Array:
    """The p-value of Kleibergen and Paap's (2006) rk LM test that `z` does not identify all of `x`.

    It asks whether the smallest canonical correlation is zero. `lags` is the order of a Bartlett kernel.
    """
    regressors, instruments, k = _factor(x)[0], _factor(z)[0], x.shape[2]
    left, _, right = np.linalg.svd(instruments.mT @ regressors)
    scores = (instruments @ left[..., k - 1 :]) * (regressors @ right.mT[..., k - 1 :])
    total = scores.sum(axis=1)[..., None]
    statistic = (total * np.linalg.solve(_long_run_variance(scores, lags), total)).sum(axis=(1, 2))
    return scipy.special.chdtrc(z.shape[2] - k + 1, statistic)


def _centred(x: Array) -> Array:
    return x - x.mean(axis=1, keepdims=True)


@unrounded
def _with_constant(basis: Array) -> Array:
    return np.concatenate([basis, np.full_like(basis[..., :1], basis.shape[1] ** -0.5)], axis=2)


@unrounded
def _residuals(y: Array, x: Array, coefficients: Array) -> Array:
    return _centred(y - (x @ coefficients[..., None])[..., 0])


@unrounded
def _factor(x: Array) -> tuple[Array, Array]:
    """QR of the centred variables: an orthonormal basis keeps nearly collinear lags from costing digits."""
    if x.shape[1] <= x.shape[2] + 1:
        raise ModelError(f"a regression on {x.shape[2]} variables has only {x.shape[1]} observations")
    q, r = np.linalg.qr(_centred(x))
    if not (np.abs(np.diagonal(r, axis1=1, axis2=2)) > 1e-11 * np.linalg.norm(x, axis=1)).all():
        raise ModelError("the variables of a regression are constant, collinear or not finite")
    return q, r


@unrounded
def _long_run_variance(scores: Array, lags: int) -> Array:
    total = scores.mT @ scores
    for lag in range(1, lags + 1):
        cross = scores[:, lag:].mT @ scores[:, :-lag]
        total += (1 - lag / (lags + 1)) * (cross + cross.mT)
    return total
