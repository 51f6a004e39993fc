"""The papers. Each is one folder whose `__main__` defines `PAPER`, and one line here."""

import importlib
import os
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from harepro.pipeline.article import load_folder
from harepro.pipeline.plan import Paper
from harepro.support.errors import InputError, unknown

__all__ = ["KEYS", "load", "load_all"]

KEYS = (
    "ikc",
    "hafiscal",
    "sticky",
    "mortgage",
    "pir",
)  # fmt: skip


def load(key: str | os.PathLike[str]) -> Paper[Any]:
    """One of `KEYS`; or an author's, by the path of its folder, such as "./mine". That runs its paper.py."""
    if not isinstance(key, str) or is_path(key):
        paper = load_folder(Path(key))
        if paper.key.lower() in KEYS:
            raise InputError(
                f"{key} would share its outputs with harepro's own {paper.key.lower()}:"
                ' rename the folder, or give the paper another key, as in Article(..., key="mine")'
            )
        return paper
    if key not in KEYS and key and Path(key).is_dir():
        raise InputError(f"unknown paper {key!r}: for the folder of that name, write {shlex.quote(f'./{key}')}")
    if key not in KEYS:
        raise unknown("paper", key, KEYS)
    return importlib.import_module(f"harepro.papers.{key}.__main__").PAPER


def load_all(keys: Sequence[str] = ()) -> list[Paper[Any]]:
    """The papers named, each once; all of them if none is."""
    chosen: dict[str, Paper[Any]] = {}
    for paper in map(load, keys or KEYS):
        if (other := chosen.setdefault(paper.key.lower(), paper)).home != paper.home:
            raise InputError(f"{other.address} and {paper.address} both have the key {paper.key}: give one another")
    return list(chosen.values())


def is_path(name: str) -> bool:
    return "/" in name or name in (".", "..", "paper.py")


def present_in(folder: Path) -> list[str]:
    """Those of `KEYS` that have outputs in `folder`, which is OUT/PROFILE."""
    return [key for key in KEYS if (folder / key).is_dir()]
