"""Reading and writing files so that a crash never leaves half of one."""

import hashlib
import io
import itertools
import json
import uuid
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def write_atomically(path: Path, content: bytes) -> None:
    """Write under a temporary name, then rename: readers see the old file or the new one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name}.{uuid.uuid4().hex}.part")
    try:
        temporary.write_bytes(content)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def set_aside(path: Path) -> Path:
    """Rename a file that is in the way, and return its new name."""
    names = (path.with_name(f"{path.name}.replaced{number or ''}") for number in itertools.count())
    return path.rename(next(name for name in names if not name.exists()))


def zip_bytes(members: Mapping[str, bytes], compression: int = zipfile.ZIP_STORED) -> bytes:
    """Dated 1980; and by default not compressed, because zlib's output differs between its implementations."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            member = zipfile.ZipInfo(name)
            member.create_system, member.external_attr = 3, 0o100644 << 16
            archive.writestr(member, content, compression)
    return buffer.getvalue()


def json_bytes(value: Any) -> bytes:
    """Canonical JSON: sorted keys, one entry a line, floats that read back to the same bits."""
    return (json.dumps(value, indent=1, sort_keys=True, allow_nan=False, ensure_ascii=True) + "\n").encode()
