"""Arrays that start on a cache line. numpy's need not, and then every wide load or store touches two lines."""

import numpy as np
from numpy.typing import DTypeLike

from harepro.numerics.arrays import Array

LINE = 64


def aligned(shape: int | tuple[int, ...], fill: float = 0, dtype: DTypeLike = np.float64) -> Array:
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    memory = np.empty(size + LINE, dtype=np.uint8)
    start = -memory.ctypes.data % LINE
    array = memory[start : start + size].view(dtype).reshape(shape)
    array[...] = fill
    return array
