"""Where a module's file is and what it imports, found without importing anything."""

import ast
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from importlib.machinery import SOURCE_SUFFIXES, PathFinder
from pathlib import Path

#: The script that started this process or, for a worker, its parent.
SCRIPT = ("__main__", "__mp_main__")
#: Calls that load code by a name or path, which may be computed.
_LOADERS = ("import_module", "__import__", "run_module", "run_path", "spec_from_file_location", "exec")
_ANY_LOADER = re.compile(rf"\b({'|'.join(_LOADERS)})\b".encode())


@dataclass(frozen=True)
class Place:
    #: None for a package with no `__init__`.
    file: Path | None
    #: Where its submodules are, if it is a package.
    folders: tuple[str, ...] = ()


def locate(module: str, within: Sequence[str] | None = None) -> Place | None:
    """Where this process has the module from, or would get it. `within` are the folders of its package."""
    loaded = sys.modules.get(module)
    # An alias exists only in processes that happen to have set it up, and they must all find the same.
    own_name = getattr(loaded, "__name__", None) == module or module in SCRIPT
    if own_name and (file := getattr(loaded, "__file__", None)):
        return Place(Path(file), tuple(getattr(loaded, "__path__", ())))
    # By its last name alone, since the finder of a namespace package would look for the parent among those loaded.
    for finder in sys.meta_path if within is None else [PathFinder]:
        with suppress(AttributeError, ImportError, ValueError):
            if spec := finder.find_spec(module.rpartition(".")[2], within):
                origin = Path(spec.origin) if spec.has_location and spec.origin else None
                return Place(origin, tuple(spec.submodule_search_locations or ()))
    return None


@lru_cache(maxsize=2048)
def imported_by(module: str, place: Place, content: bytes) -> tuple[str | None, ...]:
    """The names that a module imports, at any depth. Some are no modules; None stands for one that is computed."""
    return tuple(_imports(module, place, content))


def _imports(module: str, place: Place, content: bytes) -> Iterator[str | None]:
    if place.file is None or place.file.suffix not in SOURCE_SUFFIXES:
        return
    package = module if place.folders else module.rpartition(".")[0]
    nodes = list((ast.walk if _loads_code(content) else _statements)(_parsed(content)))
    renamed = [node.asname for node in nodes if isinstance(node, ast.alias) and node.name in _LOADERS]
    for node in nodes:
        match node:
            case ast.Import():
                yield from (alias.name for alias in node.names)
                yield from (alias.name.partition(".")[0] for alias in node.names if not alias.asname)
            case ast.ImportFrom():
                base = _absolute("." * node.level + (node.module or ""), package)
                yield from (f"{base}.{alias.name}" for alias in node.names)
            case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name)) if name in _LOADERS or name in renamed:
                literal = getattr(node.args[0], "value", None) if len(node.args) == 1 else None
                named = isinstance(literal, str) and name not in ("run_path", "exec")
                yield _absolute(str(literal), package) if named else None


def _loads_code(content: bytes) -> bool:
    return any(name.encode() in content for name in _LOADERS) and _ANY_LOADER.search(content) is not None


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """At any depth. Expressions, which are most of a tree, hold no import statement."""
    yield node
    for field in ("body", "orelse", "finalbody", "handlers", "cases"):
        for child in getattr(node, field, ()):
            yield from _statements(child)


def _parsed(content: bytes) -> ast.AST:
    """Parsing only as far as the paragraph of the last import is many times quicker."""
    end = content.find(b"\n\n", content.rfind(b"import") + 1)
    head = content if end < 0 or _loads_code(content) else content[:end]
    for part in (head, content):
        with suppress(SyntaxError, ValueError):
            return ast.parse(part)
    return ast.parse("")  # importing it will say what is wrong


def _absolute(name: str, package: str) -> str:
    level = len(name) - len(name.lstrip("."))
    return ".".join(filter(None, [package.rsplit(".", level - 1)[0] if level else "", name[level:]]))
