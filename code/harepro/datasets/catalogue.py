"""A paper's input files, as listed in its sources.csv."""

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from harepro.support.files import file_digest

__all__ = ["Source", "read_catalogue"]

Condition = Literal["absent", "pinned", "changed", "unpinned"]


@dataclass(frozen=True, kw_only=True)
class Source:
    """One input file.

    A source with no `sha256` cannot be pinned, because its publisher revises it: it is fetched only on request, and
    what comes of it is never compared with the reference run. One with no `url` is for the user to supply.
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

    def locate(self, folder: Path) -> Path:
        """Where the file is, or else should be, in a paper's data folder."""
        unpacked = self.member and not (folder / self.file).exists() and (folder / self.member).exists()
        return folder / (self.member if unpacked else self.file)

    def condition(self, folder: Path) -> Condition:
        path = self.locate(folder)
        if not path.is_file():
            return "absent"
        if not self.sha256:
            return "unpinned"
        return "pinned" if file_digest(path) in (self.sha256, self.member_sha256) else "changed"


def read_catalogue(path: Path) -> dict[str, Source]:
    """File name -> source. A paper with no inputs needs no catalogue."""
    if not path.exists():
        return {}
    with path.open(newline="", encoding="utf-8") as file:
        return {row["file"]: Source(**{**row, "bytes": int(row["bytes"] or 0)}) for row in csv.DictReader(file)}  # type: ignore[arg-type]
