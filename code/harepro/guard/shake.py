"""Loaded into every process of a run by shaken.py: records what is rounded, and shakes what shake.c cannot reach.

That is compiled code with no call to the C library or BLAS, in which another compiler may fuse a multiplication with
an addition; and the built-in `sum`, which changed in Python 3.12.
"""

import atexit
import builtins
import ctypes
import functools
import os
import pickle
import sys
from collections.abc import Callable
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

#: Module -> its routines whose results get their last bit flipped. `arange` is left to the lint: numba needs it.
FUSED = {
    "numpy": "interp einsum convolve correlate",
    "numpy.fft": "fft ifft rfft irfft",
    "pandas.core.groupby.groupby": "GroupBy.var GroupBy.std GroupBy.quantile",
    "scipy.optimize": "brentq",
    "scipy.sparse._base": "_spbase._matmul_dispatch",
    "scipy.special": "betainc betaln chdtrc expit gammaln logit ndtr ndtri",
}
#: Lines in these folders are named.
OURS = [f"{os.sep}harepro{os.sep}{layer}{os.sep}" for layer in ("numerics", "households", "papers")]
#: But not for what happens under these: importing, compiling, and pandas' printing and choice of a stable sort.
HARMLESS = ("_call_with_frames_removed", "_compile_for_args", "format_array", "get_group_index_sorter")


def install(folder: str, library: str | None, paper: str | None) -> None:
    """`folder` is where to record. `library` is preloaded in the shaken run. `paper` is an author's folder."""
    OURS.extend([paper + os.sep] if paper else [])
    sys.meta_path.insert(0, _AfterImport("harepro.numerics.rounding", functools.partial(_listen, Path(folder))))
    if library:
        shaker = _Shaker(Path(folder), library)
        sys.meta_path[:0] = [_AfterImport(module, shaker.shake_module) for module in FUSED]
        sys.meta_path.insert(0, _AfterImport("harepro.numerics.rounding", shaker.look_away_inside))


def _listen(folder: Path, rounding: Any) -> None:
    def record(one: Any) -> None:
        with (folder / f"{os.getpid()}.roundings").open("ab") as file:
            pickle.dump(one, file)

    rounding.listeners.append(record)


def _is_ours(frame: Any) -> bool:
    file = frame.f_code.co_filename.rpartition("site-packages")[2]  # which may lie in an author's folder
    return any(part in file for part in OURS)


class _AfterImport:
    """Calls `then` with a module as soon as it has been imported."""

    def __init__(self, name: str, then: Callable[[Any], None]) -> None:
        self.name, self.then = name, then

    def find_spec(self, name: str, path: Any, _target: Any = None) -> Any:
        if name != self.name:
            return None
        later = [each for each in sys.meta_path[sys.meta_path.index(self) + 1 :] if getattr(each, "name", "") == name]
        spec: Any = (later[0] if later else PathFinder).find_spec(name, path)
        execute = spec.loader.exec_module
        spec.loader.exec_module = lambda module: (execute(module), self.then(module))
        return spec


class _Shaker:
    def __init__(self, folder: Path, library: str) -> None:
        self.lines, self.seen, self.watching = folder / f"{os.getpid()}.lines", set[str](), True
        self.callback = ctypes.CFUNCTYPE(None, ctypes.c_char_p)(lambda name: self.witness(name.decode()))
        self.pointer = ctypes.c_void_p.in_dll(ctypes.CDLL(library), "witness")
        self.watch(True)
        # The C library must not call back into an interpreter that is shutting down.
        atexit.register(self.watch, False)
        builtins.sum = self.shaken_sum(builtins.sum)

    def watch(self, on: bool) -> None:
        self.watching, self.pointer.value = on, ctypes.cast(self.callback, ctypes.c_void_p).value if on else None

    def look_away_inside(self, rounding: Any) -> None:
        usual, shaker = rounding.inside, self

        class Inside:
            get = staticmethod(usual.get)

            def set(self, value: bool) -> Any:
                shaker.watch(False)
                return usual.set(value)

            def reset(self, token: Any) -> None:
                usual.reset(token)
                shaker.watch(not usual.get())

        rounding.inside = Inside()

    def witness(self, routine: str) -> None:
        """Note the line of ours that led to this call."""
        frame: Any = sys._getframe(1)
        while frame and not _is_ours(frame):
            if frame.f_code.co_name in HARMLESS:
                return
            frame = frame.f_back
        if frame and (place := f"{frame.f_code.co_filename}:{frame.f_lineno}") not in self.seen:
            self.seen.add(place)
            with self.lines.open("a") as file:
                print(f"{place}: {routine}", file=file)

    def shake_module(self, module: Any) -> None:
        for dotted in FUSED[module.__name__].split():
            *path, name = dotted.split(".")
            owner = functools.reduce(getattr, path, module)
            setattr(owner, name, self.shaken(getattr(owner, name), dotted))

    def shaken(self, routine: Any, name: str) -> Any:
        @functools.wraps(routine)
        def wrapper(*args: Any, **kwargs: Any) -> Any:
            return self.flipped(routine(*args, **kwargs), name)

        return wrapper

    def shaken_sum(self, usual: Any) -> Any:
        def wrapper(items: Any, /, start: Any = 0) -> Any:
            total = usual(items, start)
            return self.flipped(total, "sum") if type(total) is float else total

        return functools.wraps(usual)(wrapper)

    def flipped(self, result: Any, name: str) -> Any:
        import numpy as np

        if isinstance(result, float):
            return type(result)(self.flipped(np.array([result]), name)[0])
        if hasattr(result, "to_numpy"):
            return result.transform(lambda column: column * 0 + self.flipped(np.asarray(column), name))
        if not isinstance(result, np.ndarray) or result.dtype not in (float, complex):
            return result
        bits = np.array(result, order="C", ndmin=1).view(np.uint64)
        inexact = bits & 0xFFF != 0
        if self.watching and inexact.any():
            self.witness(name)
        return (bits ^ inexact).view(result.dtype).reshape(result.shape)
