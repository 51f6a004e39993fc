"""From an exhibit to the bytes of its files."""

import importlib
import math
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from harepro.publish.figures import Band, Figure, Rule, Series
from harepro.publish.tables import Table
from harepro.publish.text import csv_bytes, to_plain
from harepro.publish.typeset import Layout, cell_ids, lay_out, table_csv, table_tex
from harepro.support.cache_folder import cache_folder

__all__ = ["Rendered", "render"]


@dataclass(frozen=True)
class Rendered:
    #: Path within a paper's output folder -> content.
    files: dict[str, bytes]
    note: str
    #: A table's formatted cells, for reports. None for a figure.
    layout: Layout | None = None
    #: The row and column of each id in it.
    cells: tuple[tuple[int, int, str], ...] = ()


def render(name: str, exhibit: Table | Figure) -> Rendered:
    if isinstance(exhibit, Table):
        layout = lay_out(exhibit)
        files = {f"tables/{name}.tex": table_tex(layout), f"tables/{name}.csv": table_csv(exhibit)}
        return Rendered(files, exhibit.note, layout, tuple(cell_ids(exhibit)))
    load_matplotlib()
    from harepro.publish.draw import draw

    pdf, png = draw(exhibit)
    files = {f"figures/{name}.pdf": pdf, f"figures/{name}.png": png, f"figures/{name}.csv": figure_csv(exhibit)}
    return Rendered(files, exhibit.note)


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


def figure_csv(figure: Figure) -> bytes:
    """One row for each plotted point. `low` and `high` are the ends of a band or of an error bar."""
    rows: list[list[Any]] = [["panel", "title", "series", "x", "y", "low", "high"]]
    for position, panel in enumerate(figure.panels):
        for series in panel.series:
            names = [chr(ord("a") + position), to_plain(panel.title), to_plain(series.label)]
            if not isinstance(series, Rule):
                rows.extend(names + point for point in _points(series))
            elif series.x or series.y:
                rows.append([*names, *_column([series.x]), *_column([series.y]), None, None])
    return csv_bytes(rows)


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
