"""Eight floats that a kernel treats as one, for loops that the compiler cannot vectorise. Importing this loads numba.

`Lanes` add, subtract and multiply, with each other and with floats. Each lane gets the IEEE operation that a float
would, so the width of the processor's registers sets the speed and no bit. Arrays are contiguous and hold float64.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from harepro.numerics.arrays import Array

LANES = 8

Lanes = Any
#: Of an element of an array: a whole number, or a tuple of them.
Index = Any

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_LANES = _LanesType()
_SQUARE = types.UniTuple(_LANES, LANES)


def _define(operation: Callable[[Any, Any], Any]) -> None:
    """With no `contract` flag, LLVM may not fuse two of these."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, f"f{operation.__name__}")(*_spread(context, builder, signature, arguments))

    type_callable(operation)(lambda _: lambda a, b: _LANES if _LANES in (a, b) else None)
    for kinds in ((_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType)):
        lower_builtin(operation, *kinds)(generate)


for _operation in (operator.add, operator.sub, operator.mul):  # portable: each becomes LLVM's strict instruction
    _define(_operation)


def aligned_zeros(*shape: int) -> Array:
    """They start on a line of the processor's cache, so that `Lanes` need not straddle two."""
    space = np.zeros(math.prod(shape) + LANES)
    return space[-space.ctypes.data // space.itemsize % LANES :][: math.prod(shape)].reshape(shape)


@intrinsic
def spread(_typing: Any, x: float) -> Lanes:
    """The number in every lane."""
    return _LANES(x), lambda *given: _spread(*given)[0]


@intrinsic
def if_less(_typing: Any, a: Lanes, b: Lanes, then: Lanes, otherwise: Lanes) -> Lanes:
    """Lane by lane, `then if a < b else otherwise`. Any of them may be a float."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        a, b, then, otherwise = _spread(context, builder, signature, arguments)
        return builder.select(builder.fcmp_ordered("<", a, b), then, otherwise)

    return _LANES(a, b, then, otherwise), generate


@intrinsic
def load(_typing: Any, array: Any, index: Index) -> Lanes:
    """The element at `index` and the next seven of its row."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=8)

    return _LANES(array, index), generate


@intrinsic
def store(_typing: Any, array: Any, index: Index, lanes: Lanes) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)

    return types.void(array, index, _LANES), generate


@intrinsic
def load_across(_typing: Any, array: Any, index: Index) -> Any:
    """The columns of a square: its rows are what `load` gives at `index` and at the next seven of the first axis."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        places = [_address(context, builder, signature, arguments, k) for k in range(LANES)]
        return context.make_tuple(builder, _SQUARE, _transposed(builder, [builder.load(at, align=8) for at in places]))

    return _SQUARE(array, index), generate


@intrinsic
def store_across(_typing: Any, array: Any, index: Index, square: Any) -> Any:
    """The reverse of `load_across`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        for k, row in enumerate(_transposed(builder, cgutils.unpack_tuple(builder, arguments[2]))):
            builder.store(row, _address(context, builder, signature, arguments, k), align=8)

    return types.void(array, index, _SQUARE), generate


@intrinsic
def gather(_typing: Any, table: Any, rows: Any, start: int) -> Any:
    """The columns of `table[rows[start : start + 8]]`, which has eight. It beats the processor's own gathers."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        numbers, first = arguments[1], context.cast(builder, arguments[2], start, types.intp)
        top, found = _row(context, builder, table, arguments[0], [_whole(0), _whole(0)]), []
        for k in range(LANES):
            number = builder.load(_element(context, builder, rows, numbers, [builder.add(first, _whole(k))]))
            row = context.cast(builder, number, rows.dtype, types.intp)
            _element(context, builder, table, arguments[0], [row, _whole(0)])  # for the check of bounds, if it is on
            found.append(builder.load(builder.gep(top, [row]), align=8))
        return context.make_tuple(builder, _SQUARE, _transposed(builder, found))

    return _SQUARE(table, rows, start), generate


def _whole(value: int, bits: int = 64) -> Any:
    return ir.Constant(ir.IntType(bits), value)


def _shuffle(builder: Any, first: Any, second: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(ir.IntType(32), LANES), lanes))


def _spread(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    """The arguments, with each number copied to every lane."""
    found = []
    for kind, value in zip(signature.args, arguments, strict=True):
        if kind != _LANES:
            number = context.cast(builder, value, kind, types.float64)
            single = builder.insert_element(ir.Constant(_VECTOR, None), number, _whole(0, 32))
            value = _shuffle(builder, single, single, [0] * LANES)
        found.append(value)
    return found


def _transposed(builder: Any, rows: list[Any]) -> list[Any]:
    """By exchanging the off-diagonal blocks of side 1, 2 and 4."""
    for side in (1, 2, 4):
        upper = [LANES + n - side if n & side else n for n in range(LANES)]
        lower = [n + side for n in upper]
        rows = [_shuffle(builder, rows[k & ~side], rows[k | side], lower if k & side else upper) for k in range(LANES)]
    return rows


def _address(context: Any, builder: Any, signature: Any, arguments: Any, down: int = 0) -> Any:
    """Of the lanes that the first two arguments name, an array and an index; or so far `down` the first axis."""
    kind, index = signature.args[1], arguments[1]
    parts = (
        zip(cgutils.unpack_tuple(builder, index), kind, strict=True)
        if isinstance(kind, types.BaseTuple)
        else [(index, kind)]
    )
    indices = [context.cast(builder, value, each, types.intp) for value, each in parts]
    return _row(
        context, builder, signature.args[0], arguments[0], [builder.add(indices[0], _whole(down)), *indices[1:]]
    )


def _row(context: Any, builder: Any, kind: Any, array: Any, indices: list[Any]) -> Any:
    if (kind.dtype, kind.layout, kind.ndim) != (types.float64, "C", len(indices)):
        raise TypeError(f"lanes need a contiguous float64 array and an index for each axis, not {kind}")
    if context.enable_boundscheck:
        _element(context, builder, kind, array, [*indices[:-1], builder.add(indices[-1], _whole(LANES - 1))])
    return builder.bitcast(_element(context, builder, kind, array, indices), _VECTOR.as_pointer())


def _element(context: Any, builder: Any, kind: Any, array: Any, indices: list[Any]) -> Any:
    fields = context.make_array(kind)(context, builder, array)
    return cgutils.get_item_pointer(context, builder, kind, fields, indices, boundscheck=context.enable_boundscheck)
