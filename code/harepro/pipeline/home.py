"""An author's folder, as it is at one moment: the files and libraries that its numbers may depend on."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from harepro.datasets.catalogue import own_files
from harepro.pipeline.host import versions_of
from harepro.support.encoding import decode
from harepro.support.files import digest, file_digest, json_bytes
from harepro.support.sources import Sources

REQUIREMENTS = "requirements.in"
#: What looks like the name of a file, in quotes. One that is given to `data` or `has` is followed more exactly.
_NAMED = re.compile(rb"""(?<!\bdata\()(?<!\bhas\()["'](?:[^"'\n]*/)?([^"'\n/*?\[]+\.\w+)["']""")


@dataclass(frozen=True)
class Home:
    folder: Path
    #: What it is mounted as.
    package: str
    #: Path in the folder -> checksum: the code that the paper imports, and the other files which that code names.
    code: dict[str, str]
    named: dict[str, str]
    #: Those of requirements.in -> the installed version.
    libraries: dict[str, str]

    @classmethod
    def survey(cls, folder: Path, entry: str) -> "Home":
        """`entry` is the full name of the module that defines the paper."""
        reached = Sources().files([entry])
        code = {file: file.read_bytes() for file in reached if file.is_relative_to(folder) and _is_own(file, folder)}
        names = {os.fsdecode(name) for content in code.values() for name in _NAMED.findall(content)}
        found = (path for name in names for depth in ("", "*/", "*/*/") for path in folder.glob(depth + name))
        named = [path for path in found if path.is_file() and path not in code and _is_own(path, folder)]
        for path in own_files(folder / "data"):  # one that the code never names may be opened by a computed name
            if not any(os.fsencode(path.name) in each for each in code.values()):
                named.append(path)
        return cls(
            folder,
            entry.partition(".")[0],
            {file.relative_to(folder).as_posix(): digest(text.replace(b"\r\n", b"\n")) for file, text in code.items()},
            {file.relative_to(folder).as_posix(): file_digest(file) for file in sorted(named)},
            _libraries(folder / REQUIREMENTS),
        )

    @property
    def address(self) -> str:
        """As one would name it in a command."""
        with suppress(ValueError):
            return os.path.join(".", *self.folder.relative_to(Path.cwd()).parts)  # noqa: PTH118
        return str(self.folder)

    @property
    def surroundings(self) -> str:
        """A digest of what a step's own cache key does not see."""
        return digest(json_bytes([self.named, self.libraries]))

    def contents(self) -> dict[str, bytes]:
        return {name: (self.folder / name).read_bytes() for name in (*self.code, *self.named)}


def _is_own(file: Path, folder: Path) -> bool:
    *above, _ = file.relative_to(folder).parts
    return not any(each.startswith(".") or each in ("site-packages", "outputs", "reference") for each in above)


def _libraries(requirements: Path) -> dict[str, str]:
    text = decode(requirements.read_bytes()) if requirements.is_file() else ""
    return versions_of(re.findall(r"^[ \t]*([a-z0-9][\w.-]*)(?![\w.-]*[+:/])", text.lower(), re.MULTILINE))
