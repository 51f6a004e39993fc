"""Admits only portable arithmetic in the papers and in what they compute with, outside `@rounded` functions.

It reads the code and runs none, so it also covers what no standard run reaches. It cannot see types: arithmetic on
complex numbers that came from elsewhere, for one, is left to the shaken run. A line that ends in the comment
`# portable: REASON` is taken at its word.
"""

import ast
import re
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any

from harepro.guard.names import CONDITIONS, MODULES, NAMES, REMEDIES, UNSAFE_METHODS
from harepro.support.sources import PACKAGE_ROOT

COMPUTING = tuple(PACKAGE_ROOT / layer for layer in ("numerics", "households", "papers"))

Function = ast.FunctionDef | ast.AsyncFunctionDef


def faults(paths: Sequence[Path], beside: Collection[str] = ()) -> list[str]:
    """One line for each, as FILE:LINE: what, and what to use instead. The files import each other as `beside`."""
    trees = {file: ast.parse(file.read_bytes(), file) for file in files_at(paths)}
    everything = [*trees.values(), *(ast.parse(file.read_bytes()) for file in files_at(COMPUTING[:1]))]
    shared = {name for tree in everything for name in _unrounded_names(tree)}
    classes = [node for tree in everything for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]
    methods = {name for each in classes for name in _unrounded_names(each)}
    modules = {file: _Module(tree, shared, methods, {"harepro", *beside}) for file, tree in trees.items()}
    found = {(file, *fault) for file, tree in trees.items() for fault in modules[file].faults(tree)}
    return [f"{file}:{line}: {message}" for file, line, message in sorted(found) if not _is_waived(file, line)]


def _is_waived(file: Path, line: int) -> bool:
    return re.search(rb"  # portable: \w", file.read_bytes().splitlines()[line - 1]) is not None


def files_at(paths: Sequence[Path]) -> list[Path]:
    return [file for path in paths for file in (sorted(path.rglob("*.py")) if path.is_dir() else [path])]


def _decorators(function: Function) -> set[str]:
    return {ast.unparse(getattr(each, "func", each)).rpartition(".")[2] for each in function.decorator_list}


def _unrounded_names(tree: ast.AST) -> set[str]:
    return {node.name for node in ast.walk(tree) if isinstance(node, Function) and "unrounded" in _decorators(node)}


class _Module:
    def __init__(self, tree: ast.AST, shared: set[str], methods: set[str], read: set[str]) -> None:
        #: The packages whose own code is linted.
        self.read = read
        #: What is @unrounded: in this module, in any, and in any class.
        self.own, self.shared, self.methods = _unrounded_names(tree), shared, methods
        #: Local name -> the dotted name that was imported under it.
        self.imported: dict[str, str] = {}
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                for alias in node.names:
                    top = alias.name.partition(".")[0]
                    self.imported[alias.asname or top] = alias.name if alias.asname else top
            elif isinstance(node, ast.ImportFrom):
                source = "harepro" if node.level else node.module
                self.imported |= {alias.asname or alias.name: f"{source}.{alias.name}" for alias in node.names}

    def faults(self, node: Any, in_block: bool = False) -> Iterator[tuple[int, str]]:
        if isinstance(node, Function):
            if _decorators(node) & {"rounded", "unrounded"}:
                return
            in_block |= "simple" in _decorators(node)  # sequence-jacobian's blocks are given our powers
        if message := self._objection(node, in_block):
            yield node.lineno, message
        if self._dotted(node) is None:
            for field, value in ast.iter_fields(node):
                for child in value if isinstance(value, list) else [value]:
                    if isinstance(child, ast.AST) and field not in ("annotation", "returns"):
                        yield from self.faults(child, in_block)

    def _dotted(self, node: ast.AST) -> str | None:
        """The full name of something imported."""
        if isinstance(node, ast.Attribute):
            return (owner := self._dotted(node.value)) and f"{owner}.{node.attr}"
        return self.imported.get(node.id) if isinstance(node, ast.Name) else None

    def _objection(self, node: ast.AST, in_block: bool) -> str | None:
        if name := self._dotted(node):
            return self._about_import(name)
        match node:
            case ast.BinOp(op=ast.MatMult()) | ast.AugAssign(op=ast.MatMult()):
                return _not_portable("@")
            case ast.BinOp(op=ast.Pow()) | ast.AugAssign(op=ast.Pow()) if not (in_block or _is_exact_power(node)):
                return _not_portable("**")
            case ast.Constant(value=complex()) | ast.Name(id="complex"):
                return _not_portable("complex arithmetic")
            case ast.Name(id="pow"):
                return _not_portable("pow")
            case ast.ImportFrom(names=[ast.alias(name="*")]):
                return "import * hides which names are used"
            case ast.Name(id=name) if name in self.own:
                return _only_rounded(name)
            case ast.Attribute(attr=name) if name in self.methods:
                return _only_rounded(name)
            case ast.Attribute(attr=name) if name in UNSAFE_METHODS:
                return _not_portable(f".{name}")
            case ast.Call(func=function):
                name = self._dotted(function) or (f".{function.attr}" if isinstance(function, ast.Attribute) else None)
                holds, demand = CONDITIONS.get(name or getattr(function, "id", ""), (None, ""))
                return None if holds is None or holds(node) else f"{ast.unparse(function)[-40:]} {demand}"
        return None

    def _about_import(self, name: str) -> str | None:
        package, last = name.partition(".")[0], name.rpartition(".")[2]
        if package in self.read:
            return _only_rounded(last) if last in self.shared else None
        return None if name in NAMES or package in MODULES else _not_portable(name)


def _is_exact_power(node: Any) -> bool:
    """Of literals: whole numbers, or a power of two."""
    try:
        base, exponent = ast.literal_eval(node.left), ast.literal_eval(node.right)
    except (AttributeError, ValueError):
        return False
    return isinstance(exponent, int) and (base == 2 or (isinstance(base, int) and exponent >= 0))


def _not_portable(name: str) -> str:
    remedy = REMEDIES.get(name.rpartition(".")[2])
    return f"{name} is not known to be portable: " + (f"use {remedy}" if remedy else "call it in a @rounded function")


def _only_rounded(name: str) -> str:
    return f"{name} is @unrounded: use it only in a @rounded function"
