"""The settings under which a command computes: one thread a worker, and none of the user's Python settings.

No result's bits depend on them. They are read when a process starts, so a command restarts itself once. Importing
harepro never does.
"""

import os
import shlex
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NoReturn

__all__ = ["run_as_script", "shell_exports"]

ALWAYS = {
    # So that equal results are equal pickles, and what depends on them is found in the cache.
    "PYTHONHASHSEED": "0",
    "PYTHONUTF8": "1",
    "PYTHONSAFEPATH": "1",
    # For speed only: without these, glibc hands every array of over 128 kB back to the kernel and faults it in again.
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(512 << 20),
}
# There is a worker for each core already. What a host has set for its BLAS stays, whatever it is.
UNLESS_SET = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)

# Personal settings that would change results or make every import slow.
IGNORED = ("PYTHONOPTIMIZE", "PYTHONDONTWRITEBYTECODE", "MPLBACKEND")


def pinned(environment: Mapping[str, str]) -> dict[str, str]:
    """`environment` with the pins in place."""
    result = UNLESS_SET | {name: value for name, value in environment.items() if name not in IGNORED} | ALWAYS
    if not _installed_through(environment.get("PYTHONPATH", "")):
        result.pop("PYTHONPATH", None)
    return result


def shell_exports() -> list[str]:
    """The pins as lines for a job script, as dask-jobqueue's `job_script_prologue` takes them."""
    exports = [f"export {name}={shlex.quote(value)}" for name, value in ALWAYS.items()]
    return exports + [f'export {name}="${{{name}-{value}}}"' for name, value in UNLESS_SET.items()]


def restart(arguments: Sequence[str]) -> NoReturn:
    """Replace this process by `harepro ARGUMENTS` under the pins."""
    environment = pinned(os.environ)
    if _installed_through(str(Path.cwd())):  # an uninstalled checkout, which the safe path would lose
        environment["PYTHONPATH"] = str(Path.cwd())
    sys.stdout.flush()
    os.execve(sys.executable, [sys.executable, "-m", "harepro", *arguments], environment)


def ensure_pinned(arguments: Sequence[str]) -> None:
    if pinned(os.environ) != dict(os.environ):
        restart(arguments)


def run_as_script(paper: str) -> NoReturn:
    """What `python -m harepro.papers.KEY ...` does: `harepro run KEY ...`."""
    restart(["run", paper, *sys.argv[1:]])


def _installed_through(search_path: str) -> bool:
    home = Path(__file__).resolve().parents[2]
    return any(Path(entry).resolve() == home for entry in search_path.split(os.pathsep) if entry)
