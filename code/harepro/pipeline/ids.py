"""Dotted ids such as `figure3.ra.s0.t2`, and patterns such as `figure3.*.s0` that cover all ids below them."""

from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from typing import TypeVar

__all__: list[str] = []

T = TypeVar("T")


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
