"""What the exhibits share. A statistic of no households is missing: a gap, an empty cell, and no result."""

import math
from typing import Any

import numpy as np

from harepro.papers.mortgage import steps
from harepro.papers.mortgage.model.moments import BIN_LABELS, BINS, IncomeChange
from harepro.pipeline.declare import later
from harepro.publish.figures import Bars, Panel
from harepro.publish.tables import Number

CHANGE_LABEL, AT_EXIT = "Income change, % of payment", "Loan-to-value ratio at exit"
DATA = 7
Z_95 = 1.96


def known(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def cell(value: float, digits: int, error: float = math.nan, **ids: Any) -> Number:
    return Number(later(known, value), digits, error=later(known, error), **ids)


def bin_cells(bars: Any, error_id: str = "") -> list[Number]:
    """Of the bank data or of a run."""
    ids = [error_id.replace("*", name) for name in BINS]
    return [cell(bars.percent[at], 1, bars.error[at], error_id=id) for at, id in enumerate(ids)]


def counts(by_bin: Any) -> list[int]:
    return [later(int, by_bin[at]) for at in range(len(BINS))]


def stigma_title(stigma: float) -> str:
    return f"Stigma {stigma:g}" if stigma else "No stigma"


def model_bars(label: str, bars: IncomeChange, id: str = "") -> Bars:
    reach = Z_95 * later(np.nan_to_num, bars.error)
    return Bars(label, BIN_LABELS, bars.percent, error=reach, digits=0, id=id, keys=BINS, gaps=True)


def bars_panel(stigma: float, *models: Bars) -> Panel:
    percent, reach = steps.bank_moments().percent, Z_95 * steps.bank_moments().error
    bank = Bars("Bank data", BIN_LABELS, percent, error=reach, digits=0, style=DATA, id="figure7.data.*", keys=BINS)
    return Panel(stigma_title(stigma), AT_EXIT, CHANGE_LABEL, [bank, *models], y_range=later(_extent, models))


def _extent(models: Any) -> tuple[float, float] | None:
    """From 0 to −120, unless a bar needs more."""
    return None if any(np.any((each.y > 0) | (each.y - each.error < -110)) for each in models) else (-120, 0)
