"""What stands where no number is right: it voids whatever is computed from it, and leaves a gap in an exhibit."""

import dataclasses
import enum
import math
from collections.abc import Callable
from typing import Any

from harepro.pipeline.lazy import parts
from harepro.pipeline.numbers import Numbers, gather
from harepro.pipeline.steps import itself
from harepro.publish.figures import Figure, Panel, Rule, Series
from harepro.publish.tables import Number, Table
from harepro.support.caveats import Caveat, NoAnswerError, refusal


class Void(enum.Enum):
    VOID = "no number is right"


VOID = Void.VOID


class Caller:
    """Makes the calls of one step: its own, and those of its promises."""

    def __init__(self, caveats: list[Caveat], after_refusal: bool) -> None:
        self._caveats, self._wary = caveats, after_refusal

    def __call__(self, function: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        if self._wary and function is gather:
            return gather([each for each in map(_with_gaps, args[0]) if each is not VOID])
        if self._wary and function is itself:
            return _with_gaps(args[0]) if isinstance(args[0], Table | Figure) else args[0]
        if self._wary and _holds_void((args, kwargs)):
            return VOID
        try:
            return function(*args, **kwargs)
        except NoAnswerError as error:
            self._caveats.append(refusal(error))
            self._wary = True
            return VOID


def _holds_void(value: Any) -> bool:
    return value is VOID or any(map(_holds_void, parts(value) or ()))


def _with_gaps(piece: Any) -> Any:
    """An exhibit or a part of one, without what is void; or VOID, if that leaves nothing of it."""
    if piece is VOID or not _holds_void(piece):
        return piece
    if isinstance(piece, Number):
        if piece.value is VOID:
            return None
        return _replaced(piece, error=None, suffix="", digits=None)
    if isinstance(piece, Numbers):
        return VOID if piece.keys is VOID else _replaced(piece, values=VOID if piece.values is VOID else None)
    if isinstance(piece, Series):
        points = getattr(piece, "y", None)
        if isinstance(points, list | tuple) and not all(each is VOID for each in points):
            piece = _replace(piece, y=[math.nan if each is VOID else each for each in points], gaps=True)
        return VOID if _holds_void(piece) else piece
    if isinstance(piece, Panel):
        series = _remaining(piece.series)
        if all(isinstance(each, Rule) for each in series):  # it keeps its place, so that the others keep their letters
            piece, series = _replace(piece, remark="Refused"), []
        return _replaced(_replace(piece, series=series), title="", remark="", x_range=None, y_range=None)
    if isinstance(piece, Figure):
        panels = _remaining(piece.panels)
        return _replaced(_replace(piece, panels=panels), note="") if any(each.series for each in panels) else VOID
    if isinstance(piece, Table):
        return _replaced(_replace(piece, rows=rows), note="") if (rows := _remaining(piece.rows)) else VOID
    if isinstance(piece, list | tuple):  # a row
        return [None if cell is VOID else _with_gaps(cell) for cell in piece]
    return VOID


_replace: Callable[..., Any] = dataclasses.replace


def _remaining(pieces: Any) -> list[Any]:
    return [] if pieces is VOID else [each for each in map(_with_gaps, pieces) if each is not VOID]


def _replaced(piece: Any, **blanks: Any) -> Any:
    """With these blanks for the fields that are void. VOID if it cannot do without another that is."""
    piece = _replace(piece, **{name: blank for name, blank in blanks.items() if _holds_void(getattr(piece, name))})
    return VOID if _holds_void(piece) else piece
