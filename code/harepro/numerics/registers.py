"""The innermost loops of products, written for the processor's vector registers. Importing this loads numba.

Each lane of a register holds a sum of its own, and gets one multiplication and then one addition at a time. So the
width of the registers decides how many sums advance together, and never a bit of any of them.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

#: The address of a float64, which kernels can index like a vector.
Pointer = Any

RUNNING_SUMS, TILE_ROWS = 16, 6

DOUBLE = ir.DoubleType()


def _tile(context: Any) -> tuple[int, int]:
    """Registers in a row of the tile, and lanes in a register: as many as leave a few registers for the operands."""
    triple, _, features = context.codegen().magic_tuple()
    if "+avx512f" in features:
        return 4, 8
    if "+avx" in features:
        return 2, 4
    return (2, 2) if triple.startswith("x86") else (4, 2)


@intrinsic
def at(_typing: Any, values: Any, offset: int) -> Pointer:
    """The place `offset` elements into a contiguous array, or after another place.

    Unlike a slice it has no bounds and keeps no array alive, and so it takes a third of the time to compile.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind, (start, steps) = signature.args[0], arguments
        if isinstance(kind, types.Array):
            start = context.make_array(kind)(context, builder, start).data
        return builder.gep(start, [steps])

    return types.CPointer(types.float64)(values, types.intp), generate


@intrinsic
def tile_shape(_typing: Any) -> Any:
    """The rows and columns of the tile that `add_to_tile` holds in registers on this processor."""

    def generate(context: Any, builder: Any, signature: Any, _arguments: Any) -> Any:
        rows, (registers, lanes) = TILE_ROWS, _tile(context)
        return context.make_tuple(builder, signature.return_type, [constant(rows), constant(registers * lanes)])

    return types.UniTuple(types.intp, 2)(), generate


@intrinsic
def add_to_tile(_typing: Any, tile: Pointer, stride: int, left: Pointer, right: Pointer, depth: int) -> Any:
    """For k < depth in turn, tile[i·stride + j] += left[k·rows + i] × right[k·columns + j]."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        rows, (registers, lanes) = TILE_ROWS, _tile(context)
        tile, stride, left, right, depth = arguments
        places = {
            (i, j): _vector_at(builder, tile, lanes, builder.mul(stride, constant(i)), j * lanes)
            for i in range(rows)
            for j in range(registers)
        }
        sums = {key: cgutils.alloca_once_value(builder, builder.load(each, align=8)) for key, each in places.items()}
        for place in places.values():  # the next tile arrives from memory while this one is worked on
            _prefetch(builder, builder.gep(place, [constant(registers)]))
        with cgutils.for_range(builder, depth) as loop:
            down, across = (builder.mul(loop.index, constant(size)) for size in (rows, registers * lanes))
            row = [
                builder.load(_vector_at(builder, right, lanes, across, j * lanes), align=8) for j in range(registers)
            ]
            for i in range(rows):
                factor = _in_every_lane(builder, builder.gep(left, [builder.add(down, constant(i))]), lanes)
                for j in range(registers):
                    _add_product(builder, sums[i, j], factor, row[j])
        for key, place in places.items():
            builder.store(builder.load(sums[key]), place, align=8)

    return types.void(tile, types.intp, left, right, types.intp), generate


@intrinsic
def running_sums(_typing: Any, x: Pointer, y: Pointer, rounds: int) -> Any:
    """Σ x[i]y[i] for i < 16·rounds. Term i goes to sum i mod 16; then the upper half joins the lower, four times."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        x, y, rounds = arguments
        sums = cgutils.alloca_once_value(builder, ir.Constant(ir.VectorType(DOUBLE, RUNNING_SUMS), None))
        with cgutils.for_range(builder, rounds) as loop:
            start = builder.mul(loop.index, constant(RUNNING_SUMS))
            terms = (builder.load(_vector_at(builder, each, RUNNING_SUMS, start), align=8) for each in (x, y))
            _add_product(builder, sums, *terms)
        total = builder.load(sums)
        while half := total.type.count // 2:
            lower, upper = (pick(builder, total, list(range(start, start + half))) for start in (0, half))
            total = builder.fadd(lower, upper)
        return builder.extract_element(total, constant(0))

    return types.float64(x, y, types.intp), generate


def _add_product(builder: Any, total: Any, first: Any, second: Any) -> None:
    """With no `contract` flag, LLVM may not fuse the two operations."""
    builder.store(builder.fadd(builder.load(total), builder.fmul(first, second)), total)


def _prefetch(builder: Any, place: Any) -> None:
    """For writing, into every level of the data cache. A place beyond the array does no harm."""
    whole = ir.IntType(32)
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, whole, whole, whole])
    prefetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(prefetch, [builder.bitcast(place, cgutils.voidptr_t), whole(1), whole(3), whole(1)])


def constant(value: int) -> Any:
    return ir.Constant(ir.IntType(64), value)


def _vector_at(builder: Any, data: Any, lanes: int, start: Any, offset: int = 0) -> Any:
    element = builder.gep(data, [builder.add(start, constant(offset))])
    return builder.bitcast(element, ir.VectorType(DOUBLE, lanes).as_pointer())


def _in_every_lane(builder: Any, address: Any, lanes: int) -> Any:
    single = builder.insert_element(ir.Constant(ir.VectorType(DOUBLE, 1), None), builder.load(address), constant(0))
    return pick(builder, single, [0] * lanes)


def pick(builder: Any, vector: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(ir.IntType(32), len(lanes)), lanes))
