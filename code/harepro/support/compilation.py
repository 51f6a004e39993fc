"""The `@kernel` decorator: numba compilation under the rules that keep results identical on every host."""

import functools
import os
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast, overload

from harepro.support.cache_folder import cache_folder
from harepro.support.files import digest
from harepro.support.sources import LOADED, libraries_stamp

__all__ = ["kernel"]

F = TypeVar("F", bound=Callable[..., Any])


@overload
def kernel(function: F, /) -> F: ...
@overload
def kernel(*, inline: bool = False, allocates: bool = True) -> Callable[[F], F]: ...
def kernel(function: Any = None, /, *, inline: bool = False, allocates: bool = True) -> Any:
    """Compile a function with numba, in strict IEEE arithmetic, on its first call.

    Division by zero gives inf or NaN, as in numpy, which lets loops vectorise. `inline=True` is for small helpers
    of hot loops. `allocates=False` promises that the kernel makes no array and returns none. Numba then counts no
    references, which can take longer than the arithmetic where helpers are handed tuples of arrays.

    The machine code is kept in a folder named after the source of the kernel's module and all that it imports, because
    numba's own cache misses edits to a kernel that another one calls.
    """
    if function is None:
        return lambda late: cast(Any, _Kernel(late, inline, allocates))
    return _Kernel(function, inline, allocates)


class _Kernel:
    """Stands in for numba's dispatcher, so that importing a model does not import numba."""

    def __init__(self, function: Callable[..., Any], inline: bool, allocates: bool) -> None:
        functools.update_wrapper(self, function)
        # Numba's inliner looks for these two attributes.
        self.py_func = function
        self.targetoptions = {"inline": "always" if inline else "never", "_nrt": allocates}

    @functools.cached_property
    def dispatcher(self) -> Any:
        return self._compiler(for_python=True)

    @functools.cached_property
    def _numba_type_(self) -> Any:
        """Lets one kernel call another, and spares compiling the code that would unpack Python's arguments."""
        self._inner = self._compiler(for_python=False)  # the type holds only a weak reference
        # Numba would compile it anew for each constant that it is called with.
        by_types = self._inner.get_call_template
        self._inner.get_call_template = lambda args, keywords: by_types(tuple(map(_not_constant, args)), keywords)
        return self._inner._numba_type_

    def _compiler(self, *, for_python: bool) -> Any:
        from harepro.support.kernel_cache import KernelCache

        wrappers = {"no_cfunc_wrapper": True, "no_cpython_wrapper": not for_python}
        dispatcher = _numba().njit(nogil=True, error_model="numpy", **wrappers, **self.targetoptions)(self.py_func)
        modules = [self.py_func.__module__]
        checked = "-checked" if os.environ.get("NUMBA_BOUNDSCHECK", "0") != "0" else ""
        code = LOADED.digest(modules) + LOADED.stamp(modules) + _libraries()
        folder = cache_folder() / "kernels" / (digest(code.encode())[:24] + checked)
        # After an edit, what is in memory may be the old code or the new: the digest cannot speak for it.
        if for_python and not LOADED.edited_since_start(modules):
            with suppress(RuntimeError):  # no source file, as in a notebook, or nowhere to write
                dispatcher._cache = KernelCache(self.py_func, folder)
        return dispatcher

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.dispatcher(*args, **kwargs)

    def __reduce__(self) -> str:
        return self.py_func.__qualname__


def _not_constant(kind: Any) -> Any:
    types = _numba().types
    if isinstance(kind, types.BaseTuple):
        return types.BaseTuple.from_types(list(map(_not_constant, kind)), getattr(kind, "instance_class", None))
    return kind.literal_type if isinstance(kind, types.IntegerLiteral) else kind


_libraries = functools.cache(libraries_stamp)
_compiling = {"depth": 0, "seconds": 0.0}


def compilation_seconds() -> float:
    """CPU time that this process has spent compiling."""
    return _compiling["seconds"]


@functools.cache
def _numba() -> Any:
    import numba
    from numba.core import event

    class Stopwatch(event.Listener):
        def on_start(self, _: Any) -> None:
            if not _compiling["depth"]:
                self.started = time.process_time()
            _compiling["depth"] += 1

        def on_end(self, _: Any) -> None:
            _compiling["depth"] -= 1
            if not _compiling["depth"]:
                _compiling["seconds"] += time.process_time() - self.started

    event.register("numba:compile", Stopwatch())
    return numba
