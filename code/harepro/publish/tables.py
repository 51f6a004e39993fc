"""Tables as plain values. Text follows the rules of `harepro.publish.figures`."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from harepro.publish.figures import display

__all__ = ["Cell", "Number", "Row", "Section", "Table"]


@dataclass(frozen=True)
class Number:
    """A number with its own format: `digits` is a count of decimals, or a format such as ".1e" or "g"."""

    #: None if there is no such number: the cell then says `otherwise`.
    value: float | None
    digits: int | str | None = None
    _: KW_ONLY
    #: A standard error, printed in parentheses underneath.
    error: float | None = None
    #: Printed after the number, as in "%" or "^{**}".
    suffix: str = ""
    otherwise: str = ""
    #: Its name in results.json, and its standard error's; or several names for the one number.
    id: str | Sequence[str] = ""
    error_id: str | Sequence[str] = ""


#: None is an empty cell.
Cell = str | int | float | Number | None
Row = Sequence[Cell]


@dataclass(frozen=True)
class Section:
    """A heading across the table, above the rows that follow it."""

    title: str


@dataclass(frozen=True, repr=False)
class Table:
    header: Sequence[str]
    rows: Sequence[Row | Section]
    _: KW_ONLY
    #: Decimals of plain floats. The CSV file always has full precision.
    digits: int | str = 2
    #: Headings above the header, as (text, number of columns), from the left.
    spans: Sequence[tuple[str, int]] = ()
    note: str = ""

    def to_frame(self) -> Any:
        """A pandas DataFrame at full precision, as in the table's CSV file. The rows' labels are its index."""
        return display().table_frame(self)

    def __repr__(self) -> str:
        return f"<Table of {len(self.rows)} rows>" if isinstance(self.rows, Sequence) else "<Table>"

    def _repr_html_(self) -> str:
        return display().table_html(self)
