"""Opens a file by what it holds, whatever it is called: delimited text, Stata, Excel, or a zip archive of one."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import Any

from harepro.support.encoding import decode
from harepro.support.errors import InputError
from harepro.support.sheets import WORKBOOKS

Rows = Iterable[list[Any]]

#: How an archive starts, with members and without. A table's first heading may start with PK too.
ZIP = (b"PK\x03\x04", b"PK\x05\x06")
DELIMITERS = ",;\t|"
LARGEST_MEMBER = 4 << 30
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dta", ".xls", ".xlsx")


def content_of(path: Path) -> bytes:
    """The file's bytes; of a zip archive, its one table. Nothing is unpacked to disk, so no path in it matters."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    if not content.strip():
        raise InputError(f"{path.name} is empty: fetch or export it again")
    if not content.startswith(ZIP):
        return content
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if "[Content_Types].xml" in archive.namelist():  # a workbook is a zip archive too
                return content
            tables = [member for member in archive.infolist() if _is_table(PurePosixPath(member.filename))]
            if len(tables) != 1:
                raise InputError(f"{path.name} holds {len(tables)} tables, not one: unpack the right one in its place")
            if tables[0].file_size > LARGEST_MEMBER:
                raise InputError(f"{path.name} unpacks to {tables[0].file_size:,} bytes: it is not the expected file")
            return archive.read(tables[0])
    except InputError:
        raise
    except Exception as error:  # zipfile and zlib have half a dozen ways to say so
        raise InputError(f"{path.name} is a damaged or truncated zip archive ({error}): fetch it again") from error


def _is_table(member: PurePosixPath) -> bool:
    return member.suffix.lower() in TABLE_SUFFIXES and not member.name.lower().startswith((".", "readme"))


def is_web_page(content: bytes) -> bool:
    return bool(re.match(r"\s*<(?!stata_dta>)([!?]|[a-z][a-z0-9:]*[\s/>])", decode(content[:4096]), re.IGNORECASE))


def fault_of(path: Path, name: str) -> str | None:
    """Why the file at `path` cannot be the whole of one called `name`, as far as its format tells."""
    content, suffix = path.read_bytes(), Path(name).suffix.lower()
    if not content.strip():
        return "it is empty"
    if is_web_page(content):
        return "a web page came in place of the data (a login or error page?)"
    if suffix not in (".zip", ".xlsx", ".xls", ".dta"):
        return None
    try:
        if content.startswith(ZIP) and zipfile.ZipFile(io.BytesIO(content)).testzip():
            return f"it is a damaged {suffix} file"
        if suffix == ".zip":
            zipfile.ZipFile(io.BytesIO(content))
        elif suffix == ".dta":
            stata_file(name, content, lambda column: True)
        else:
            _workbook(content)
    except Exception:  # each of these libraries has several ways to say so
        return f"it does not open as a {suffix} file: it was cut short, or is something else"
    return None


def _workbook(content: bytes) -> Any:
    from python_calamine import CalamineWorkbook

    return CalamineWorkbook.from_filelike(io.BytesIO(content))


def is_stata(content: bytes) -> bool:
    old_header = len(content) > 3 and 104 <= content[0] <= 115 and content[1] in (1, 2) and content[2] == 1
    return old_header or content.startswith(b"<stata_dta>")


def is_workbook(content: bytes) -> bool:
    return content.startswith(WORKBOOKS)


def stata_file(name: str, content: bytes, needed: Callable[[str], bool]) -> tuple[Any, Any]:
    """A DataFrame of the `needed` columns, as codes, and the file's metadata. Dates stay Stata's counts from 1960."""
    import pyreadstat

    if content.startswith(b"<stata_dta>") and not content.rstrip().endswith(b"</stata_dta>"):
        raise InputError(f"{name} is a truncated Stata file: fetch it again")
    failure: Exception | None = None
    for encoding in (None, "LATIN1"):  # labels written on Windows are not the UTF-8 they claim to be
        try:
            about = pyreadstat.read_dta(io.BytesIO(content), encoding=encoding, metadataonly=True)[1]
            columns = list(filter(needed, about.column_names))
            frame = pyreadstat.read_dta(
                io.BytesIO(content), encoding=encoding, usecols=columns or None, disable_datetime_conversion=True
            )[0]
            if encoding:  # which kept every byte, so each text can now be decoded for what it is
                for column in frame.select_dtypes(exclude="number"):
                    frame[column] = frame[column].map(lambda text: decode(text.encode("latin-1")), na_action="ignore")
            return frame, about
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeDecodeError) as error:
            failure = error
    raise InputError(f"{name} is a damaged or truncated Stata file ({failure}): fetch it again")


def sheets(name: str, content: bytes, wanted: str | None) -> Iterator[Rows]:
    """The rows of the sheet called `wanted`; of every sheet if there is none of that name."""
    from python_calamine import CalamineError

    try:
        book = _workbook(content)
        named = [sheet for sheet in book.sheet_names if wanted and sheet.strip().lower() == wanted.lower()]
        for sheet in named or book.sheet_names:
            yield book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
    except CalamineError as error:
        raise InputError(f"{name} is a damaged or truncated workbook ({error}): fetch it again") from error


def splittings(name: str, content: bytes) -> Iterator[tuple[Rows, str]]:
    """The rows of a text file under each delimiter that it holds, the commonest first, with that delimiter."""
    text = decode(content)
    if is_web_page(content):
        raise InputError(f"{name} is a web page, not a table: save the file that the page offers for download")
    if "\0" in text or text.lstrip().startswith("%PDF"):
        raise InputError(f"{name} is not a table (CSV, Stata or Excel): is it the right file?")
    opening = text[:20_000]
    for delimiter in sorted(DELIMITERS, key=opening.count, reverse=True):
        if delimiter in opening or delimiter == ",":
            yield _split(name, text, delimiter), delimiter


def _split(name: str, text: str, delimiter: str) -> Rows:
    """Row by row, so that the unwanted columns of a wide file are never held."""
    try:
        yield from csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    except csv.Error as error:
        raise InputError(f"{name} is not readable as CSV ({error}): is a quote left open?") from error
