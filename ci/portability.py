"""Runs the `min` profile natively and on emulated processors, and compares the checksums. Needs Debian's qemu-user.

portability.py [PAPER ...] [--cpu NAME ...] [--only NAME ...]    the proof; ten or more times slower than native
portability.py --fingerprint [--cpu NAME]                        just the primitive operations
"""

import argparse
import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from harepro.pipeline.pins import host_overrides, pinned

PROCESSORS = ("Nehalem", "Haswell", "EPYC-Rome")
FINGERPRINT = "from harepro.pipeline.fingerprint import fingerprint; import json; print(json.dumps(fingerprint()))"


def emulated_python(cpu: str, folder: Path) -> Path:
    """A twin of this environment whose `python` starts the emulator.

    A program that qemu starts runs natively. But Python takes its own path from argv[0], so with that pointing here,
    the command's restart and every worker come back through the emulator.
    """
    python = folder / "bin" / "python"
    python.parent.mkdir(parents=True)
    shutil.copy(Path(sys.prefix, "pyvenv.cfg"), folder)
    (folder / "lib").symlink_to(Path(sys.prefix, "lib"))
    real = shlex.quote(os.path.realpath(sys.executable))
    python.write_text(f'#!/bin/sh\nexec qemu-x86_64 -cpu {shlex.quote(cpu)},check=off -0 "$0" {real} "$@"\n')
    python.chmod(0o755)
    return python


def family(pid: int) -> list[int]:
    members = [pid]
    with suppress(OSError):
        for listing in Path(f"/proc/{pid}/task").glob("*/children"):
            members += [member for child in listing.read_text().split() for member in family(int(child))]
    return members


def checksums(python: Path, arguments: list[str], folder: Path, *, emulated: bool, pins: str = "on") -> dict[str, str]:
    """Of a run from an empty cache. Checks, while it lasts, which program each of its workers really is."""
    environment = os.environ | {"HAREPRO_CACHE_DIR": str(folder / "cache"), "HAREPRO_PINS": pins}
    command = [python, "-m", "harepro", "run", *arguments, "--out", folder / "outputs"]
    run = subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL)
    programs = set()
    while run.poll() is None:
        for pid in family(run.pid):
            with suppress(OSError):
                if b"--multiprocessing-fork" in Path(f"/proc/{pid}/cmdline").read_bytes():
                    programs.add(Path(f"/proc/{pid}/exe").readlink().name)
        time.sleep(0.2)
    if emulated and ("qemu-x86_64" not in programs or any(name.startswith("python") for name in programs)):
        sys.exit(f"Not every worker was emulated: they ran as {sorted(programs)}")
    records = [json.loads(path.read_text()) for path in folder.glob("outputs/min/*/run.json")]
    if not records or any(record["failed"] for record in records):
        sys.exit("The run failed")
    return {f"{run['paper']}/{name}": value for run in records for name, value in run["checksums"].items()}


def fingerprint(python: Path, folder: Path, pins: str = "on") -> dict[str, str]:
    environment = pinned(os.environ | {"HAREPRO_CACHE_DIR": str(folder / "cache"), "HAREPRO_PINS": pins})
    return json.loads(subprocess.check_output([python, "-c", FINGERPRINT], env=environment))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("papers", nargs="*")
    parser.add_argument("--cpu", nargs="+", default=PROCESSORS)
    parser.add_argument("--only", nargs="+", default=[])
    parser.add_argument("--jobs")
    parser.add_argument("--fingerprint", action="store_true")
    options = parser.parse_args()
    if not shutil.which("qemu-x86_64"):
        sys.exit("This needs qemu-x86_64: on Debian or Ubuntu, install qemu-user.")
    if host_overrides():
        print("Skipped: this host chooses its own OpenBLAS kernel, which an emulated processor may not have.")
        return not options.fingerprint
    arguments = [*options.papers, *(f"--only={name}" for name in options.only)]
    arguments += ["--jobs", options.jobs] if options.jobs else []

    def hashes(cpu: str | None, pins: str = "on") -> dict[str, str]:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            python = emulated_python(cpu, folder / "environment") if cpu else Path(sys.executable)
            if options.fingerprint:
                return fingerprint(python, folder, pins)
            return checksums(python, arguments, folder, emulated=bool(cpu), pins=pins)

    def differs(label: str, other: dict[str, str]) -> bool:
        names = sorted(name for name in native.keys() | other.keys() if native.get(name) != other.get(name))
        print(f"{label:18}{len(names)} of {len(native)} differ  {' '.join(names[:4])}", flush=True)
        return bool(names)

    native = hashes(None)
    can_fail = differs("native, pins off", hashes(None, pins="off"))
    failures = [cpu for cpu in options.cpu if differs(cpu, hashes(cpu))]
    if not can_fail:
        print("Without the pins the bytes were the same, so on this host and selection the comparison shows little.")
    return bool(failures) or not (can_fail or options.fingerprint)


if __name__ == "__main__":
    sys.exit(main())
