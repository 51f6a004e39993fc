"""The house style of figures."""

from dataclasses import dataclass
from typing import Any

PAGE_WIDTH = 6.5  # inches: the text block of a journal page, so that figures print at their own size
FONT_SIZE = 8.5
GREY = "#6e6e6e"
#: The opacity of the baseline behind a changed run's curves.
FAINT = 0.3


@dataclass(frozen=True)
class Look:
    colour: Any
    dashes: tuple[float, ...]
    marker: str


# Okabe and Ito's colours, without the yellow. Dashes and markers keep the series apart in grey print.
PALETTE = (
    Look("#0072b2", (), "o"),
    Look("#d55e00", (4.5, 1.5), "s"),
    Look("#009e73", (5, 1.3, 1, 1.3), "^"),
    Look("#cc79a7", (1.2, 1.2), "D"),
    Look("#e69f00", (7, 1.8), "v"),
    Look("#56b4e9", (2.5, 1.5), "P"),
    Look("#808080", (4, 1.2, 1, 1.2, 1, 1.2), "X"),
    Look("#000000", (), "o"),
)

SETTINGS: dict[Any, Any] = {
    "font.family": "STIXGeneral",  # ships with matplotlib, so no system font is involved
    "font.size": FONT_SIZE,
    "mathtext.fontset": "stix",
    "mathtext.default": "regular",
    "axes.titlesize": FONT_SIZE + 0.5,
    "axes.titlelocation": "left",
    "axes.titlepad": 5,
    "axes.titley": 1.0,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-9, 9),
    "axes.xmargin": 0.02,
    "lines.linewidth": 1.3,
    "lines.markersize": 3.5,
    "legend.frameon": False,
    "legend.handlelength": 2.6,
    "legend.columnspacing": 1.4,
    "legend.labelspacing": 0.3,
    "pdf.fonttype": 42,
    "pdf.compression": 0,  # zlib's output differs between its implementations
    **{
        f"{axis}tick.{key}": value
        for axis in "xy"
        for key, value in {"labelsize": FONT_SIZE - 0.5, "major.size": 2.5, "major.width": 0.6, "major.pad": 2}.items()
    },
}
