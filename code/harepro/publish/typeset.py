"""A `Table` as a booktabs tabular and as CSV."""

import itertools
import math
import numbers
from collections.abc import Callable, Iterator
from typing import TypedDict

from harepro.publish.figures import each_of
from harepro.publish.tables import Cell, Number, Row, Section, Table
from harepro.publish.text import csv_bytes, to_plain, to_tex
from harepro.support.errors import ModelError

#: What a page with one-inch margins holds in 12-point type. A wide letter counts as two.
PAGE_CHARACTERS, PAGE_ROWS, COLUMN_GAP = 74, 36, 2

#: Only TeX knows the document's fonts, so it does the measuring.
SHRINK_TO_FIT = r"""\begingroup% The tabular, in the largest type in which it fits the page.
\def\harebody{%
TABULAR}%
\def\haretry#1{\ifnum\ifdim\wd0>\linewidth1\fi\ifdim\dimexpr\ht0+\dp0\relax>0.85\textheight1\fi0>0
  \sbox0{#1\setlength\tabcolsep{0.4em}\harebody}\fi}%
\sbox0{\harebody}\haretry{}\haretry\small\haretry\footnotesize\haretry\scriptsize\haretry\tiny
\usebox0\endgroup"""


class Layout(TypedDict):
    """A table with its numbers formatted. A row that is a string is a section heading."""

    alignment: str
    spans: list[tuple[str, int]]
    header: list[str]
    rows: list[list[str] | str]


def lay_out(table: Table) -> Layout:
    entries = _entries(table)
    body = [row for row in entries if not isinstance(row, Section)]
    for row in body:
        if len(row) != len(table.header):
            raise ValueError(f"row {row[0]!r} has {len(row)} cells under {len(table.header)} headings")
    columns = [[row[position] for row in body] for position in range(len(table.header))]
    rows: list[list[str] | str] = []
    for entry in entries:
        if isinstance(entry, Section):
            rows.append(entry.title)
            continue
        rows.append([_printed(cell, table.digits) for cell in entry])
        if errors := _errors(entry):
            rows.append(["" if error is None else f"({_printed(error, table.digits)})" for error in errors])
    return Layout(
        alignment="".join("l" if all(isinstance(cell, str | None) for cell in column) else "r" for column in columns),
        spans=list(table.spans),
        header=list(table.header),
        rows=rows,
    )


def cell_ids(table: Table) -> Iterator[tuple[int, int, str]]:
    """The row and column of the layout in which each id is printed."""
    row = 0
    for entry in _entries(table):
        cells = [] if isinstance(entry, Section) else entry
        for column, cell in enumerate(cells):
            if isinstance(cell, Number):
                for at, names in {row: cell.id, row + 1: () if cell.error is None else cell.error_id}.items():
                    yield from ((at, column, name) for name in each_of(names) if name)
        row += 1 + bool(_errors(cells))


def table_tex(layout: Layout) -> bytes:
    """A tabular to `\\input` into a float; it needs the booktabs package."""
    plain = tabular(layout)
    return f"{SHRINK_TO_FIT.replace('TABULAR', plain) if _may_overflow(layout) else plain}\n".encode()


def tabular(layout: Layout, cell_tex: Callable[[str], str] = to_tex) -> str:
    width = len(layout["header"])
    lines = [rf"\begin{{tabular}}{{{layout['alignment']}}}", r"\toprule", *_span_lines(layout["spans"])]
    lines.append(" & ".join(map(to_tex, layout["header"])) + r" \\")
    for position, row in enumerate(layout["rows"]):
        if position == 0 or isinstance(row, str):
            lines.append(r"\midrule")
        cells = (
            [rf"\multicolumn{{{width}}}{{l}}{{\emph{{{to_tex(row)}}}}}"] if isinstance(row, str) else map(cell_tex, row)
        )
        lines.append(" & ".join(cells) + r" \\")
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}"])


def _may_overflow(layout: Layout) -> bool:
    def room(text: str) -> int:
        plain = to_plain(text)
        return len(plain) + sum(letter.isupper() or letter in "mw%@—" for letter in plain) + COLUMN_GAP

    body = [row for row in (layout["header"], *layout["rows"]) if not isinstance(row, str)]
    columns = iter([max(map(room, column)) for column in zip(*body, strict=True)])
    spanned = sum(max(room(text), sum(itertools.islice(columns, count))) for text, count in layout["spans"])
    widths = [spanned + sum(columns), *(room(row) for row in layout["rows"] if isinstance(row, str))]
    return max(widths) > PAGE_CHARACTERS or len(layout["rows"]) > PAGE_ROWS


def table_csv(table: Table) -> bytes:
    return csv_bytes(table_rows(table))


def table_rows(table: Table) -> list[list[str | float | None]]:
    """One header row and full precision. Sections become a first column, standard errors a row marked `s.e.`."""
    above = [text for text, count in table.spans for _ in range(count)] + [""] * len(table.header)
    header = [to_plain(": ".join(filter(None, pair))) for pair in zip(above, table.header, strict=False)]
    rows: list[list[str | float | None]] = [["section", *header]]
    section = ""
    for row in _entries(table):
        if isinstance(row, Section):
            section = to_plain(row.title)
            continue
        rows.append([section, *map(_stored, row)])
        if errors := _errors(row):
            rows.append([section, f"{_stored(errors[0] or row[0])} (s.e.)", *map(_stored, errors[1:])])
    return rows if has_sections(table) else [row[1:] for row in rows]


def has_sections(table: Table) -> bool:
    return any(isinstance(row, Section) and row.title for row in table.rows)


def _entries(table: Table) -> list[Row | Section]:
    """With text, or nothing, in place of each number that is absent."""

    def shown(cell: Cell) -> Cell:
        return (cell.otherwise or None) if isinstance(cell, Number) and cell.value is None else cell

    return [row if isinstance(row, Section) else [shown(cell) for cell in row] for row in table.rows]


def _span_lines(spans: list[tuple[str, int]]) -> Iterator[str]:
    if spans:
        yield " & ".join(rf"\multicolumn{{{count}}}{{c}}{{{to_tex(text)}}}" for text, count in spans) + r" \\"
    first = 1
    for text, count in spans:
        if text:
            yield rf"\cmidrule(lr){{{first}-{first + count - 1}}}"
        first += count


def _errors(row: Row) -> list[Number | None]:
    """The standard errors under a row, or nothing if it has none."""
    errors = [
        Number(cell.error, cell.digits) if isinstance(cell, Number) and cell.error is not None else None for cell in row
    ]
    return errors if any(errors) else []


def _stored(cell: Cell) -> str | float | None:
    if cell is None or isinstance(cell, str):
        return cell and to_plain(cell)
    value = cell.value if isinstance(cell, Number) else cell
    if value is None or not math.isfinite(value):
        raise ModelError(f"a table would show {value}: the model has no finite answer at these parameters")
    return int(value) if isinstance(value, numbers.Integral) else float(value) + 0.0


def _printed(cell: Cell, default: int | str) -> str:
    if cell is None or isinstance(cell, str):
        return cell or ""
    number = cell if isinstance(cell, Number) else Number(cell)
    value = _stored(number)
    if number.digits is None and isinstance(value, int):
        text = f"{value:,}"
    else:
        digits = default if number.digits is None else number.digits
        text = format(value, f"z.{digits}f" if isinstance(digits, int) else digits)
    mantissa, _, exponent = text.partition("e")
    return (f"{mantissa}×10^{{{int(exponent)}}}" if exponent else text).replace("-", "−") + number.suffix
