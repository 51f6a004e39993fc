"""A paper's input files, as listed in its sources.csv."""

import csv
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from harepro.support.files import file_digest

__all__ = ["Source", "read_catalogue"]

Condition = Literal["absent", "pinned", "changed", "unpinned"]


@dataclass(frozen=True, kw_only=True)
class Source:
    """One input file.

    A source with no `sha256` cannot be pinned, because its publisher revises it: it is fetched only on request. One
    with no `url` is for the user to supply. What comes of either is never compared with the reference run.
    """

    file: str
    sha256: str
    bytes: int
    url: str
    licence: str
    citation: str
    description: str
    #: For a zip archive: the file in it that is read, which serves in its place once unpacked.
    member: str = ""
    member_sha256: str = ""
    #: Further addresses, with spaces between them, to try in turn. All are held to the one hash.
    also_at: str = ""

    @property
    def addresses(self) -> list[str]:
        return [*self.url.split(), *self.also_at.split()]

    @property
    def standard(self) -> bool:
        """Whether `harepro data` fetches it, and the reference run has it."""
        return bool(self.sha256 and self.url)

    def locate(self, folder: Path) -> Path:
        """Where the file is, or else should be, in a paper's data folder.

        One that was saved by hand may lie deeper, or have another name. The right hash counts first, then the name.
        """
        usual = folder / self.file
        if usual.is_file() and (not self.sha256 or usual.stat().st_size == self.bytes):
            return usual
        files = _files_under(folder)
        named = [path for name in filter(None, (self.file, self.member)) for path in _copies_of(name, files)]
        if self.sha256:
            for path in dict.fromkeys([*named, *(path for path in files if path.stat().st_size == self.bytes)]):
                with suppress(OSError):
                    if file_digest(path) in (self.sha256, self.member_sha256):
                        return path
        return named[0] if named else usual

    def condition(self, folder: Path) -> Condition:
        path = self.locate(folder)
        if not path.is_file():
            return "absent"
        if not self.sha256:
            return "unpinned"
        return "pinned" if file_digest(path) in (self.sha256, self.member_sha256) else "changed"


def _files_under(folder: Path) -> list[Path]:
    found = (path for depth in ("*", "*/*", "*/*/*") for path in sorted(folder.glob(depth)))
    return [path for path in found if not path.name.startswith(".") and path.is_file()]


def _copies_of(name: str, files: list[Path]) -> list[Path]:
    """Named as browsers and desktops do, as in `Name (1).csv.txt`. The plain name comes first, then the newest."""
    stem, suffix = re.escape(Path(name).stem), re.escape(Path(name).suffix)
    copy = r"( ?\(\d+\)| \d+|-\d|( -)? copy( \(?\d+\)?)?)?"
    alike = re.compile(rf"{stem}{copy}{suffix}{copy}({suffix}|\.txt|\.\d)?", re.IGNORECASE)
    matches = (path for path in files if alike.fullmatch(path.name))
    return sorted(matches, key=lambda path: (path.name != name, -path.stat().st_mtime))


def read_catalogue(path: Path) -> dict[str, Source]:
    """File name -> source. A paper with no inputs needs no catalogue."""
    if not path.exists():
        return {}
    with path.open(newline="", encoding="utf-8") as file:
        return {row["file"]: Source(**{**row, "bytes": int(row["bytes"] or 0)}) for row in csv.DictReader(file)}  # type: ignore[arg-type]
