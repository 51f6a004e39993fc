"""Create or update .venv from a lock file: `python3 ci/environment.py run|dev`.

Standard library only, and no syntax that an old Python would trip over before it reads the version message.
"""

import hashlib
import os
import re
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


def succeeds(command, **options):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    return subprocess.call(command, env=environment, stdout=sys.stderr, **options) == 0


def pip(*arguments):
    command = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps", "--no-compile"]
    if not succeeds(command + list(arguments)):
        sys.exit("Could not set up .venv. Check the network and pip's proxy settings, then try again.")


def installs_with_uv(lock):
    """Five times quicker than pip, but blind to pip's settings: so not where those name an index of their own."""
    settings = subprocess.run([PYTHON, "-m", "pip", "config", "list"], capture_output=True, text=True).stdout
    if os.environ.get("HAREPRO_INSTALLER") == "pip" or re.search(r"\.(index-url|no-index|proxy)=", settings):
        return False
    pip("--require-hashes", "--requirement", ROOT / "requirements" / "installer.txt")
    command = [VENV / "bin" / "uv", "pip", "install", "--quiet", "--no-config", "--system-certs", "--python", PYTHON]
    arguments = ["--no-deps", "--require-hashes", "--requirement", lock.name]
    return succeeds(command + arguments, cwd=lock.parent, stderr=subprocess.DEVNULL)


def install(lock):
    # The checkout's place is part of the stamp, because a moved .venv points at the old one.
    wanted = hashlib.sha256(lock.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = VENV / (lock.stem + ".stamp")
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    sys.stderr.write("Installing requirements/" + lock.name + " into .venv (needed once)\n")
    usable = PYTHON.exists() and (VENV / "bin" / "pip").exists()
    if not usable and not succeeds([sys.executable, "-m", "venv", "--clear", VENV]):
        sys.exit("Could not set up .venv. On Debian or Ubuntu, install python3-venv.")
    if not installs_with_uv(lock):
        pip("--require-hashes", "--requirement", lock)
    pip("--no-build-isolation", "--editable", ROOT)
    stamp.write_text(wanted)


if __name__ == "__main__":
    with Path(__file__).open() as mutex:
        fcntl.flock(mutex, fcntl.LOCK_EX)  # two makes at once share one installation
        install(ROOT / "requirements" / (sys.argv[1] + ".txt"))
