"""Names and looks that all of the paper's exhibits share."""

from collections.abc import Iterable, Mapping

import numpy as np

from harepro.papers.hafiscal.evidence.targets import NORWAY_IMPC
from harepro.papers.hafiscal.model.effects import Effect
from harepro.papers.hafiscal.model.sampling import Simulated
from harepro.pipeline.results import Results
from harepro.publish.figures import Band, Line, Panel, Points, Series
from harepro.publish.tables import Number

#: Mode -> policy -> effect.
Effects = Mapping[str, Mapping[str, Effect]]

GROUP_NAMES = {"dropout": "Dropout", "highschool": "High school", "college": "College"}
POLICY_NAMES = {"check": "Check", "ui": "UI extension", "tax": "Tax cut"}
MODE_NAMES = {"no_ad": "No feedback", "with_ad": "With feedback", "first_round": "First round only"}
#: The modes in which welfare is measured -> their names in ids.
SETTINGS = {"normal": "normal", "no_ad": "recession", "with_ad": "recession_ad"}
SETTING_NAMES = {"normal": "Normal times", "no_ad": "Recession", "with_ad": "Recession, with feedback"}
QUARTILES = ("poorest", "second", "third", "richest")
DATA = 7
QUARTERS_SHOWN = 12
ERRORS = "Monte Carlo standard errors are in parentheses."
BANDS = "Bands, mostly too thin to see, are ± 2 Monte Carlo standard errors."


def reported(name: str, number: Simulated) -> Results:
    """A simulated number, and its standard error under `name.se`."""
    return {name: number.value, f"{name}.se": number.error}


def each_reported(prefix: str, labels: Iterable[str | int], numbers: Simulated) -> Results:
    return {
        name: value
        for position, label in enumerate(labels)
        for name, value in reported(f"{prefix}{label}", numbers[position]).items()
    }


def by_quarter(prefix: str, path: Simulated) -> Results:
    return each_reported(f"{prefix}.q", range(1, path.value.size + 1), path)


def cell(number: Simulated, digits: int = 4) -> Number:
    return Number(float(number.value), digits, error=float(number.error))


def curve(label: str, path: Simulated, style: int, start: int = 0, dashed: bool | None = None) -> list[Series]:
    """A simulated line with its band."""
    x, value, width = start + np.arange(path.value.size), path.value, 2 * path.error
    return [Line(label, x, value, style=style, dashed=dashed), Band("", x, value - width, value + width, style=style)]


def lottery_panel(models: Mapping[str, Simulated]) -> Panel:
    lines = [each for style, (label, impc) in enumerate(models.items()) for each in curve(label, impc, style)]
    data = Points("Data", np.arange(NORWAY_IMPC.size), NORWAY_IMPC, style=DATA)
    return Panel("Spending of a lottery win", "Year", "Share of the win spent", [*lines, data])


def at_least(low: float, high: float, series: Iterable[Series]) -> tuple[float, float]:
    """The paper's range for an axis, widened if the lines leave it."""
    values = np.concatenate([np.ravel(each.y) for each in series if isinstance(each, Line)])
    return min(low, 1.05 * values.min()), max(high, 1.05 * values.max())
