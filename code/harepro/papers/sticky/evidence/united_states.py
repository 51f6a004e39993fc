"""Consumption dynamics in US data (section 5.1, Table 2)."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from harepro.datasets.tables import read_table
from harepro.numerics.arrays import Array
from harepro.numerics.portable import log
from harepro.numerics.regressions import kleibergen_paap_p
from harepro.numerics.rounding import rounded, unrounded
from harepro.papers.sticky.model.dynamics import UNITS, Panel
from harepro.papers.sticky.parameters import Parameters
from harepro.support.errors import InputError

FIRST_QUARTER = 4 * 1959  # the authors drop earlier rows before they take lags


@dataclass(frozen=True)
class UnitedStates:
    """Real series per head. Quarters count from the year 0, and NaN is missing."""

    quarters: Array
    #: Of nondurables and services (`nds`), and of nondurables (`nd`).
    log_consumption: dict[str, Array]
    log_income: Array
    #: Net worth over income at an annual rate.
    wealth: Array
    funds_rate: Array
    expectations: Array


def read_us(path: Path) -> UnitedStates:
    flows = ["nconexp", "sconexp", "wagesal", "transfy", "socins", "networth", "ipdefcon", "pop", "fedfunds", "ice"]
    table = read_table(path, ["time", *flows], gaps=True, sheet="Stata").dropna(subset="time")
    table = table[4 * table["time"] > FIRST_QUARTER - 0.5].sort_values("time", kind="stable")
    quarters, raw = np.rint(4 * table["time"].to_numpy()).astype(int), {name: table[name].to_numpy() for name in flows}
    if not quarters.size or (np.diff(quarters) != 1).any():
        raise InputError(f"{path.name} needs one row for each quarter, with time as a decimal year such as 1960.25")
    deflator, income = raw["ipdefcon"] * raw["pop"] / 100, raw["wagesal"] + raw["transfy"] - raw["socins"]
    spending = {"nds": raw["nconexp"] + raw["sconexp"], "nd": raw["nconexp"]}
    if any((each <= 0).any() for each in (deflator, income, *spending.values())):
        raise InputError(f"{path.name} has spending, income, prices or population that are not positive")
    return UnitedStates(
        quarters,
        {key: log(each / deflator) for key, each in spending.items()},
        log(income / deflator),
        raw["networth"] / income,
        raw["fedfunds"],
        raw["ice"],
    )


def lagged(x: Array, lag: int) -> Array:
    return np.append(np.full(lag, np.nan), x)[: x.size]


def change(x: Array, quarters: int = 1) -> Array:
    return x - lagged(x, quarters)


def quarter_number(name: str) -> int:
    return 4 * int(name[:4]) + int(name[5]) - 1


@rounded(digits=7, noise=2e-11, scale=1)
def us_panel(p: Parameters, us: UnitedStates, spending: str) -> Panel:
    """The authors' own choices of instruments, dates and R², which differ from row to row.

    Expectations are surveyed only from 1978, and so the IV rows start then, whatever the nominal sample.
    """
    sample = _Sample(p, us, spending)
    dc, dy, a, forecast, iv = sample.dc, sample.dy, us.wealth, sample.forecast, sample.fit_iv
    hac = {"maxlags": p.us_ols_hac_lags, "use_correction": True}
    plain = sample.fit_ols(dc, lagged(dc, 1), cov_type="HAC", cov_kwds=hac)
    past_growth, past_wealth = lagged(forecast(dc, 2), 1), lagged(forecast(a, 2), 1)
    all_three = {"chi": lagged(dc, 1), "eta": dy, "alpha": lagged(a, 1)}
    return {
        "ols": {"chi": plain.params[1], "chi_se": plain.bse[1], "r2": plain.rsquared_adj, "n": int(plain.nobs)},
        "iv_c": iv({"chi": lagged(dc, 1)}, 3, past_growth),
        "iv_y": iv({"eta": dy}, 2, forecast(dy, 2)),
        "iv_a": iv({"alpha": a}, 3, forecast(a, 2)),
        "iv_all": iv(all_three, 3, past_growth, forecast(dy, 3), past_wealth),
        "memo": {"r2": sample.fit_ols(dc, *sample.instruments(2)).rsquared_adj},
    }


class _Sample:
    """Regressions on those quarters of the nominal sample that have all their series."""

    def __init__(self, p: Parameters, us: UnitedStates, spending: str) -> None:
        c, y, (first, last) = us.log_consumption[spending], us.log_income, (p.us_first_quarter, p.us_last_quarter)
        self.p, self.dc, self.dy, self.ones = p, change(c), change(y), np.ones(c.size)
        self.nominal = (us.quarters >= quarter_number(first)) & (us.quarters <= quarter_number(last))
        self.short = self.dc, self.dy, us.wealth, change(us.funds_rate), us.expectations
        self.long = change(c, 8), change(y, 8)

    def instruments(self, lag: int) -> list[Array]:
        return [lagged(x, k) for x in self.short for k in (lag, lag + 1)] + [lagged(x, lag) for x in self.long]

    def rows(self, *columns: Array) -> Array:
        p, rows = self.p, np.column_stack(columns)
        rows = rows[self.nominal & np.isfinite(rows).all(axis=1)]
        if len(rows) < len(columns) + 5 + max(p.us_ols_hac_lags, p.us_iv_hac_lags):
            raise InputError(
                f"{p.us_first_quarter} to {p.us_last_quarter} has only {len(rows)} quarters with every US series:"
                " widen us_first_quarter and us_last_quarter (consumer expectations start in 1978)"
            )
        return rows

    @unrounded
    def fit_ols(self, dependent: Array, *regressors: Array, **options: Any) -> Any:
        from statsmodels.regression.linear_model import OLS

        rows = self.rows(dependent, self.ones, *regressors)
        return OLS(rows[:, 0], rows[:, 1:]).fit(**options)

    @unrounded
    def forecast(self, x: Array, lag: int) -> Array:
        return np.column_stack([self.ones, *self.instruments(lag)]) @ self.fit_ols(x, *self.instruments(lag)).params

    @unrounded
    def fit_iv(self, regressors: dict[str, Array], lag: int, *forecasts: Array) -> dict[str, float]:
        """Of Δlog C, with instruments from `lag` quarters back. R² is that of the `forecasts`."""
        from linearmodels.iv import IV2SLS, IVGMM

        rows, lags = self.rows(self.dc, *regressors.values(), *self.instruments(lag)), self.p.us_iv_hac_lags
        y, ones, (x, z) = rows[:, 0], np.ones(len(rows)), np.hsplit(rows[:, 1:], [len(regressors)])
        fit = IV2SLS(y, ones, x, z).fit(cov_type="kernel", kernel="bartlett", bandwidth=lags, debiased=False)
        hansen = IVGMM(y, ones, x, z, weight_type="kernel", kernel="bartlett", bandwidth=lags).fit(iter_limit=2).j_stat
        return {
            **{name: fit.params.iloc[place] / UNITS[name] for place, name in enumerate(regressors, 1)},
            **{f"{name}_se": fit.std_errors.iloc[place] / UNITS[name] for place, name in enumerate(regressors, 1)},
            "r2": self.fit_ols(self.dc, *forecasts).rsquared_adj,
            "hansen_j": hansen.stat,
            "hansen_p": hansen.pval,
            "kp_p": kleibergen_paap_p(x[None], z[None], lags).item(),
            "n": len(rows),
        }
