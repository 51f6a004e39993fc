"""Digests of source code, so that caches notice an edit anywhere in what a function depends on."""

import ast
import re
import sys
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from harepro.support.files import digest

__all__: list[str] = []

PACKAGE_ROOT = Path(__file__).resolve().parent.parent

# Import statements at any depth. Parsing just these is twenty times quicker than parsing the file.
_IMPORT = re.compile(r"^[ \t]*(from +[\w.]+ +import +(?:\([^)]*\)|[\w, *]+)|import +[\w., ]+)", re.MULTILINE)


@cache
def source_digest(modules: frozenset[str]) -> str:
    """One digest of these modules and of all that they import, directly or not, from harepro or their own package."""
    seen: dict[str, str] = {}
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if module not in seen and (source := _read(module)):
            seen[module], imported = source
            waiting.extend(imported)
    return digest(repr(sorted(seen.items())).encode())


def package_digest() -> str:
    """One digest of all of harepro's code."""
    files = {path.relative_to(PACKAGE_ROOT).as_posix(): path for path in PACKAGE_ROOT.rglob("*.py")}
    return digest(repr([(name, files[name].read_text(encoding="utf-8")) for name in sorted(files)]).encode())


@cache
def _read(module: str) -> tuple[str, frozenset[str]] | None:
    """A module's digest and its imports, or None if the name is no module with source."""
    path = _locate(module)
    if path is None:
        return None
    text = path.read_text(encoding="utf-8")
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    families = {"harepro", module.partition(".")[0]}
    imported = {name for name in _imports(text, package) if name.partition(".")[0] in families}
    return digest(text.encode()), frozenset(imported)


def _imports(text: str, package: str) -> Iterable[str]:
    for statement in _IMPORT.findall(text):
        try:
            node = ast.parse(statement).body[0]
        except SyntaxError:  # a line of prose that starts with "import"
            continue
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            anchor = package.rsplit(".", node.level - 1)[0] if node.level else ""
            base = ".".join(filter(None, [anchor, node.module]))
            for alias in node.names:
                yield f"{base}.{alias.name}" if _locate(f"{base}.{alias.name}") else base


@cache
def _locate(module: str) -> Path | None:
    family, *parts = module.split(".")
    if family == "harepro":
        stem = PACKAGE_ROOT.joinpath(*parts)
        return next((path for path in (stem / "__init__.py", stem.with_suffix(".py")) if path.is_file()), None)
    file = getattr(sys.modules.get(module), "__file__", None)
    if file and file.endswith(".py") and "site-packages" not in file and family not in sys.stdlib_module_names:
        return Path(file)
    return None
