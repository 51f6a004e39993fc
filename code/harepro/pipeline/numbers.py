"""The numbers that an exhibit's cells and curves give ids to."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from harepro.numerics.interpolation import interpolate_within
from harepro.pipeline.lazy import Lazy, parts
from harepro.publish.figures import Keys, Line, Rule, Series, each_of
from harepro.publish.tables import Number, Table
from harepro.support.errors import ModelError

#: A field that holds ids -> the field that holds their numbers.
LABELS = {
    Number: {"id": "value", "error_id": "error"},
    Series: {"id": "y", "error_id": "error", "low_id": "low", "high_id": "high"},
    Rule: {"id": "level"},
}
_LABELLED = tuple(LABELS)


@dataclass(frozen=True)
class Numbers:
    """One number; or, if `id` has a `*`, a sequence or mapping of them, each with its key in that place."""

    id: str
    values: Any
    keys: Keys | None = None
    #: Whether NaN means that there is no such number. None always does.
    gaps: bool = False
    #: The format of the cell that prints it.
    digits: int | str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.id, str) or self.id.count("*") > 1 or (self.keys is not None and "*" not in self.id):
            raise ValueError(f"{self.id!r} is no id: it is text, with one * if it stands for several numbers")

    @property
    def ids(self) -> tuple[str, ...]:
        """As exactly as is known before computing, so that `--only` computes no more than it must."""
        keys = list(self.keys.values()) if isinstance(self.keys, Mapping) else self.keys
        if isinstance(keys, list | tuple) and all(isinstance(key, str) for key in keys):
            return tuple(self.id.replace("*", str(key)) for key in keys)
        return (self.id,)

    def apart(self) -> list["Numbers"]:
        """The points of a curve that come from different steps, each alone, so that it waits only for its own."""
        listed = isinstance(self.values, list | tuple) and any(isinstance(each, Lazy) for each in self.values)
        if not ("*" in self.id and listed) or isinstance(self.keys, Lazy):
            return [self]
        return [Numbers(self.id.replace("*", str(key)), value, gaps=self.gaps) for key, value in self._by_key()]

    def items(self) -> Iterator[tuple[str, float]]:
        for key, value in self._by_key() if "*" in self.id else [("", self.values)]:
            if value is not None and not (self.gaps and math.isnan(value)):
                yield self.id.replace("*", str(key)), value

    def _by_key(self) -> Iterator[tuple[Any, Any]]:
        values, keys = self.values, self.keys
        if isinstance(values, Mapping):
            flat = dict(_flattened(values))
            return iter(flat.items()) if keys is None else ((key, flat.get(str(key))) for key in keys)
        if isinstance(keys, Mapping):
            return ((key, values[place]) for place, key in keys.items() if place < len(values))
        return enumerate(values) if keys is None else zip(keys, values, strict=True)


def _flattened(values: Mapping[Any, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        yield from _flattened(value, f"{above}{key}.") if isinstance(value, Mapping) else [(f"{above}{key}", value)]


def gather(declared: Sequence[Numbers]) -> dict[str, float]:
    results: dict[str, float] = {}
    for name, value in (pair for numbers in declared for pair in numbers.items()):
        if name in results:
            raise ModelError(f"result {name} is declared twice")
        results[name] = value
    return results


def numbers_in(piece: Any) -> list[Numbers]:
    """Of an exhibit or a part of one, computed or not."""
    found: list[Numbers] = []
    waiting, seen, usual = [piece], {}, piece.digits if isinstance(piece, Table) else None
    while waiting:
        if type(item := waiting.pop()) in (str, int, float) or id(item) in seen:
            continue
        seen[id(item)] = item
        if labels := _labels(item):
            for label, field in labels.items():
                found += [_numbers(item, name, field, usual) for name in _ids(item, label)]
        else:
            waiting += reversed(parts(item) or ())
    return found


def with_stem(stem: str, piece: Any) -> Any:
    """A computed part of an exhibit, with `stem` in front of all its ids."""
    if labels := _labels(piece):
        return replace(piece, **{each: tuple(f"{stem}.{name}" for name in _ids(piece, each)) for each in labels})
    if isinstance(piece, list | tuple):
        return [with_stem(stem, each) for each in piece]
    if isinstance(piece, dict) or parts(piece) is None:
        return piece
    return replace(piece, **{field.name: with_stem(stem, getattr(piece, field.name)) for field in fields(piece)})


def _labels(item: Any) -> dict[str, str]:
    if not isinstance(item, _LABELLED):
        return {}
    known = next(labels for kind, labels in LABELS.items() if isinstance(item, kind))
    return {label: field for label, field in known.items() if getattr(item, label, "")}


def _ids(item: Any, label: str) -> Sequence[str]:
    return each_of(getattr(item, label))


def _numbers(item: Any, name: str, field: str, usual: int | str | None) -> Numbers:
    values = getattr(item, field)
    if isinstance(item, Number) and isinstance(digits := usual if item.digits is None else item.digits, int | str):
        return Numbers(name, values, digits=digits)
    if not isinstance(item, Series):
        return Numbers(name, values)
    if field == "y" and isinstance(values, list | tuple) and all(isinstance(each, str) for each in values):
        values = item.x  # categories run up the side, and the numbers across
    if "*" not in name:
        raise ValueError(f"{name} is the id of a whole series, so it needs a * for the key of each point")
    if isinstance(item, Line) and item.at is not None:
        curve = item.x, values, item.at
        waits = any(isinstance(each, Lazy) for each in curve)
        return Numbers(name, Lazy(_read_off, curve) if waits else _read_off(*curve), item.keys)
    return Numbers(name, values, item.keys, item.gaps)


def _read_off(x: Any, y: Any, at: Sequence[float]) -> dict[str, float]:
    reached = [point for point in at if np.size(x) and x[0] <= point <= x[-1]]
    return {f"{point:g}": float(interpolate_within(point, x, y)) for point in reached}
