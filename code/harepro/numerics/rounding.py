"""The one door through which a library's results reach a checksummed number.

What scipy or statsmodels computes differs between hosts in its last digits. Rounded to far fewer digits than the
library is sure of, it is the same everywhere, unless it lies next to the boundary between two rounded values. So each
use states its noise, and every value's distance from that boundary is measured against it.
"""

import dataclasses
import functools
import math
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeVar, cast

import numpy as np

from harepro.numerics.arrays import Array

__all__ = ["rounded", "unrounded"]

F = TypeVar("F", bound=Callable[..., Any])

#: A value is safe if it is at least this many times its noise from a boundary.
SAFE_MARGIN = 30

_MOST = 300
# Parsed, since the C library's `pow` need not round correctly.
_POWERS_OF_TEN = np.array([float(f"1e{exponent}") for exponent in range(-_MOST, _MOST + 1)])


@dataclass(frozen=True)
class Rounding:
    """One call of a `rounded` function: the floats of its result, in order."""

    function: str
    raw: Array
    #: How far each raw value may be from another host's.
    noise: Array
    #: The least distance of any from a boundary, in units of its noise.
    margin: float


#: Each is told of every rounding that could reach a result. The check of portability listens here.
listeners: list[Callable[[Rounding], None]] = []
#: Whether a `rounded` or `unrounded` function is running, so that last bits do not matter.
inside: ContextVar[bool] = ContextVar("inside a rounded function", default=False)


def rounded(*, digits: int, noise: float, scale: float = 0.0) -> Callable[[F], F]:
    """Let a function call any library, and round the floats that it returns: in containers and dataclasses too.

    The function must have no other effect, such as filling a cache that portable code reads.

    Args:
        digits: how many significant digits are kept.
        noise: the most by which hosts may differ, as a fraction of the value.
        scale: smaller values count as this large, for both. Results that can be near zero need one.
    """
    if digits < 1 or not noise > 0 or not scale >= 0:
        raise ValueError("rounding needs at least one digit, some noise, and a scale of zero or more")
    if not noise * 2 * SAFE_MARGIN < float(f"1e-{digits}"):
        raise ValueError(f"with noise of {noise:g}, {digits} digits leave no safe margin: keep fewer")

    def decorate(function: F) -> F:
        name, raw = f"{function.__module__}.{function.__qualname__}", unrounded(function)

        @functools.wraps(function)
        def wrapper(*args: Any, **kwargs: Any) -> Any:
            result = raw(*args, **kwargs)
            if listeners and not inside.get():
                rounding = _examine(name, _floats_of(result), digits, noise, scale)
                for listen in listeners:
                    listen(rounding)
            return _with_floats(result, lambda values: _round(values, digits, scale))

        return cast(F, wrapper)

    return decorate


def unrounded(function: F) -> F:
    """Mark a helper whose results still have a library's last bits. The lint lets only `rounded` functions use it."""

    @functools.wraps(function)
    def wrapper(*args: Any, **kwargs: Any) -> Any:
        outer = inside.set(True)
        try:
            return function(*args, **kwargs)
        finally:
            inside.reset(outer)

    return cast(F, wrapper)


def _round(values: Array, digits: int, scale: float) -> Array:
    decimals = _decimals(values, digits, scale)
    count = np.rint(_shifted(values, decimals))
    # 0.99999999 becomes 1 by the same arithmetic as 1.00000001 does.
    if (carried := np.abs(count) == _POWERS_OF_TEN[_MOST + digits]).any():
        count, decimals = np.where(carried, count / 10, count), decimals - carried
    return np.where(np.isnan(values), np.nan, _shifted(count, -decimals) + 0.0)


def _decimals(values: Array, digits: int, scale: float) -> Array:
    """How many each value keeps; or one number, if that is the same for all."""
    size = np.maximum(np.abs(np.nan_to_num(values)), scale)
    ends = np.searchsorted(_POWERS_OF_TEN, [size.min(initial=math.inf), size.max(initial=0)], side="right")
    above = ends[0] if ends[0] == ends[1] else np.searchsorted(_POWERS_OF_TEN, size, side="right")
    return np.clip(digits + _MOST - above, 1 - _MOST, _MOST)


def _shifted(values: Array, decimals: Array) -> Array:
    """values × 10^decimals. Dividing by an exact power of ten gives the float that prints shortest."""
    factor = _POWERS_OF_TEN[_MOST + np.abs(decimals)]
    with np.errstate(over="ignore"):
        return np.where(decimals >= 0, values * factor, values / factor)


def _examine(function: str, raw: Array, digits: int, noise: float, scale: float) -> Rounding:
    spread, decimals = noise * np.maximum(np.abs(raw), scale), _decimals(raw, digits, scale)
    with np.errstate(all="ignore"):
        units = _shifted(raw, decimals)
        margins = _shifted(0.5 - np.abs(units - np.rint(units)), -decimals) / spread
    return Rounding(function, raw, spread, float(margins.min(initial=math.inf, where=np.isfinite(raw))))


def _floats_of(result: Any) -> Array:
    found = [np.empty(0)]

    def note(values: Array) -> Array:
        found.append(values.ravel())
        return values

    _with_floats(result, note)
    return np.concatenate(found)


def _with_floats(result: Any, change: Callable[[Array], Array]) -> Any:
    """`result` with `change` applied to each of its floats and arrays of them. What might hide a float is refused."""
    if isinstance(result, float | np.inexact):
        return _with_floats(np.array([result]), change).item()
    if isinstance(result, np.ndarray) and result.dtype.kind == "c":
        return change(np.ascontiguousarray(result, dtype="c16").view(float)).view("c16")
    if isinstance(result, np.ndarray) and result.dtype.kind == "f":
        return change(result.astype(float))
    if isinstance(result, dict):
        return {key: _with_floats(value, change) for key, value in result.items()}
    if isinstance(result, tuple | list):
        return getattr(result, "_make", type(result))([_with_floats(each, change) for each in result])
    if dataclasses.is_dataclass(result) and not isinstance(result, type):
        fields = {each.name: getattr(result, each.name) for each in dataclasses.fields(result) if each.init}
        return dataclasses.replace(result, **_with_floats(fields, change))
    exact = isinstance(result, np.ndarray | np.generic) and result.dtype.kind != "O"
    if exact or result is None or isinstance(result, int | str):
        return result
    raise TypeError(f"cannot round a {type(result).__name__}: return numbers, arrays, or containers of them")
