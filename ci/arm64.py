"""Runs the `min` profile on an emulated arm64 machine, and demands the reference's bytes.

Needs Debian 12 and its qemu-user. All five papers take about an hour of one core; it resumes if stopped.
"""

import shutil
import subprocess
from pathlib import Path

from hosts import Host
from trials import KEPT, ROOT, run_script, run_trials, shared_options

from harepro import papers
from harepro.audit.verdicts import judge
from harepro.guard.runs import ProofError
from harepro.support.files import digest

EMULATOR = "qemu-aarch64"


def arm64() -> Host:
    prefix = KEPT / f"arm64-{digest((ROOT / 'requirements/run.txt').read_bytes() + bytes(ROOT))[:12]}"
    if not (prefix / "pyvenv.cfg").exists():  # which is written last
        print("Fetching an arm64 Python and its libraries (needed once)", flush=True)
        shutil.rmtree(prefix, ignore_errors=True)
        if subprocess.call([ROOT / "ci/arm64-environment", prefix]):
            raise ProofError("Could not set up an arm64 Python. That needs Debian 12 and a network.")
    return Host("arm64", (EMULATOR, "-cpu", "neoverse-n1", "-L", str(prefix / "root")), prefix)


def is_identical(folder: Path) -> bool:
    """Also prints one paper's verdict, and what differs."""
    verdicts = judge(papers.load(folder.name), folder)
    comparison = verdicts.comparison
    assert comparison is not None  # no parameter was changed
    print(f"{folder.name}: {comparison.verdict} in {comparison.files} files and {comparison.numbers:,} numbers")
    for fault in (*comparison.differences, *(f"{row.id} is not reproduced" for row in verdicts.scores if row.fails)):
        print(f"  {fault}")
    return verdicts.identical


def main() -> bool:
    options = shared_options(__doc__).parse_args()
    if not shutil.which(EMULATOR):
        raise ProofError(f"This needs {EMULATOR}: on Debian, install qemu-user.")
    trials = run_trials([arm64()], options, EMULATOR)
    folders = [folder for row in trials.values() for folder in sorted(row["arm64"].out.glob("min/[!.]*/"))]
    return all(list(map(is_identical, folders)))


if __name__ == "__main__":
    run_script(main)
