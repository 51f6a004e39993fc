"""How a paper is written: exhibits ask for the steps that they show, and give each number its id where it appears.

    @exhibit("Capital")
    def table1(p: Parameters) -> Table:
        steady = step("steady state", solve, p)
        return Table(["", "Value"], [["K/Y", Number(steady.capital / steady.output, id="table1.capital")]])

Such a function runs before anything is computed, so `steady` is only a promise. Its fields, items, methods and
arithmetic are promises too, and `later` makes one of any other function. Type checkers see the values to come.
"""

import inspect
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import wraps
from pathlib import Path
from types import ModuleType
from typing import Any, ParamSpec, TypeVar, cast

from harepro.pipeline.lazy import Lazy, makeup
from harepro.pipeline.numbers import Numbers, gather, numbers_in, with_stem
from harepro.pipeline.plan import PROFILES, Output, Plan, Profile
from harepro.pipeline.steps import Omission, Step, check_importable, files_behind, itself, need_fetching
from harepro.publish.figures import Figure, Keys
from harepro.publish.tables import Table
from harepro.support.errors import unknown

__all__ = [
    "after",
    "available",
    "checkpoint",
    "data",
    "exhibit",
    "has",
    "later",
    "result",
    "show",
    "step",
    "under",
    "unscored",
]

T = TypeVar("T")
A = ParamSpec("A")


@dataclass(frozen=True)
class Part:
    """An exhibit; or, with no title, numbers that none shows."""

    function: Callable[[Any], Table | Figure | None]
    name: str
    title: str | None = None
    profile: Profile = "min"

    def __post_init__(self) -> None:
        if self.title is not None and not re.fullmatch(r"\w[\w.-]*", self.name):
            raise ValueError(f"{self.name!r} cannot name an exhibit's files: use letters, digits and _, as in table1")


def exhibit(title: str, *, name: str = "", profile: Profile = "min") -> Callable[[Callable[[Any], Any]], Part]:
    """Marks a function of the parameters that returns a table or figure, or None where there is to be none.

    It goes by the function's name. `profile` is the smallest that makes it, and its numbers.
    """
    if not isinstance(title, str):
        raise TypeError('an exhibit needs a title: write @exhibit("Title")')
    return lambda function: Part(function, name or function.__name__, title, profile)


def checkpoint(function: Callable[[Any], None]) -> Part:
    """Marks a function of the parameters that declares each `result` of a kind that no exhibit shows."""
    return Part(function, function.__name__)


def step(
    name: str, function: Callable[..., T], /, *args: Any, cost: float = 0.1, profile: Profile = "min", **kwargs: Any
) -> T:
    """`function(*args, **kwargs)` as a unit of work, which is cached, and computed once however often it is asked for.

    `cost`, a guess in CPU seconds, decides which steps start first. What uses the result needs `profile` too.
    """
    if not (isinstance(name, str) and callable(function)):
        raise TypeError('a step takes a name, a function and its arguments, as in: step("steady state", solve, p)')
    check_importable(function)
    plan, call = _sheet().plan, makeup((function, args, kwargs))
    if call.key not in plan.calls:
        plan.calls[call.key] = plan.step(name, function, *args, cost=cost, **kwargs)
    if plan.steps.setdefault(name, plan.calls[call.key]) is not plan.calls[call.key]:
        raise ValueError(f"{plan.paper} declares two steps called {name}: give each call its own name")
    return cast(T, Lazy(itself, (plan.calls[call.key],), rank=max(call.rank, _rank(profile))))


def once(function: Callable[A, T]) -> Callable[A, T]:
    """For speed: marks a function that only declares steps, and is called hundreds of times with the same objects."""

    @wraps(function)
    def remembering(*args: A.args, **kwargs: A.kwargs) -> T:
        sheet, given = _current.get(None), (*args, *kwargs.values())
        known = sheet.plan.remembered if sheet else {}
        key = (function, *kwargs, *(each if isinstance(each, str) else id(each) for each in given))
        if key not in known:
            known[key] = function(*args, **kwargs), given  # kept alive, so that no other object takes their ids
        return known[key][0]

    return remembering


def later(function: Callable[A, T], /, *args: A.args, **kwargs: A.kwargs) -> T:
    """`function(*args, **kwargs)`, computed wherever it is used: for work too light to be a step."""
    return cast(T, Lazy(function, args, kwargs))


def after(check: Any, value: T) -> T:
    """`value`, with the caveats of a step that it does not otherwise need."""
    return cast(T, Lazy(itself, (value, check)))


def result(id: str, value: Any, *, keys: Keys | None = None, gaps: bool = False, profile: Profile = "min") -> None:
    """Declare a number that has no cell or point of its own. The arguments are those of a figure's series.

    With a `*` in `id`, `value` is a sequence or a mapping. Nested mappings join their keys with dots.
    """
    if isinstance(value, dict) and keys is None:  # each entry then waits only for what it needs
        for key, each in value.items():
            result(
                id.replace("*", f"{key}.*" if isinstance(each, dict) else str(key)), each, gaps=gaps, profile=profile
            )
    else:
        _sheet().loose.append(Numbers(id, Lazy(itself, (value,), rank=_rank(profile)), keys, gaps))


def under(stem: str, piece: T) -> T:
    """For a part of an exhibit that only `later` can lay out. Its ids are given without the `stem` that they share."""
    whole = later(with_stem, stem, piece)
    result(f"{stem}.*", later(gather, later(numbers_in, piece)))
    return whole


def data(name: str) -> Path:
    """A file of the paper's catalogue. What depends on it is skipped in `min`, and wherever it is absent."""
    return cast(Path, _sheet().plan.data(name))


def has(name: str) -> bool:
    """Whether this run can read a file of the catalogue, for choosing between alternative inputs."""
    return _sheet().plan.has(name)


def available(value: Any) -> bool:
    """Whether this run has the profile and the files for `value`: for an exhibit that is worth making without it."""
    sheet, (_, inputs, rank) = _sheet(), makeup(value)
    files = files_behind(inputs)
    allowed = _rank(sheet.plan.profile) >= max(rank, need_fetching(files))
    if sheet.complete or (allowed and all(file.path.is_file() for file in files)):
        sheet.optional = max(sheet.optional, rank)
        return True
    sheet.lacks, sheet.omits = True, sheet.omits or allowed
    return False


def unscored(ids: str | Sequence[str], reason: str) -> None:
    """Keep the results under `ids` out of the scorecard: they were typed in, or computed at a reduced size."""
    _sheet().plan.unscored(ids, reason)


def show(plan: Plan, p: Any, *modules: ModuleType) -> None:
    """Put the exhibits and checkpoints of these modules into the plan, with their numbers and the steps behind them."""
    declared: dict[str, Output] = {}
    for part in dict.fromkeys(each for module in modules for each in vars(module).values() if isinstance(each, Part)):
        for numbers in (each for whole in _declare(part, p, _Sheet(plan)) for each in whole.apart()):
            digits, numbers = numbers.digits, replace(numbers, digits=None)  # two cells may round it differently
            key, inputs, rank = makeup(numbers)
            rank = max(rank, _rank(part.profile))
            if key not in declared or rank < _rank(declared[key].profile):  # a number may be shown twice
                alone = Step(plan.paper, f"results {numbers.id}", gather, ([numbers],), {}, cost=0.01)
                declared[key] = Output(
                    numbers.ids, alone, PROFILES[rank], inputs=inputs, digits=digits, curve="*" in numbers.id
                )
    plan.outputs.extend(declared.values())


@dataclass
class _Sheet:
    """What one run of a part's function may use, and what it has said."""

    plan: Plan
    #: Whether everything counts as available.
    complete: bool = False
    loose: list[Numbers] = field(default_factory=list)
    #: Whether something was not available; and whether that was for want of a file that the reference run had.
    lacks: bool = False
    omits: bool = False
    #: The highest rank of what was available. The exhibit does not need that profile, since it can go without.
    optional: int = 0


_current: ContextVar[_Sheet] = ContextVar("the part that is being declared")


def _sheet() -> _Sheet:
    try:
        return _current.get()
    except LookupError:
        raise RuntimeError(
            "steps and results are declared by an @exhibit or a @checkpoint, not inside a step"
        ) from None


def _fill(part: Part, p: Any, sheet: _Sheet) -> tuple[Table | Figure | None, list[Numbers]]:
    outer = _current.set(sheet)
    try:
        shown = part.function(p)
    finally:
        _current.reset(outer)
    if part.title is not None and not isinstance(shown, Table | Figure | Lazy | None):
        raise TypeError(f"the exhibit {part.name} returns a {type(shown).__name__}, not a Table or a Figure")
    if shown is None and part.title is not None and not _has_a_return(part.function):
        raise TypeError(f"the exhibit {part.name} has no `return`: it must return a Table or a Figure")
    return shown, numbers_in(shown) + sheet.loose


def _has_a_return(function: Callable[..., Any]) -> bool:
    with suppress(OSError, TypeError):
        return re.search(r"\b(return|lambda)\b", inspect.getsource(function)) is not None
    return True


def _declare(part: Part, p: Any, sheet: _Sheet) -> Iterator[Numbers]:
    shown, numbers = _fill(part, p, sheet)
    yield from numbers
    ids = tuple(dict.fromkeys(name for each in numbers for name in (each.id, *each.ids)))
    if sheet.lacks:  # the numbers that it goes without are declared too, so that the run can say why it skips them
        whole = _fill(part, p, _Sheet(sheet.plan, complete=True))[1]
        yield from (each for each in whole if each.id not in ids)
    if part.title is not None and shown is not None:
        built = sheet.plan.step(f"exhibit {part.name}", itself, shown, Omission() if sheet.omits else None, cost=0.01)
        needed = makeup(shown).rank
        profile = PROFILES[max(_rank(part.profile), needed if needed > sheet.optional else 0)]
        sheet.plan.outputs.append(Output((part.name,), built, profile, part.title, part.function, ids))


def _rank(profile: Profile) -> int:
    if profile not in PROFILES:
        raise unknown("profile", profile, PROFILES)
    return PROFILES.index(profile)
