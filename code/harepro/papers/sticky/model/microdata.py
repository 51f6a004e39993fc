"""Statistics of simulated households, gathered as the quarters pass: Table 5's cross sections, and section 5.3."""

import math

import numpy as np

from harepro.numerics import portable
from harepro.numerics.arrays import Array
from harepro.numerics.cross_products import COLLINEAR, CrossProducts
from harepro.numerics.elementary import fill_logs
from harepro.numerics.inequality import quantile
from harepro.papers.sticky.model.draws import Draws
from harepro.papers.sticky.model.economy import History
from harepro.papers.sticky.model.population import Choices
from harepro.papers.sticky.parameters import Parameters
from harepro.support.caveats import NoAnswerError, caveat
from harepro.support.compilation import kernel
from harepro.support.errors import ModelError

LANES = 256
VARIABLES = "acpy"
#: The household panel's regressors, by their coefficients, and its dependent variable.
PANEL = ("chi", "eta", "alpha", "growth")
#: Row of Table 4 -> its coefficients.
REGRESSIONS = {"lag_c": ("chi",), "income": ("eta",), "assets": ("alpha",), "all": ("chi", "eta", "alpha")}


class Survey:
    def __init__(self, p: Parameters, active: bool = True) -> None:
        sections = max((p.periods - p.burn_in) // 10, 2)
        self._sections = range(p.burn_in, p.burn_in + sections * active)
        self._panel = range(p.burn_in + 1, min(p.burn_in + 1 + p.micro_periods * active, p.periods))
        self._panel_size = min(p.micro_households, p.households)
        self._cuts = _cuts(p, self._panel_size, len(self._panel))
        #: [quarter, variable, level or growth, count or sum or sum of squares]
        self._moments = np.zeros((len(self._sections), len(VARIABLES), 2, 3))
        self._logs = np.full((len(VARIABLES) + 1, p.households * active), np.nan)  # the last row is scratch
        self._products = np.zeros((5, 5))
        self._regressors = np.full((3, self._panel_size * active), np.nan)
        self._log_c = self._first_change = np.full(self._panel_size * active, np.nan)

    def wants(self, draws: Draws) -> bool:
        first, end = draws.first_quarter, draws.first_quarter + len(draws.ranks)
        return any(max(first, dates.start) < min(end, dates.stop) for dates in (self._sections, self._panel))

    def observe(self, draws: Draws, choices: Choices, history: History) -> None:
        for q, (c, a) in enumerate(zip(choices.consumption, choices.assets, strict=True)):
            t, p, theta, newborn = draws.first_quarter + q, draws.productivity[q], draws.transitory[q], draws.dead[q]
            growth = portable.log(history.growth[t])
            if t in self._sections:
                self._logs[:, newborn] = np.nan
                moments = self._moments[t - self._sections.start]
                for values, previous, out in zip((a, c, p, p * theta), self._logs[:-1], moments, strict=True):
                    fill_logs(values, self._logs[-1])
                    _add_moments(self._logs[-1], previous, growth, out)
            if t in self._panel:
                size = self._panel_size
                self._extend_panel(t, c[:size], a[:size] / p[:size], theta[:size], newborn[newborn < size], growth)

    def _extend_panel(self, t: int, c: Array, wealth: Array, theta: Array, newborn: Array, growth: float) -> None:
        log_c = np.empty(c.size)
        fill_logs(c, log_c)
        log_c[theta == 0] = log_c[newborn] = np.nan
        change, self._log_c = log_c - self._log_c + growth, log_c
        _add_products(self._regressors, change, self._products)
        self._regressors[0], self._regressors[2] = change, wealth > quantile(wealth, 0.01)
        fill_logs(theta, self._regressors[1])
        self._regressors[1] *= -1
        if t == self._panel.start + 1:
            self._first_change = change
        if t == self._panel.stop - 1:
            # The authors stack the slots end to end, so that each one's last quarter "predicts" the next one's first.
            _add_products(self._regressors, self._first_change[1:], self._products)

    def dispersion(self) -> dict[str, float]:
        """Standard deviations of logs, where they exist: the mean within a quarter, and pooled for growth rates."""
        if not self._moments[:, :, 0, 0].all() or not self._moments[:, :, 1, 0].any(axis=0).all():
            raise ModelError("in some quarter no household has assets or income, so their logs have no dispersion")
        levels, growth = _sd(self._moments[:, :, 0]).mean(axis=0), _sd(self._moments[:, :, 1].sum(axis=0))
        return {
            **{f"micro_sd_log_{name}": value for name, value in zip(VARIABLES, levels, strict=True)},
            **{f"micro_sd_dlog_{name}": value for name, value in zip("acp", growth, strict=False)},
        }

    @property
    def observations(self) -> int:
        return int(self._products[0, 0])

    def regressions(self) -> dict[str, dict[str, float]]:
        """Pooled OLS of Δlog c_{t+1} on Δlog c_t, on −log θ_t, and on being above the first percentile of wealth."""
        for name, (size, message) in self._cuts.items():
            caveat(name, size, message)
        n, products, rows = self.observations, CrossProducts.from_sums(self._products), {}
        for row, names in REGRESSIONS.items():
            fit = products.regress(PANEL.index("growth"), on=[PANEL.index(name) for name in names])
            # Rounding leaves a constant with a tiny variance, which would pass for that of a regressor.
            if n < 6 or products.centred.diagonal().min() < COLLINEAR * n or not fit.slopes.all():
                message = f"the household regressions have {n} observations, too few or too alike to estimate"
                raise NoAnswerError(f"{message}: raise micro_periods, or transitory_variance")
            rows[row] = {**dict(zip(names, fit.slopes, strict=True)), "r2": fit.adjusted_r2}
        return rows


def _cuts(p: Parameters, households: int, quarters: int) -> dict[str, tuple[float, str]]:
    """The sizes of the panel that were set beyond what the simulation has. Their defaults just follow it."""
    return {
        name: (1 - size / asked, f"{name} = {asked} is cut to the {size} that are simulated: raise {limit}")
        for name, size, limit in (
            ("micro_households", households, "households"),
            ("micro_periods", quarters, "periods"),
        )
        if size < (asked := getattr(p, name)) != getattr(Parameters, name)
    }


def _sd(moments: Array) -> Array:
    count, total, squares = np.moveaxis(moments, -1, 0)
    return np.sqrt(np.maximum(squares / count - np.square(total / count), 0))


@kernel
def _add_moments(logs: Array, previous: Array, growth: float, out: Array) -> None:
    """Count, sum and sum of squares of the finite logs, and of their changes. The logs then become `previous`."""
    sums = np.zeros((6, LANES))  # side by side, so that the loop vectorises
    for first in range(0, logs.size, LANES):
        for lane in range(min(LANES, logs.size - first)):
            i = np.uint64(first + lane)
            level, change, previous[i] = logs[i], logs[i] - previous[i] + growth, logs[i]
            _tally(sums, 0, lane, level)
            _tally(sums, 3, lane, change)
    for row in range(6):
        out[row // 3, row % 3] = sums[row].sum()


@kernel(inline=True)
def _tally(sums: Array, row: int, lane: int, value: float) -> None:
    finite = abs(value) < math.inf
    term = value if finite else 0.0
    sums[row, lane] += finite
    sums[row + 1, lane] += term
    sums[row + 2, lane] += term * term


@kernel
def _add_products(x: Array, y: Array, products: Array) -> None:
    """The cross products of (1, x, y) over the observations that are complete."""
    for i in range(y.size):
        if abs(x[0, i] + y[i]) < math.inf:
            row = (1.0, x[0, i], x[1, i], x[2, i], y[i])
            for j in range(5):
                for k in range(5):
                    products[j, k] += row[j] * row[k]
