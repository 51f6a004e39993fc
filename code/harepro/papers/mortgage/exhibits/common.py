"""What the exhibits share. A statistic of no households is missing: a gap, an empty cell, and no result."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal

import numpy as np

from harepro.numerics.arrays import Array
from harepro.papers.mortgage.evidence.bank import BankMoments
from harepro.papers.mortgage.model.moments import BINS
from harepro.papers.mortgage.model.runs import Run
from harepro.pipeline.results import Results
from harepro.publish.figures import Bars, Panel
from harepro.publish.tables import Cell, Number

BIN_LABELS = ("< 100%", "101–120%", "121–140%", "141%+")
CHANGE_LABEL = "Income change, % of payment"
DATA_STYLE = 7
Z_95 = 1.96


def present(results: Mapping[str, float]) -> Results:
    return {name: value for name, value in results.items() if not math.isnan(value)}


def by_bin(template: str, values: Array) -> Results:
    return present({template.format(name): value for name, value in zip(BINS, values, strict=True)})


def stigma_id(stigma: float) -> str:
    """In hundredths: 0.9 is stigma_090, and 0.825 is stigma_082_5."""
    whole, _, fraction = f"{(100 * Decimal(repr(abs(stigma)))).normalize():f}".partition(".")
    return f"stigma_{whole:0>3}_{fraction}".rstrip("_")


def cell(value: float, digits: int, error: float = math.nan) -> Cell:
    return None if math.isnan(value) else Number(float(value), digits, error=None if math.isnan(error) else error)


def bar_cells(percent: Iterable[float], errors: Iterable[float]) -> list[Cell]:
    return [cell(value, 1, float(error)) for value, error in zip(percent, errors, strict=True)]


def run_title(run: Run) -> str:
    return f"Stigma {run.stigma:g}" if run.stigma else "No stigma"


def bars_panel(title: str, data: BankMoments, models: Mapping[str, Run]) -> Panel:
    """The axis runs from 0 to −120 unless a bar needs more."""
    series = [Bars("Bank data", BIN_LABELS, data.percent, error=Z_95 * data.error, digits=0, style=DATA_STYLE)]
    fits_axis = True
    for label, run in models.items():
        bars = run.moments.income_change
        reach = Z_95 * np.nan_to_num(bars.error)
        series.append(Bars(label, BIN_LABELS, bars.percent, error=reach, digits=0))
        fits_axis &= not np.any((bars.percent > 0) | (bars.percent - reach < -110))
    return Panel(title, "Loan-to-value ratio at exit", CHANGE_LABEL, series, y_range=(-120, 0) if fits_axis else None)
