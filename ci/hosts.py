"""This machine and emulated ones: how to run harepro on each, and be sure that its workers ran there too."""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from harepro.guard.runs import ProofError, finished_checksums
from harepro.pipeline.workers import PROGRAM


@dataclass(frozen=True)
class Host:
    name: str
    #: A qemu-user command, or nothing for this machine.
    emulator: tuple[str, ...] = ()
    #: The virtual environment to run.
    prefix: Path = Path(sys.prefix)

    @contextmanager
    def visit(self) -> Iterator[tuple[Path, dict[str, str]]]:
        """Its Python, and the environment for a run from an empty cache."""
        with tempfile.TemporaryDirectory() as scratch:
            python = self._emulated_python(Path(scratch, "twin")) if self.emulator else Path(sys.executable)
            yield python, os.environ | {"HAREPRO_CACHE_DIR": f"{scratch}/cache"}

    def checksums(self, arguments: Sequence[str], out: Path) -> dict[str, str]:
        """Of `harepro run ARGUMENTS --out OUT`."""
        log = out / "log.txt"
        out.mkdir(parents=True)
        with self.visit() as (python, environment), log.open("w") as output:
            command = [str(python), "-m", "harepro", "run", *arguments, "--out", str(out)]
            programs = _watch_workers(subprocess.Popen(command, env=environment, stdout=output, stderr=output))
        checksums = finished_checksums(out, log)
        if self.emulator and (self.emulator[0] not in programs or any(name.startswith("python") for name in programs)):
            raise ProofError(f"not every worker was emulated: they ran as {sorted(programs)}")
        return checksums

    def _emulated_python(self, folder: Path) -> Path:
        """A twin of the virtual environment, whose `python` starts the emulator.

        A program that qemu starts runs natively. But Python takes its own path from argv[0], so with that pointing
        here, the command's restart and every worker come back through the emulator.
        """
        python = folder / "bin" / "python"
        python.parent.mkdir(parents=True)
        shutil.copy(self.prefix / "pyvenv.cfg", folder)
        (folder / "lib").symlink_to(self.prefix / "lib")
        real = shlex.quote(os.path.realpath(self.prefix / "bin" / "python"))
        python.write_text(f'#!/bin/sh\nexec {shlex.join(self.emulator)} -0 "$0" {real} "$@"\n')
        python.chmod(0o755)
        return python


def _watch_workers(run: subprocess.Popen[bytes]) -> set[str]:
    """Waits for `run` to end. Returns the programs that its workers really were, according to the kernel."""
    programs = set()
    while run.poll() is None:
        for pid in _family(run.pid):
            with suppress(OSError):
                if PROGRAM.encode() in Path(f"/proc/{pid}/cmdline").read_bytes():
                    programs.add(Path(f"/proc/{pid}/exe").readlink().name)
        time.sleep(0.2)
    return programs


def _family(pid: int) -> list[int]:
    members = [pid]
    with suppress(OSError):
        for listing in Path(f"/proc/{pid}/task").glob("*/children"):
            members += [member for child in listing.read_text().split() for member in _family(int(child))]
    return members
