"""Helpers for naming results."""

from collections.abc import Iterable, Mapping
from typing import Any

__all__ = ["Results", "named", "numbered", "single"]

Results = dict[str, float]


def named(template: str, values: Mapping[str, Any]) -> Results:
    """`named("table1.{}.ra", {"mpc": 0.05})` is `{"table1.mpc.ra": 0.05}`."""
    return {template.format(name): value for name, value in values.items()}


def numbered(prefix: str, values: Iterable[Any], start: int = 0) -> Results:
    """`numbered("figure2.ra.t", [0.5, 0.2])` is `{"figure2.ra.t0": 0.5, "figure2.ra.t1": 0.2}`."""
    return {f"{prefix}{position}": value for position, value in enumerate(values, start)}


def single(name: str, value: float) -> Results:
    """For a step whose result is itself the number."""
    return {name: value}
