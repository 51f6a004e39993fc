"""Typed, documented, range-checked parameters."""

import dataclasses
import math
import numbers
import operator
import types
import typing
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, TypeVar

from harepro.support.errors import InputError

__all__ = ["BaseParameters", "parameter"]

T = TypeVar("T")

_RELATIONS = {"above": operator.gt, "at least": operator.ge, "below": operator.lt, "at most": operator.le}
_TRUTH = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}


def parameter(
    default: T,
    meaning: str,
    *,
    symbol: str = "",
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
) -> T:
    """Declare a field of a paper's parameters. `symbol` is its name in the model's equations.

    The field's annotation may be bool, int, float, str, a `Literal` of strings, `tuple[float, ...]`, or a number
    `| None`, where None means that the value is derived from the others.
    """
    given = zip(_RELATIONS, (above, at_least, below, at_most), strict=True)
    bounds = {relation: bound for relation, bound in given if bound is not None}
    return dataclasses.field(default=default, metadata={"meaning": meaning, "symbol": symbol, "bounds": bounds})


@dataclass(frozen=True, kw_only=True)
class BaseParameters:
    """Base of every paper's frozen parameters. Each value is checked on construction and on `dataclasses.replace`."""

    def __post_init__(self) -> None:
        for name, declaration in declarations(self).items():
            object.__setattr__(self, name, declaration.accept(getattr(self, name)))
        self.check()

    def check(self) -> None:
        """Raise `InputError` if values that are fine one by one do not fit together."""

    def memory_bytes(self) -> float:
        """Roughly what the largest step needs, so that an impossible size is refused before computing."""
        return 0.0


@dataclass(frozen=True)
class Declaration:
    """What one parameter means and which values it takes."""

    name: str
    meaning: str
    kind: type
    bounds: dict[str, float]
    choices: tuple[str, ...]
    optional: bool
    many: bool
    symbol: str = ""

    @property
    def domain(self) -> str:
        if self.choices:
            return " or ".join(self.choices)
        noun = {bool: "true or false", int: "an integer", float: "a number", str: "text"}[self.kind]
        limits = " and ".join(f"{relation} {bound:.10g}" for relation, bound in self.bounds.items())
        return f"{'a list, each ' if self.many else ''}{noun} {limits}".rstrip()

    def interpret(self, given: Any) -> Any:
        """Like `accept`, but a string is read as on a command line."""
        if not isinstance(given, str):
            return self.accept(given)
        text = given.strip()
        if self.optional and text.lower() in ("none", "auto"):
            return None
        if self.many:
            return self.accept([self._parse_one(item.strip()) for item in text.strip("[]()").split(",")])
        return self.accept(self._parse_one(text))

    def accept(self, value: Any) -> Any:
        """`value` in the declared type, or an error that says what is wanted."""
        if value is None and self.optional:
            return None
        value = value.tolist() if hasattr(value, "tolist") else value  # numpy's numbers and arrays
        if not self.many:
            return self._accept_one(value)
        items = value if isinstance(value, list | tuple) else [value]
        if not items:
            raise self._refusal(value)
        return tuple(self._accept_one(item) for item in items)

    def _parse_one(self, text: str) -> Any:
        if self.kind is str:
            return text
        if self.kind is bool:
            return _TRUTH.get(text.lower(), text)
        numerator, slash, denominator = text.partition("/")
        try:
            return float(numerator) / float(denominator) if slash else int(text) if text.isdigit() else float(text)
        except (ValueError, ZeroDivisionError):
            raise self._refusal(text) from None

    def _accept_one(self, value: Any) -> Any:
        if self.kind in (bool, str):
            if not isinstance(value, self.kind) or (self.choices and value not in self.choices):
                raise self._refusal(value)
            return value
        if (
            isinstance(value, bool)
            or not isinstance(value, numbers.Real)
            or not all(_RELATIONS[relation](value, bound) for relation, bound in self.bounds.items())
            or not math.isfinite(value)
            or (self.kind is int and value != math.floor(value))
        ):
            raise self._refusal(value)
        return self.kind(value)

    def _refusal(self, value: Any) -> InputError:
        return InputError(f"{self.name} = {value!r} is not allowed: it must be {self.domain}")


def declarations(parameters: BaseParameters) -> dict[str, Declaration]:
    """The declaration of each field, in the order written."""
    kind: type = type(parameters)
    return _declarations(kind)


@cache
def _declarations(parameters: type) -> dict[str, Declaration]:
    hints = typing.get_type_hints(parameters)
    if "__dataclass_fields__" not in vars(parameters) and vars(parameters).get("__annotations__"):
        raise TypeError(f"put @dataclass(frozen=True) on the line above `class {parameters.__name__}`")
    for name, value in vars(parameters).items():
        if isinstance(value, int | float | dataclasses.Field) and name not in hints and not name.startswith("_"):
            raise TypeError(f"parameter {name} needs a type, as in `{name}: float = ...`")
    declared = {}
    for field in dataclasses.fields(parameters):
        kind = hints[field.name]
        if optional := typing.get_origin(kind) in (types.UnionType, typing.Union):
            kind = typing.get_args(kind)[0]
        if many := typing.get_origin(kind) is tuple:
            kind = typing.get_args(kind)[0]
        choices = typing.get_args(kind) if typing.get_origin(kind) is Literal else ()
        if not choices and kind not in (bool, int, float, str):
            raise TypeError(f"parameter {field.name} must be a bool, int, float, str or tuple[float, ...]")
        meaning, symbol = field.metadata.get("meaning", ""), field.metadata.get("symbol", "")
        bounds = field.metadata.get("bounds", {})
        declared[field.name] = Declaration(
            field.name, meaning, str if choices else kind, bounds, choices, optional, many, symbol
        )
    return declared


def spell(value: Any) -> str:
    """A value as one would type it after `--set name=`."""
    if isinstance(value, tuple | list):
        return ",".join(map(spell, value))
    if value is None:
        return "auto"
    return str(value).lower() if isinstance(value, bool) else str(value)


def spell_all(settings: Mapping[str, Any], sign: str = "=") -> str:
    return ", ".join(f"{name}{sign}{spell(value)}" for name, value in settings.items())
