"""Where step results, compiled kernels and the font list are kept between runs."""

import os
import stat
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from harepro.support.errors import InputError

VARIABLE = "HAREPRO_CACHE_DIR"


def cache_folder() -> Path:
    """The first usable of $HAREPRO_CACHE_DIR, the user's cache folder and a private folder in /tmp or ./outputs."""
    if chosen := os.environ.get(VARIABLE):
        if not _writable(Path(chosen)):
            raise InputError(f"{VARIABLE}={chosen} is not a writable folder: name another, or unset it")
        return Path(chosen).absolute()
    for folder in _candidates():
        if _writable(folder):
            return folder
    raise InputError(f"found no writable folder for the cache: name one in {VARIABLE}")


def _candidates() -> Iterator[Path]:
    if base := os.environ.get("XDG_CACHE_HOME"):
        yield Path(base) / "harepro"
    if home := os.environ.get("HOME"):
        yield Path(home) / ".cache" / "harepro"
    # Cache entries are pickles, which run code: in a shared place, use only a folder that nobody else can write.
    # In a container with a read-only root, the mounted output folder may be the only place with room.
    private = f"harepro-{os.getuid()}"
    for folder in (
        Path(os.environ.get("TMPDIR") or "/tmp", private),
        Path("/tmp", private),
        Path("outputs", f".{private}"),
    ):
        with suppress(OSError):
            folder.mkdir(mode=0o700, exist_ok=True)
            status = folder.lstat()
            if stat.S_ISDIR(status.st_mode) and status.st_uid == os.getuid() and not status.st_mode & 0o022:
                yield folder.absolute()


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
