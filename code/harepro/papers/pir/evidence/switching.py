"""Markov switching in a person's log perceived variance y. Not in the paper:

y_t = φ y_{t−1} + a + b s_t + σ ε_t,    s_t in {0, 1},    P(0|0) = q,    P(1|1) = p.

This is the proper likelihood. The author's lacks the 1/σ of the normal density, and so has no maximum.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from harepro.numerics.arrays import Array
from harepro.numerics.portable import exp, expit, log
from harepro.numerics.products import matrix_power
from harepro.numerics.rounding import rounded
from harepro.papers.pir.evidence import sce
from harepro.papers.pir.evidence.panels import Frame, require_rows
from harepro.papers.pir.model.household import two_state_transition
from harepro.support.errors import ConvergenceError

LEAST_ANSWERS = 3
#: a, b, log σ and the logits of q, p and φ. There is a worse local maximum at low q and p.
START = (-4.0, 1.0, -0.2, 2.0, 2.0, 0.0)


@dataclass(frozen=True)
class Switching:
    intercept: float
    jump: float
    sd: float
    stay_low: float
    stay_high: float
    persistence: float

    @property
    def risks(self) -> Array:
        """Where perceived risk settles if either state lasts."""
        return exp((self.intercept + self.jump * np.arange(2)) / (2 * (1 - self.persistence)))

    @property
    def yearly_transition(self) -> Array:
        return matrix_power(two_state_transition(self.stay_low, self.stay_high), 12)


@dataclass(frozen=True)
class SwitchingFit:
    estimate: Switching
    log_likelihood: float
    series: int


def answer_series(panel: Frame) -> Array:
    """By (answer, person), padded with NaN. Gaps between a person's months are ignored."""
    rows = sce.employees(panel, least_tenure=6, least_numeracy=3)
    rows = rows[(rows.real_variance > 0) & (sce.is_extract(panel) | (rows.schooling >= 2))]
    rows = rows[rows.groupby("person").month.transform("size") >= LEAST_ANSWERS]
    require_rows(rows, 30, "the Markov-switching model")
    numbered = rows.assign(answer=rows.groupby("person").cumcount())
    return log(numbered.pivot(index="answer", columns="person", values="real_variance").to_numpy())


def log_likelihood(model: Switching, series: Array) -> float:
    """Given each person's first answer, by Hamilton's (1989) filter from the stationary distribution."""
    q, p = model.stay_low, model.stay_high
    high, total = np.full(series.shape[1], (1 - q) / (2 - p - q)), 0.0
    for surprise in (series[1:] - model.persistence * series[:-1] - model.intercept) / model.sd:
        seen = ~np.isnan(surprise)
        if_low, if_high = -np.square(surprise[seen]) / 2, -np.square(surprise[seen] - model.jump / model.sd) / 2
        larger = np.maximum(if_low, if_high)
        joint_low, joint_high = (1 - high[seen]) * exp(if_low - larger), high[seen] * exp(if_high - larger)
        density = joint_low + joint_high
        total += np.sum(log(density / (model.sd * math.sqrt(2 * math.pi))) + larger)
        high[seen] = ((1 - q) * joint_low + p * joint_high) / density
    return float(total)


def original_objective(model: Switching, series: Array) -> float:
    """What the author maximises: no 1/σ, and without each person's last answer. It checks the filter."""
    shortened = np.where(np.isnan(series[1:]), np.nan, series[:-1])
    return log_likelihood(model, shortened) + np.count_nonzero(~np.isnan(shortened[1:])) * log(model.sd)


def fit_switching(series: Array) -> SwitchingFit:
    estimate = _model(_likeliest(series))
    return SwitchingFit(estimate, log_likelihood(estimate, series), series.shape[1])


def _model(x: Array) -> Switching:
    return Switching(float(x[0]), float(x[1]), float(exp(x[2])), *expit(x[3:]).tolist())


@rounded(digits=5, noise=2e-8, scale=1)
def _likeliest(series: Array) -> Array:
    """In the terms of `START`."""
    answers = np.count_nonzero(~np.isnan(series[1:]))
    found = scipy.optimize.minimize(
        lambda x: -log_likelihood(_model(x), series) / answers,
        START,
        method="SLSQP",
        jac="3-point",
        bounds=[(-50, 50), (-50, 50), (-8, 4), *[(-15, 15)] * 3],
        options={"ftol": 1e-14, "maxiter": 500},
    )
    if not found.success:
        raise ConvergenceError("the Markov-switching likelihood", np.abs(found.jac).max())
    return found.x
