"""Digests of source code, so that caches notice an edit anywhere in what a function depends on."""

import os
import sys
import time
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.machinery import all_suffixes
from importlib.metadata import Distribution
from pathlib import Path

from harepro.support import installed, mounts, moved
from harepro.support.files import digest
from harepro.support.imports import SCRIPT, Place, imported_by, locate

PACKAGE_ROOT = Path(__file__).resolve().parent.parent

#: What harepro computes with. These are too large to read at every run, so sizes and dates stand for their content.
LIBRARIES = frozenset({
    "HARK", "PIL", "fontTools", "linearmodels", "llvmlite", "matplotlib", "numba", "numpy", "pandas", "pyreadstat",
    "python_calamine", "scipy", "sequence_jacobian", "statsmodels",
})  # fmt: skip

_CODE = tuple(all_suffixes())
_STARTED = time.time()


@dataclass(frozen=True)
class _Module:
    file: Path | None
    digest: str
    imports: frozenset[str]
    #: Whether it also loads code by a name that is only known as it runs.
    computes_names: bool


class Sources:
    """The code on disk, each file as it was when first asked for."""

    def __init__(self) -> None:
        self._place, self._module, self._reached = cache(self._locate), cache(self._read), cache(self._follow)
        self._library = cache(self._library_of)
        self._stamp = cache(lambda names: installed.stamp(filter(None, map(self._library, names))))

    def digest(self, modules: Iterable[str]) -> str:
        """Of these modules and all that they import, directly or not. It is the same on every machine.

        The standard library and the `LIBRARIES` are left to `libraries_stamp` and the host's identity; and what else
        pip has installed, but for its version, to `stamp`.
        """
        return self._reached(frozenset(modules))[0]

    def stamp(self, modules: Iterable[str]) -> str:
        return self._stamp(self._reached(frozenset(modules))[2])

    def files(self, modules: Iterable[str]) -> list[Path]:
        return sorted(self._reached(frozenset(modules))[1])

    def edited_since_start(self, modules: Iterable[str]) -> bool:
        """Whether this process may hold other code than the digest describes."""
        try:
            times = [file.stat().st_ctime for file in self.files(modules)]
        except OSError:
            return True
        return any(_STARTED < changed <= time.time() for changed in times)

    def _follow(self, modules: frozenset[str]) -> tuple[str, list[Path], frozenset[str]]:
        found: dict[str, _Module] = {}
        waiting, seen = list(modules), set()
        while waiting:
            if (name := self._nearest(waiting.pop())) in seen or not name:
                continue
            seen.add(name)
            # Importing a module first runs the packages above it. The names that those compute are not its concern.
            for each in filter(self._place, _with_parents(name)):
                found[each] = self._module(each)
                waiting.extend(found[each].imports)
            if found[name].computes_names and name not in (moved.__name__, mounts.__name__):  # `_read` follows those
                waiting.extend(self._relatives(name))
        named = {(SCRIPT[0] if name in SCRIPT else name, module.digest) for name, module in found.items()}
        files = [module.file for module in found.values() if module.file]
        return digest(repr(sorted(named)).encode()), files, frozenset(filter(self._library, found))

    def _nearest(self, name: str) -> str:
        """The module itself, or the installed library that it is part of; nothing if there is no such code."""
        above = next(filter(self._place, _with_parents(name)), "")
        return above if above == name or (above and self._library(above)) else ""

    def _locate(self, name: str) -> Place | None:
        family, (parent, _, _) = name.partition(".")[0], name.rpartition(".")
        if family in LIBRARIES or (family in sys.stdlib_module_names and _is_standard(family)):
            return None
        above = self._place(parent) if parent else None
        if above and self._library(parent):
            return None
        return locate(name, above.folders if above else () if parent else None)

    def _library_of(self, name: str) -> Distribution | None:
        file = place.file if (place := self._place(name)) and name.partition(".")[0] != "harepro" else None
        return installed.distribution_of(file) if file else None

    def _read(self, name: str) -> _Module:
        place, content = self._place(name), b""
        assert place is not None
        if library := self._library(name):  # it stands for all of that library, by its version
            return _Module(place.file, library.version, frozenset(), False)
        if place.file:
            content = _content(place.file)
        names = [each and mounts.as_seen_from(name, each) for each in imported_by(name, place, content)]
        names += [home for each in filter(None, names) for old in _with_parents(each) for home in moved.homes(old)]
        # `from a import b` names either a module or something in one.
        modules = {next(filter(self._place, _with_parents(each)), "") for each in names if each} - {"", *SCRIPT}
        if any(each and each.endswith(".*") for each in names):
            modules.update(below for each in list(modules) for below in self._below(each))
        return _Module(place.file, digest(content.replace(b"\r\n", b"\n")), frozenset(modules), None in names)

    def _relatives(self, name: str) -> Iterator[str]:
        """What a computed name most likely stands for: any module of the same package, or in the same folder."""
        family = name.partition(".")[0]
        place = self._place(family)
        if place and place.folders:
            yield from self._below(family)
        elif place and place.file:
            yield from (file.stem for file in place.file.parent.glob("*.py"))

    def _below(self, package: str) -> Iterator[str]:
        place = self._place(package)
        for folder in place.folders if place else ():
            for file in map(Path, _code_files(folder)):
                *packages, last = file.relative_to(folder).parts
                yield ".".join([package, *packages, last.partition(".")[0]]).removesuffix(".__init__")


#: As this process first saw them, which is how it imported them.
LOADED = Sources()


def package_digest() -> str:
    """One digest of all of harepro's code."""
    files = {path.relative_to(PACKAGE_ROOT).as_posix(): path for path in PACKAGE_ROOT.rglob("*.py")}
    return digest(repr([(name, files[name].read_text(encoding="utf-8")) for name in sorted(files)]).encode())


def libraries_stamp() -> str:
    """Changes when any code of the `LIBRARIES` is edited or reinstalled on this machine."""
    places = filter(None, map(locate, sorted(LIBRARIES)))
    files = (file for place in places for folder in place.folders for file in _code_files(folder, "tests"))
    return digest(repr(sorted((file.name, file.stat().st_size, file.stat().st_mtime_ns) for file in files)).encode())


def _code_files(folder: str, skipped: str = "") -> Iterator[os.DirEntry[str]]:
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if entry.name.endswith(_CODE) and entry.is_file():
                yield entry
            elif entry.name.isidentifier() and entry.name not in ("__pycache__", skipped) and entry.is_dir():
                yield from _code_files(entry.path, skipped)


def _with_parents(name: str) -> list[str]:
    """From the module itself outwards."""
    return [name.rsplit(".", level)[0] for level in range(name.count(".") + 1)]


def _is_standard(family: str) -> bool:
    """Not a module of the user's that goes by a standard one's name."""
    place = locate(family)
    home = Path(os.__file__).parent
    return not (place and place.file) or (place.file.is_relative_to(home) and "site-packages" not in place.file.parts)


def _content(file: Path) -> bytes:
    with suppress(OSError):
        return file.read_bytes()
    for archive in filter(Path.is_file, file.parents):  # it is imported from a zip
        with suppress(OSError, KeyError), zipfile.ZipFile(archive) as members:
            return members.read(file.relative_to(archive).as_posix())
    return b""
