"""Spares matplotlib work that leaves no trace in a figure: an artist for every tick, and laying a text out again."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib import transforms
from matplotlib.axes import Axes
from matplotlib.axis import XAxis, YAxis
from matplotlib.text import Text

MOST_TEXTS = 10_000


class _OneTick:
    """Draws all major ticks by moving the first, so they must look alike. None is minor, or on the far side."""

    minorTicks: Any = []  # noqa: RUF012 - never added to

    def draw(self: Any, renderer: Any) -> None:
        places, formatter = self.get_majorticklocs(), self.get_major_formatter()
        labels = formatter.format_ticks(places)
        if formatter.get_offset() or not self.get_visible():  # a power of ten is placed by the labels' boxes
            return super().draw(renderer)  # type: ignore[misc]
        tick, view = self.majorTicks[0], self.get_view_interval()
        parts = [each for each in (tick.gridline, tick.tick1line, tick.label1) if each.get_visible()]
        for place, label in zip(places, labels, strict=True):
            if transforms._interval_contains_close(view, place):  # type: ignore[attr-defined]
                tick.update_position(place)
                tick.label1.set_text(label)
                for part in parts:
                    part.draw(renderer)
        return self.label.draw(renderer)


class _XAxis(_OneTick, XAxis):
    pass


class _YAxis(_OneTick, YAxis):
    pass


class PlainAxes(Axes):
    """With linear scales, and labels whose coordinates are set."""

    def _init_axis(self) -> None:
        self.xaxis, self.yaxis = _XAxis(self, clear=False), _YAxis(self, clear=False)
        for side, spine in self.spines.items():
            spine.register_axis(self.xaxis if side in ("bottom", "top") else self.yaxis)


_lay_out = Text._get_layout  # type: ignore[attr-defined]
_layouts: dict[Any, Any] = {}


@contextmanager
def shared_layouts() -> Iterator[None]:
    """Matplotlib lays a text out whenever it is placed or drawn, since its settings might change. Ours never do."""
    Text._get_layout = _layout  # type: ignore[attr-defined]
    try:
        yield
    finally:
        Text._get_layout = _lay_out  # type: ignore[attr-defined]
        if len(_layouts) > MOST_TEXTS:
            _layouts.clear()


def _layout(text: Any, renderer: Any) -> Any:
    """It is relative to the text's anchor. Fonts are equal if their hashes are."""
    alignment = text.get_ha(), text.get_va(), text.get_rotation(), text.get_rotation_mode()
    key = type(renderer), text.get_figure(root=True).dpi, text.get_text(), hash(text.get_fontproperties()), alignment
    if key not in _layouts:
        _layouts[key] = _lay_out(text, renderer)
    return _layouts[key]
