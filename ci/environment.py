"""Create or update .venv from a lock file: `python3 ci/environment.py run|dev`.

Standard library only, and no syntax that an old Python would trip over before it reads the version message.
"""

import hashlib
import os
import subprocess
import sys

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        "harepro needs Python 3.11 or newer, and "
        + sys.executable
        + " is "
        + sys.version.split()[0]
        + ". Name a newer one, as in: make comp-min PYTHON=python3.11"
    )

import fcntl
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"


def call(command, remedy):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    if subprocess.call(command, env=environment, stdout=sys.stderr):
        sys.exit("Could not set up .venv. " + remedy)


def pip(*arguments):
    command = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps", "--no-compile"]
    call(command + list(arguments), "Check the network and pip's proxy settings, then try again.")


def install(lock):
    # The checkout's place is part of the stamp, because a moved .venv points at the old one.
    wanted = hashlib.sha256(lock.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = VENV / (lock.stem + ".stamp")
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    sys.stderr.write("Installing requirements/" + lock.name + " into .venv (needed once; about a minute)\n")
    if not (PYTHON.exists() and (VENV / "bin" / "pip").exists()):
        call([sys.executable, "-m", "venv", "--clear", VENV], "On Debian or Ubuntu, install python3-venv.")
    pip("--require-hashes", "--requirement", lock)
    pip("--no-build-isolation", "--editable", ROOT)
    stamp.write_text(wanted)


if __name__ == "__main__":
    with Path(__file__).open() as mutex:
        fcntl.flock(mutex, fcntl.LOCK_EX)  # two makes at once share one installation
        install(ROOT / "requirements" / (sys.argv[1] + ".txt"))
