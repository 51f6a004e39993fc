"""The one reader of input tables. A file as people really save it gives the clean file's numbers, or a clear error."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from harepro.datasets import formats, numerals
from harepro.datasets.formats import Rows
from harepro.support.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["read_table"]

HEADER_SEARCH_ROWS = 50


@dataclass(frozen=True)
class _Cells:
    """A table as found: columns by normalised name, and the place of each row in the file."""

    columns: dict[str, Any]
    row_numbers: Sequence[int]
    delimiter: str = ""


def read_table(
    path: Path | str,
    numbers: Sequence[str] = (),
    *,
    text: Sequence[str] = (),
    optional: Sequence[str] = (),
    others: bool = False,
    gaps: bool | Sequence[str] = False,
    sheet: str | None = None,
    header: bool = True,
    labelled: Sequence[str] = (),
) -> pd.DataFrame:
    """Read CSV, Stata or Excel, or a zip archive of one. Names match whatever their case, spacing and order.

    Args:
        numbers: columns that must be there, returned as float64.
        text: columns that must be there, returned as trimmed strings.
        optional: number columns, returned if they are there. They may have gaps.
        others: also return every other named column as numbers, under its lower-case name.
        gaps: the number columns in which a missing value is NaN and not an error; True for all.
        sheet: the worksheet to look in. Without it, the first that has the columns.
        header: False for a file of just the `numbers` columns, in that order, with no names.
        labelled: the columns to read by their Stata value labels, which is what an export would hold, not by codes.
    """
    import pandas as pd

    path = Path(path)
    asked = {_key(name) for name in (*numbers, *text, *optional)}
    cells = _find(path, [*numbers, *text], lambda name: others or _key(name) in asked, sheet, header, labelled)
    if not len(cells.row_numbers):
        raise InputError(f"{path.name} has no rows of data: is it truncated?")
    numeric = [*numbers, *(name for name in optional if _key(name) in cells.columns)]
    if others:
        taken = {_key(name) for name in (*numeric, *text)}
        numeric += [key for key in cells.columns if key not in taken]
    spelt = (cells.columns[_key(name)] for name in numeric if isinstance(cells.columns[_key(name)], list))
    try:
        mark = numerals.decimal_mark(itertools.chain.from_iterable(spelt), cells.delimiter)
    except numerals.AmbiguousError as error:
        column = next(name for name in numeric if error.args[0] in list(cells.columns[_key(name)]))
        raise InputError(
            f"{path.name}, column {column}: {error.args[0]!r} could have a decimal or a thousands mark:"
            " save the file with commas between fields, decimal points and no thousands marks"
        ) from None
    table: dict[str, Any] = {}
    for name in numeric:
        may_lack = name in optional or (gaps if isinstance(gaps, bool) else name in gaps)
        table[name] = _numbers(path.name, name, cells, mark, may_lack)
    for name in text:
        table[name] = [_text(cell) for cell in cells.columns[_key(name)]]
    return pd.DataFrame(table)


def _key(name: Any) -> str:
    return "_".join(str(name).lower().split())


def _text(cell: Any) -> str:
    """Stata and Excel hold the 2010 of a CSV file as 2010.0, and Stata an empty cell as NaN."""
    if isinstance(cell, float):
        return "" if np.isnan(cell) else str(cell).removesuffix(".0")
    return "" if cell is None else str(cell).strip()


def _stata(
    file: str, content: bytes, required: list[str], needed: Callable[[str], bool], labelled: Sequence[str]
) -> _Cells:
    frame, about = formats.stata_file(file, content, needed)
    columns = {_key(name): frame[name].to_numpy() for name in frame.columns}
    if missing := [name for name in required if _key(name) not in columns]:
        raise _lacking(file, missing, map(_key, about.column_names))
    for name, labels in about.variable_value_labels.items():
        if _key(name) in map(_key, labelled) and _key(name) in columns:
            columns[_key(name)] = [labels.get(code, code) for code in frame[name].tolist()]
    return _Cells(columns, range(1, len(frame) + 1))


def _find(
    path: Path,
    required: list[str],
    needed: Callable[[str], bool],
    sheet: str | None,
    header: bool,
    labelled: Sequence[str],
) -> _Cells:
    content = formats.content_of(path)
    if formats.is_stata(content):
        return _stata(path.name, content, required, needed, labelled)
    candidates: Iterable[tuple[Rows, str]] = (
        ((rows, "") for rows in formats.sheets(path.name, content, sheet))
        if formats.is_workbook(content)
        else formats.splittings(path.name, content)
    )
    wanted = {_key(name) for name in required}
    nearest: list[str] = []
    for rows, delimiter in candidates:
        numbered = enumerate(rows, 1)
        for number, row in itertools.islice(numbered, HEADER_SEARCH_ROWS):
            keys = [_key(cell) for cell in row]
            if header and wanted <= set(keys) and any(keys):
                return _below(path.name, keys, numbered, delimiter, wanted, needed)
            if not header and sum(map(bool, keys)) == len(required) and all(map(_is_number, filter(None, keys))):
                names = iter(map(_key, required))
                body = itertools.chain([(number, row)], numbered)
                return _below(path.name, [key and next(names) for key in keys], body, delimiter, wanted, needed)
            if not any(nearest) or len(wanted.intersection(keys)) > len(wanted.intersection(nearest)):
                nearest = keys
    if not header:
        raise InputError(f"{path.name} should have {len(required)} columns of numbers: {', '.join(required)}")
    raise _lacking(path.name, [name for name in required if _key(name) not in nearest], nearest)


def _is_number(cell: str) -> bool:
    try:
        numerals.to_number(cell.replace(",", ""), ".")
    except ValueError:
        return False
    return True


def _lacking(file: str, missing: list[str], found: Iterable[str]) -> InputError:
    shown = ", ".join(name[:20] for name in itertools.islice(filter(None, found), 8))
    return InputError(f"{file} has no column {', '.join(missing[:8])} (found: {shown}): is it the right file?")


def _below(
    file: str,
    keys: list[str],
    rows: Iterable[tuple[int, list[Any]]],
    delimiter: str,
    wanted: set[str],
    needed: Callable[[str], bool],
) -> _Cells:
    if repeated := next((key for key in keys if key in wanted and keys.count(key) > 1), None):
        raise InputError(f"{file} has two columns called {repeated}: remove or rename one")
    width = max(position for position, key in enumerate(keys) if key) + 1
    positions = {key: position for position, key in enumerate(keys) if key and needed(key)}
    columns: dict[str, list[Any]] = {key: [] for key in positions}
    row_numbers = []
    for number, row in rows:
        if not any(str(cell).strip() for cell in row):
            continue
        if len(row) < width or any(str(cell).strip() for cell in row[len(keys) :]):
            cause = "is the file truncated?" if len(row) < width else "does a value hold an unquoted delimiter?"
            raise InputError(f"{file}, row {number}: {len(row)} fields under {width} headings: {cause}")
        row_numbers.append(number)
        for key, position in positions.items():
            columns[key].append(row[position])
    return _Cells(columns, row_numbers, delimiter)


def _numbers(file: str, name: str, cells: _Cells, mark: str, may_lack: bool) -> np.ndarray:
    column = cells.columns[_key(name)]
    if isinstance(column, np.ndarray) and column.dtype.kind in "fiu":
        values = column.astype(np.float64)
    else:
        values = np.empty(len(column))
        for position, cell in enumerate(column):
            try:
                values[position] = numerals.to_number(cell, mark)
            except ValueError:
                place = f"{file}, row {cells.row_numbers[position]}, column {name}"
                raise InputError(f"{place}: {cell!r} is not a number with the decimal mark {mark!r}") from None
    if (bad := np.flatnonzero(np.isinf(values) if may_lack else ~np.isfinite(values))).size:
        raise InputError(
            f"{file}, row {cells.row_numbers[bad[0]]}, column {name}: a number is needed and there is none"
        )
    return values
