"""Least squares with fixed effects and classical standard errors."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from harepro.numerics.arrays import Array
from harepro.numerics.cross_products import CrossProducts
from harepro.numerics.products import matmul
from harepro.numerics.rounding import rounded
from harepro.papers.pir.evidence.panels import Column, Frame, require_rows


@dataclass(frozen=True)
class Regression:
    coefficients: dict[str, float]
    errors: dict[str, float]
    #: Counts what the effects explain.
    r2: float
    #: Of the complete rows, under their index.
    residuals: Column

    @property
    def observations(self) -> int:
        return len(self.residuals)


def regress(rows: Frame, outcome: str, regressors: Sequence[str], effects: Sequence[str] = ()) -> Regression:
    """On the complete rows, with a constant. The first of `effects` is absorbed, so put the one with most levels there.

    Levels seen once stay in, as in Stata's areg. A regressor that does not vary within them is left out.
    """
    import pandas as pd

    rows = rows[[outcome, *regressors, *effects]].dropna()
    dummies = [pd.get_dummies(rows[name], prefix=name, drop_first=True, dtype=float) for name in effects[1:]]
    table = pd.concat([rows[[outcome, *regressors]].astype(float), *dummies], axis=1)
    levels = table.groupby(rows[effects[0]] if effects else np.zeros(len(rows)))
    require_rows(rows, levels.ngroups + table.shape[1], f"the regression of {outcome.replace('_', ' ')}")
    within = table - levels.transform("mean")
    spread = within.std()
    varying = [name for name in table.columns[1:] if spread[name] > 1e-12 * table[name].abs().max()]
    # Residuals are too many to round, and feed other steps: they come from the normal equations, in our arithmetic.
    y, variables = within[outcome], within[[outcome, *varying]].to_numpy().T
    slopes = CrossProducts.of(variables).regress(0, on=range(1, len(variables))).slopes
    residuals = y - matmul(slopes, variables[1:])
    design = within[varying].loc[:, slopes != 0]  # without the effects that others overlap
    coefficients, errors = _estimates(y, design, regressors, levels.ngroups) if slopes.any() else ({}, {})
    total = np.sum(np.square(table[outcome] - table[outcome].mean()))
    return Regression(coefficients, errors, float(1 - np.sum(np.square(residuals)) / total), residuals)


@rounded(digits=7, noise=1e-12)
def _estimates(
    y: Column, design: Frame, reported: Sequence[str], absorbed: int
) -> tuple[dict[str, float], dict[str, float]]:
    """Coefficients and standard errors."""
    from statsmodels.regression.linear_model import OLS

    scale = design.std()
    model = OLS(y, design / scale)
    model.df_resid -= absorbed
    fit, kept = model.fit(), [name for name in reported if name in design]
    return (fit.params / scale)[kept].to_dict(), (fit.bse / scale)[kept].to_dict()


@rounded(digits=9, noise=1e-14, scale=1)
def quartic(x: ArrayLike, y: ArrayLike, at: Array) -> Array:
    """The polynomial of degree four that fits best, `at` these points."""
    return np.polynomial.Polynomial.fit(np.asarray(x), np.asarray(y), 4)(at)
