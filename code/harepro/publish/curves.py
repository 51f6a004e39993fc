"""A figure's curves, kept small, so that a changed run can show the baseline's faintly behind its own."""

import csv
import io
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from harepro.publish.figures import Bars, Figure, Line, Panel, Points, Series, letter_of
from harepro.publish.text import to_plain

#: A curve keeps one more digit for each of these ratios that its size exceeds its height by.
DIGITS, FLAT = 5, (1e1, 1e2, 1e3, 1e4)
LEGEND = "Faint: at the paper's parameters"
PLOTTED = Line | Points | Bars


class Curve(NamedTuple):
    panel: str
    label: str
    #: Numbers, categories, and None for a gap.
    x: list[Any]
    y: list[Any]


@dataclass(frozen=True, repr=False)
class Faint(Series):
    """The baseline's points, in the look of the series that they stand behind."""

    y: Any
    behind: Line | Points | Bars


def curves_in(figure_csv: bytes, spans: Sequence[Sequence[int]]) -> list[Curve]:
    """`spans` are the first row and the number of rows of each curve, not counting the header."""
    rows = list(csv.reader(io.StringIO(figure_csv.decode(), newline="")))[1:]
    curves = []
    for start, count in spans:
        panels, _, labels, x, y, _, _ = zip(*rows[start : start + count], strict=True)
        curves.append(Curve(panels[0], labels[0].removeprefix("'"), _all_kept(x), _all_kept(y)))
    return curves


def with_baseline(figure: Figure, curves: Sequence[Curve]) -> Figure:
    """`figure` itself if none of its curves has moved."""
    panels = [
        _behind(panel, [each for each in curves if each.panel == letter_of(at)])
        for at, panel in enumerate(figure.panels)
    ]
    moved = any(isinstance(each, Faint) for panel in panels for each in panel.series)
    return replace(figure, panels=panels) if moved else figure


def _behind(panel: Panel, curves: Sequence[Curve]) -> Panel:
    return replace(panel, series=[*panel.series, *(each for each in _faint(panel, curves) if _in_view(each, panel))])


def _in_view(faint: Faint, panel: Panel) -> bool:
    """Else the legend would name a line that cannot be seen. A range that grew to hold it would flatten the others."""
    if not (panel.y_range and isinstance(faint.behind, Line)) or faint.behind.right_axis:
        return True
    y = [value for value in faint.y if isinstance(value, float) and math.isfinite(value)]
    return not y or (min(y) <= max(panel.y_range) and max(y) >= min(panel.y_range))


def _faint(panel: Panel, curves: Sequence[Curve]) -> Iterator[Faint]:
    ours = [each for each in panel.series if isinstance(each, PLOTTED) and np.size(each.x)]
    our_names = _numbered([to_plain(each.label).removeprefix("'") for each in ours])
    named = dict(zip(_numbered([each.label for each in curves]), curves, strict=True))
    for place, (name, series) in enumerate(zip(our_names, ours, strict=True)):
        curve = named.get(name)
        if curve is None and len(ours) == len(curves) and list(named)[place] not in our_names:
            curve = curves[place]  # its label spells a value that has changed
        if curve and (curve.x, curve.y) != (_all_kept(series.x), _all_kept(series.y)):
            points = zip(_like(series.x, curve.x), _like(series.y, curve.y), strict=True)
            if placed := [point for point in points if None not in point]:
                x, y = zip(*placed, strict=True)
                yield Faint("", x, y, series)


def _numbered(labels: Sequence[str]) -> list[tuple[str, int]]:
    return [(label, Counter(labels[:place])[label]) for place, label in enumerate(labels)]


def _read(cell: Any) -> float | str | None:
    try:
        number = float(cell)
    except (TypeError, ValueError):
        return to_plain(cell).removeprefix("'") if cell else None
    return number if math.isfinite(number) else None


def _all_kept(values: Any) -> list[Any]:
    cells = list(map(_read, np.atleast_1d(values).tolist()))
    numbers = [each for each in cells if isinstance(each, float)] or [0.0]
    size, height = max(map(abs, numbers)), max(numbers) - min(numbers)
    digits = DIGITS + sum(0 < height * ratio < size for ratio in FLAT)
    return [float(f"{each:.{digits}g}") if isinstance(each, float) else each for each in cells]


def _like(ours: Any, kept: Sequence[Any]) -> list[Any]:
    """On our axis. None for a category that it does not have."""
    if (array := np.atleast_1d(ours)).dtype.kind == "U":
        return list(map(dict(zip(_all_kept(array), array.tolist(), strict=True)).get, kept))
    return [each if isinstance(each, float) else math.nan for each in kept]
