"""Values that are not there yet: a step's result, and whatever is made from it."""

import dataclasses
import operator
import pickle
import types
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, NoReturn

from harepro.pipeline.parameters import BaseParameters
from harepro.pipeline.steps import DataFile, SharedCall, Step
from harepro.support.files import digest

_LITERALS = frozenset({str, int, float, bool, range, type(None)})
_CODE = frozenset({type, types.FunctionType, types.BuiltinFunctionType})


class Makeup(NamedTuple):
    """What a value is made of."""

    #: Equal for values that are made in the same way.
    key: str
    inputs: frozenset[Step[Any] | DataFile]
    #: The place in `PROFILES` of the smallest profile that may compute it.
    rank: int


def _operation(function: Callable[..., Any], reflected: bool = False) -> Any:
    return lambda *operands: Lazy(function, operands[::-1] if reflected else operands)


def _refusal(purpose: str) -> Any:
    def refuse(*_: Any, **__: Any) -> NoReturn:
        raise TypeError(
            f"a step's result is not there yet, so it cannot be {purpose}: do that in `later(function, ...)`"
        )

    return refuse


class Lazy(SharedCall):
    """Its fields, items, methods and arithmetic are lazy too. Its own names start with _, to leave all others free."""

    def __init__(
        self, function: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any] | None = None, rank: int = 0
    ) -> None:
        self._call, self._rank = (function, args, kwargs or {}), rank

    @cached_property
    def _makeup(self) -> Makeup:
        key, inputs, rank = makeup(self._call)
        # Spelt out, the key of a promise that is made of promises would grow with each.
        return Makeup(f"<{digest(key.encode()) if len(key) > 200 else key}>", inputs, max(rank, self._rank))

    @property
    def _key(self) -> str:
        return self._makeup.key

    def __getattr__(self, name: str) -> "Lazy":
        if name.startswith("_"):
            raise AttributeError(name)
        return Lazy(getattr, (self, name))

    def __call__(self, /, *args: Any, **kwargs: Any) -> "Lazy":
        return Lazy(operator.call, (self, *args), kwargs)

    def __repr__(self) -> str:
        return (
            f"<not computed yet: from {', '.join(sorted(each.name for each in self._makeup.inputs)) or 'parameters'}>"
        )

    __getitem__, __neg__, __abs__ = _operation(operator.getitem), _operation(operator.neg), _operation(abs)
    __add__, __radd__ = _operation(operator.add), _operation(operator.add, reflected=True)
    __sub__, __rsub__ = _operation(operator.sub), _operation(operator.sub, reflected=True)
    __mul__, __rmul__ = _operation(operator.mul), _operation(operator.mul, reflected=True)
    __truediv__, __rtruediv__ = _operation(operator.truediv), _operation(operator.truediv, reflected=True)
    __pow__, __rpow__ = _operation(operator.pow), _operation(operator.pow, reflected=True)
    __matmul__, __rmatmul__ = _operation(operator.matmul), _operation(operator.matmul, reflected=True)
    __array_ufunc__ = None  # so that an array leaves `array * lazy` to us

    __bool__ = __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = _refusal("tested or compared")
    __iter__ = __len__ = __contains__ = _refusal("looped over or unpacked")
    __float__ = __index__ = __array__ = _refusal("converted")
    __format__ = __str__ = _refusal("put into text")
    __reduce__ = _refusal("kept in anything but a list, tuple, dict or dataclass")


def parts(value: Any) -> list[Any] | None:
    """What a container, a dataclass or a lazy value holds. None for anything else."""
    if isinstance(value, tuple | list):
        return list(value)
    if isinstance(value, dict):
        return [*value, *value.values()]
    if isinstance(value, Lazy):
        return list(value._call)
    if dataclasses.is_dataclass(value) and not isinstance(value, type | Step | BaseParameters):
        return [getattr(value, name) for name in _field_names(type(value))]
    return None


@lru_cache(maxsize=256)
def _field_names(kind: Any) -> list[str]:
    return [field.name for field in dataclasses.fields(kind)]


def makeup(value: Any) -> Makeup:
    inputs: set[Step[Any] | DataFile] = set()
    ranks = [0]

    def spell(item: Any) -> str:
        kind = type(item)
        if kind in _LITERALS:
            return repr(item)
        if kind is Lazy:
            key, needed, rank = item._makeup
            inputs.update(needed)
            ranks.append(rank)
            return key
        if kind is tuple or kind is list:
            return f"{id(kind)}({','.join(map(spell, item))})"
        if kind in _CODE:
            return f"@{id(item)}"
        if kind is Step or kind is DataFile:
            inputs.add(item)
            return f"@{id(item)}" if kind is Step else repr(item)
        if isinstance(item, BaseParameters):
            return _spell_parameters(item)
        inner = parts(item)
        return repr(pickle.dumps(item)) if inner is None else f"{id(kind)}({','.join(map(spell, inner))})"

    return Makeup(spell(value), frozenset(inputs), max(ranks))


@lru_cache(maxsize=64)
def _spell_parameters(parameters: BaseParameters) -> str:
    return digest(f"{id(type(parameters))}{parameters!r}".encode())
