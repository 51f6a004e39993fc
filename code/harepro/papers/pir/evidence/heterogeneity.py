"""How perceptions differ between people: distributions fitted to each person's mean answer.

The model's types come from the author's own fits of this kind, which are among its parameters.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from harepro.numerics.arrays import Array
from harepro.numerics.portable import hypot, log, logit, normal_pdf, power
from harepro.numerics.rounding import rounded
from harepro.papers.pir.evidence import sce
from harepro.papers.pir.evidence.panels import Column, Frame, require_rows
from harepro.papers.pir.parameters import Parameters

LEAST_TENURE, LEAST_NUMERACY = 3, 2


@dataclass(frozen=True)
class Lognormal:
    """`shift` plus a lognormal, fitted by maximum likelihood to `means`."""

    log_mean: float
    log_sd: float
    shift: float
    #: One for each person.
    means: Array
    #: The person-months behind them.
    rows: int

    def density(self, x: Array) -> Array:
        above = np.where(x > self.shift, x - self.shift, np.inf)
        return normal_pdf((log(above) - self.log_mean) / self.log_sd) / (self.log_sd * above)


def fit_lognormal(values: Column, person: Column, shifted: bool) -> Lognormal:
    """A nearly normal sample pins down the shifted distribution, but not its three parameters one by one."""
    means = values.groupby(person).mean().dropna().to_numpy()
    require_rows(np.unique(means), 4, "a distribution across people")
    shift = float(means.min() - _room_below(means)) if shifted else 0.0
    logs = log(means - shift)
    return Lognormal(float(logs.mean()), float(logs.std()), shift, means, int(values.count()))


@rounded(digits=4, noise=1e-8)
def _room_below(means: Array) -> float:
    """How far the likeliest shift lies below the lowest mean."""
    with np.errstate(all="ignore"):
        return means.min() - scipy.stats.lognorm.fit(means)[1]


def fit_variance(panel: Frame) -> Lognormal:
    rows = sce.employees(panel, LEAST_TENURE, LEAST_NUMERACY)
    return fit_lognormal(rows.real_variance.where(rows.real_variance > 0), rows.person, shifted=False)


def fit_job_risks_and_growth(panel: Frame) -> dict[str, Lognormal]:
    """The logits of the yearly P(u|u) and P(e|e), and expected real wage growth. Needs the full survey."""
    rows = sce.employees(panel, LEAST_TENURE, LEAST_NUMERACY)
    stay_unemployed = power(1 - rows.job_finding_percent / 100, 4)
    stay_employed = 1 - stay_unemployed * rows.job_loss_percent / 100
    chances = {"stay_unemployed": stay_unemployed, "stay_employed": stay_employed}
    values = {name: logit(each.where((each > 0) & (each < 1))) for name, each in chances.items()}
    return {
        name: fit_lognormal(each, rows.person, shifted=True)
        for name, each in (values | {"real_growth": rows.real_growth}).items()
    }


def calibrated_risk(p: Parameters) -> float:
    return hypot(p.permanent_sd, p.transitory_sd)


def unobserved_sd(p: Parameters, variance: Lognormal) -> float:
    """The part of calibrated risk that people do not perceive as risk; zero if they perceive more."""
    return math.sqrt(max(np.square(calibrated_risk(p)) - variance.means.mean(), 0.0))
