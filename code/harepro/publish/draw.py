"""A `Figure` as PDF bytes that depend on no date, host, font folder or matplotlibrc, and as a PNG preview.

Margins come from the widths of the labels. Matplotlib's layout engines would draw everything twice more.
"""

import io
import math
from dataclasses import dataclass, replace
from typing import Any

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Canvas
from matplotlib.lines import Line2D
from PIL import Image

from harepro.publish.curves import LEGEND, Faint
from harepro.publish.figures import Figure, Panel, letter_of
from harepro.publish.marks import PanelArtist, assign_styles, text_width, wrapped
from harepro.publish.pdf_fonts import shared_subsets
from harepro.publish.pdf_numbers import rounded_coordinates
from harepro.publish.shortcuts import PlainAxes, shared_layouts
from harepro.publish.style import FAINT, FONT_SIZE, PAGE_WIDTH, SETTINGS
from harepro.publish.text import to_mathtext

PREVIEW_DPI = 150
# Inches.
LINE, TICK, GAP = 0.14, 0.08, 0.13


@dataclass(frozen=True)
class Margins:
    """Room around each panel, in inches. The label of an axis sits at the outer edge of its margin."""

    left: list[float]  # by column
    right: float
    above: float
    below: float


def draw(figure: Figure) -> tuple[bytes, bytes]:
    """The PDF and the PNG."""
    with matplotlib.rc_context(), shared_layouts():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(SETTINGS)
        canvas, pdf = _compose(figure), io.BytesIO()
        with rounded_coordinates(), shared_subsets():
            canvas.savefig(pdf, format="pdf", metadata={"CreationDate": None, "Creator": None, "Producer": None})
        return pdf.getvalue(), _preview(canvas)


def _preview(canvas: Canvas) -> bytes:
    """Without the alpha channel, which is a quarter of what there is to compress."""
    canvas.set_dpi(PREVIEW_DPI)
    pixels, size = FigureCanvasAgg(canvas).print_to_buffer()
    image, png = Image.frombytes("RGB", size, pixels, "raw", "RGBX"), io.BytesIO()
    image.save(png, format="png", dpi=(PREVIEW_DPI, PREVIEW_DPI), compress_level=2)
    return png.getvalue()


def _compose(figure: Figure) -> Canvas:
    columns = min(figure.columns, len(figure.panels))
    rows = math.ceil(len(figure.panels) / columns)
    width = PAGE_WIDTH if columns > 1 or figure.aspect < 0.6 else 0.7 * PAGE_WIDTH
    canvas = Canvas()
    series = [each for panel in figure.panels for each in panel.series]
    styles = assign_styles(each for each in series if not isinstance(each, Faint))
    rough_width = width / columns - 0.55
    letters = [f"({letter_of(at)}) " for at in range(len(figure.panels))] if len(figure.panels) > 1 else [""]
    panels = [_fitted(*each, rough_width, figure.aspect) for each in zip(figure.panels, letters, strict=True)]
    artists = [PanelArtist(canvas.add_axes(PlainAxes(canvas, (0, 0, 1, 1))), panel, styles) for panel in panels]
    for artist in artists:
        artist.draw(rough_width, rough_width * figure.aspect)

    handles = {label: handle for artist in artists for label, handle in artist.handles.items()}
    if any(isinstance(each, Faint) for each in series):
        handles[LEGEND] = Line2D([], [], color="black", alpha=FAINT)
    legend_columns = _legend_columns(list(handles), width)
    has_legend = len(handles) > 1 or LEGEND in handles
    legend_height = LINE * 1.1 * math.ceil(len(handles) / legend_columns) + 0.06 if has_legend else 0.0
    margins = _margins(artists, columns)
    panel_width = (width - math.fsum(margins.left)) / columns - margins.right
    panel_height = panel_width * figure.aspect
    row_height = margins.above + panel_height + margins.below
    height = rows * row_height + legend_height
    canvas.set_size_inches(width, height)

    for position, artist in enumerate(artists):
        row, column = divmod(position, columns)
        left = math.fsum(margins.left[: column + 1]) + column * (panel_width + margins.right)
        bottom = height - (row + 1) * row_height + margins.below
        artist.axes.set_position((left / width, bottom / height, panel_width / width, panel_height / height))
        _label(artist, margins, column, panel_width, panel_height)
    if legend_height:
        labels = [to_mathtext(label) for label in handles]
        canvas.legend(list(handles.values()), labels, loc="lower center", ncols=legend_columns, borderaxespad=0.1)
    return canvas


def _fitted(panel: Panel, letter: str, width: float, aspect: float) -> Panel:
    """With its letter, and with labels that are too long for it on two lines."""
    return replace(
        panel,
        title=wrapped(letter + panel.title, width + GAP, FONT_SIZE + 0.5),
        x_label=wrapped(panel.x_label, width + 2 * GAP),
        y_label=wrapped(panel.y_label, width * aspect + 0.3),
        right_label=wrapped(panel.right_label, width * aspect + 0.3),
    )


def _label(artist: PanelArtist, margins: Margins, column: int, width: float, height: float) -> None:
    axes, panel = artist.axes, artist.panel
    axes.set_title(to_mathtext(panel.title))
    axes.set_xlabel(to_mathtext(panel.x_label), va="bottom")
    axes.xaxis.set_label_coords(0.5, -(margins.below - 0.07) / height)
    axes.set_ylabel(to_mathtext(panel.y_label), va="top")
    axes.yaxis.set_label_coords(-(margins.left[column] - 0.03) / width, 0.5)
    if artist.right:
        artist.right.set_ylabel(to_mathtext(panel.right_label), va="bottom")
        artist.right.yaxis.set_label_coords(1 + (margins.right - GAP) / width, 0.5)


def _margins(artists: list[PanelArtist], columns: int) -> Margins:
    def beside(axes: Any, label: str) -> float:
        return TICK + _widest_tick(axes.yaxis) + LINE * _lines(label) + 0.05

    def beneath(artist: PanelArtist) -> float:
        names = list(artist.categories["x"])
        ticks = LINE * max(map(_lines, names), default=1)
        if names and artist.axes.get_xticklabels()[0].get_rotation():
            ticks += 0.58 * _widest_tick(artist.axes.xaxis)
        return TICK + ticks + LINE * _lines(artist.panel.x_label) + 0.04

    return Margins(
        left=[max(beside(each.axes, each.panel.y_label) for each in artists[at::columns]) for at in range(columns)],
        right=GAP + max(beside(each.right, each.panel.right_label) if each.right else 0.0 for each in artists),
        above=0.1 + LINE * max(_lines(each.panel.title) for each in artists),
        below=max(map(beneath, artists)),
    )


def _widest_tick(axis: Any) -> float:
    low, high = sorted(axis.get_view_interval())
    places = axis.get_majorticklocs()
    labels = zip(places, axis.get_major_formatter().format_ticks(places), strict=True)
    return max((text_width(text, FONT_SIZE - 0.5) for place, text in labels if low <= place <= high), default=0.0)


def _lines(text: str) -> int:
    return len(text.splitlines())


def _legend_columns(labels: list[str], width: float) -> int:
    """The fewest rows that fit, filled evenly."""
    sizes = [0.57 + text_width(label) for label in labels]
    for rows in range(1, len(labels)):
        if math.fsum(max(sizes[start : start + rows]) for start in range(0, len(sizes), rows)) <= width:
            return math.ceil(len(labels) / rows)
    return 1
