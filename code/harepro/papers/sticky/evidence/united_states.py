"""The evidence: consumption dynamics in US data (Table 2), and published estimates of habits (Figure 1)."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from harepro.datasets.tables import read_table
from harepro.numerics.arrays import Array
from harepro.numerics.portable import log
from harepro.numerics.regressions import kleibergen_paap_p
from harepro.numerics.rounding import rounded
from harepro.papers.sticky.model.dynamics import UNITS, Panel
from harepro.papers.sticky.parameters import Parameters
from harepro.support.errors import InputError

FIRST_QUARTER = 4 * 1959  # the authors drop earlier rows before they take lags
HABIT_BINS = range(-10, 16)
HABIT_BIN_WIDTH = 0.1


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
    from linearmodels.iv import IV2SLS, IVGMM
    from statsmodels.regression.linear_model import OLS

    c, y, a = us.log_consumption[spending], us.log_income, us.wealth
    dc, dy = change(c), change(y)
    nominal = (us.quarters >= quarter_number(p.us_first_quarter)) & (us.quarters <= quarter_number(p.us_last_quarter))

    def instruments(lag: int) -> list[Array]:
        short = (dc, dy, a, change(us.funds_rate), us.expectations)
        return [lagged(x, k) for x in short for k in (lag, lag + 1)] + [lagged(change(x, 8), lag) for x in (c, y)]

    def sample(*columns: Array) -> Array:
        rows = np.column_stack(columns)
        rows = rows[nominal & np.isfinite(rows).all(axis=1)]
        if len(rows) < len(columns) + 5 + max(p.us_ols_hac_lags, p.us_iv_hac_lags):
            raise InputError(
                f"{p.us_first_quarter} to {p.us_last_quarter} has only {len(rows)} quarters with every US series:"
                " widen us_first_quarter and us_last_quarter (consumer expectations start in 1978)"
            )
        return rows

    def ols(dependent: Array, *regressors: Array) -> OLS:
        rows = sample(dependent, np.ones(c.size), *regressors)
        return OLS(rows[:, 0], rows[:, 1:])

    def forecast(x: Array, lag: int) -> Array:
        return np.column_stack([np.ones(c.size), *instruments(lag)]) @ ols(x, *instruments(lag)).fit().params

    def iv(regressors: dict[str, Array], lag: int, *forecasts: Array) -> dict[str, float]:
        rows, k, lags = sample(dc, *regressors.values(), *instruments(lag)), len(regressors), p.us_iv_hac_lags
        equation = rows[:, 0], np.ones(len(rows)), rows[:, 1 : k + 1], rows[:, k + 1 :]
        fit = IV2SLS(*equation).fit(cov_type="kernel", kernel="bartlett", bandwidth=lags, debiased=False)
        hansen = IVGMM(*equation, weight_type="kernel", kernel="bartlett", bandwidth=lags).fit(iter_limit=2).j_stat
        return {
            **{name: fit.params.iloc[place] / UNITS[name] for place, name in enumerate(regressors, 1)},
            **{f"{name}_se": fit.std_errors.iloc[place] / UNITS[name] for place, name in enumerate(regressors, 1)},
            "r2": ols(dc, *forecasts).fit().rsquared_adj,
            "hansen_j": hansen.stat,
            "hansen_p": hansen.pval,
            "kp_p": kleibergen_paap_p(equation[2][None], equation[3][None], lags).item(),
            "n": len(rows),
        }

    plain = ols(dc, lagged(dc, 1)).fit(cov_type="HAC", cov_kwds={"maxlags": p.us_ols_hac_lags, "use_correction": True})
    past_growth, past_wealth = lagged(forecast(dc, 2), 1), lagged(forecast(a, 2), 1)
    return {
        "ols": {"chi": plain.params[1], "chi_se": plain.bse[1], "r2": plain.rsquared_adj, "n": int(plain.nobs)},
        "iv_c": iv({"chi": lagged(dc, 1)}, 3, past_growth),
        "iv_y": iv({"eta": dy}, 2, forecast(dy, 2)),
        "iv_a": iv({"alpha": a}, 3, forecast(a, 2)),
        "iv_all": iv(
            {"chi": lagged(dc, 1), "eta": dy, "alpha": lagged(a, 1)}, 3, past_growth, forecast(dy, 3), past_wealth
        ),
        "memo": {"r2": ols(dc, *instruments(2)).fit().rsquared_adj},
    }


@dataclass(frozen=True)
class Habits:
    """Estimates of habit persistence that come with a standard error (Havranek, Rusnak and Sokolova 2017)."""

    estimates: dict[str, Array]

    def shown(self, level: str) -> Array:
        values = self.estimates[level]
        return values[(values >= -1) & (values <= 1.5)]

    def counts(self, level: str) -> Array:
        # Many estimates lie on the edge of a bin, where multiplying by 10 would round differently.
        bins = np.floor(self.shown(level) / HABIT_BIN_WIDTH + 0.5).astype(int)
        return np.bincount(bins - HABIT_BINS.start, minlength=len(HABIT_BINS))


def read_habits(path: Path) -> Habits:
    table = read_table(path, ["habit", "se", "micro"], gaps=True).dropna()
    habits = Habits(
        {level: table["habit"][table["micro"] == k].to_numpy() for k, level in enumerate(("macro", "micro"))}
    )
    if not (table["micro"].isin((0, 1)).all() and habits.shown("macro").size and habits.shown("micro").size):
        raise InputError(f"{path.name} needs estimates from -1 to 1.5 with micro = 0 and with micro = 1, and no other")
    return habits
