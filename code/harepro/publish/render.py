"""From an exhibit to the bytes of its files."""

import importlib
import math
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from harepro.publish.curves import PLOTTED, Faint
from harepro.publish.figures import Band, Figure, Rule, Series, letter_of
from harepro.publish.tables import Table
from harepro.publish.text import csv_bytes, to_plain
from harepro.publish.typeset import Layout, cell_ids, lay_out, table_csv, table_tex
from harepro.support.cache_folder import cache_folder

__all__ = ["Rendered", "render"]


@dataclass(frozen=True, repr=False)
class Rendered:
    #: Path within a paper's output folder -> content.
    files: dict[str, bytes]
    note: str
    #: A table's formatted cells, for reports. None for a figure.
    layout: Layout | None = None
    #: The row and column of each id in it.
    cells: tuple[tuple[int, int, str], ...] = ()
    #: Of a figure: the first row and the number of rows of each curve in its CSV file.
    curves: tuple[tuple[int, int], ...] = ()

    def __repr__(self) -> str:
        return f"<Rendered {', '.join(self.files)}>"


def render(name: str, exhibit: Table | Figure) -> Rendered:
    if isinstance(exhibit, Table):
        layout = lay_out(exhibit)
        files = {f"tables/{name}.tex": table_tex(layout), f"tables/{name}.csv": table_csv(exhibit)}
        return Rendered(files, exhibit.note, layout, tuple(cell_ids(exhibit)))
    load_matplotlib()
    from harepro.publish.draw import draw

    (pdf, png), (rows, spans) = draw(exhibit), figure_rows(exhibit)
    files = {f"figures/{name}.pdf": pdf, f"figures/{name}.png": png, f"figures/{name}.csv": csv_bytes(rows)}
    return Rendered(files, exhibit.note, curves=tuple(spans))


def load_matplotlib() -> None:
    """Import matplotlib with a configuration folder of ours and its own fonts only, unless it is loaded already."""
    if "matplotlib" in sys.modules:
        return
    before = dict(os.environ)
    os.environ.update(MPLCONFIGDIR=str(cache_folder() / "matplotlib"), MPL_IGNORE_SYSTEM_FONTS="1")
    try:
        importlib.import_module("matplotlib.font_manager")
    finally:
        os.environ.clear()
        os.environ.update(before)


def figure_rows(figure: Figure) -> tuple[list[list[Any]], list[tuple[int, int]]]:
    """A header and a row for each point; and where each curve lies among those. `low` and `high` end a band or bar."""
    spans = []
    rows: list[list[Any]] = [["panel", "title", "series", "x", "y", "low", "high"]]
    for position, panel in enumerate(figure.panels):
        for series in panel.series:
            names = [letter_of(position), to_plain(panel.title), to_plain(series.label)]
            if isinstance(series, PLOTTED) and np.size(series.x):
                spans.append((len(rows) - 1, int(np.size(series.x))))
            if isinstance(series, Series) and not isinstance(series, Faint):
                rows.extend(names + point for point in _points(series))
            elif isinstance(series, Rule) and (series.x or series.y):
                rows.append([*names, *_column([series.x]), *_column([series.y]), None, None])
    return rows, spans


def _points(series: Series) -> Iterator[list[Any]]:
    x = _column(series.x)
    y, error = getattr(series, "y", None), getattr(series, "error", None)
    ends: tuple[Any, Any] = (None, None)
    if isinstance(series, Band):
        ends = series.low, series.high
    elif y is not None and error is not None:
        ends = np.subtract(y, error), np.add(y, error)
    columns = [[None] * len(x) if values is None else _column(values) for values in (y, *ends)]
    return map(list, zip(x, *columns, strict=True))


def _column(values: Any) -> list[Any]:
    return [
        to_plain(value) if isinstance(value, str) else value + 0 if value is not None and math.isfinite(value) else None
        for value in np.atleast_1d(values).tolist()
    ]
