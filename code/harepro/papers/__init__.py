"""The papers. Each is one folder whose `__main__` defines `PAPER`, and one line here."""

import importlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from harepro.pipeline.plan import Paper
from harepro.support.errors import unknown

__all__ = ["KEYS", "load", "load_all"]

KEYS = (
    "ikc",
    "hafiscal",
    "sticky",
    "mortgage",
    "pir",
)  # fmt: skip


def load(key: str) -> Paper[Any]:
    if key not in KEYS:
        raise unknown("paper", key, KEYS)
    return importlib.import_module(f"harepro.papers.{key}.__main__").PAPER


def load_all(keys: Sequence[str] = ()) -> list[Paper[Any]]:
    """The papers named, each once; all of them if none is."""
    return [load(key) for key in dict.fromkeys(keys or KEYS)]


def present_in(folder: Path) -> list[str]:
    """The papers that have outputs in `folder`, which is OUT/PROFILE."""
    return [key for key in KEYS if (folder / key).is_dir()]
