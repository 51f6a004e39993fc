"""Runs of the `min` profile on several hosts. They take hours under emulation, so each is kept once it is finished."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

from hosts import Host

import harepro
from harepro import papers
from harepro.guard.runs import ProofError
from harepro.pipeline.host import identity, usable_cores
from harepro.support.errors import HareproError, unknown
from harepro.support.files import digest, file_digest, json_bytes, write_atomically

ROOT = Path(__file__).resolve().parents[1]
KEPT = ROOT / "build" / "portability"


@dataclass(frozen=True)
class Trial:
    #: The output folder.
    out: Path
    checksums: dict[str, str]


def shared_options(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("papers", nargs="*", help="all five, if none is named")
    parser.add_argument("--only", nargs="+", default=[], metavar="NAME", help="as for harepro run")
    parser.add_argument("--jobs", type=int, default=usable_cores(), help="how many cores to use")
    return parser


def run_trials(hosts: Sequence[Host], options: argparse.Namespace, emulator: str) -> dict[str, dict[str, Trial]]:
    """By paper and host. Runs go side by side, one worker each, since every worker starts and compiles anew."""
    subjects = _subjects(options.papers or papers.KEYS, options.only)
    folder = KEPT / circumstances(emulator, options.only)
    print(f"Finished runs are kept in {os.path.relpath(folder)}, and are not repeated.", flush=True)
    parts = [(host, subject) for host in hosts for subject in subjects]
    workers = f"--jobs={max(1, options.jobs // len(parts))}"
    pool = ThreadPoolExecutor(max(1, options.jobs))
    try:
        runs = {
            (host, subject): pool.submit(_run_once, host, [*subjects[subject], workers], folder / host.name / subject)
            for host, subject in parts
        }
        failures = sum(run.exception() is not None for run in as_completed(runs.values()))
    finally:
        pool.shutdown(cancel_futures=True)
    try:
        return {subject: {host.name: runs[host, subject].result() for host in hosts} for subject in subjects}
    except ProofError:
        raise ProofError(f"{failures} of {len(runs)} runs failed.") from None


def circumstances(emulator: str, only: Sequence[str]) -> str:
    """Changes with whatever would make a kept run stale: the package, its libraries, the machine, the emulator."""
    package = Path(harepro.__file__).parent
    files = sorted(path for path in package.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    contents = {path.relative_to(package).as_posix(): file_digest(path) for path in files}
    version = subprocess.check_output([emulator, "--version"], text=True)
    return digest(json_bytes([contents, identity(), version, list(only)]))[:12]


def run_script(main: Callable[[], bool]) -> NoReturn:
    """Exits with 0 if `main` says that the proof holds, 1 if not, and 2 for bad input."""
    try:
        sys.exit(0 if main() else 1)
    except HareproError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except ProofError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Interrupted; run it again to resume.")


def _subjects(keys: Sequence[str], only: Sequence[str]) -> dict[str, list[str]]:
    """The arguments of each run."""
    for key in keys:
        if key not in papers.KEYS:
            raise unknown("paper", key, papers.KEYS)
    if only:  # a name need exist in just one of the papers, so they run together
        return {"+".join(keys): [*keys, *(f"--only={name}" for name in only)]}
    return {key: [key] for key in keys}


def _run_once(host: Host, arguments: Sequence[str], out: Path) -> Trial:
    finished = out / "checksums.json"
    if not finished.exists():
        shutil.rmtree(out, ignore_errors=True)
        start = time.monotonic()
        try:
            write_atomically(finished, json_bytes(host.checksums(arguments, out)))
        except ProofError as error:
            print(f"{out.name} on {host.name}: {error}", file=sys.stderr, flush=True)
            raise
        print(f"{out.name} on {host.name}: {(time.monotonic() - start) / 60:.1f} min", flush=True)
    return Trial(out, json.loads(finished.read_text()))
