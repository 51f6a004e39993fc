"""Cuts each font down once for many figures. Matplotlib does it for every PDF, in a quarter of the time of drawing."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import lru_cache
from io import BytesIO
from typing import Any

from matplotlib import font_manager
from matplotlib.backends import _backend_pdf_ps as embedding

#: Embedded whether a figure uses them or not, so that most figures need the same.
COMMON = "".join(map(chr, range(32, 127))) + "−×βρφπλμσχ"

_cut_down, _as_file = embedding.get_glyphs_subset, embedding.font_as_file


@contextmanager
def shared_subsets() -> Iterator[None]:
    embedding.get_glyphs_subset, embedding.font_as_file = _with_the_common, BytesIO
    try:
        yield
    finally:
        embedding.get_glyphs_subset, embedding.font_as_file = _cut_down, _as_file


def _with_the_common(fontfile: Any, glyphs: Iterable[int]) -> AbstractContextManager[Any]:
    font = font_manager.get_font(fontfile)
    return nullcontext(_subset(fontfile, frozenset({*glyphs, *map(font.get_char_index, map(ord, COMMON))})))


@lru_cache(maxsize=16)
def _subset(path: Any, glyphs: frozenset[int]) -> Any:
    """Its `font` is the finished file."""
    with _cut_down(path, set(glyphs)) as subset:
        _as_file(subset.font)  # reads every table while the file is open; once it is closed, they are sorted
    return subset._replace(font=_as_file(subset.font).getvalue())
