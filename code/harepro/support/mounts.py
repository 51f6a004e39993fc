"""Imports an author's folder as a package of its own, and not through `sys.path`.

So neither the folder nor its files can hide a module from a library, and two folders may each have a model.py. Within
the folder, `import model` finds the file beside paper.py, as it would in a script.
"""

import builtins
import re
import sys
from collections.abc import Mapping, Sequence
from functools import partial
from importlib import import_module, invalidate_caches
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from harepro.support.files import digest

#: Package -> folder.
MOUNTED: dict[str, Path] = {}


def package_for(folder: Path) -> str:
    return f"{re.sub(r'[^A-Za-z0-9]', '_', folder.name)}_{digest(bytes(folder))[:8]}"


def mount(folders: Mapping[str, Path]) -> None:
    MOUNTED.update(folders)
    if folders and _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)


def loaded(package: str) -> list[ModuleType]:
    return [module for name, module in list(sys.modules.items()) if name.partition(".")[0] == package]


def import_anew(package: str, name: str) -> ModuleType:
    """As the files are now, whatever was imported from them before."""
    for module in loaded(package):
        del sys.modules[module.__name__]
    invalidate_caches()
    return import_module(f"{package}.{name}")


def as_seen_from(importer: str, name: str) -> str:
    """The full name of what `import name` means in the module `importer`."""
    package = importer.partition(".")[0]
    return f"{package}.{name}" if package in MOUNTED and _is_beside(package, name) else name


def _is_beside(package: str, name: str) -> bool:
    if not (first := name.partition(".")[0]).isidentifier():
        return False
    place = MOUNTED[package] / first
    # By the listing, since a disk that ignores case would take Random.py for random.py.
    files = {path.name for path in MOUNTED[package].iterdir()}
    if f"{first}.py" in files or (first in files and (place / "__init__.py").is_file()):
        return True
    return first in files and place.is_dir() and not _is_installed(first)


def _is_installed(name: str) -> bool:
    spec = find_spec(name)
    return spec is not None and spec.origin is not None


def _import(
    package: str, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
) -> ModuleType:
    if not level and _is_beside(package, name):
        globals, level = {"__package__": package}, 1
    return builtins.__import__(name, globals, locals, fromlist, level)


class _Loader(SourceFileLoader):
    def get_code(self, name: str) -> CodeType:
        """Never from a .pyc file, which goes by the second and the size, and so can miss a quick edit."""
        return self.source_to_code(self.get_data(self.path), self.path)

    def exec_module(self, module: Any) -> None:
        module.__builtins__ = vars(builtins) | {"__import__": partial(_import, self.name.partition(".")[0])}
        super().exec_module(module)


class _Finder:
    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name in MOUNTED:
            top = ModuleSpec(name, None, is_package=True)
            top.submodule_search_locations = [str(MOUNTED[name])]
            return top
        spec = PathFinder.find_spec(name, path) if name.partition(".")[0] in MOUNTED else None
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _Loader(name, spec.loader.path)
        return spec
