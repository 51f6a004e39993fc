"""Names and looks that all of the paper's exhibits share."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from harepro.numerics.arrays import Array
from harepro.publish.figures import Line, Panel, Rule

NAMES = {
    "ra": "RA", "ta": "TA", "bu": "BU", "tabu": "TABU", "zl": "ZL",
    "ha_hi_liq": "HA-hi-liq", "ha_one": "HA-one", "ha_two": "HA-two",
}  # fmt: skip
STYLES = {"ha_two": 0, "ha_one": 1, "tabu": 2, "ta": 3, "ra": 4, "zl": 5, "bu": 6, "ha_hi_liq": 8}
DATA = 7


def model_line(model: str, x: ArrayLike, y: ArrayLike, label: str = "") -> Line:
    return Line(label or NAMES[model], x, y, style=STYLES[model])


def over_time(title: str, unit: str, paths: Mapping[str, Array], years: int) -> Panel:
    """The first `years` of each path. A label that is a model's key gets that model's name and look."""
    t = np.arange(years)
    lines = [
        model_line(label, t, path[:years]) if label in NAMES else Line(label, t, path[:years])
        for label, path in paths.items()
    ]
    return Panel(title, "Year", unit, [Rule(y=0), *lines])
