"""The only code that writes or deletes a paper's output files."""

import errno
import shutil
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from harepro.support.errors import HareproError
from harepro.support.files import digest
from harepro.support.manifest import MANIFEST, manifest_bytes, read_manifest

RECORD = "run.json"
RESULTS = "results.json"
REFINED = "refined.csv"
STAGE = ".staging"
LOCK = ".lock"
NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP)


@contextmanager
def locked(profile_folder: Path) -> Iterator[None]:
    """Keep other runs from writing to a profile's folder, if its disk has locks."""
    profile_folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as held:
        try:
            held.enter_context(FileLock(profile_folder / LOCK))
        except OSError as error:
            if error.errno not in NO_LOCKS:
                raise
        yield


def is_preview(name: str) -> bool:
    """A PNG's bytes depend on the host's zlib, so it is left out of SHA256SUMS and of every comparison."""
    return name.startswith("figures/") and name.endswith(".png")


def checksums(files: Mapping[str, bytes], *, previews: bool = False) -> dict[str, str]:
    return {name: digest(content) for name, content in files.items() if is_preview(name) == previews}


def publish(folder: Path, files: Mapping[str, bytes], record: bytes, kept: Mapping[str, str] | None = None) -> None:
    """Replace the outputs in a paper's folder, which the caller has locked; but for those `kept`, with their checksums.

    Everything is first written to a staging folder, so a full disk leaves the earlier outputs whole. The run record
    is removed first and put in place last, so a folder that was interrupted in between never verifies.
    """
    stage = folder / STAGE
    kept = kept or {}
    earlier = _listed(folder) - kept.keys()
    listed = {name: checksum for name, checksum in kept.items() if not is_preview(name)} | checksums(files)
    try:
        for name, content in {**files, RECORD: record}.items():
            (stage / name).parent.mkdir(parents=True, exist_ok=True)
            (stage / name).write_bytes(content)
        (stage / MANIFEST).write_bytes(manifest_bytes(listed))
        (folder / RECORD).unlink(missing_ok=True)
        for name in earlier - files.keys():
            (folder / name).unlink(missing_ok=True)
        # The manifest goes before the files, so that the next run knows them as ours whenever this one is killed.
        for name in (MANIFEST, *files, RECORD):
            (folder / name).parent.mkdir(exist_ok=True)
            (stage / name).replace(folder / name)
    finally:
        shutil.rmtree(stage, ignore_errors=True)


def remove(folder: Path) -> int:
    """Delete what harepro wrote in a paper's folder, and nothing else. Returns the number of files."""
    ours = [folder / name for name in (*sorted(_listed(folder)), RECORD, MANIFEST) if (folder / name).is_file()]
    for path in ours:
        path.unlink()
    shutil.rmtree(folder / STAGE, ignore_errors=True)
    for directory in (folder / "tables", folder / "figures", folder):
        with suppress(OSError):
            directory.rmdir()
    return len(ours)


def _listed(folder: Path) -> set[str]:
    with suppress(OSError, HareproError):
        listed = {name for name in read_manifest(folder / MANIFEST) if _has_our_shape(name)}
        return listed | {name.removesuffix(".pdf") + ".png" for name in listed if name.endswith(".pdf")}
    return set()


def _has_our_shape(name: str) -> bool:
    return name in (RESULTS, REFINED) or name.startswith(("tables/", "figures/"))
