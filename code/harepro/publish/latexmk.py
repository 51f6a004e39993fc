"""Runs TeX Live's latexmk so that the PDF depends on no date, folder or personal TeX tree."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from harepro.support.errors import HareproError

INSTALL = (
    "on Debian or Ubuntu, install latexmk, texlive-latex-base, texlive-latex-recommended and lmodern;"
    " elsewhere, TeX Live or MacTeX"
)
PATIENCE = 600  # seconds


class MissingTexError(HareproError):
    pass


class TexError(HareproError):
    """Its message has a few lines: the file and line, the complaint, and the text that TeX was reading."""


def is_installed() -> bool:
    return bool(shutil.which("latexmk") and shutil.which("pdflatex"))


def typeset(source: Path) -> bytes:
    """Build `source` in its own folder, and return the PDF."""
    if not is_installed():
        raise MissingTexError(f"TeX is not installed: {INSTALL}")
    folder = str(source.parent)
    environment = {
        "PATH": os.environ.get("PATH", os.defpath),
        **dict.fromkeys(("HOME", "TEXMFHOME", "TEXMFVAR", "TEXMFCONFIG", "TMPDIR"), folder),
        "LC_ALL": "C",
        "SOURCE_DATE_EPOCH": "0",
        "FORCE_SOURCE_DATE": "1",
        "max_print_line": "1000",
    }
    options = ["-norc", "-pdf", "-interaction=nonstopmode", "-halt-on-error", "-file-line-error", "-no-shell-escape"]
    try:
        build = subprocess.run(
            ["latexmk", *options, source.name], cwd=folder, env=environment, capture_output=True, timeout=PATIENCE,
            stdin=subprocess.DEVNULL,
        )  # fmt: skip
    except subprocess.TimeoutExpired:
        raise TexError(f"TeX did not finish {source.name} in {PATIENCE} seconds") from None
    log_file = source.with_suffix(".log")
    log = (log_file.read_bytes() if log_file.exists() else build.stdout + build.stderr).decode(errors="replace")
    if missing := re.search(r"File `([\w-]+\.(?:sty|cls))' not found", log):
        raise MissingTexError(f"TeX lacks {missing[1]}: {INSTALL}")
    if build.returncode:
        raise TexError(_first_error(log))
    if undefined := re.search(r"LaTeX Warning: ((?:Reference|Citation) .* undefined.*)", log):
        raise TexError(undefined[1])
    return source.with_suffix(".pdf").read_bytes()


def _first_error(log: str) -> str:
    found = re.search(r"^(?:\./)?(\S+:\d+: .*|! .*)$", log, re.MULTILINE)
    if not found:
        return "\n".join(log.splitlines()[-4:])
    place = re.search(r"^l\.\d+ .*$", log[found.end() :], re.MULTILINE)
    return "\n".join([found[1], *([place[0]] if place else [])])
