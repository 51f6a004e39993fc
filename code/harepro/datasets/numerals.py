"""Numbers as spreadsheets in any country write them. A spelling that could mean two numbers is refused."""

import math
import re
from collections.abc import Iterable
from typing import Any

MISSING = frozenset({"", ".", "na", "n/a", "#n/a", "nan", "null", "none"})

_BLANKS = str.maketrans({"−": "-", "\u00a0": " ", "\u202f": " ", "’": " ", "'": " "})
_PLAIN = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")


def _grammar(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9][0-9]{{0,2}}(?:[{group} ][0-9]{{3}})+|[0-9]+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][+-]?[0-9]+)?")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


class AmbiguousError(ValueError):
    """Holds a cell that is one number with a decimal point and another with a decimal comma."""


def decimal_mark(cells: Iterable[Any], delimiter: str) -> str:
    """ "." or ",", from the first cell that makes sense in only one way."""
    doubtful = None
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell):
            text = cell.translate(_BLANKS).strip()
            marks = [mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(text)]
            if len(marks) == 1:
                return marks[0]
            if marks and ("," in text or delimiter == ";"):  # semicolons are how decimal-comma countries save
                doubtful = doubtful or cell
    if doubtful:
        raise AmbiguousError(doubtful)
    return "."


def to_number(cell: Any, mark: str) -> float:
    """NaN for a missing value; `ValueError` for what is not a number."""
    if not isinstance(cell, str):
        if cell is None or isinstance(cell, int | float):
            return math.nan if cell is None else float(cell)
        raise ValueError(cell)
    if mark == "." and _PLAIN.fullmatch(cell):
        return float(cell)
    text = cell.translate(_BLANKS).strip()
    if text.lower() in MISSING:
        return math.nan
    if not _GRAMMARS[mark].fullmatch(text):
        raise ValueError(cell)
    return float(re.sub("[ .]" if mark == "," else "[ ,]", "", text).replace(",", "."))
