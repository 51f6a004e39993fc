"""Dotted ids such as `figure3.ra.s0.t2`, and patterns such as `figure3.*.s0` that cover all ids below them."""

from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from itertools import takewhile
from typing import Generic, TypeVar

T = TypeVar("T")

#: In a run record, the reason for the ids that nothing asked for.
NOT_ASKED = "left out by --only"


def overlaps(pattern: str, name: str) -> bool:
    """Whether some id lies under both."""
    return all(fnmatchcase(part, wanted) for wanted, part in zip(pattern.split("."), name.split("."), strict=False))


def covers(pattern: str, name: str) -> bool:
    return name.count(".") >= pattern.count(".") and overlaps(pattern, name)


def covered(patterns: Iterable[str], name: str) -> bool:
    return any(covers(pattern, name) for pattern in patterns)


def lookup(table: Mapping[str, T], name: str) -> T | None:
    """The entry of the first pattern that covers `name`."""
    return next((value for pattern, value in table.items() if covers(pattern, name)), None)


def among(patterns: Iterable[str], table: Mapping[str, T]) -> dict[str, T]:
    """The entries whose ids the patterns cover."""
    wanted = Patterns(dict.fromkeys(patterns, True))
    return {name: value for name, value in table.items() if wanted.lookup(name)}


class Patterns(Generic[T]):
    """`lookup` in a table of thousands. A pattern is filed under the parts before its first wildcard."""

    def __init__(self, table: Mapping[str, T]) -> None:
        self._filed: dict[tuple[str, ...], list[tuple[int, str, T]]] = {}
        for place, (pattern, value) in enumerate(table.items()):
            start = tuple(takewhile(frozenset("*?[").isdisjoint, pattern.split(".")))
            self._filed.setdefault(start, []).append((place, pattern, value))

    def lookup(self, name: str) -> T | None:
        parts = tuple(name.split("."))
        filed = (entry for size in range(len(parts) + 1) for entry in self._filed.get(parts[:size], ()))
        return next((value for _, pattern, value in sorted(filed) if covers(pattern, name)), None)
