"""The regressions of aggregate consumption growth on simulated data (section 5.2; Tables 3, 6, 7 and 8):

    Δlog C_t = constant + χ Δlog C_{t−1} + η Δlog Y_t + α A_{t−1} + error.

The history is cut into samples as long as the US data's, and every statistic is a plain mean over them.
"""

import numpy as np

from harepro.numerics import regressions
from harepro.numerics.arrays import Array
from harepro.numerics.portable import exp, log
from harepro.numerics.rounding import rounded
from harepro.papers.sticky.model.checks import check_windows
from harepro.papers.sticky.model.simulation import Series
from harepro.papers.sticky.parameters import Parameters

#: Row -> statistic -> value.
Panel = dict[str, dict[str, float]]

#: Coefficient -> its regressor and lag.
REGRESSORS = {"chi": ("dc", 1), "eta": ("dy", 0), "alpha": ("a", 1)}
IV_ROWS = {"iv_c": ("chi",), "iv_y": ("eta",), "iv_a": ("alpha",), "iv_all": ("chi", "eta", "alpha")}
INSTRUMENTS = (("dc", 3), ("dc", 4), ("dy", 3), ("dy", 4), ("a", 3), ("a", 4), ("d8c", 3), ("d8y", 3))
#: The units in which the paper prints them.
UNITS = {"chi": 1.0, "eta": 1.0, "alpha": 1e-4, "me_var": 1e-6}


def measurement_errors(p: Parameters, sticky: Series) -> tuple[Array, Array]:
    """The error in log C from the burn-in on, and a second, independent one for every quarter."""
    scale = p.measurement_error_scale * np.diff(sticky.log_level("consumption")[p.burn_in :]).std()
    errors = scale * _normal_draws(p.measurement_error_seed, 2 * p.periods - p.burn_in)
    return errors[: -p.periods], errors[-p.periods :]


def _normal_draws(seed: int, count: int) -> Array:
    """Those of `RandomState(seed).normal`, which the authors use, by its polar method but with our logarithm."""
    generator, draws = np.random.RandomState(seed), np.empty(0)
    while draws.size < count:
        points = 2 * generator.random_sample((count, 2)) - 1
        squares = np.square(points).sum(axis=1, keepdims=True)
        inside = (squares[:, 0] > 0) & (squares[:, 0] < 1)
        points, squares = points[inside], squares[inside]
        draws = np.append(draws, np.sqrt(-2 * log(squares) / squares) * points[:, ::-1])
    return draws[:count]


def data_set(p: Parameters, series: Series, error: Array | float, long_error: Array | float = 0.0) -> dict[str, Array]:
    """One row for each quarter after the burn-in. In the tables, growth over eight quarters has no error."""
    c, y, first = series.log_level("consumption"), series.log_level("income"), p.burn_in + 1
    noisy = c + long_error
    return {
        "dc": np.diff(c[p.burn_in :] + error),
        "dy": np.diff(y[p.burn_in :]),
        "a": series.assets[first:],
        "d8c": noisy[first:] - noisy[first - 8 : -8],
        "d8y": y[first:] - y[first - 8 : -8],
    }


class Windows:
    """Consecutive samples. No lag reaches outside its own."""

    def __init__(self, data: dict[str, Array], length: int, skipped: int, count: int) -> None:
        self._data = {name: rows[skipped:][: count * length].reshape(count, length) for name, rows in data.items()}
        self._length = length

    def lags(self, longest: int, *terms: tuple[str, int]) -> Array:
        """[window, observation, term], for the observations that have `longest` quarters before them."""
        return np.stack([self._data[name][:, longest - lag : self._length - lag] for name, lag in terms], axis=2)


def window_count(p: Parameters) -> int:
    return (p.periods - p.burn_in - 2) // p.window_length


def panel(p: Parameters, series: Series, sticky: Series | None, windows: str = "all") -> Panel:
    """One panel of a table. The sticky run scales the measurement error; without it there is none.

    `windows` is `all`, `first`, or `joined` for one window as long as all of them. They skip the first row.
    """
    error = measurement_errors(p, sticky)[0] if sticky else np.zeros(p.periods - p.burn_in)
    count = window_count(p)
    if windows == "all":
        check_windows(count)
    length = p.window_length * (count if windows == "joined" else 1)
    rows = estimate(Windows(data_set(p, series, error), length, 1, count if windows == "all" else 1))
    if sticky:
        rows["memo"]["me_var"] = error[1:].var(ddof=1) / UNITS["me_var"]
    return rows


def estimate(windows: Windows) -> Panel:
    rows = _fits(windows)
    for row, logs in _log_p_values(windows).items():
        rows[row] |= {name: exp(each) for name, each in logs.items()}
    return rows


@rounded(digits=8, noise=1e-12, scale=10)
def _fits(windows: Windows) -> Panel:
    y, x = windows.lags(1, ("dc", 0))[..., 0], windows.lags(1, REGRESSORS["chi"])
    rows = {"ols": {**_coefficients(("chi",), regressions.ols(y, x)), "r2": regressions.adjusted_r2(y, x)}}
    y, z = windows.lags(4, ("dc", 0))[..., 0], windows.lags(4, *INSTRUMENTS)
    for row, names in IV_ROWS.items():
        x = windows.lags(4, *(REGRESSORS[name] for name in names))
        rows[row] = {
            **_coefficients(names, regressions.two_stage(y, x, z)),
            "r2": regressions.adjusted_r2(y, regressions.fitted(x, z)),
        }
    rows["memo"] = {"r2": regressions.adjusted_r2(y, z)}
    return {row: {name: float(values.mean()) for name, values in each.items()} for row, each in rows.items()}


@rounded(digits=7, noise=5e-12, scale=1)
def _log_p_values(windows: Windows) -> Panel:
    """In logs, because a tiny p-value has fewer sure digits than a large one."""
    y, z, rows = windows.lags(4, ("dc", 0))[..., 0], windows.lags(4, *INSTRUMENTS), {}
    for row, names in IV_ROWS.items():
        x = windows.lags(4, *(REGRESSORS[name] for name in names))
        tests = {"hansen_p": regressions.hansen_p(y, x, z), "kp_p": regressions.kleibergen_paap_p(x, z)}
        rows[row] = {name: log(each.mean()) for name, each in tests.items()}
    return rows


def _coefficients(names: tuple[str, ...], estimates: regressions.Estimates) -> dict[str, Array]:
    return {
        name + suffix: values[:, position] / UNITS[name]
        for position, name in enumerate(names)
        for suffix, values in (("", estimates.coefficients), ("_se", estimates.errors))
    }


@rounded(digits=7, noise=1e-12)
def chi_at_longer_lag(p: Parameters, sticky: Series, extra: int) -> float:
    """χ with all three regressors, when they and the instruments are `extra` quarters older.

    The authors ran this one outside Stata: no row is skipped, and growth over eight quarters has an error too.
    """
    count = (p.periods - p.burn_in - 1) // p.window_length
    check_windows(count)
    windows = Windows(data_set(p, sticky, *measurement_errors(p, sticky)), p.window_length, 0, count)
    x, z = (
        windows.lags(4 + extra, *((name, lag + extra) for name, lag in terms))
        for terms in (REGRESSORS.values(), INSTRUMENTS)
    )
    return float(regressions.two_stage(windows.lags(4 + extra, ("dc", 0))[..., 0], x, z).coefficients[:, 0].mean())
