"""Numba's disk cache, made to survive damaged files and a full disk: either just means compiling again."""

import pickle
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core import caching, config

from harepro.support.files import digest
from harepro.support.sources import LOADED


class KernelCache(caching.FunctionCache):
    def __init__(self, function: Any, folder: Path) -> None:
        usual, config.CACHE_DIR = config.CACHE_DIR, str(folder)
        try:
            super().__init__(function)
        finally:
            config.CACHE_DIR = usual
        self._cache_file.__class__ = _CheckedFiles

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        """Also by the source of the named tuples among the arguments, which the kernel's module need not import."""
        return super()._index_key(signature, codegen), LOADED.digest(_modules_of(signature))

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling damaged bytes can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)


def _modules_of(types: Any) -> Iterator[str]:
    for each in types:
        if named := getattr(each, "instance_class", None):
            yield named.__module__
        yield from _modules_of(getattr(each, "types", ()))


class _CheckedFiles(caching.IndexDataCacheFile):
    """Each file of machine code carries a checksum, and the key that it was compiled for.

    Without the first, a flipped bit would be executed. Without the second, two workers that compile one kernel for
    different types at the same moment could each index the other's file.
    """

    def save(self, key: Any, data: Any) -> None:
        content = self._dump((key, data))
        super().save(key, (digest(content), content))

    def load(self, key: Any) -> Any:
        if (stored := super().load(key)) is None or stored[0] != digest(stored[1]):
            return None
        compiled_for, data = pickle.loads(stored[1])
        return data if compiled_for == key else None
