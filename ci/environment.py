"""Create or update .venv from a lock file: `python3 ci/environment.py run|dev|notebook`.

It runs under whatever python3 a machine has, from 3.6 on, with the standard library alone.
"""

import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager, suppress

import pythons
from pythons import ROOT, output_of

VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"
#: It is there from the start of an installation to its end.
UNFINISHED = VENV / "unfinished"
#: In an author's project, it says where harepro comes from. Without it, this is harepro's own checkout.
ORIGIN = ROOT / "requirements" / "harepro.txt"

# It finds the code from its own place, for disks on which Python passes over .pth files, as in iCloud's Documents.
LAUNCHER = """#!/bin/sh
bin=$(dirname "$(readlink -f "$0" 2> /dev/null || echo "$0")")
PYTHONPATH=$bin/../../code PYTHONSAFEPATH=1 exec "$bin/python" -m harepro "$@"
"""


def refuse_hosts_without_wheels():
    image = "use the container image (`make image`)"
    if platform.system() == "Windows":
        sys.exit(f"harepro does not run on Windows itself: run it in WSL, or {image}.")
    if (platform.system(), platform.machine()) == ("Darwin", "x86_64"):
        sys.exit(f"numba has no wheel for Intel Macs: {image}, or on Apple Silicon name an arm64 Python in PYTHON=.")


def succeeds(command, **options):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    return subprocess.call(list(map(str, command)), env=environment, stdout=sys.stderr, **options) == 0


def pip(*arguments):
    command = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps", "--no-compile"]
    if not succeeds(command + list(arguments), cwd=str(ROOT)):
        sys.exit("Could not set up .venv. Check the network and pip's proxy settings, then try again.")


def installs_with_uv(lock):
    """Five times quicker than pip, but blind to pip's settings: so not where those name an index of their own."""
    settings = output_of(PYTHON, "-m", "pip", "config", "list") or ""
    if os.environ.get("HAREPRO_INSTALLER") == "pip" or re.search(r"\.(index-url|no-index|proxy)=", settings):
        return False
    pip("--require-hashes", "--requirement", ROOT / "requirements" / "installer.txt")
    command = [VENV / "bin" / "uv", "pip", "install", "--quiet", "--no-config", "--system-certs", "--python", PYTHON]
    arguments = ["--no-deps", "--require-hashes", "--requirement", lock.name]
    return succeeds(command + arguments, cwd=str(lock.parent), stderr=subprocess.DEVNULL)


def can_be_added_to():
    """Whether .venv was finished, on a Python that suits and still runs, and in the place where it is now."""
    with suppress(OSError):
        in_place = os.fsencode(str(VENV)) in (VENV / "bin" / "pip").read_bytes()
        return in_place and not UNFINISHED.exists() and pythons.is_suitable(PYTHON)
    return False


def create():
    tried = []
    for python in pythons.installed():
        if creates_with(python):
            return
        tried.append(python)
    python = None if tried or os.environ.get("HAREPRO_INSTALLER") == "pip" else pythons.from_uv()
    if python and creates_with(python):
        return
    if tried or python:
        sys.exit(f"{python or tried[0]} could not make .venv. On Debian or Ubuntu, install python3-venv.")
    sys.exit(
        f"harepro needs Python {pythons.VERSIONS[0]} to {pythons.VERSIONS[-1]}, and {sys.executable} is"
        f" {platform.python_version()}. None was found or could be fetched: install one and, unless it is on the PATH,"
        " name it once, as in: make comp-min PYTHON=/opt/bin/python3.11"
    )


def creates_with(python):
    remove_venv()
    VENV.mkdir(exist_ok=True)
    UNFINISHED.touch()
    options = []
    try:
        (VENV / "link").symlink_to("unfinished")
        (VENV / "link").unlink()
    except OSError:  # this disk has no symbolic links, and venv would make lib64 one
        (VENV / "lib64").mkdir()
        options.append("--copies")
    return succeeds([python, "-m", "venv", *options, VENV])


def remove_venv():
    """Its content only, since it may be a link or a mount. A folder that is no environment is not ours to empty."""
    content = list(VENV.iterdir()) if VENV.exists() else []
    if content and not (UNFINISHED.exists() or (VENV / "pyvenv.cfg").exists()):
        sys.exit(f"{VENV} is not a virtual environment: move it out of the way, and try again.")
    for path in sorted(content, key=lambda path: path == UNFINISHED):
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(str(path))
        else:
            path.unlink()


def install_harepro():
    if ORIGIN.exists():
        pip("--force-reinstall", "--requirement", ORIGIN)
        return
    pip("--no-build-isolation", "--editable", ROOT)
    for pointer in VENV.glob("lib/*/site-packages/*harepro*.pth"):
        # Python reads it in the locale's encoding, in which the checkout's own path may not be spelt.
        pointer.write_text(f"import os, sys; sys.path.append(os.fsdecode({bytes(ROOT / 'code')!r}))\n")
    (VENV / "bin" / "harepro").write_text(LAUNCHER)


@contextmanager
def alone():
    """Two makes at once share one installation, where the disk has locks. NFS locks only files open for writing."""
    import fcntl

    (ROOT / "build").mkdir(exist_ok=True)
    with (ROOT / "build" / "environment.lock").open("a") as mutex:
        with suppress(OSError):
            fcntl.flock(mutex, fcntl.LOCK_EX)
        yield


def install(lock):
    # The checkout's place is part of the stamp, because a moved .venv points at the old one.
    files = sorted(ORIGIN.parent.glob("[!.]*.*")) if ORIGIN.exists() else [lock, ROOT / "pyproject.toml"]
    wanted = hashlib.sha256(b"".join(file.read_bytes() for file in files) + bytes(ROOT)).hexdigest()
    stamp = VENV / (lock.stem + ".stamp")

    def is_done():
        return PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted and not UNFINISHED.exists()

    if is_done():
        return
    refuse_hosts_without_wheels()
    with alone():
        if is_done():
            return
        print(f"Installing requirements/{lock.name} into .venv (needed once)", file=sys.stderr)
        adding = can_be_added_to()
        if not adding:
            create()
        UNFINISHED.touch()
        try:
            if not installs_with_uv(lock):
                pip("--require-hashes", "--requirement", lock)
        except SystemExit:
            if adding:  # an installer that gives up has changed nothing, and what worked offline must go on working
                UNFINISHED.unlink()
            raise
        install_harepro()
        stamp.write_text(wanted)
        UNFINISHED.unlink()


if __name__ == "__main__":
    try:
        install(ROOT / "requirements" / (sys.argv[1] + ".txt"))
    except OSError as error:
        sys.exit(f"Could not set up .venv: {error.strerror}: {error.filename}")
