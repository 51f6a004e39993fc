"""`harepro clean`: delete what harepro wrote, and only that."""

import shutil
from contextlib import suppress
from pathlib import Path

from harepro import papers
from harepro.audit.record import papers_in
from harepro.pipeline.plan import PROFILES
from harepro.publish.folder import LOCK, locked, remove
from harepro.report import shelf
from harepro.support.cache_folder import cache_folder


def clean_outputs(out: Path) -> int:
    """Returns the number of files deleted."""
    count = 0
    runs = [base / profile for base in (*sorted(out.glob("changed/*/")), out) for profile in PROFILES]
    for folder in (*runs, *sorted(out.glob("sweeps/*/")), out / "benchmarks"):
        if not any((folder / mark).exists() for mark in (LOCK, shelf.LIST)):  # harepro has not written here
            continue
        with locked(folder):
            count += sum(remove(folder / key) for key in {*papers.KEYS, *papers_in(folder)}) + shelf.clear(folder)
        (folder / LOCK).unlink(missing_ok=True)
        with suppress(OSError):
            for directory in (folder, *folder.parents)[: len(folder.relative_to(out).parts)]:
                directory.rmdir()
    return count


def clean_cache() -> Path:
    folder = cache_folder()
    for part, length in (("steps", 64), ("kernels", 24)):
        for entry in folder.glob(f"{part}/{'[0-9a-f]' * length}*"):
            shutil.rmtree(entry, ignore_errors=True)
    return folder
