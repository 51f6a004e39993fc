"""Least squares with fixed effects and classical standard errors."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from harepro.papers.pir.panels import require_rows

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Regression", "regress"]


@dataclass(frozen=True)
class Regression:
    coefficients: dict[str, float]
    errors: dict[str, float]
    #: Counts what the effects explain.
    r2: float
    #: Of the complete rows, under their index.
    residuals: pd.Series

    @property
    def observations(self) -> int:
        return len(self.residuals)


def regress(rows: pd.DataFrame, outcome: str, regressors: Sequence[str], effects: Sequence[str] = ()) -> Regression:
    """On the complete rows, with a constant. The first of `effects` is absorbed, so put the one with most levels there.

    Levels seen once stay in, as in Stata's areg. A regressor that does not vary within them is left out.
    """
    import pandas as pd
    from statsmodels.regression.linear_model import OLS

    rows = rows[[outcome, *regressors, *effects]].dropna()
    dummies = [pd.get_dummies(rows[name], prefix=name, drop_first=True, dtype=float) for name in effects[1:]]
    table = pd.concat([rows[[outcome, *regressors]].astype(float), *dummies], axis=1)
    levels = table.groupby(rows[effects[0]] if effects else np.zeros(len(rows)))
    require_rows(rows, levels.ngroups + table.shape[1], f"the regression of {outcome.replace('_', ' ')}")
    within = table - levels.transform("mean")
    residuals, design = within[outcome], within.drop(columns=outcome)
    scale = design.std()
    varying = scale.index[scale > 1e-12 * table[scale.index].abs().max()]
    coefficients, errors = {}, {}
    if len(varying):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*rank-deficient")  # overlapping effects, which do no harm
            # Unit scales keep a cubic in age from drowning a variance of 0.001.
            model = OLS(residuals, design[varying] / scale[varying])
            model.df_resid -= levels.ngroups
            fit = model.fit()
        kept = [name for name in regressors if name in varying]
        coefficients = {name: float(fit.params[name] / scale[name]) for name in kept}
        errors = {name: float(fit.bse[name] / scale[name]) for name in kept}
        residuals = fit.resid
    total = np.sum((table[outcome] - table[outcome].mean()) ** 2)
    return Regression(coefficients, errors, float(1 - np.sum(residuals**2) / total), residuals)
