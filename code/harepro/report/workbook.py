"""A paper's outputs as one Excel workbook, since Excel garbles the Greek letters of a CSV file in UTF-8."""

import csv
import io
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from harepro.publish.text import to_plain
from harepro.report.view import Chapter
from harepro.support.cache_folder import cache_folder
from harepro.support.files import zip_bytes

LONGEST_SHEET_NAME = 31
WIDEST_COLUMN = 60  # characters
NO_DATE = datetime(1980, 1, 1)

Rows = list[list[Any]]


def workbook(chapter: Chapter) -> bytes:
    """A sheet for each exhibit, after a list of them, and one of the results. The same outputs give the same bytes."""
    from openpyxl import Workbook

    contents: Rows = [
        [chapter.paper.citation or chapter.paper.title],
        *([each] for each in chapter.warnings),
        ["sheet", "title", "note"],
    ]
    results: Rows = [["id", "value"], *map(list, chapter.verdicts.results.items())]
    sheets = {"contents": contents, "results": results}
    for exhibit in chapter.exhibits:
        name = _sheet_name(exhibit["id"], sheets)
        contents.append([name, to_plain(exhibit["title"]), to_plain(exhibit["note"])])
        sheets[name] = _rows(chapter.verdicts.folder / next(file for file in exhibit["files"] if file.endswith(".csv")))
    book, buffer = Workbook(write_only=True), io.BytesIO()
    book.properties.creator, book.properties.created = "harepro", NO_DATE
    with _scratch_in_the_cache():
        for name, rows in sheets.items():
            _fill(book.create_sheet(name), rows)
        book.save(buffer)
    return zip_bytes(dict(_undated(buffer)))


@contextmanager
def _scratch_in_the_cache() -> Iterator[None]:
    """openpyxl writes each sheet to a temporary file, and a read-only container has no /tmp for it."""
    usual, tempfile.tempdir = tempfile.tempdir, str(cache_folder())
    try:
        yield
    finally:
        tempfile.tempdir = usual


def _sheet_name(name: str, taken: dict[str, Rows]) -> str:
    name = re.sub(r"[^\w. -]", "_", name)[:LONGEST_SHEET_NAME]
    return f"{name[:24]} ({len(taken)})" if name.lower() in (*map(str.lower, taken), "history") else name


def _rows(path: Path) -> Rows:
    with path.open(newline="", encoding="utf-8", errors="replace") as file:
        header, *rows = list(csv.reader(file)) or [[]]
    return [list(map(_text, header)), *([_value(cell) for cell in row] for row in rows)]


def _value(cell: str) -> str | float | None:
    """Our CSV files spell a number as Python does. Whatever else looks like one is text."""
    if re.fullmatch(r"-?\d+(\.\d+)?(e[-+]\d+)?", cell) and cell in (repr(float(cell)), f"{float(cell):.0f}"):
        return float(cell)
    return _text(cell) or None


def _text(cell: str) -> str:
    """Without the mark by which the CSV file keeps it from running."""
    return re.sub(r"^'(?=[-=+@\t\r])", "", cell)


def _fill(sheet: Any, rows: Rows) -> None:
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def as_text(text: str) -> Any:
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", text))
        cell.data_type = "s"  # or one that starts with = would be a formula
        return cell

    for place in range(max(map(len, rows))):
        lengths = [len(row[place]) for row in rows if place < len(row) > 1 and isinstance(row[place], str)]
        sheet.column_dimensions[get_column_letter(place + 1)].width = min(max(10, *lengths, 0) + 2, WIDEST_COLUMN)
    for row in rows:
        sheet.append([as_text(cell) if isinstance(cell, str) else cell for cell in row])


def _undated(saved: io.BytesIO) -> Iterator[tuple[str, bytes]]:
    with ZipFile(saved) as archive:
        for name in archive.namelist():
            yield name, re.sub(rb"<dcterms:modified.*?</dcterms:modified>", b"", archive.read(name))
