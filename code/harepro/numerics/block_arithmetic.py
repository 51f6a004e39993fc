"""Portable powers and quotients inside sequence-jacobian's blocks.

Its stand-ins for variables call the C library's `pow`: for `**`, and for the square in the quotient rule. The rules
here are each a first-order expansion, written in the stand-ins' own sums and products, which are portable.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from harepro.numerics.portable import log, power
from harepro.numerics.sequence_space import load_sequence_jacobian


@contextmanager
def portable_blocks() -> Iterator[None]:
    """While this lasts, the steady states and Jacobians of simple blocks have the same bits on every host."""
    support = load_sequence_jacobian().blocks.support.simple_displacement
    path, constants = support.AccumulatedDerivative, (support.IgnoreFloat, support.IgnoreInt)

    def raised(base: Any, exponent: Any) -> Any:
        b, e = _level(base), _level(exponent)
        result = level = support.ignore(float(power(b, e)))
        if isinstance(base, path):
            result = (base - b) * float(e * power(b, e - 1)) + result
        if isinstance(exponent, path):
            result = (exponent - e) * float(level * log(b)) + result
        return result

    def divided(top: Any, bottom: Any) -> Any:
        if not isinstance(bottom, path):
            return usual[path, "__truediv__"](top, bottom)
        b = _level(bottom)
        return (bottom - b) / b * -(_level(top) / b) + top / b

    rules = {(path, "__truediv__"): divided, (path, "__rtruediv__"): lambda bottom, top: divided(top, bottom)}
    for kind in (path, *constants):
        rules[kind, "__pow__"], rules[kind, "__rpow__"] = raised, lambda exponent, base: raised(base, exponent)
    usual = {place: getattr(*place) for place in rules}
    try:
        for place, rule in rules.items():
            setattr(*place, rule)
        yield
    finally:
        for place, rule in usual.items():
            setattr(*place, rule)


def _level(variable: Any) -> float:
    """In the steady state."""
    return float(getattr(variable, "f_value", variable))
