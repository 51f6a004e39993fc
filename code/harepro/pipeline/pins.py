"""Settings that make numpy, OpenBLAS and the C library choose the same machine code on every x86-64 processor.

The loader reads them when a process starts, so a command restarts itself once. Importing harepro never does.
"""

import os
import platform
import shlex
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NoReturn

__all__ = ["run_as_script", "shell_exports"]

#: Set to "off" to compute with whatever the host prefers.
SWITCH = "HAREPRO_PINS"

EVERYWHERE = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
    "PYTHONHASHSEED": "0",
    "PYTHONUTF8": "1",
    "PYTHONSAFEPATH": "1",
    # For speed only: without these, glibc hands every array of over 128 kB back to the kernel and faults it in again.
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(512 << 20),
}
# These need only SSE4.2, so they also hold under emulation. Never force an AVX kernel.
X86_64 = {
    "NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4 AVX512_ICL AVX512_SPR",
    "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4,-AVX,-AVX512F",
}
# OpenBLAS sizes its blocks by the cache even under a forced core type, hence the second.
OPENBLAS = {"OPENBLAS_CORETYPE": "Nehalem", "OPENBLAS_L2_SIZE": "256"}

# Personal settings that would change results or make every import slow.
IGNORED = ("NPY_ENABLE_CPU_FEATURES", "PYTHONOPTIMIZE", "PYTHONDONTWRITEBYTECODE", "MPLBACKEND")


def pinned(environment: Mapping[str, str]) -> dict[str, str]:
    """`environment` with the pins in place."""
    result = {name: value for name, value in environment.items() if name not in IGNORED} | EVERYWHERE
    if not _installed_through(environment.get("PYTHONPATH", "")):
        result.pop("PYTHONPATH", None)
    if platform.machine() in ("x86_64", "AMD64") and environment.get(SWITCH) != "off":
        result |= X86_64
        if not any(name in environment for name in OPENBLAS):  # hosts set these to avoid crashes: leave both alone
            result |= OPENBLAS
    return result


def shell_exports() -> list[str]:
    """The pins as lines for a job script on an x86-64 cluster, as dask-jobqueue's `job_script_prologue` takes them."""
    exports = [f"export {name}={shlex.quote(value)}" for name, value in (EVERYWHERE | X86_64).items()]
    unless_set = "".join(f"${{{name}-}}" for name in OPENBLAS)
    return [*exports, f'[ -n "{unless_set}" ] || export {" ".join(map("=".join, OPENBLAS.items()))}']


def host_overrides() -> dict[str, str | None]:
    """The OpenBLAS settings of this process, if the host chose them and they are not ours."""
    chosen = {name: os.environ.get(name) for name in OPENBLAS}
    return chosen if any(chosen.values()) and chosen != OPENBLAS else {}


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
