"""Libraries that pip has installed. Their records are read, since their imports lead to thousands of files."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib import metadata
from importlib.machinery import all_suffixes
from pathlib import Path

from harepro.support.files import digest


def distribution_of(file: Path) -> metadata.Distribution | None:
    """The one that lists this file, in the site-packages folder above it."""
    if not (site := next((each for each in file.parents if each.name in ("site-packages", "dist-packages")), None)):
        return None
    name = file.relative_to(site)
    likeliest = name.parts[0].removesuffix(".py").lower()
    for info in sorted(site.glob("*.dist-info"), key=lambda info: not info.name.lower().startswith(likeliest)):
        with suppress(OSError):
            if f"\n{name.as_posix()}," in "\n" + (info / "RECORD").read_text(encoding="utf-8"):
                return metadata.Distribution.at(info)
    return None


def stamp(distributions: Iterable[metadata.Distribution]) -> str:
    """Changes when any of their code is edited or reinstalled on this machine, or any of what they require."""
    waiting, found = list(distributions), dict[str, list[tuple[str, int, int]]]()
    while waiting:
        if (name := (one := waiting.pop()).name) not in found:
            found[name] = list(_files(one))
            waiting.extend(_required_by(one))
    return digest(repr(sorted(found.items())).encode()) if found else ""


def _files(distribution: metadata.Distribution) -> Iterator[tuple[str, int, int]]:
    site, code = str(distribution.locate_file("")), tuple(all_suffixes())
    for name in (line.partition(",")[0] for line in (distribution.read_text("RECORD") or "").splitlines()):
        if name.endswith(code):
            with suppress(OSError):
                status = Path(site, name).stat()
                yield name, status.st_size, status.st_mtime_ns


def _required_by(distribution: metadata.Distribution) -> Iterator[metadata.Distribution]:
    for requirement in distribution.requires or ():
        if not re.search(r"\bextra\s*==", requirement):
            with suppress(metadata.PackageNotFoundError):
                yield metadata.distribution(re.split(r"[^\w.-]", requirement)[0])
