"""How a model says that a number may be wrong, or that no number is right.

    if (left := abs(response[-1] / response[0])) > 1e-3:
        caveat("horizon", left, f"{left:.1%} of the response is left at the horizon: raise horizon")

In a run, what a step says follows its result into every number and exhibit that depends on it. Outside one, a caveat is
a Python warning.
"""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple, TypeVar

from harepro.support.errors import ModelError

__all__ = ["CaveatWarning", "NoAnswerError", "caveat", "tentatively"]

T = TypeVar("T")


class Caveat(NamedTuple):
    check: str
    size: float
    message: str
    #: Whether the step gave no number at all.
    refused: bool = False


class CaveatWarning(UserWarning):
    """A caveat that was raised outside a run."""


class NoAnswerError(ModelError):
    """No number is right, as with no unique equilibrium. What depends on it is left empty, and the run goes on."""


_noted: ContextVar[list[Caveat]] = ContextVar("the caveats of the step that is running")


def caveat(check: str, size: float, message: str) -> None:
    """`message` says what is wrong, by how much, and which parameter mends it.

    `check` names the test that failed, and `size` is by how much. Of one check's caveats, readers see the largest.
    """
    if (noted := _noted.get(None)) is None:
        warnings.warn(message, CaveatWarning, stacklevel=2)
    else:
        noted.append(Caveat(check, min(1e300, float(f"{abs(size):.3g}")), message))


@contextmanager
def tentatively() -> Iterator[list[Caveat]]:
    """Keeps to itself the caveats raised within: for the points that a search only passes through."""
    noted: list[Caveat] = []
    outer = _noted.set(noted)
    try:
        yield noted
    finally:
        _noted.reset(outer)


def unchecked(function: Callable[..., T], /, *args: Any, **kwargs: Any) -> T:
    """For a step that is crude on purpose, such as a checkpoint on a coarse grid."""
    with tentatively():
        return function(*args, **kwargs)


def refusal(error: NoAnswerError) -> Caveat:
    return Caveat(str(error), 0.0, str(error), refused=True)


def gravest(caveats: Iterable[Caveat]) -> tuple[Caveat, ...]:
    """The largest of each check."""
    return tuple({each.check: each for each in sorted(caveats)}.values())
