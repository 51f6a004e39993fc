"""The kernels behind `products`. Importing this loads numba, so that is left until they are needed.

All arrays are C-contiguous and of float64, and their shapes have been checked.
"""

import threading
from functools import lru_cache

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.registers import RUNNING_SUMS, TILE_ROWS, Pointer, add_to_tile, at, running_sums, tile_shape
from harepro.numerics.storage import aligned
from harepro.support.compilation import kernel

# A strip of the left operand stays in the first-level cache, and a block of the right one in the second.
DEPTH, WIDTH = 256, 256

#: From, and up to but not including. A span that runs backwards has the larger number first.
Span = tuple[int, int]


def add_product(c: Array, sign: float, a: Array, b: Array, transposed: bool, spans: tuple[Span, Span, Span]) -> None:
    """c[i, j] += sign × a[i, k] × b[k, j] over the spans of i, k and j; or × b[j, k], if b is `transposed`.

    The running sums are carried from one block of k to the next, so the sizes of blocks cannot change a bit.
    """
    (top, bottom), (start, end), (first, last) = spans
    step, terms = (1, end - start) if start <= end else (-1, start - end)
    down, across = (1, b.shape[1]) if transposed else (b.shape[1], 1)
    left, right = np.empty(DEPTH * (bottom - top + TILE_ROWS)), _room_for_a_block(threading.get_ident())
    for done in range(0, terms, DEPTH):
        k, depth = start + step * done, min(DEPTH, terms - done)
        _pack(a, top * a.shape[1] + k, a.shape[1], step, bottom - top, depth, sign, False, left)
        for j in range(first, last, WIDTH):
            width = min(WIDTH, last - j)
            _pack(b, k * down + j * across, across, step * down, width, depth, 1.0, True, right)
            _add_tiles(c, top, j, bottom - top, width, depth, left, right)


@lru_cache(maxsize=64)
def _room_for_a_block(_thread: int) -> Array:
    """And for one tile more."""
    return aligned(DEPTH * (WIDTH + 1))


@kernel
def _pack(
    source: Array, start: int, sideways: int, onwards: int, lines: int, depth: int, sign: float, wide: bool, out: Array
) -> None:
    """Copy rows or columns in strips of a tile's height, or its width if `wide`, in the order that tiles read them."""
    size = tile_shape()[1] if wide else tile_shape()[0]
    for first in range(0, lines, size):
        strip, count = at(out, first * depth), size if first + size <= lines else lines - first
        for k in range(depth):
            values, packed = at(source, start + first * sideways + k * onwards), at(strip, k * size)
            if count == size and wide and sideways == 1:
                for i in range(tile_shape()[1]):
                    packed[i] = sign * values[i]
            elif count == size and not wide:
                for i in range(tile_shape()[0]):
                    packed[i] = sign * values[i * sideways]
            else:
                for i in range(size):
                    packed[i] = sign * values[i * sideways] if i < count else 0.0


@kernel
def _add_tiles(c: Array, top: int, first: int, height: int, width: int, depth: int, left: Array, right: Array) -> None:
    """A tile that overhangs the block is worked on in the room at the end of `right`."""
    (rows, columns), stride, spare = tile_shape(), c.shape[1], at(right, DEPTH * WIDTH)
    for i in range(0, height, rows):
        for j in range(0, width, columns):
            tile, strips = at(c, (top + i) * stride + first + j), (at(left, i * depth), at(right, j * depth))
            if i + rows <= height and j + columns <= width:
                add_to_tile(tile, stride, strips[0], strips[1], depth)
                continue
            for row in range(rows):
                for column in range(columns):
                    inside = i + row < height and j + column < width
                    spare[row * columns + column] = tile[row * stride + column] if inside else 0.0
            add_to_tile(spare, columns, strips[0], strips[1], depth)
            for row in range(rows):
                for column in range(columns):
                    if i + row < height and j + column < width:
                        tile[row * stride + column] = spare[row * columns + column]


@kernel
def add_sparse_product(c: Array, starts: Indices, places: Indices, entries: Array, b: Array) -> None:
    """`add_product` of whole matrices, the left one in compressed rows."""
    width = b.shape[1]
    for i in range(c.shape[0]):
        if width == 1:  # the sum stays in a register
            total = c[i, 0]
            for entry in range(starts[i], starts[i + 1]):
                total += at(entries, entry)[0] * at(b, places[np.uint64(entry)])[0]
            c[i, 0] = total
            continue
        for entry in range(starts[i], starts[i + 1]):
            factor, row = at(entries, entry)[0], at(b, places[np.uint64(entry)] * width)
            for j in range(width):
                c[i, j] += factor * row[j]


@kernel
def dot_product(x: Array, y: Array) -> float:
    return _dot(at(x, 0), at(y, 0), x.size)


@kernel
def fill_dots(rows: Array, x: Array, out: Array) -> None:
    for i in range(out.size):
        out[i] = _dot(at(rows, i * x.size), at(x, 0), x.size)


@kernel(inline=True)
def _dot(x: Pointer, y: Pointer, size: int) -> float:
    """Sixteen running sums, and then the terms that are left over, in turn."""
    total = running_sums(x, y, size // RUNNING_SUMS)
    for k in range(size - size % RUNNING_SUMS, size):
        total += x[k] * y[k]
    return total


@kernel
def add_convolution(out: Array, x: Array, y: Array) -> None:
    for i in range(x.size):
        factor, shifted = x[i], at(out, i)
        for j in range(y.size):
            shifted[j] += factor * y[j]
