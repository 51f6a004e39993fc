"""Keeps released names importable at their released addresses.

A row of moved.csv says that the module `released` gets `names` from the module `now`; both are relative to `harepro`.
A name that has changed too is written `released=now`.
"""

import csv
import importlib
import sys
from collections.abc import Sequence
from functools import cache, partial
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any


@cache
def addresses() -> dict[str, dict[str, tuple[str, str]]]:
    """Released module -> name -> its module and name today."""
    table: dict[str, dict[str, tuple[str, str]]] = {}
    with Path(__file__).with_suffix(".csv").open(newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            for old, _, new in (entry.partition("=") for entry in row["names"].split()):
                table.setdefault(f"harepro.{row['released']}", {})[old] = f"harepro.{row['now']}", new or old
    return table


def homes(module: str) -> list[str]:
    """The modules that serve a released one."""
    return list(dict.fromkeys(home for home, _ in addresses().get(module, {}).values()))


def install() -> None:
    if _Importer not in sys.meta_path:
        sys.meta_path.insert(0, _Importer)


class _Importer:
    """Makes up each module of the table, or adds its names to the package that has taken its place."""

    @classmethod
    def find_spec(cls, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if not name.startswith("harepro.") or name not in addresses():
            return None
        spec: Any = PathFinder.find_spec(name, path) or ModuleSpec(name, None)
        spec.loader_state, spec.loader = spec.loader, cls
        return spec

    @staticmethod
    def create_module(spec: ModuleSpec) -> None:
        return None

    @staticmethod
    def exec_module(module: Any) -> None:
        if original := module.__spec__.loader_state:
            original.exec_module(module)
        names = list(addresses()[module.__name__])
        module.__all__, module.__getattr__, module.__dir__ = names, partial(_look_up, module.__name__), names.copy


def _look_up(module: str, name: str) -> Any:
    if name in addresses()[module]:
        home, name = addresses()[module][name]
        return importlib.import_module(f"{home}.{name}") if home == module else _from(home)[name]
    if not name.startswith("_") and not hasattr(sys.modules[module], "__path__"):
        for home in homes(module):  # its other names were never promised, but may still be there
            if name in _from(home):
                return _from(home)[name]
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def _from(module: str) -> dict[str, Any]:
    return vars(importlib.import_module(module))
