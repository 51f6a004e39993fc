"""Fills in template/, and adds the scripts and locks that an author's project shares with harepro's own."""

import re
from datetime import date
from pathlib import Path

from harepro import papers
from harepro.pipeline.article import key_for
from harepro.project.origin import files_at, origin
from harepro.runner.request import check_writable
from harepro.support.errors import InputError
from harepro.support.shipped import shipped

SHARED = (
    "binder/apt.txt", "ci/environment.py", "ci/pythons.py", "docker/build", "docker/entrypoint",
    "docker/install-packages", "docker/packages.txt", "reproduce.sh", "reproduce_min.sh", "requirements/installer.txt",
    "requirements/run.txt", "requirements/tests.txt",
)  # fmt: skip


def write_project(folder: Path) -> None:
    """Into a new or empty folder, or a repository with nothing in it yet."""
    key = key_for(folder.resolve().name)
    if key.lower() in papers.KEYS:
        raise InputError(f"{key} is one of harepro's own papers: choose another name")
    if folder.exists() and not (folder.is_dir() and {path.name for path in folder.iterdir()} <= {".git", ".DS_Store"}):
        raise InputError(f"{folder} is there already, and nothing is ever overwritten: choose another name")
    check_writable(folder)
    for name, content in _files(key).items():
        (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:
            file.write(content)
        if content.startswith(b"#!"):
            path.chmod(path.stat().st_mode | (path.stat().st_mode & 0o444) >> 2)


def _files(key: str) -> dict[str, bytes]:
    requirement, files = origin()
    ours = shipped("Dockerfile").read_text(encoding="utf-8")
    blanks = {
        "KEY": key,
        "IMAGE": re.sub(r"[^a-z0-9]+", "-", key.lower()),
        "YEAR": str(date.today().year),
        "ORIGIN": requirement,
        "BASE_IMAGE": re.findall(r"^ARG BASE_IMAGE=(.*)", ours, re.MULTILINE)[0],
    }
    for file in files_at(template := shipped("template")):
        name = re.sub(r"^dot-", ".", file.relative_to(template).as_posix())
        files[name] = re.sub(r"@([A-Z_]+)@", lambda blank: blanks[blank[1]], file.read_text(encoding="utf-8")).encode()
    files |= {name: shipped(name).read_bytes() for name in SHARED}
    if "git+" in requirement:
        files["docker/packages.txt"] += b"git\n"
    return files
