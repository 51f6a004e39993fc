"""Keeps a host's last bits out of a figure's PDF.

Matplotlib places things with BLAS and the C library, and prints up to ten decimals of a point, where hosts can differ.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.backends import backend_pdf
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform

STEPS_IN_A_POINT = 10_000
#: Layouts are full of round numbers, such as 1/32, that would lie exactly between two steps. None lies here.
BOUNDARY = 0.4817263549
_REAL = (float, np.floating)


def snapped(points: Any) -> Any:
    return (points * STEPS_IN_A_POINT + BOUNDARY) // 1 / STEPS_IN_A_POINT


@contextmanager
def rounded_coordinates() -> Iterator[None]:
    """While this lasts, the PDF backend writes four decimals."""
    spell, trace = backend_pdf.pdfRepr, backend_pdf.PdfFile.pathOperations

    def spell_rounded(item: Any) -> Any:
        return spell(snapped(item) if isinstance(item, _REAL) else item)

    def trace_rounded(path: Path, transform: Any, clip: Any = None, simplify: Any = None, sketch: Any = None) -> Any:
        # Not simplified, because which points can be spared is decided by last bits too.
        with np.errstate(invalid="ignore"):  # NaN is a gap
            placed = Path(snapped((transform or IdentityTransform()).transform(path.vertices)), path.codes)
        return trace(placed, IdentityTransform(), clip, False, sketch)

    backend_pdf.pdfRepr, backend_pdf.PdfFile.pathOperations = spell_rounded, staticmethod(trace_rounded)  # type: ignore[method-assign]
    try:
        yield
    finally:
        backend_pdf.pdfRepr, backend_pdf.PdfFile.pathOperations = spell, staticmethod(trace)  # type: ignore[method-assign]
