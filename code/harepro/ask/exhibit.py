"""A table or figure as it is shown to whoever asked: with its title, its caveats and the baseline."""

import base64
import html
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from harepro.publish import display
from harepro.publish.figures import Figure, each_of
from harepro.publish.tables import Cell, Number, Row, Section, Table
from harepro.publish.text import to_html, to_plain
from harepro.publish.typeset import lay_out

__all__ = ["Exhibit"]


@dataclass(frozen=True, repr=False)
class Exhibit:
    name: str
    title: str
    value: Table | Figure
    #: The paper, the profile and the changes.
    origin: str
    caveats: Sequence[Any]
    _baseline: Mapping[str, float] | None
    _png: bytes | None

    def to_frame(self) -> Any:
        """A pandas DataFrame at full precision: a table's cells, or a row for each point of a figure."""
        return self.value.to_frame()

    def __repr__(self) -> str:
        return f"<{self.name} of {self.origin}{', with caveats' * bool(self.caveats)}>"

    def __str__(self) -> str:
        lines = display.plain_lines(lay_out(self._table)) if isinstance(self.value, Table) else []
        return "\n".join([f"{self.name}: {to_plain(self.title)}", self.origin, *lines, *self._doubts])

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        """For IPython on a terminal."""
        printer.text(str(self) if isinstance(self.value, Table) else repr(self))

    def _repr_html_(self) -> str:
        if self._png is None:
            body = display.table_html(self._table)
        else:
            source, title = base64.b64encode(self._png).decode(), html.escape(to_plain(self.title))
            body = f'<img src="data:image/png;base64,{source}" alt="{title}" style="max-width:min(100%,52em)">'
            body += display.note_html(self.value.note)
        caption = (
            f"<p><b>{to_html(self.title)}</b><br><small>{html.escape(f'{self.name} of {self.origin}')}</small></p>"
        )
        return display.as_html(caption + body + "".join(map(display.note_html, self._doubts)))

    def _repr_png_(self) -> bytes | None:
        return self._png

    @property
    def _doubts(self) -> list[str]:
        return [f"Caveat: {each}." for each in self.caveats]

    @property
    def _table(self) -> Table:
        assert isinstance(self.value, Table)
        whole = not any(each["refused"] for each in self.caveats)
        return self.value if self._baseline is None else beside(self.value, self._baseline, whole)


def has_moved(baseline: float, changed: float) -> bool:
    """By more than the last bits, in which hosts may differ."""
    return not math.isclose(baseline, changed, rel_tol=1e-9, abs_tol=1e-12)


def beside(table: Table, baseline: Mapping[str, float], whole: bool) -> Table:
    """With the baseline and the difference under each row in which a number has moved. Numbers go by their ids.

    Unless the table is `whole`, an empty cell may be a refused number.
    """

    def usual(names: str | Sequence[str]) -> float | None:
        return next((baseline[name] for name in each_of(names) if name in baseline), None)

    def before(cell: Cell) -> Number | None:
        if not isinstance(cell, Number) or (value := usual(cell.id)) is None:
            return None
        # Stars belong to the changed number; a unit belongs to both.
        return Number(value, cell.digits, error=usual(cell.error_id), suffix=cell.suffix * (cell.suffix == "%"))

    def difference(cell: Any, earlier: Number | None) -> Number | None:
        if earlier is None or earlier.value is None or cell.value is None:
            return None
        digits = cell.digits if cell.digits is not None else 0 if isinstance(cell.value, int) else table.digits
        form = f"+z.{digits}f" if isinstance(digits, int) else "+" + digits.lstrip("+")
        return Number(cell.value - earlier.value, form)

    def stacked(row: Row | Section) -> Iterator[Row | Section]:
        if isinstance(row, Section):
            yield row
            return
        pairs: list[tuple[Any, Any]] = [(cell, before(cell)) for cell in row]
        known = [(cell.value, earlier.value) for cell, earlier in pairs if earlier]
        if any(now is None or has_moved(then, now) for now, then in known):
            yield [*row, "changed"]
            yield [*(earlier for _, earlier in pairs), "baseline"]
            yield [*(difference(*pair) for pair in pairs), "difference"]
        else:
            numbers = [cell for cell in row if not isinstance(cell, str | None)]
            yield [*row, "as in the baseline" * (whole and len(known) == len(numbers) > 0)]

    return replace(table, header=[*table.header, ""], rows=[each for row in table.rows for each in stacked(row)])
