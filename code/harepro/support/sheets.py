"""The small CSV files that describe a paper, as a spreadsheet may have saved them."""

import csv
import io
import math
import re
from collections.abc import Sequence
from pathlib import Path

from harepro.support.encoding import decode
from harepro.support.errors import InputError

WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_sheet(path: Path, required: Sequence[str], numbers: Sequence[str] = ()) -> list[dict[str, str]]:
    """No rows if there is no file. The cells of the columns `numbers` come back as Python spells them, or empty."""
    if not path.is_file():
        for other in path.parent.glob(f"[{path.name[0]}{path.name[0].upper()}]{path.stem[1:]}.*"):
            if other.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls", ".ods") or ".csv" in other.suffixes:
                raise InputError(f"{other} would not be read: save it as a CSV file called {path.name}")
        return []
    if (content := path.read_bytes()).startswith(WORKBOOKS):
        raise InputError(f"{path} is a workbook under another name: save it as CSV")
    text = re.sub(r'\A"?sep=."?\n', "\n", decode(content))
    separator = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t")
    try:
        lines = [(reader.line_num, cells) for row in reader if any(cells := [cell.strip() for cell in row])]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num} of {path} is not CSV: {error}") from None
    header = [name.lower() for name in lines[0][1]] if lines else list(required)
    if lacking := [name for name in required if header.count(name) != 1]:
        raise InputError(f"{path} needs a column called {lacking[0]}: its first line must name {', '.join(required)}")
    rows = {}
    for line, cells in lines[1:]:
        if any(cell for at, cell in enumerate(cells) if not "".join(header[at : at + 1])):
            raise InputError(f"line {line} of {path} has more cells than headings: put text with commas in quotes")
        rows[line] = dict(zip(header, cells + [""] * len(header), strict=False))
        if empty := [name for name in required if not rows[line][name]]:
            raise InputError(f"line {line} of {path} has no {empty[0]}")
    # Semicolons come with decimal commas. Between tabs, only a comma that groups no thousands shows them.
    sign = {";": ",", "\t": r",(?!\d{3}\b)|\b0,"}.get(separator)
    commas = any(sign and re.search(sign, row.get(name, "")) for row in rows.values() for name in numbers)
    for line, row in rows.items():
        for name in filter(row.get, numbers):
            row[name] = _number(row[name], commas, f"line {line} of {path}: the {name}")
    return list(rows.values())


def _number(cell: str, decimal_commas: bool, place: str) -> str:
    """A mark that may group thousands is refused, since a guess could be wrong by a factor of a thousand."""
    plain = cell.replace("−", "-")
    if decimal_commas:
        plain = "" if "." in plain else plain.replace(",", ".")
    if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", plain) and math.isfinite(float(plain)):
        return plain
    raise InputError(f"{place} {cell!r} is not a plain number, such as 1234{',' if decimal_commas else '.'}5")
