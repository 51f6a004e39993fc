"""Figures as plain values: what to show, with nothing about how it is drawn.

Text is Unicode, with `_{...}` and `^{...}` for subscripts and superscripts; every other character stands for itself.
Coordinates are numbers, or strings for categories. NaN leaves a gap.
"""

import string
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from pkgutil import resolve_name
from typing import Any

from numpy.typing import ArrayLike, NDArray

__all__ = ["Band", "Bars", "Figure", "Line", "Panel", "Points", "Rule"]

#: A name in results.json, or several names for the same numbers.
Ids = str | Sequence[str]
#: A key for each point; or position -> key, for some of them.
Keys = Sequence[str | int] | NDArray[Any] | Mapping[int, str | int]


def each_of(ids: Ids) -> Sequence[str]:
    return [ids] if isinstance(ids, str) else ids


@dataclass(frozen=True, repr=False)
class Series:
    """Series with the same label share a look and a legend entry. An empty label has no entry.

    `style` picks the look: 0 to 7 in the colour-blind-safe palette (7 is black, for data). Without it, labels take
    the free ones in order.

    An id such as `figure2.ra.t*` puts the points into results.json. The `*` becomes each one's position, or its key.
    """

    label: str
    x: ArrayLike
    _: KW_ONLY
    style: int | None = None
    keys: Keys | None = None
    #: Whether a point may be NaN, and then has no id. Otherwise that is an error.
    gaps: bool = False

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.label!r}>"


@dataclass(frozen=True, repr=False)
class Line(Series):
    y: ArrayLike
    _: KW_ONLY
    #: Each style has a dash pattern of its own, for print in grey; True or False overrides it.
    dashed: bool | None = None
    markers: bool = False
    #: Hold each value until the next, as a distribution function does.
    steps: bool = False
    #: From 0 to 1, a place in an ordered family of curves; replaces `style`.
    shade: float | None = None
    right_axis: bool = False
    id: Ids = ""
    #: Give the ids to the line's heights at these x, as far as it reaches, and not to its points.
    at: Sequence[float] | None = None


@dataclass(frozen=True, repr=False)
class Points(Series):
    y: ArrayLike
    _: KW_ONLY
    #: Half-length of vertical error bars.
    error: ArrayLike | None = None
    id: Ids = ""
    error_id: Ids = ""


@dataclass(frozen=True, repr=False)
class Band(Series):
    low: ArrayLike
    high: ArrayLike
    _: KW_ONLY
    low_id: Ids = ""
    high_id: Ids = ""


@dataclass(frozen=True, repr=False)
class Bars(Series):
    """Bars centred on `x`. The bar series of one panel stand side by side."""

    y: ArrayLike
    _: KW_ONLY
    error: ArrayLike | None = None
    #: Print each height with this many decimals.
    digits: int | None = None
    id: Ids = ""
    error_id: Ids = ""


@dataclass(frozen=True, kw_only=True)
class Rule:
    """A thin reference line across the panel: vertical at `x`, or horizontal at `y`."""

    x: float | None = None
    y: float | None = None
    label: str = ""
    id: Ids = ""

    @property
    def level(self) -> float | None:
        return self.y if self.x is None else self.x


@dataclass(frozen=True, repr=False)
class Panel:
    """Axis labels name the quantity and its unit. The writer adds (a), (b), ... to the titles."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series | Rule]
    _: KW_ONLY
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    right_label: str = ""
    #: A few short lines for the upper right corner.
    remark: str = ""

    def __repr__(self) -> str:
        return f"<Panel {self.title!r}: {self.y_label!r} against {self.x_label!r}>"


@dataclass(frozen=True, repr=False)
class Figure:
    panels: Sequence[Panel]
    _: KW_ONLY
    columns: int = 2
    #: What a reader needs beyond the title; reports print it under the figure.
    note: str = ""
    #: Height over width of each panel.
    aspect: float = 0.75

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each point, as in the figure's CSV file."""
        return display().figure_frame(self)

    def __repr__(self) -> str:
        return f"<Figure of {len(self.panels)} panels>" if isinstance(self.panels, Sequence) else "<Figure>"

    def _repr_png_(self) -> bytes:
        return display().figure_png(self)


def letter_of(position: int) -> str:
    """Of a panel: a to z, and then aa, bb and so on."""
    lap, place = divmod(position, len(string.ascii_lowercase))
    return string.ascii_lowercase[place] * (lap + 1)


def display() -> Any:
    """By name, since an import would put the code that draws into the cache key of every step that lays out."""
    return resolve_name("harepro.publish.display")
