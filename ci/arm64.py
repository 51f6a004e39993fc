"""Runs the `min` profile on an emulated arm64 machine, and measures how far it is from the reference.

Needs Debian 12 and its qemu-user. It takes about an hour of one core, and resumes if stopped.
"""

import shutil
import subprocess
from collections.abc import Collection, Iterator
from itertools import groupby
from pathlib import Path

from hosts import Host, ProofError
from trials import KEPT, ROOT, run_script, run_trials, shared_options

from harepro import papers
from harepro.audit.record import read_results
from harepro.audit.reference import allowance, reference_folder
from harepro.audit.verdicts import judge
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


def wholly_in(chosen: Collection[str], names: list[str], depth: int = 1, limit: int = 2) -> Iterator[str]:
    """The shortest prefixes, of up to `limit` parts, under which every one of `names` is `chosen`."""
    for parts, members in groupby(sorted(name.split(".") for name in names), key=lambda parts: parts[:depth]):
        below = [".".join(member) for member in members]
        if all(name in chosen for name in below):
            yield ".".join(parts)
        elif depth < limit:
            yield from wholly_in(chosen, below, depth + 1, limit)


def measure(folder: Path) -> bool:
    """Prints one paper's distance from the reference. Returns whether it passes `harepro verify`."""
    paper = papers.load(folder.name)
    verdicts = judge(paper, folder)
    expected = read_results(reference_folder(paper, "min"))
    gaps = {name: abs(value - expected[name]) for name, value in verdicts.results.items() if name in expected}
    same = {name for name, gap in gaps.items() if not gap}
    verdict = verdicts.comparison.verdict if verdicts.comparison else "no reference"
    print(f"\n{paper.key}: {verdict}; {len(same)} of {len(gaps)} numbers have the reference's bits")
    if same:
        print("  bit-identical throughout:", " ".join(wholly_in(same, list(gaps))) or "no whole group")
    if shares := {name: gap / allowance(paper, name, expected[name]) for name, gap in gaps.items() if gap}:
        worst = max(shares, key=shares.__getitem__)
        print(f"  nearest to its tolerance: {worst}, off by {gaps[worst]:.1e}, which is {shares[worst]:.2g} of it")
    for fault in verdicts.comparison.differences if verdicts.comparison and verdict == "different" else ():
        print(f"  {fault}")
    for row in verdicts.scores:
        if row.fails:
            print(f"  {row.id} is not reproduced")
    return verdicts.ok


def main() -> bool:
    options = shared_options(__doc__).parse_args()
    if not shutil.which(EMULATOR):
        raise ProofError(f"This needs {EMULATOR}: on Debian, install qemu-user.")
    trials = run_trials([arm64()], options, EMULATOR)
    passed = [measure(folder) for row in trials.values() for folder in sorted(row["arm64"].out.glob("min/[!.]*/"))]
    return all(passed)


if __name__ == "__main__":
    run_script(main)
