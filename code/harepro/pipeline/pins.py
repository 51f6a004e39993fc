"""The settings under which a command computes: one thread a worker, and none of the user's Python settings.

No bit of the five papers depends on them. They are read when a process starts, so a command restarts itself once.
Importing harepro never does.
"""

import os
import platform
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

SWITCH = "HAREPRO_PINS"
NO_VECTOR_ROUTINES = {"NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4 AVX512_ICL AVX512_SPR"}
# Each group, with the variables that rule it out. They need only SSE4.2. OpenBLAS sizes its blocks by the cache.
X86_64: Sequence[tuple[dict[str, str], list[str]]] = (
    (NO_VECTOR_ROUTINES, ["NPY_ENABLE_CPU_FEATURES"]),
    ({"GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4,-AVX,-AVX512F"}, []),
    ({"OPENBLAS_CORETYPE": "Nehalem", "OPENBLAS_L2_SIZE": "256"}, []),
)

# Personal settings that would change results or make every import slow.
IGNORED = ("PYTHONOPTIMIZE", "PYTHONDONTWRITEBYTECODE", "MPLBACKEND")


def pinned(environment: Mapping[str, str]) -> dict[str, str]:
    """`environment` with the pins in place."""
    result = UNLESS_SET | {name: value for name, value in environment.items() if name not in IGNORED} | ALWAYS
    if not _installed_through(environment.get("PYTHONPATH", "")):
        result.pop("PYTHONPATH", None)
    return result


def one_machine_code(environment: Mapping[str, str]) -> dict[str, str]:
    """What to add so that plain numpy and scipy, which an author may use, round alike on every x86-64 processor."""
    if platform.machine() != "x86_64" or environment.get(SWITCH) == "off":
        return {}
    return {
        name: value
        for settings, others in X86_64
        if not any(name in environment for name in (*settings, *others))  # the host has chosen for itself
        for name, value in settings.items()
    }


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
