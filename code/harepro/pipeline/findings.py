"""What a paper is cited for, as tests on its results."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from harepro.support.errors import unknown

__all__ = ["Finding", "Findings"]

P = TypeVar("P")

#: In front of an id, these name the same number as the text describes it, and at finer numerical settings.
DESCRIBED, REFINED = "as_described", "refined"
_FUNCTIONS = {"abs": abs, "min": min, "max": max}


@dataclass(frozen=True, kw_only=True)
class Finding:
    id: str
    statement: str
    exhibit: str
    #: A Python expression in the names of `values`, and `abs`, `min` and `max`. Readers see just what is run.
    test: str
    #: Name -> the id of a result.
    values: Mapping[str, str]
    #: What makes it fail where it does, at the paper's parameters.
    remark: str = ""

    def __post_init__(self) -> None:
        for name in compile(self.test, f"the test of {self.id}", "eval").co_names:
            if name not in self.values and name not in _FUNCTIONS:
                raise unknown(f"name in the test of the finding {self.id}:", name, [*self.values, *_FUNCTIONS])

    def holds(self, measured: Mapping[str, float]) -> bool:
        try:
            return bool(eval(self.test, {"__builtins__": _FUNCTIONS}, dict(measured)))
        except ArithmeticError:  # a ratio to zero bears out no claim
            return False


@dataclass(frozen=True, kw_only=True)
class Findings(Generic[P]):
    """The phrases are for the first page of the reports."""

    each: Sequence[Finding] = ()
    #: The parameters that follow the paper's text, where the authors' code does not; and what they change.
    described: Callable[[P], P] = lambda p: p
    departures: str = ""
    #: What the authors have said of that; and what no profile can check.
    confirmed: str = ""
    unchecked: str = ""
    #: A setting under which a finding fails, and which none of the three readings has.
    caution: str = ""

    @property
    def ids(self) -> list[str]:
        return sorted({name for finding in self.each for name in finding.values.values()})
