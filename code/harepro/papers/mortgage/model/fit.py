"""How well a stigma fits the bank data: the sum of squared gaps, as shares, over the three bins above 101%.

Standard errors are those of the simulation, by the delta method. They take the data as exact, as the authors do.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from harepro.numerics.arrays import Array
from harepro.papers.mortgage.evidence.bank import BankMoments
from harepro.papers.mortgage.model.moments import BINS, standard_error
from harepro.papers.mortgage.model.runs import Run

FITTED = slice(1, None)


@dataclass(frozen=True)
class Fit:
    """The loss is NaN if a bin is empty."""

    stigma: float
    loss: float
    error: float
    #: What each aggregate path adds to the error of the loss.
    influence: Array

    @property
    def gap(self) -> float:
        """The root mean square, in percent of the payment."""
        return 100 * float(np.sqrt(self.loss / len(BINS[FITTED])))

    def excess_over(self, other: "Fit") -> tuple[float, float]:
        """The difference in loss and its standard error, which common random numbers make small."""
        error = standard_error(self.influence - other.influence) if np.isfinite(self.error + other.error) else np.nan
        return self.loss - other.loss, float(error)


def fit(run: Run, data: BankMoments) -> Fit:
    model = run.moments.income_change
    gaps = (model.percent - data.percent)[FITTED] / 100
    influence = (2 * gaps[:, None] * model.influence[FITTED] / 100).sum(axis=0)
    error = standard_error(influence) if np.isfinite(model.error[FITTED]).all() else np.nan
    return Fit(run.stigma, float(np.square(gaps).sum()), float(error), influence)


def best_of(fits: Iterable[Fit]) -> Fit | None:
    """The first of the best, or None if each has an empty bin."""
    return min((each for each in fits if np.isfinite(each.loss)), key=lambda each: each.loss, default=None)
