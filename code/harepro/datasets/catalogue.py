"""A paper's input files, as listed in its sources.csv."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Literal

from harepro.support.errors import InputError
from harepro.support.files import file_digest
from harepro.support.sheets import read_sheet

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


@dataclass(frozen=True, kw_only=True)
class OwnSource(Source):
    """A file that comes with an author's paper, in the folder data/ beside it. Every profile may read it."""

    path: Path

    @property
    def standard(self) -> bool:
        return True

    def locate(self, folder: Path) -> Path:
        return self.path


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
    rows = read_sheet(path, ["file"], numbers=["bytes"])
    for row in rows:
        if Path(row["file"]).name != row["file"] or row["file"] == "..":
            raise InputError(f"{path} lists {row['file']}: give a file's name alone, with no folder")
    return {row["file"]: Source(**_described(row)) for row in rows}


def own_files(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.glob("[!.]*")) if path.is_file() and path.stem != "README"]


def with_own_files(catalogue: Mapping[str, Source], folder: Path) -> dict[str, Source]:
    """A file of `folder` is held to its row of the catalogue, if it has one with a hash."""
    sources = dict(catalogue)
    for path in own_files(folder):
        row = vars(sources[path.name]) if path.name in sources else _described({"file": path.name})
        row = row | dict[str, Any](sha256=row["sha256"] or file_digest(path))
        sources[path.name] = OwnSource(**row, path=path)
    return sources


def _described(row: Mapping[str, str]) -> dict[str, Any]:
    texts = {each.name: row.get(each.name, "") for each in fields(Source)}
    return texts | {"bytes": int(float(texts["bytes"] or 0)), "sha256": texts["sha256"].lower()}
