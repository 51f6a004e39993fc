"""`harepro clean`: delete what harepro wrote, and only that."""

import shutil
from contextlib import suppress
from pathlib import Path

from harepro import papers
from harepro.pipeline.plan import PROFILES
from harepro.publish.folder import LOCK, locked, remove
from harepro.runner.reports import REPORTS
from harepro.support.cache_folder import cache_folder

__all__: list[str] = []


def clean_outputs(out: Path) -> int:
    """Returns the number of files deleted."""
    count = 0
    changed = sorted(out.glob("changed/*/"))
    for folder in (base / profile for base in (*changed, out) for profile in PROFILES):
        if not (folder / LOCK).exists():  # no run has written here
            continue
        with locked(folder):
            count += sum(remove(folder / key) for key in papers.KEYS)
            for name in REPORTS:
                count += (folder / name).exists()
                (folder / name).unlink(missing_ok=True)
        (folder / LOCK).unlink(missing_ok=True)
        for directory in (folder, *([folder.parent, folder.parent.parent] if folder.parent in changed else [])):
            with suppress(OSError):
                directory.rmdir()
    return count


def clean_cache() -> Path:
    folder = cache_folder()
    for part, length in (("steps", 64), ("kernels", 24)):
        for entry in folder.glob(f"{part}/{'[0-9a-f]' * length}*"):
            shutil.rmtree(entry, ignore_errors=True)
    return folder
