"""Permanent and transitory wage risk from the SIPP. Residual log wages are a random walk plus noise, so growth has

Var(Δw_i) = π_i + τ_i + τ_{i−1},    Cov(Δw_i, Δw_{i+1}) = −τ_i,

with a permanent variance π_i and a transitory one τ_i for every period i = 1..n.
"""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from harepro.datasets.ranges import require_codes
from harepro.datasets.tables import read_table
from harepro.numerics.arrays import Array, Indices
from harepro.numerics.inequality import quantile
from harepro.numerics.products import convolve
from harepro.papers.pir.evidence.panels import CODES, GROUP, Frame, from_yyyymm
from harepro.support.errors import InputError

#: The names of `GROUP` in the author's files.
GROUP_COLUMNS = ["gender", "educ", "age_5yr"]
GROUP_CODES = {column: list(CODES[name].values()) for column, name in zip(GROUP_COLUMNS, GROUP, strict=True)}
#: Variances this far below the largest are the rounding error of an exact zero, which a fourth root would magnify.
ROUNDING = 1e-13
#: Of the error in the least-squares fit, which leaves none that a float can hold.
HALVINGS = 64


@dataclass(frozen=True)
class WageGrowth:
    #: YYYYMM, YYYYQ or YYYY.
    periods: Indices
    #: By (person, period); NaN where unobserved.
    growth: Array
    #: Each row's codes of `GROUP`.
    groups: Frame


@dataclass(frozen=True)
class Decomposition:
    periods: Indices
    variances: Array
    #: Of each period with the next.
    covariances: Array
    #: π_1..π_n.
    permanent: Array
    #: τ_0..τ_n.
    transitory: Array

    @property
    def sds(self) -> dict[str, Array]:
        """Of periods 1..n."""
        return {"permanent": np.sqrt(self.permanent), "transitory": np.sqrt(self.transitory[1:])}


def read_wage_growth(path: Path) -> WageGrowth:
    """One of the author's matrices, whose growth columns end in their period."""
    table = read_table(path, GROUP_COLUMNS, others=True, gaps=True)
    columns = {int(found[1]): name for name in table if (found := re.search(r"gr(\d{4,6})$", name))}
    if len(columns) < 2:
        raise InputError(f"{path.name} has no growth columns such as lwage_id_shk_gr201304: is it the right file?")
    require_codes(path.name, table, **GROUP_CODES)
    periods = sorted(columns)
    growth = table[[columns[period] for period in periods]].to_numpy()
    return WageGrowth(np.array(periods), growth, table[GROUP_COLUMNS].set_axis(GROUP, axis=1))


def read_volatility(path: Path) -> Frame:
    """The s.d. of 12-month residual wage growth in each group."""
    table = read_table(path, [*GROUP_COLUMNS, "lwage_shk_gr_sd_age_sex"], gaps=True)
    require_codes(path.name, table, **GROUP_CODES)
    return table.set_axis([*GROUP, "volatility"], axis=1).dropna()


def read_individual_volatility(path: Path) -> Array:
    """Each person's mean absolute yearly growth as fitted on observables, without the top tenth."""
    fitted = read_table(path, ["lwage_id_shk_y2y_gr_sq_pr"], gaps=True).iloc[:, 0].dropna().to_numpy()
    return fitted[fitted <= quantile(fitted, 0.9)]


def autocovariances(growth: Array, lag: int) -> Array:
    """Over the rows that have both periods, each period centred on its own mean. Zero without two such rows."""
    present = ~np.isnan(growth)
    centred = np.where(present, growth - np.nansum(growth, axis=0) / np.maximum(present.sum(axis=0), 1), 0.0)
    end = growth.shape[1] - lag
    pairs = (present[:, :end] & present[:, lag:]).sum(axis=0)
    return np.where(pairs > 1, (centred[:, :end] * centred[:, lag:]).sum(axis=0) / np.maximum(pairs - 1, 1), 0.0)


def decompose(wages: WageGrowth) -> Decomposition:
    """The variances whose covariance matrix is nearest the sample's, by non-negative least squares.

    Only π_1 + τ_0 and π_n + τ_n are identified. Each is split equally, as the author's symmetric start splits it.
    """
    variances, covariances = autocovariances(wages.growth, 0), autocovariances(wages.growth, 1)
    permanent, inner = _nearest_variances(variances, covariances)
    permanent[[0, -1]] /= 2
    transitory = np.concatenate([permanent[:1], inner, permanent[-1:]])
    return Decomposition(wages.periods, variances, covariances, permanent, transitory)


def _nearest_variances(variances: Array, covariances: Array) -> tuple[Array, Array]:
    """π_1..π_n, with τ_0 and τ_n counted in the two ends, and τ_1..τ_{n−1}.

    Given τ, each π takes up what is left of its variance, if anything is. Half the remaining loss,
    Σ (τ_i + τ_{i−1} − Var_i)₊² + 2 Σ (τ_i + Cov_i)², has a curvature between 2 and 6, so that a projected gradient step
    of 1/4 at least halves the error. `scipy.optimize.nnls` stops short of the optimum on the monthly matrix.
    """
    inner = np.zeros(covariances.size)
    for _ in range(HALVINGS):
        excess = np.maximum(convolve(inner, [1, 1]) - variances, 0)
        inner = np.maximum(inner - (excess[:-1] + excess[1:] + 2 * (inner + covariances)) / 4, 0)
    permanent, least = variances - convolve(inner, [1, 1]), ROUNDING * variances.max()
    return np.where(permanent > least, permanent, 0.0), np.where(inner > least, inner, 0.0)


def labelled_variances(monthly: Decomposition) -> dict[str, Array]:
    """The author's files put each month's estimates under the next month, and all that uses them inherits that."""
    return {"permanent": np.append(np.nan, monthly.permanent[:-1]), "transitory": monthly.transitory[:-1]}


def annual_risks(monthly: Decomposition) -> Frame:
    """For each month, the variances of the twelve that follow: permanent ones add up, transitory ones average."""
    import pandas as pd

    series = pd.DataFrame(labelled_variances(monthly), pd.Index(from_yyyymm(monthly.periods), name="month"))
    january = series.index % 12 == 0  # the seam between interviews
    series.loc[january] = ((series.shift(1) + series.shift(-1)) / 2).loc[january]
    ahead = series.shift(-1).to_numpy()
    sums = np.lib.stride_tricks.sliding_window_view(ahead, 12, axis=0).sum(axis=2)
    annual = pd.DataFrame(sums / [1, 12], series.index[: len(sums)], series.columns).dropna()
    return annual.assign(total=annual.permanent + annual.transitory).reset_index()


def group_risks(wages: WageGrowth) -> Frame:
    """`annual_risks` of every group of sex, education and age that has more than one row."""
    import pandas as pd

    return pd.concat(
        annual_risks(decompose(WageGrowth(wages.periods, wages.growth[rows.index], rows))).assign(
            **dict(zip(GROUP, codes, strict=True))
        )
        for codes, rows in wages.groups.groupby(GROUP)
        if len(rows) > 1
    )
