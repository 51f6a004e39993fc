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

DIGITS = 5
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
        curves.append(Curve(panels[0], labels[0].removeprefix("'"), list(map(_kept, x)), list(map(_kept, y))))
    return curves


def with_baseline(figure: Figure, curves: Sequence[Curve]) -> Figure:
    """`figure` itself if none of its curves has moved."""
    panels = [
        replace(panel, series=[*panel.series, *_faint(panel, [each for each in curves if each.panel == letter_of(at)])])
        for at, panel in enumerate(figure.panels)
    ]
    moved = any(isinstance(each, Faint) for panel in panels for each in panel.series)
    return replace(figure, panels=panels) if moved else figure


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


def _kept(cell: Any) -> float | str | None:
    try:
        number = float(cell)
    except (TypeError, ValueError):
        return to_plain(cell).removeprefix("'") if cell else None
    return float(f"{number:.{DIGITS}g}") if math.isfinite(number) else None


def _all_kept(values: Any) -> list[Any]:
    return list(map(_kept, np.atleast_1d(values).tolist()))


def _like(ours: Any, kept: Sequence[Any]) -> list[Any]:
    """On our axis. None for a category that it does not have."""
    if (array := np.atleast_1d(ours)).dtype.kind == "U":
        return list(map(dict(zip(_all_kept(array), array.tolist(), strict=True)).get, kept))
    return [each if isinstance(each, float) else math.nan for each in kept]
