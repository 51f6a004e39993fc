"""The steps of `linear_systems`, on matrices stored transposed: a column, or a right-hand side, is a row in memory.

They halve the matrix recursively, so that nearly all the work is in products. Importing this loads numba.
"""

import numpy as np

from harepro.numerics.arrays import Array, Indices
from harepro.numerics.blocked import Span, add_product
from harepro.numerics.registers import at
from harepro.support.compilation import kernel

#: Up to so many unknowns are dealt with by plain loops, for so many right-hand sides at a time.
PANEL, BATCH = 32, 32


def factorise(lu: Array, pivots: Indices, first: int, last: int) -> None:
    """The columns from `first` to `last`, which have had the updates of all earlier ones."""
    if last - first <= PANEL:
        _eliminate(lu, pivots, first, last)
        return
    middle = _halfway(first, last)
    factorise(lu, pivots, first, middle)
    exchange(lu, middle, last, pivots, first, middle)
    substitute(lu, (middle, last), lu, (first, middle))
    add_product(lu, -1.0, lu, lu, False, ((middle, last), (first, middle), (middle, len(lu))))
    factorise(lu, pivots, middle, last)
    exchange(lu, first, middle, pivots, middle, last)


def substitute(x: Array, rows: Span, lu: Array, unknowns: Span) -> None:
    """Solve some `rows` of x for these `unknowns`: with L if they run forwards, and with U if backwards."""
    start, end = unknowns
    step = 1 if start <= end else -1
    if rows[1] - rows[0] == 1:
        _substitute_one(x[rows[0]], lu, start, end, step)
    elif abs(end - start) <= PANEL:
        _substitute_many(x, *rows, lu, start, abs(end - start), step, np.zeros(PANEL * BATCH))
    else:
        middle = start + step * _halfway(0, abs(end - start))
        substitute(x, rows, lu, (start, middle))
        others = (middle, end) if step > 0 else (end + 1, middle + 1)
        add_product(x, -1.0, x, lu, False, (rows, (start, middle), others))
        substitute(x, rows, lu, (middle, end))


def _halfway(first: int, last: int) -> int:
    """In whole panels, which fill whole tiles."""
    return first + PANEL * ((last - first + PANEL) // (2 * PANEL))


@kernel
def _eliminate(lu: Array, pivots: Indices, first: int, last: int) -> None:
    """Each column in turn takes the updates of the panel's earlier ones, and then gives a pivot."""
    size = lu.shape[1]
    for j in range(first, last):
        column = at(lu, j * size)
        for k in range(first, j):
            factor, multipliers = column[k], at(lu, k * size)
            for i in range(k + 1, size):
                column[i] -= factor * multipliers[i]
        best, largest = j, 0.0
        for i in range(j, size):
            if abs(column[i]) > largest:
                best, largest = i, abs(column[i])
        pivots[j], pivot = best, column[best]
        for k in range(first, last):
            other = at(lu, k * size)
            other[j], other[best] = other[best], other[j]
        if pivot != 0:
            for i in range(j + 1, size):
                column[i] /= pivot


@kernel
def exchange(x: Array, top: int, bottom: int, pivots: Indices, first: int, last: int) -> None:
    for row in range(top, bottom):
        values = at(x, row * x.shape[1])
        for k in range(first, last):
            other = pivots[np.uint64(k)]
            values[k], values[other] = values[other], values[k]


@kernel
def _substitute_one(x: Array, lu: Array, start: int, end: int, step: int) -> None:
    values = at(x, 0)
    for k in range(start, end, step):
        column = at(lu, k * lu.shape[1])
        if step < 0:
            values[k] /= column[k]
        solved, (low, high) = values[k], (k + 1, end) if step > 0 else (end + 1, k)
        for i in range(low, high):
            values[i] -= solved * column[i]


@kernel
def _substitute_many(
    x: Array, top: int, bottom: int, lu: Array, start: int, count: int, step: int, room: Array
) -> None:
    """`_substitute_one` for a few unknowns. In `room` the right-hand sides lie side by side, so that it vectorises."""
    size = lu.shape[1]
    for first in range(top, bottom, BATCH):
        batch, sides = at(x, first * size + start), BATCH if first + BATCH <= bottom else bottom - first
        for side in range(sides):
            for k in range(count):
                at(room, k * BATCH)[side] = batch[side * size + k * step]
        for k in range(count):
            solved, column = at(room, k * BATCH), at(lu, (start + k * step) * size + start)
            if step < 0:
                pivot = column[k * step]
                for side in range(sides):
                    solved[side] /= pivot
            for i in range(k + 1, count):
                factor, values = column[i * step], at(room, i * BATCH)
                for side in range(sides):
                    values[side] -= solved[side] * factor
        for side in range(sides):
            for k in range(count):
                batch[side * size + k * step] = at(room, k * BATCH)[side]
