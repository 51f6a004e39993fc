"""Facts about this machine: what it can spare, and what could change the last bit of a result."""

import math
import os
import platform
import re
import resource
import subprocess
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from harepro.pipeline.pins import pinned
from harepro.support.files import digest, json_bytes

#: The libraries that touch a checksummed byte.
LIBRARIES = (
    "econ-ark", "fonttools", "linearmodels", "llvmlite", "matplotlib", "numba", "numpy", "pandas", "pillow",
    "pyreadstat", "scipy", "sequence-jacobian", "statsmodels",
)  # fmt: skip

#: What a host may set to choose the machine code of numpy, OpenBLAS and the C library.
MACHINE_CODE = (
    "GLIBC_TUNABLES", "NPY_DISABLE_CPU_FEATURES", "OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE", "OPENBLAS_NUM_THREADS",
)  # fmt: skip

#: The most that a worker needs at the papers' own sizes. The client gets as much.
WORKER_BYTES = 750e6
FILES_OF_THE_CLIENT, FILES_OF_A_WORKER = 64, 16

CGROUPS = Path("/sys/fs/cgroup")
MEMBERSHIP = Path("/proc/self/cgroup")


def usable_cores() -> int:
    """The lesser of the processor affinity and the container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for folder in _cgroups("cpu"):
        quota = _read(folder / "cpu.max").split() or [_read(folder / f"cpu.cfs_{x}_us") for x in ("quota", "period")]
        if len(quota) == 2 and all(number.isdigit() for number in quota):
            cores = min(cores, math.ceil(int(quota[0]) / int(quota[1])))
    return max(cores, 1)


def workers_that_fit(step_bytes: float = 0.0) -> int:
    """One for each core, or as many as there are memory and open files for. A step may need `step_bytes`."""
    files = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
    by_files = math.inf if files == resource.RLIM_INFINITY else (files - FILES_OF_THE_CLIENT) // FILES_OF_A_WORKER
    by_memory = (usable_memory() - WORKER_BYTES) // max(WORKER_BYTES, step_bytes)
    return max(int(min(usable_cores(), by_memory, by_files)), 1)


def usable_memory() -> int:
    """Bytes: the lesser of the machine's memory and the container's limit."""
    limits = [_read(folder / name) for folder in _cgroups("memory") for name in ("memory.max", "memory.limit_in_bytes")]
    installed = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    return min([installed, *(int(limit) for limit in limits if limit.isdigit())])


def _cgroups(controller: str) -> Iterator[Path]:
    """This process's control group and those above it, in both versions of the interface."""
    for line in _read(MEMBERSHIP).splitlines() or ["0::/"]:
        _, controllers, group = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            own = Path(group.lstrip("/"))
            yield from (CGROUPS / controllers / each for each in (own, *own.parents))


def _read(path: Path) -> str:
    with suppress(OSError):
        return path.read_text().strip()
    return ""


@cache
def library_versions() -> dict[str, str]:
    return versions_of(LIBRARIES)


def versions_of(libraries: Iterable[str]) -> dict[str, str]:
    versions = dict.fromkeys(libraries, "not installed")
    for name in versions:
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions


def description_with(settings: Mapping[str, str]) -> dict[str, Any]:
    """For workers that have these besides the usual pins."""
    return description() | {"pins": description()["pins"] | dict(settings)}


@cache
def description() -> dict[str, Any]:
    """The host as run records show it, with no user name, host name or path."""
    of_the_workers = pinned(os.environ)
    return {
        "system": platform.system(),
        "machine": platform.machine(),
        "processor": _processor(),
        "usable_cores": usable_cores(),
        "usable_memory_bytes": usable_memory(),
        "python": platform.python_version(),
        "c_library": " ".join(platform.libc_ver()).strip(),
        "pins": {name: of_the_workers.get(name) for name in MACHINE_CODE},
    }


def _processor() -> str:
    if platform.system() == "Darwin":  # where Python says just "arm"
        with suppress(OSError, subprocess.CalledProcessError):
            return subprocess.check_output(["/usr/sbin/sysctl", "-n", "machdep.cpu.brand_string"], text=True).strip()
    model = re.search(r"model name\s*: (.*)", _read(Path("/proc/cpuinfo")))
    return model[1] if model else platform.processor()


@cache
def identity() -> str:
    """A digest of everything outside harepro that a result's bits may depend on."""
    from numpy._core import _multiarray_umath  # type: ignore[attr-defined]

    facts = {name: value for name, value in description().items() if not name.startswith("usable")}
    return digest(json_bytes([facts, library_versions(), _multiarray_umath.__cpu_features__]))
