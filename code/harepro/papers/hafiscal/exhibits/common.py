"""Names and looks that all of the paper's exhibits share. A simulated number `ID` has the standard error `ID.se`."""

from collections.abc import Iterable

import numpy as np

from harepro.papers.hafiscal import steps
from harepro.papers.hafiscal.evidence.targets import NORWAY_IMPC
from harepro.papers.hafiscal.model.norway import Moments
from harepro.papers.hafiscal.model.sampling import Simulated
from harepro.papers.hafiscal.parameters import Parameters
from harepro.pipeline.declare import later, result
from harepro.publish.figures import Band, Keys, Line, Panel, Points, Series
from harepro.publish.tables import Number

GROUP_NAMES = {"dropout": "Dropout", "highschool": "High school", "college": "College"}
POLICY_NAMES = {"check": "Check", "ui": "UI extension", "tax": "Tax cut"}
MODE_NAMES = {"no_ad": "No feedback", "with_ad": "With feedback", "first_round": "First round only"}
FEEDBACK = ("no_ad", "with_ad")
#: The modes in which welfare is measured -> their names in ids.
SETTINGS = {"normal": "normal", "no_ad": "recession", "with_ad": "recession_ad"}
SETTING_NAMES = {"normal": "Normal times", "no_ad": "Recession", "with_ad": "Recession, with feedback"}
QUARTILES = ("poorest", "second", "third", "richest")
DATA = 7
QUARTERS_SHOWN = 12
#: Date -> its quarter in ids.
QUARTERS = {t: t + 1 for t in range(QUARTERS_SHOWN)}
LORENZ_AXES = "Percentile of wealth", "Cumulative share of wealth (%)"
ERRORS = "Simulated on our large sample, with Monte Carlo standard errors in parentheses."
BANDS = "Simulated on our large sample; bands are ± 2 Monte Carlo standard errors."


def both_models(p: Parameters) -> dict[str, steps.Model]:
    return {"With the splurge": steps.us(p), "No splurge": steps.no_splurge(p)}


def cell(number: Simulated, *ids: str, digits: int = 4) -> Number:
    return Number(number.value, digits, error=number.error, id=ids, error_id=[f"{id}.se" for id in ids])


def simulated(id: str, number: Simulated, keys: Keys | None = None) -> None:
    """A `result` with its standard error."""
    result(id, number.value, keys=keys)
    result(f"{id}.se", later(_errors, number) if "*" in id else number.error, keys=keys)


def distance(moments: Moments, block: str) -> Simulated:
    """Of the Norwegian model from one block of its targets."""
    return later(Simulated, later(np.sqrt, later(np.square, moments.errors()[block]).sum(axis=1)))


def curve(label: str, path: Simulated, style: int, id: str = "", keys: Keys | None = None) -> list[Series]:
    """A simulated line from 0, with its band."""
    return _with_band(Line(label, later(np.arange, path.value.size), path.value, style=style, id=id, keys=keys), path)


def by_quarter(label: str, path: Simulated, style: int, id: str = "", dashed: bool | None = None) -> list[Series]:
    """The same for the first quarters, from 1."""
    shown = path[:QUARTERS_SHOWN]
    x = 1 + later(np.arange, shown.value.size)
    return _with_band(Line(label, x, shown.value, style=style, dashed=dashed, id=id, keys=QUARTERS), shown)


def _with_band(line: Line, path: Simulated) -> list[Series]:
    if line.id:
        result(f"{line.id}.se", later(_errors, path), keys=line.keys)
    return [line, Band("", line.x, path.value - 2 * path.error, path.value + 2 * path.error, style=line.style)]


def _errors(path: Simulated) -> list[float]:
    """Point by point, so that each has the bits that it has in a cell: numpy sums a lone column in another order."""
    return [path[point].error for point in range(path.value.size)]


def lottery_panel(curves: Iterable[Series]) -> Panel:
    data = Points("Data", np.arange(NORWAY_IMPC.size), NORWAY_IMPC, style=DATA)
    return Panel("Spending of a lottery win", "Year", "Share of the win spent", [*curves, data])
