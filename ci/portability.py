"""Runs the `min` profile natively and on emulated processors, and compares the checksums. Needs Debian's qemu-user.

portability.py [PAPER ...] [--cpu NAME ...] [--only NAME ...]    the proof; it takes hours, and resumes if stopped
portability.py --fingerprint [--cpu NAME]                        just the primitive operations
"""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence

from hosts import Host
from trials import run_script, run_trials, shared_options

from harepro.guard.runs import ProofError
from harepro.pipeline.pins import pinned
from harepro.support.errors import InputError

EMULATOR = "qemu-x86_64"
PROCESSORS = ("Nehalem", "Haswell", "EPYC-Rome")
NATIVE = Host("native")
FINGERPRINT = "from harepro.pipeline.fingerprint import fingerprint; import json; print(json.dumps(fingerprint()))"

#: By paper, host and file.
Checksums = Mapping[str, Mapping[str, Mapping[str, str]]]


def processor(name: str) -> Host:
    # numpy's AVX2 sorts go wrong under qemu 7.2. It uses none of its AVX2 routines on a processor without F16C.
    host = Host(name, (EMULATOR, "-cpu", f"{name},-f16c,check=off"))
    if subprocess.run([*host.emulator, "-0", "python", sys.executable, "--version"], capture_output=True).returncode:
        raise InputError(f"{EMULATOR} cannot run Python as {name!r}: `{EMULATOR} -cpu help` lists its processors")
    return host


def has_the_hosts_blas(host: Host) -> bool:
    """A kernel that this machine chooses for OpenBLAS stays chosen, and an older processor may not run it."""
    kernel = os.environ.get("OPENBLAS_CORETYPE")
    with host.visit() as (python, environment):
        command = [python, "-c", "import numpy; numpy.ones((99, 99)) @ numpy.ones((99, 99))"]
        if kernel and subprocess.run(command, env=environment, capture_output=True, cwd=python.parent).returncode:
            print(f"Skipped {host.name}: it cannot run OPENBLAS_CORETYPE={kernel}, which this machine sets.")
            return False
    return True


def fingerprint(host: Host) -> dict[str, str]:
    with host.visit() as (python, environment):
        return json.loads(subprocess.check_output([python, "-c", FINGERPRINT], env=pinned(environment)))


def conclude(checksums: Checksums, cpus: Sequence[str]) -> bool:
    """Prints how many checksums differ from the native ones. Returns whether the proof holds."""

    def differing(subject: str, host: str) -> list[str]:
        native, other = checksums[subject][NATIVE.name], checksums[subject][host]
        return sorted(name for name in native.keys() | other.keys() if native.get(name) != other.get(name))

    width = max(map(len, checksums)) + 2
    print(f"\n{'':{width}}checksums" + "".join(f"{host:>14}" for host in cpus))
    for subject, by_host in checksums.items():
        cells = (f"{len(names)} differ" if (names := differing(subject, host)) else "identical" for host in cpus)
        print(f"{subject:{width}}{len(by_host[NATIVE.name]):9}" + "".join(f"{cell:>14}" for cell in cells))

    faults = [(cpu, name) for cpu in cpus for subject in checksums for name in differing(subject, cpu)]
    for cpu, name in faults:
        print(f"Differs on {cpu}: {name}")
    return not faults


def main() -> bool:
    parser = shared_options(__doc__)
    parser.add_argument("--cpu", nargs="+", default=PROCESSORS, metavar="NAME", help=f"from {EMULATOR} -cpu help")
    parser.add_argument("--fingerprint", action="store_true")
    options = parser.parse_args()
    if not shutil.which(EMULATOR):
        raise ProofError(f"This needs {EMULATOR}: on Debian or Ubuntu, install qemu-user.")

    asked = [processor(name) for name in dict.fromkeys(options.cpu)]
    usable = [host for host in asked if has_the_hosts_blas(host)]
    cpus, hosts = [host.name for host in usable], [*usable, NATIVE]  # the quick one last, so that no core idles long
    if not usable:
        return options.fingerprint
    if options.fingerprint:
        checksums = {"fingerprint": {host.name: fingerprint(host) for host in hosts}}
    else:
        trials = run_trials(hosts, options, EMULATOR)
        checksums = {key: {host: trial.checksums for host, trial in row.items()} for key, row in trials.items()}
    return conclude(checksums, cpus)


if __name__ == "__main__":
    run_script(main)
