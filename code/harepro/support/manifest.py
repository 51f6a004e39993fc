"""SHA256SUMS files, in the format that `sha256sum -c` reads."""

import re
from collections.abc import Mapping
from pathlib import Path

from harepro.support.errors import HareproError

MANIFEST = "SHA256SUMS"

# Paths are relative and never climb, so a manifest cannot make anyone read or delete a file outside its folder.
_LINE = re.compile(r"([0-9a-f]{64}) [ *]((?:\w[\w.-]*/)*\w[\w.-]*)")


def manifest_bytes(checksums: Mapping[str, str]) -> bytes:
    return "".join(f"{checksums[name]}  {name}\n" for name in sorted(checksums)).encode()


def read_manifest(path: Path) -> dict[str, str]:
    """File name -> checksum. Line ends of any platform are accepted."""
    checksums = {}
    for number, line in enumerate(path.read_text(encoding="utf-8-sig", errors="replace").splitlines(), start=1):
        if match := _LINE.fullmatch(line):
            checksums[match[2]] = match[1]
        elif line.strip():
            raise HareproError(f"line {number} of {path} is not a checksum and a file name")
    return checksums
