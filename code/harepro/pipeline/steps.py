"""A step: a call of a plain function, packed so that it can be hashed and sent to another process."""

import io
import pickle
import types
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar

from harepro.pipeline.parameters import BaseParameters
from harepro.support.errors import InputError

__all__ = ["DataFile", "Step", "deferred"]

T = TypeVar("T")


@dataclass(frozen=True)
class DataFile:
    """An input file among a step's arguments. The function receives its path."""

    name: str
    path: Path
    #: Whether `harepro data` fetches it, and the reference run has it.
    standard: bool = True
    #: Whether it comes with the paper, so that `min` can read it too.
    included: bool = False


class Omission:
    """Stands where a step would, had its data file been there. The function receives None."""

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        return type(None), ()


class SharedCall:
    """An argument that the step computes for itself: once, however many calls with its `_key` there are."""

    _call: tuple[Callable[..., Any], tuple[Any, ...], dict[str, Any]]

    @property
    def _key(self) -> str:
        raise NotImplementedError


@dataclass(frozen=True)
class PackedCall:
    """A pickled call with holes where its inputs go: earlier steps, data files and parameters."""

    template: bytes
    inputs: tuple["Step[Any] | DataFile | BaseParameters", ...]
    modules: frozenset[str]
    omits: bool


@dataclass(frozen=True, eq=False, repr=False)
class Step(Generic[T]):
    """A call that has been declared, and that will give a `T`."""

    paper: str
    name: str
    function: Callable[..., T]
    args: tuple[Any, ...]
    kwargs: dict[str, Any]
    cost: float

    def __repr__(self) -> str:
        return f"{self.paper}: {self.name}"

    @cached_property
    def call(self) -> PackedCall:
        buffer = io.BytesIO()
        packer = _Packer(buffer)
        packer.dump((self.function, self.args, self.kwargs))
        return PackedCall(buffer.getvalue(), tuple(packer.inputs), frozenset(packer.modules), packer.omits)

    @cached_property
    def needs(self) -> tuple["Step[Any]", ...]:
        return tuple(item for item in self.call.inputs if isinstance(item, Step))

    @cached_property
    def files(self) -> frozenset[DataFile]:
        """The data files behind this step, directly or through earlier ones."""
        return files_behind(self.call.inputs)

    @cached_property
    def omits(self) -> bool:
        """Whether it goes without some data that the reference run had."""
        return self.call.omits or any(step.omits for step in self.needs)

    def compute(self) -> T:
        """Run this step and those it needs, here and now, with no cache: for notebooks and debuggers."""
        values: dict[Step[Any], Any] = {}
        for step in ancestry([self]):
            inputs = [
                values[item] if isinstance(item, Step) else item.path if isinstance(item, DataFile) else item
                for item in step.call.inputs
            ]
            values[step] = unpack(step.call.template, inputs)()
        return values[self]


def deferred(function: Callable[..., Any], /, *args: Any) -> Any:
    """An argument that becomes `function(*args)` inside the step that receives it.

    For work too light to be a step: picking a field of a result, or bundling several results into one object.
    """
    return _Deferred(function, args)


@dataclass(frozen=True)
class _Deferred:
    function: Callable[..., Any]
    args: tuple[Any, ...]

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        return self.function, self.args


def itself(value: T, *_: Any) -> T:
    """The function of a step that only assembles its arguments. It lives here to add nothing to the cache's keys."""
    return value


def files_behind(inputs: Iterable[Any]) -> frozenset[DataFile]:
    each = ([item] if isinstance(item, DataFile) else item.files if isinstance(item, Step) else () for item in inputs)
    return frozenset().union(*each)


def check_importable(item: Any) -> None:
    if isinstance(item, types.FunctionType) and "<" in item.__qualname__:
        kind, code = "a lambda" if item.__name__ == "<lambda>" else "a function within another", item.__code__
        raise InputError(
            f"{code.co_filename}, line {code.co_firstlineno}: {kind} cannot be sent to a worker:"
            " define it with `def` at the top level of a file, and pass what it needs as arguments"
        )


def need_fetching(files: Iterable[DataFile]) -> bool:
    return not all(file.included for file in files)


def ancestry(steps: Iterable[Step[Any]]) -> list[Step[Any]]:
    """These steps and all that they need, each after what it needs."""
    ordered: dict[Step[Any], None] = {}

    def visit(step: Step[Any]) -> None:
        if step not in ordered:
            for earlier in step.needs:
                visit(earlier)
            ordered[step] = None

    for step in steps:
        visit(step)
    return list(ordered)


def _call(function: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    return function(*args, **kwargs)


def unpack(template: bytes, inputs: Sequence[Any], call: Callable[..., Any] = _call) -> Callable[[], Any]:
    """Fill the holes of a packed call. `call` makes it, and the shared calls among its arguments."""
    shared: dict[int, Any] = {}

    class Unpacker(pickle.Unpickler):
        def persistent_load(self, hole: int | tuple[Any, ...]) -> Any:
            if isinstance(hole, int):
                return inputs[hole]
            if len(hole) > 1:
                shared[hole[0]] = call(*hole[1:])
            return shared[hole[0]]

    function, args, kwargs = Unpacker(io.BytesIO(template)).load()
    return lambda: call(function, args, kwargs)


def pack_result(value: Any) -> tuple[bytes, frozenset[str]]:
    """Its pickle, and the modules whose code comes with it: those of its objects' classes, and of its functions."""
    modules: set[str] = set()

    class Packer(pickle.Pickler):
        def reducer_override(self, item: Any) -> Any:
            modules.update(_homes(item))
            return NotImplemented

    buffer = io.BytesIO()
    Packer(buffer, protocol=5).dump(value)
    return buffer.getvalue(), frozenset(modules)


def _homes(item: Any) -> list[str]:
    """Where a function or class is defined, or the function behind a wrapper such as a kernel."""
    code = item if isinstance(item, type | types.FunctionType | types.BuiltinFunctionType) else None
    found = (code, getattr(item, "__wrapped__", None), getattr(item, "py_func", None))
    return [each.__module__ for each in found if isinstance(getattr(each, "__module__", None), str)]


class _Packer(pickle.Pickler):
    def __init__(self, buffer: io.BytesIO) -> None:
        super().__init__(buffer, protocol=5)
        self.fast = True  # no memo, so equal arguments give equal bytes whichever objects they share
        self.inputs: list[Any] = []
        self.modules: set[str] = set()
        self.omits = False
        self._positions: dict[int, int] = {}
        self._shared: dict[str, int] = {}

    def persistent_id(self, item: Any) -> int | tuple[Any, ...] | None:
        """An input's position. A shared call is its number, and the first time what to call."""
        if type(item) in (str, int, float, tuple, list, dict):
            return None
        if isinstance(item, SharedCall):
            known = len(self._shared)
            number = self._shared.setdefault(item._key, known)
            return (number, *item._call) if number == known else (number,)
        check_importable(item)
        self.omits |= isinstance(item, Omission)
        self.modules.update(_homes(type(item) if isinstance(item, BaseParameters) else item))
        if not isinstance(item, Step | DataFile | BaseParameters):
            return None
        if id(item) not in self._positions:
            self._positions[id(item)] = len(self.inputs)
            self.inputs.append(item)
        return self._positions[id(item)]
