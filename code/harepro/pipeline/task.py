"""What a worker does with a step: run it, time it, and note which parameters it read."""

import ctypes
import dataclasses
import pickle
import re
import resource
import sys
import time
import traceback
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harepro.pipeline.parameters import BaseParameters
from harepro.pipeline.steps import pack_result, unpack
from harepro.pipeline.voids import Caller
from harepro.support.blame import in_words, own_lines
from harepro.support.caveats import Caveat, gravest, tentatively
from harepro.support.compilation import compilation_seconds
from harepro.support.errors import HareproError, InputError, os_message
from harepro.support.mounts import MOUNTED
from harepro.support.sources import LOADED

WORTH_TRIMMING = 400e6  # bytes

#: (position among the step's inputs, field name) of every parameter that a step read.
Reads = tuple[tuple[int, str], ...]


@dataclass(frozen=True)
class Task:
    """A packed call and its inputs: pickled results of earlier steps, paths of data files, parameters."""

    template: bytes
    inputs: tuple[bytes | Path | BaseParameters, ...]
    #: Of the call and of its inputs: all the code that it can reach starts here.
    modules: frozenset[str]
    #: Whether an input may be void.
    after_refusal: bool = False


@dataclass(frozen=True)
class Usage:
    wall_seconds: float
    cpu_seconds: float
    compile_seconds: float  # the part of cpu_seconds spent compiling kernels
    peak_memory_bytes: int


@dataclass(frozen=True)
class Success:
    value: bytes
    modules: frozenset[str]  # of the classes and functions in the value
    reads: Reads
    usage: Usage
    source: str  # digest of the code that the worker ran
    caveats: tuple[Caveat, ...] = ()


@dataclass(frozen=True)
class Failure:
    message: str
    bad_input: bool = False
    details: str = ""  # a traceback, where the failure is a fault of the program
    #: What was raised, if it is one of harepro's own errors.
    error: HareproError | None = dataclasses.field(default=None, repr=False, compare=False)


def execute(task: Task) -> Success | Failure:
    _reset_peak_memory()
    wall, cpu, compiling = time.perf_counter(), time.process_time(), compilation_seconds()
    reads: set[tuple[int, str]] = set()
    try:
        inputs = [_prepare(item, position, reads) for position, item in enumerate(task.inputs)]
        with tentatively() as caveats:
            call = unpack(task.template, inputs, Caller(caveats, task.after_refusal))
            source = LOADED.digest(task.modules)
            # Results always travel as pickles, so a cached one and a fresh one are the same to the next step.
            value, modules = _packed(call())
    except HareproError as error:
        ours = type(error).__module__ == HareproError.__module__  # another class might not survive a pickle
        return Failure(str(error), isinstance(error, InputError), error=error.with_traceback(None) if ours else None)
    except OSError as error:
        return Failure(os_message(error), details=own_lines(error))
    except MemoryError:
        return Failure("ran out of memory: use smaller grids or fewer --jobs")
    except (Exception, SystemExit) as error:
        return Failure(in_words(error), details=own_lines(error) if MOUNTED else traceback.format_exc())
    elapsed = time.perf_counter() - wall, time.process_time() - cpu, compilation_seconds() - compiling
    return Success(value, modules, tuple(sorted(reads)), Usage(*elapsed, peak_memory_bytes()), source, gravest(caveats))


def _packed(value: Any) -> tuple[bytes, frozenset[str]]:
    try:
        return pack_result(value)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise HareproError(
            f"its result cannot be pickled ({in_words(error)}): return numbers, arrays, and containers or dataclasses"
            " of them, with no lambda, inner function, generator or open file"
        ) from None


def _prepare(item: bytes | Path | BaseParameters, position: int, reads: set[tuple[int, str]]) -> Any:
    if isinstance(item, bytes):
        return pickle.loads(item)
    return _watched(item, position, reads) if isinstance(item, BaseParameters) else item


def _watched(parameters: BaseParameters, position: int, reads: set[tuple[int, str]]) -> BaseParameters:
    """A copy of `parameters` that records which fields are read, so that the cache key can ignore the others."""
    plain = type(parameters)
    names = frozenset(field.name for field in dataclasses.fields(parameters))

    def getattribute(self: Any, name: str) -> Any:
        if name in names:
            reads.add((position, name))
        elif name == "__dict__":
            reads.update((position, each) for each in names)
        return object.__getattribute__(self, name)

    def reduce(self: Any) -> Any:
        return object.__new__, (plain,), dict(self.__dict__)

    watcher = type(plain.__name__, (plain,), {"__getattribute__": getattribute, "__reduce__": reduce})
    copy: BaseParameters = object.__new__(watcher)
    for name in names:
        object.__setattr__(copy, name, getattr(parameters, name))
    return copy


def _reset_peak_memory() -> None:
    """So that a step is not charged for what the allocator kept from a large one before it."""
    if peak_memory_bytes() > WORTH_TRIMMING:
        with suppress(AttributeError):  # only glibc has it
            ctypes.CDLL(None).malloc_trim(0)
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")


def peak_memory_bytes() -> int:
    """This process's largest resident size: on Linux since the current step began, elsewhere ever."""
    with suppress(OSError):
        if match := re.search(r"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_text()):
            return 1024 * int(match[1])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
