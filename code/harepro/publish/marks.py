"""Draws one panel's series on matplotlib axes."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from harepro.publish.curves import Faint
from harepro.publish.figures import Band, Bars, Line, Panel, Points, Rule, Series
from harepro.publish.style import FAINT, FONT_SIZE, GREY, PALETTE, Look
from harepro.publish.text import to_mathtext, to_plain


@lru_cache(maxsize=4096)
def text_width(text: str, size: float = FONT_SIZE) -> float:
    """Of the longest line, in inches, under the house style. Subscripts count at full size."""
    font, lines = FontProperties(size=size), to_plain(text).splitlines()
    return max((text_to_path.get_text_width_height_descent(line, font, False)[0] for line in lines), default=0.0) / 72


def wrapped(text: str, room: float, size: float = FONT_SIZE) -> str:
    """`text` on two lines of like length, if one is wider than `room` inches."""
    if "\n" in text or " " not in text or text_width(text, size) <= room:
        return text
    cut = min((at for at, letter in enumerate(text) if letter == " "), key=lambda at: abs(2 * at - len(text)))
    return f"{text[:cut]}\n{text[cut + 1 :]}"


def assign_styles(series: Iterable[Series | Rule]) -> dict[str, int]:
    """A palette position for every label: its own, or the next that is free."""
    unshaded = [each for each in series if isinstance(each, Series) and getattr(each, "shade", None) is None]
    styles = {each.label: each.style for each in unshaded if each.style is not None}
    free = (style for style in range(len(unshaded) + len(PALETTE)) if style not in styles.values())
    for each in unshaded:
        if each.label not in styles:
            styles[each.label] = next(free)
    return styles


class PanelArtist:
    def __init__(self, axes: Axes, panel: Panel, styles: dict[str, int]) -> None:
        self.axes, self.panel, self.styles = axes, panel, styles
        self.right: Any = axes.twinx() if panel.right_label else None
        self.bars = [each for each in panel.series if isinstance(each, Bars)]
        self.categories: dict[str, dict[str, int]] = {"x": {}, "y": {}}
        self.whole_x = True
        #: Label -> what the legend shows for it.
        self.handles: dict[str, Any] = {}

    def draw(self, width: float, height: float) -> None:
        """`width` and `height`, in inches, decide how many ticks fit."""
        for each in self.panel.series:
            if isinstance(each, Faint):
                self._faint(each)
                continue
            handle = self._rule(each) if isinstance(each, Rule) else self._series(each)
            if each.label:
                self.handles.setdefault(each.label, handle)
        self._scale_x(width)
        self._scale_y(height)
        if self.panel.remark:
            text = to_mathtext(self.panel.remark)
            self.axes.text(0.98, 0.97, text, transform=self.axes.transAxes, ha="right", va="top", size=FONT_SIZE - 1)

    def _look(self, series: Series) -> Look:
        style = self.styles.get(series.label, 0) if series.style is None else series.style
        lap, position = divmod(style, len(PALETTE))
        shape = PALETTE[(position + lap) % len(PALETTE)]
        return Look(PALETTE[position].colour, shape.dashes, shape.marker)

    def _faint(self, faint: Faint) -> None:
        ours, look, x = faint.behind, self._look(faint.behind), self._positions("x", faint.x)
        if isinstance(ours, Line):
            self._line(replace(ours, y=faint.y), x, look).set(alpha=FAINT, zorder=1.5)
        elif isinstance(ours, Points):
            y = self._positions("y", faint.y)
            self.axes.plot(x, y, linestyle="", marker=look.marker, color=look.colour, alpha=FAINT, zorder=1.5)
        else:  # in outline, since a taller bar would hide it
            corners = _corners(*self._slots(ours, x), np.asarray(faint.y, dtype=float))
            outlines = PolyCollection(corners, facecolors="none", edgecolors="black", alpha=1.5 * FAINT, linewidths=0.6)
            self.axes.add_collection(outlines)

    def _series(self, series: Series) -> Any:
        look, x = self._look(series), self._positions("x", series.x)
        self.whole_x &= bool(np.all(x == np.round(x)))
        match series:
            case Line():
                return self._line(series, x, look)
            case Points():
                return self._points(series, x, look)
            case Bars():
                return self._bars(series, x, look)
            case Band():
                return self.axes.fill_between(x, series.low, series.high, color=look.colour, alpha=0.15, linewidth=0)
        raise TypeError(f"cannot draw a {type(series).__name__}")

    def _line(self, line: Line, x: Any, look: Look) -> Any:
        colour, dashes = look.colour, look.dashes
        if line.shade is not None:
            colour, dashes = colormaps["viridis"](0.85 * line.shade), ()
        if line.dashed is not None:
            dashes = PALETTE[1].dashes if line.dashed else ()
        return (self.right if line.right_axis else self.axes).plot(
            x,
            self._positions("y", line.y),
            color=colour,
            linestyle=(0, dashes) if dashes else "-",
            marker=look.marker if line.markers else "",
            drawstyle="steps-post" if line.steps else "default",
        )[0]

    def _points(self, points: Points, x: Any, look: Look) -> Any:
        y = self._positions("y", points.y)
        if points.error is not None:
            self.axes.errorbar(x, y, points.error, fmt="none", ecolor=look.colour, elinewidth=0.7, capsize=1.5)
        # Only the first of several marker series is filled, so that coinciding ones stay visible.
        first = next(each for each in self.panel.series if isinstance(each, Points)) is points
        face = look.colour if first else "none"
        return self.axes.plot(
            x, y, linestyle="", marker=look.marker, color=look.colour, mfc=face, ms=3.5 if first else 5, zorder=3
        )[0]

    def _slots(self, bars: Bars, x: Any) -> tuple[Any, float]:
        """The bars' centres, and their width."""
        slot = (np.diff(np.sort(x)).min() if x.size > 1 else 1.0) * 0.85 / len(self.bars)
        place = next(position for position, each in enumerate(self.bars) if each is bars)
        return x + slot * (place - (len(self.bars) - 1) / 2), slot

    def _bars(self, bars: Bars, x: Any, look: Look) -> Any:
        (centres, slot), heights = self._slots(bars, x), np.asarray(bars.y, dtype=float)
        colour = "#555555" if look.colour == PALETTE[-1].colour else look.colour
        # One collection draws ten times faster than a patch for each bar.
        drawn = PolyCollection(_corners(centres, slot, heights), facecolors=colour, linewidths=0)
        drawn.sticky_edges.y.append(0)
        self.axes.add_collection(drawn)
        if bars.error is not None:
            self.axes.errorbar(centres, heights, bars.error, fmt="none", ecolor="black", elinewidth=0.7, capsize=1.5)
        if bars.digits is not None:
            self._print_heights(
                centres, heights, np.broadcast_to(0 if bars.error is None else bars.error, x.shape), bars.digits
            )
        return drawn

    def _print_heights(self, centres: Any, heights: Any, errors: Any, digits: int) -> None:
        self.axes.set_ymargin(0.1)
        for at, top, error in zip(centres, heights, errors, strict=True):
            if np.isfinite(top):
                side = 1 if top >= 0 else -1
                self.axes.annotate(
                    f"{top:z.{digits}f}".replace("-", "−"), (at, top + side * error), (0, 1.5 * side),
                    textcoords="offset points", ha="center", va="bottom" if side > 0 else "top", size=FONT_SIZE - 2,
                )  # fmt: skip

    def _rule(self, rule: Rule) -> Any:
        look: dict[str, Any] = {"color": GREY, "linewidth": 0.6, "zorder": 1}
        look["linestyle"] = "-" if not (rule.x or rule.y or rule.label) else (0, (3, 2))
        return self.axes.axhline(rule.y or 0.0, **look) if rule.x is None else self.axes.axvline(rule.x, **look)

    def _positions(self, axis: str, values: ArrayLike) -> Any:
        array = np.atleast_1d(values)
        if array.dtype.kind != "U":
            return array.astype(float)
        known = self.categories[axis]
        return np.array([known.setdefault(str(name), len(known)) for name in array], dtype=float)

    def _scale_x(self, width: float) -> None:
        if names := list(self.categories["x"]):
            slanted: dict[str, Any] = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"}
            crowded = (max(text_width(name, FONT_SIZE - 0.5) for name in names) + 0.04) * (len(names) + 0.2) > width
            self.axes.set_xticks(range(len(names)), map(to_mathtext, names), **(slanted if crowded else {}))
            self.axes.set_xlim(-0.6, len(names) - 0.4)
        else:
            self.axes.xaxis.set_major_locator(_locator(width * 2.2, integer=self.whole_x))
        if self.panel.x_range:
            self.axes.set_xlim(self.panel.x_range)

    def _scale_y(self, height: float) -> None:
        if names := list(self.categories["y"]):
            self.axes.set_yticks(range(len(names)), map(to_mathtext, names))
            self.axes.set_ylim(len(names) - 0.5, -0.5)
            self.axes.grid(axis="y", color="#e4e4e4", linewidth=0.6)
        else:
            self.axes.yaxis.set_major_locator(_locator(height * 3.8))
        if self.panel.y_range:
            self.axes.set_ylim(self.panel.y_range)
        if self.right:
            self.right.spines["right"].set_visible(True)
            self.right.yaxis.set_major_locator(_locator(height * 3.8))


def _corners(centres: Any, width: float, heights: Any) -> list[list[tuple[float, float]]]:
    return [
        [(at - width / 2, 0), (at - width / 2, top), (at + width / 2, top), (at + width / 2, 0)]
        for at, top in zip(centres, heights, strict=True)
        if np.isfinite(top)
    ]


class _Ticks(MaxNLocator):
    def tick_values(self, vmin: float, vmax: float) -> Any:
        """Steps come from the C library's `pow`, whose last bit must choose neither the step nor the last tick."""
        slack, decimals = (vmax - vmin) * 1.2345e-7, 5 - Decimal(float(vmax - vmin)).adjusted()
        return np.array([round(float(tick), decimals) for tick in super().tick_values(vmin + slack, vmax - slack)])


def _locator(room: float, integer: bool = False) -> MaxNLocator:
    return _Ticks(min(max(round(room), 4), 8), steps=[1, 2, 5, 10], min_n_ticks=3, integer=integer)
