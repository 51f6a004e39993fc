"""Runs harepro twice, the second time with the last bits of another host, and demands the same checksums."""

import os
import pickle
import platform
import re
import shutil
import site
import subprocess
import sys
import sysconfig
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import scipy

import harepro
from harepro.audit.record import read_record
from harepro.guard.runs import ProofError, finished_checksums
from harepro.numerics.rounding import SAFE_MARGIN, Rounding
from harepro.pipeline.pins import NO_VECTOR_ROUTINES
from harepro.publish.folder import RECORD
from harepro.support.cache_folder import VARIABLE, cache_folder
from harepro.support.errors import InputError

HERE = Path(__file__).resolve().parent
# Double precision, real and complex: by the names of BLAS, its C interface and LAPACK. `dlamch` only reports on
# the arithmetic, and LAPACK's other auxiliaries run inside the routines that are wrapped.
ROUTINE = re.compile(r"scipy_(cblas_[dz]\w+|(d|z)(?!la)[a-z0-9]+_(64_)?)")


def build_library(folder: Path) -> Path:
    if (platform.system(), platform.machine()) != ("Linux", "x86_64") or not all(map(shutil.which, ("cc", "nm"))):
        raise ProofError("This needs Linux on x86-64, a C compiler and nm: on Debian or Ubuntu, install gcc.")
    routines: dict[str, str] = {}
    for package in (np, scipy):
        for blas in Path(str(package.__file__)).parent.with_suffix(".libs").glob("*openblas*"):
            names = subprocess.check_output(["nm", "-D", "--defined-only", "--format=just-symbols", blas], text=True)
            routines |= dict.fromkeys(filter(ROUTINE.fullmatch, names.split()), blas.name)
    if len(set(routines.values())) != 2:
        raise ProofError("This needs the wheels of numpy and scipy, which bring their own OpenBLAS.")
    (folder / "routines.h").write_text("".join(f'ROUTINE({name}, "{blas}")\n' for name, blas in routines.items()))
    library = folder / "shake.so"
    options: list[str | Path] = ["-shared", "-fPIC", "-fno-builtin", f"-I{folder}", "-o", library, HERE / "shake.c"]
    subprocess.run(["cc", *options, "-ldl", "-Wl,--no-as-needed", "-lm"], check=True)
    return library


def python_in(folder: Path, library: Path | None, paper: Path | None) -> tuple[Path, dict[str, str]]:
    """A twin of this environment whose every process loads shake.py and records in `folder`; and its variables."""
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(folder)}))
    packages.mkdir(parents=True)
    (folder / "bin").mkdir()
    (folder / "bin" / "python").symlink_to(sys.executable)
    (folder / "pyvenv.cfg").write_text(f"home = {Path(vars(sys)['_base_executable']).parent}\n")
    shutil.copy(HERE / "shake.py", packages)
    (packages / "shake.pth").write_text(
        f"{Path(harepro.__file__).parents[1]}\n"
        f"import site; list(map(site.addsitedir, {site.getsitepackages()!a}))\n"
        f"import shake; shake.install({str(folder)!a}, {library and str(library)!a}, {paper and str(paper)!a})\n"
    )
    environment = dict(os.environ)
    if library:
        environment.pop("NPY_ENABLE_CPU_FEATURES", None)
        environment |= NO_VECTOR_ROUTINES | {"LD_PRELOAD": str(library)}
    return folder / "bin" / "python", environment


def run(arguments: Sequence[str], folder: Path, library: Path | None, paper: Path | None) -> dict[str, str]:
    """The checksums. Compiled kernels are shared with ordinary runs, and results of steps are not."""
    print("Shaken run..." if library else "Plain run...", flush=True)
    python, environment = python_in(folder, library, paper)
    command: list[str | Path] = [python, "-m", "harepro", "run", *arguments, "--no-cache", "--out", folder / "out"]
    with (folder / "log.txt").open("w") as log:
        subprocess.call(command, env=environment | {VARIABLE: str(cache_folder())}, stdout=log, stderr=log)
    return finished_checksums(folder / "out", folder / "log.txt")


def roundings(folder: Path) -> dict[str, list[Rounding]]:
    """By function, without repeats."""
    found: dict[str, dict[bytes, Rounding]] = defaultdict(dict)
    for path in folder.glob("*.roundings"):
        with path.open("rb") as file:
            while file.peek(1):
                one = pickle.load(file)
                found[one.function][one.raw.tobytes()] = one
    return {name: list(calls.values()) for name, calls in found.items()}


def rounding_faults(
    plain: dict[str, list[Rounding]], shaken: dict[str, list[Rounding]], standard: bool
) -> Iterator[str]:
    """Also prints, for each rounded function, its least margin, and the most of its stated noise that was seen."""
    if plain:
        print(f"\n{'rounded function':62}{'values':>8}{'margin':>10}{'noise used':>12}")
    for name, calls in sorted(plain.items()):
        margin = min(call.margin for call in calls)
        used = max(_noise_used(call, shaken.get(name, [])) for call in calls)
        print(f"{name.removeprefix('harepro.'):62}{sum(call.raw.size for call in calls):8}{margin:10.3g}{used:12.2g}")
        if standard and margin < SAFE_MARGIN:
            yield f"{name} has a value only {margin:.2g} times its noise from a boundary: keep other digits"
        if used > 1:
            yield f"{name} moved by {used:.2g} times its stated noise"


def _noise_used(call: Rounding, others: Sequence[Rounding]) -> float:
    """Against the nearest of the other run's calls, since workers take steps in no fixed order."""

    def gap(other: Rounding, part: slice = slice(None)) -> float:
        ours, theirs = call.raw[part], other.raw[part]
        with np.errstate(all="ignore"):
            gaps = np.nan_to_num(np.abs(theirs - ours) / call.noise[part], nan=np.inf)
        return np.where((theirs == ours) | (np.isnan(theirs) & np.isnan(ours)), 0, gaps).max(initial=0)

    alike = [other for other in others if other.raw.shape == call.raw.shape]
    some = slice(None, None, 1 + call.raw.size // 1000)
    return gap(min(alike, key=lambda other: gap(other, some))) if alike else np.inf


def is_unmoved(arguments: Sequence[str], paper: Path | None = None) -> bool:
    """Of `harepro run ARGUMENTS`; it prints what it finds. The lines of the folder `paper` are named as ours are."""
    if any(word.partition("=")[0] in ("--out", "--scheduler") for word in arguments):
        raise InputError("both runs are made on this machine, in folders of their own: leave out --out and --scheduler")
    with tempfile.TemporaryDirectory() as scratch:
        library, here, there = build_library(Path(scratch)), Path(scratch, "plain"), Path(scratch, "shaken")
        plain, shaken = run(arguments, here, None, paper), run(arguments, there, library, paper)
        standard = not any(read_record(path.parent).changed for path in here.glob(f"out/*/*/{RECORD}"))
        faults = list(rounding_faults(roundings(here), roundings(there), standard))
        differing = sorted(name for name in plain.keys() | shaken.keys() if plain.get(name) != shaken.get(name))
        lines = sorted({line for path in there.glob("*.lines") for line in path.read_text().splitlines()})
        if differing and not paper:
            kept = tempfile.mkdtemp(prefix="harepro-shaken-")
            print(
                "\nTo compare the two runs: harepro diff",
                *(shutil.move(each / "out", Path(kept, each.name)) for each in (here, there)),
            )
    print(f"\n{len(differing)} of {len(plain)} checksums differ", *(f"  {name}" for name in differing), sep="\n")
    if lines:
        print("Outside rounded functions, these lines led to a routine that is not portable:", *lines, sep="\n  ")
    for fault in faults:
        print(fault)
    return not (faults or differing or lines)
