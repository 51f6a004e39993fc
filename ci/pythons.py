"""Finds, or fetches with uv, a Python that the locked libraries have wheels for. It runs under Python 3.6 and later."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
#: In order of preference: the image has the first.
VERSIONS = ("3.11", "3.12", "3.13", "3.14")

_DESCRIBE = (
    "import sys, sysconfig; print(sys.implementation.name, '%d.%d' % sys.version_info[:2],"
    " 'free-threaded' if sysconfig.get_config_var('Py_GIL_DISABLED') else 'usual')"
)


def output_of(*command):
    """What it prints, or None if it fails. The user's PYTHONPATH has no part in setting up."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    try:
        printed = subprocess.check_output(list(map(str, command)), env=environment, stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return None
    return os.fsdecode(printed).strip()


def is_suitable(python):
    return output_of(python, "-I", "-c", _DESCRIBE) in [f"cpython {version} usual" for version in VERSIONS]


def installed():
    """This Python if it suits, and then the others that do."""
    for python in (sys.executable, *(shutil.which(f"python{version}") for version in VERSIONS)):
        if python and is_suitable(python):
            yield python


def from_uv():
    """One that uv knows of, or else downloads to its own folder. None where that cannot be done."""
    with tempfile.TemporaryDirectory() as scratch:
        uv = shutil.which("uv") or _locked_uv(Path(scratch))
        if not uv:
            return None
        find = (uv, "python", "find", "--system", "--no-project", f"cpython>={VERSIONS[0]},<={VERSIONS[-1]}.99")
        if not output_of(*find):
            print(f"Asking uv for Python {VERSIONS[0]} (needed once)", file=sys.stderr)
            output_of(uv, "python", "install", "--no-bin", VERSIONS[0])
        python = output_of(*find)
    return python if python and is_suitable(python) else None


def _locked_uv(folder):
    """uv itself runs without Python, so the pip of an unsuitable one can install it."""
    lock = ROOT / "requirements" / "installer.txt"
    output_of(sys.executable, "-m", "venv", "--copies", folder / "pip")
    for python in (folder / "pip" / "bin" / "python", sys.executable):
        if output_of(python, "-m", "pip", "install", "--target", folder, "--require-hashes", "-r", lock) is not None:
            return folder / "bin" / "uv"
    return None
