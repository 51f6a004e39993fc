"""Names and looks that all of the paper's exhibits share."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from harepro.numerics.arrays import Array
from harepro.papers.ikc.model.checks import NAMES as NAMES
from harepro.publish.figures import Line, Panel, Rule

STYLES = {"ha_two": 0, "ha_one": 1, "tabu": 2, "ta": 3, "ra": 4, "zl": 5, "bu": 6, "ha_hi_liq": 8}
DATA = 7
KINDS = ("impact", "cumulative")
AS_PERSISTENT = "Debt is as persistent as spending, whatever debt_persistence is."
SPENT = "Share of the windfall spent"


def listed(keys: Iterable[str]) -> str:
    *others, last = (NAMES[key] for key in keys)
    return f"{', '.join(others)} and {last}" if others else last


def model_line(key: str, x: ArrayLike, y: ArrayLike, label: str = "", **details: Any) -> Line:
    return Line(label or NAMES[key], x, y, style=STYLES[key], **details)


def path(label: str, values: Array, id: str, years: int = 11) -> Line:
    """The first `years`. A label that is a model's key gets that model's name and look."""
    return Line(NAMES.get(label, label), np.arange(years), values[:years], style=STYLES.get(label), id=id)


def over_time(title: str, unit: str, lines: list[Line]) -> Panel:
    return Panel(title, "Year", unit, [Rule(y=0), *lines])
