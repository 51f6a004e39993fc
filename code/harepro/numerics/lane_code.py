"""What the operations of `lanes` are in LLVM. Importing this loads numba.

No instruction has a `contract` flag, so none may be fused with another.
"""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from harepro.numerics.lanes import WIDTH
from harepro.numerics.registers import constant, pick


class LanesType(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"lanes({dtype})")


class GroupType(types.Type):
    """The first place, and how many places lie between it and the end."""


FLOATS, WHOLES, TRUTHS = (LanesType(each) for each in (types.float64, types.int64, types.boolean))
GROUP, SQUARE = GroupType("group"), types.UniTuple(FLOATS, WIDTH)
ELEMENTS = {FLOATS: ir.DoubleType(), WHOLES: ir.IntType(64), TRUTHS: ir.IntType(1)}
LANE_NUMBERS = ir.VectorType(ELEMENTS[WHOLES], WIDTH)(list(range(WIDTH)))


def _vector(element: Any, count: int = WIDTH) -> Any:
    return ir.VectorType(element, count)


register_model(LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _vector(ELEMENTS[kind])))
register_model(GroupType)(lambda manager, kind: models.PrimitiveModel(manager, kind, ir.ArrayType(ir.IntType(64), 2)))


def type_of(name: str) -> Any:
    cpu_target.typing_context.refresh()  # a kernel is being compiled, and has not seen what is registered here
    cpu_target.target_context.refresh()
    return cpu_target.typing_context.resolve_value_type(globals()[name])


def _widest(*kinds: Any) -> LanesType:
    """What holds all of these numbers, lanes or arrays' elements."""
    dtypes = [getattr(each, "dtype", each) for each in kinds]
    if any(isinstance(each, types.Float) for each in dtypes):
        return FLOATS
    return WHOLES if any(isinstance(each, types.Integer) for each in dtypes) else TRUTHS


def _as(context: Any, builder: Any, value: Any, kind: Any, wanted: LanesType) -> Any:
    if not isinstance(kind, LanesType):
        return pick(builder, _joined(builder, [context.cast(builder, value, kind, wanted.dtype)]), [0] * WIDTH)
    if kind == wanted:
        return value
    if kind == TRUTHS:
        value = builder.zext(value, _vector(ELEMENTS[WHOLES]))
    return builder.sitofp(value, _vector(ELEMENTS[FLOATS])) if wanted == FLOATS else value


def _joined(builder: Any, elements: list[Any]) -> Any:
    vector = ir.Constant(_vector(elements[0].type, len(elements)), None)
    for lane, element in enumerate(elements):
        vector = builder.insert_element(vector, element, constant(lane))
    return vector


def _mixed(builder: Any, x: Any, y: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(x, y, _vector(ir.IntType(32))(lanes))


def _each(builder: Any, vector: Any) -> list[Any]:
    return [builder.extract_element(vector, constant(lane)) for lane in range(WIDTH)]


def _define(operation: Callable[..., Any], result: LanesType | None, instructions: dict[LanesType, Any]) -> None:
    """A binary operator, with lanes on at least one side. Unless `result` is given, it is of the wider kind."""

    def typer(x: Any, y: Any) -> Any:
        has_lanes = isinstance(x, LanesType) or isinstance(y, LanesType)
        return (result or _widest(x, y)) if has_lanes and _widest(x, y) in instructions else None

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = _widest(*signature.args)
        both = (_as(context, builder, *each, kind) for each in zip(values, signature.args, strict=True))
        return instructions[kind](builder, *both)

    type_callable(operation)(lambda _context: typer)
    for sides in ((LanesType, LanesType), (LanesType, types.Number), (types.Number, LanesType)):
        lower_builtin(operation, *sides)(generate)


def _compare(sign: str, builder: Any, x: Any, y: Any) -> Any:
    return (builder.icmp_signed if isinstance(x.type.element, ir.IntType) else builder.fcmp_ordered)(sign, x, y)


_define(operator.add, None, {FLOATS: ir.IRBuilder.fadd, WHOLES: ir.IRBuilder.add})
_define(operator.sub, None, {FLOATS: ir.IRBuilder.fsub, WHOLES: ir.IRBuilder.sub})
_define(operator.mul, None, {FLOATS: ir.IRBuilder.fmul, WHOLES: ir.IRBuilder.mul})
_define(operator.truediv, None, {FLOATS: ir.IRBuilder.fdiv})
_define(operator.rshift, None, {WHOLES: ir.IRBuilder.ashr})
_define(operator.and_, None, dict.fromkeys((TRUTHS, WHOLES), ir.IRBuilder.and_))
_define(operator.or_, None, {TRUTHS: ir.IRBuilder.or_})
for _operation, _sign in ((operator.lt, "<"), (operator.le, "<="), (operator.gt, ">"), (operator.ge, ">=")):
    _define(_operation, TRUTHS, dict.fromkeys((FLOATS, WHOLES), partial(_compare, _sign)))


def _is_vector(kind: Any) -> bool:
    """Of float64 or of whole numbers."""
    plain = isinstance(kind, types.Array) and kind.ndim == 1 and kind.layout == "C"
    return plain and (kind.dtype == types.float64 or isinstance(kind.dtype, types.Integer))


def _place(context: Any, builder: Any, kind: Any, array: Any, indices: list[Any], count: Any) -> Any:
    """The address of `count` elements along the last axis, which are checked where numba checks bounds."""
    element = partial(
        cgutils.get_item_pointer, context, builder, kind, context.make_array(kind)(context, builder, array)
    )
    if context.enable_boundscheck:
        with builder.if_then(builder.icmp_signed(">", count, constant(0))):
            for column in (indices[-1], builder.add(indices[-1], builder.sub(count, constant(1)))):
                element([*indices[:-1], column], boundscheck=True)
    return element(indices)


def _move(context: Any, builder: Any, kind: Any, array: Any, places: Any, stored: Any = None) -> Any:
    """Reads a group, or writes `stored` to it. Only the last group needs a mask, which some processors lack."""
    first, left = (builder.extract_value(places, part) for part in range(2))
    vector, is_full = _vector(context.get_data_type(kind.dtype)), builder.icmp_signed(">=", left, constant(WIDTH))
    count = builder.select(is_full, constant(WIDTH), left)
    address = builder.bitcast(_place(context, builder, kind, array, [first], count), vector.as_pointer())
    read = cgutils.alloca_once(builder, vector)
    with builder.if_else(is_full, likely=True) as (full, last):
        with full:
            if stored:
                builder.store(stored, address, align=1)
            else:
                builder.store(builder.load(address, align=1), read)
        with last:
            mask = builder.icmp_signed("<", LANE_NUMBERS, _as(context, builder, left, types.int64, WHOLES))
            of_kind, given = f"v{WIDTH}{vector.element.intrinsic_name}.p0", [address, ir.IntType(32)(1), mask]
            if stored:
                _call(builder, f"llvm.masked.store.{of_kind}", ir.VoidType(), [stored, *given])
            else:
                builder.store(_call(builder, f"llvm.masked.load.{of_kind}", vector, [*given, vector(None)]), read)
    return builder.load(read)


def _call(builder: Any, name: str, result: Any, arguments: list[Any]) -> Any:
    kind = ir.FunctionType(result, [each.type for each in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


@type_callable(operator.getitem)
def _type_read(_context: Any) -> Any:
    return lambda array, index: _widest(array) if _is_vector(array) and index in (GROUP, WHOLES) else None


@lower_builtin(operator.getitem, types.Array, GroupType)
def _read(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    read, dtype = _move(context, builder, signature.args[0], *arguments), signature.args[0].dtype
    if dtype.bitwidth == 64:
        return read
    return (builder.sext if dtype.signed else builder.zext)(read, _vector(ELEMENTS[WHOLES]))


@lower_builtin(operator.getitem, types.Array, LanesType)
def _look_up(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind, (array, k) = signature.args[0], arguments
    found = (builder.load(_place(context, builder, kind, array, [each], constant(1))) for each in _each(builder, k))
    return _joined(builder, [context.cast(builder, each, kind.dtype, signature.return_type.dtype) for each in found])


@type_callable(operator.setitem)
def _type_write(_context: Any) -> Any:
    def typer(array: Any, index: Any, value: Any) -> Any:
        return types.none if index == GROUP and _is_vector(array) and _widest(array, value) == _widest(array) else None

    return typer


@lower_builtin(operator.setitem, types.Array, GroupType, types.Any)
def _write(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    (kind, _, given), (array, places, value) = signature.args, arguments
    value = _as(context, builder, value, given, _widest(kind))
    if kind.dtype.bitwidth < 64:
        value = builder.trunc(value, _vector(context.get_data_type(kind.dtype)))
    _move(context, builder, kind, array, places, value)
    return context.get_dummy_value()


@intrinsic
def group(_typing: Any, first: int, end: int) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return cgutils.pack_array(builder, [arguments[0], builder.sub(arguments[1], arguments[0])])

    return GROUP(types.intp, types.intp), generate


@intrinsic
def in_every_lane(_typing: Any, x: Any) -> Any:
    return _widest(x)(x), lambda context, builder, _, values: _as(context, builder, values[0], x, _widest(x))


@intrinsic
def where(_typing: Any, condition: Any, x: Any, y: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        both = zip(arguments[1:], signature.args[1:], strict=True)
        return builder.select(arguments[0], *(_as(context, builder, *each, signature.return_type) for each in both))

    return _widest(x, y)(TRUTHS, x, y), generate


@intrinsic
def in_any_lane(_typing: Any, condition: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return cgutils.is_not_null(builder, builder.bitcast(arguments[0], ir.IntType(WIDTH)))

    return types.boolean(TRUTHS), generate


@intrinsic
def total(_typing: Any, x: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        so_far, *others = _each(builder, arguments[0])
        for each in others:
            so_far = builder.fadd(so_far, each)
        return so_far

    return types.float64(FLOATS), generate


@intrinsic
def bits_of(_typing: Any, x: Any) -> Any:
    return WHOLES(FLOATS), lambda _context, builder, _, values: builder.bitcast(values[0], _vector(ELEMENTS[WHOLES]))


@intrinsic
def put_those(_typing: Any, out: Any, first: int, x: Any, kept: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        array, first, x, kept = arguments
        halves = _vector(ir.IntType(32))
        name, given = f"llvm.experimental.vector.compress.v{WIDTH}i32", [builder.trunc(x, halves), kept, halves(None)]
        packed = builder.trunc(_call(builder, name, halves, given), _vector(context.get_data_type(out.dtype)))
        _move(context, builder, out, array, cgutils.pack_array(builder, [first, constant(WIDTH)]), packed)
        return builder.ctpop(builder.zext(builder.bitcast(kept, ir.IntType(WIDTH)), ir.IntType(64)))

    narrow = _is_vector(out) and out.dtype.bitwidth <= 32
    return (types.int64(out, types.intp, WHOLES, TRUTHS), generate) if narrow else None


@intrinsic
def four_from(_typing: Any, table: Any, k: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        mixed, row = partial(_mixed, builder), _vector(ELEMENTS[FLOATS], 4).as_pointer()
        firsts = (builder.mul(each, constant(4)) for each in _each(builder, arguments[1]))
        places = (_place(context, builder, table, arguments[0], [first], constant(4)) for first in firsts)
        rows = [builder.load(builder.bitcast(each, row), align=8) for each in places]
        # Eight rows of four become four columns of eight in three rounds of pairing.
        a, b, c, d = (mixed(rows[lane], rows[lane + 4], list(range(WIDTH))) for lane in range(4))
        even, odd = (
            (mixed(a, b, lanes), mixed(c, d, lanes))
            for lanes in ([0, 8, 2, 10, 4, 12, 6, 14], [1, 9, 3, 11, 5, 13, 7, 15])
        )
        halves = [0, 1, 8, 9, 4, 5, 12, 13], [2, 3, 10, 11, 6, 7, 14, 15]
        columns = [mixed(x, y, lanes) for lanes in halves for x, y in (even, odd)]
        return context.make_tuple(builder, signature.return_type, columns)

    return (types.UniTuple(FLOATS, 4)(table, WHOLES), generate) if _is_vector(table) else None


def _eight_at(context: Any, builder: Any, kind: Any, array: Any, indices: list[Any]) -> Any:
    if (kind.dtype, kind.layout, kind.ndim) != (types.float64, "C", len(indices)):
        raise TypeError(f"lanes need a contiguous float64 array and an index for each axis, not {kind}")
    first = _place(context, builder, kind, array, indices, constant(WIDTH))
    return builder.bitcast(first, _vector(ELEMENTS[FLOATS]).as_pointer())


def _address(context: Any, builder: Any, signature: Any, arguments: Any, down: int = 0) -> Any:
    """Of the lanes that the first two arguments name, a table and an index; or so far `down` the first axis."""
    kind, index = signature.args[1], arguments[1]
    values, kinds = (
        (cgutils.unpack_tuple(builder, index), kind) if isinstance(kind, types.BaseTuple) else ([index], [kind])
    )
    first, *others = (context.cast(builder, value, each, types.intp) for value, each in zip(values, kinds, strict=True))
    return _eight_at(context, builder, signature.args[0], arguments[0], [builder.add(first, constant(down)), *others])


def _transposed(builder: Any, rows: list[Any]) -> list[Any]:
    """By exchanging the off-diagonal blocks of side 1, 2 and 4."""
    for side in (1, 2, 4):
        upper = [WIDTH + n - side if n & side else n for n in range(WIDTH)]
        lower = [n + side for n in upper]
        rows = [_mixed(builder, rows[k & ~side], rows[k | side], lower if k & side else upper) for k in range(WIDTH)]
    return rows


@intrinsic
def load(_typing: Any, table: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=8)

    return FLOATS(table, index), generate


@intrinsic
def store(_typing: Any, table: Any, index: Any, x: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)

    return types.void(table, index, FLOATS), generate


@intrinsic
def load_across(_typing: Any, table: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows = [builder.load(_address(context, builder, signature, arguments, k), align=8) for k in range(WIDTH)]
        return context.make_tuple(builder, SQUARE, _transposed(builder, rows))

    return SQUARE(table, index), generate


@intrinsic
def store_across(_typing: Any, table: Any, index: Any, columns: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        for k, row in enumerate(_transposed(builder, cgutils.unpack_tuple(builder, arguments[2]))):
            builder.store(row, _address(context, builder, signature, arguments, k), align=8)

    return types.void(table, index, SQUARE), generate


@intrinsic
def eight_from(_typing: Any, table: Any, rows: Any, first: int) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        top, found = _eight_at(context, builder, table, arguments[0], [constant(0), constant(0)]), []
        for k in range(WIDTH):
            place = _place(context, builder, rows, arguments[1], [builder.add(arguments[2], constant(k))], constant(1))
            row = context.cast(builder, builder.load(place), rows.dtype, types.intp)
            _eight_at(context, builder, table, arguments[0], [row, constant(0)])  # a check; `top` spares a product
            found.append(builder.load(builder.gep(top, [row]), align=8))
        return context.make_tuple(builder, SQUARE, _transposed(builder, found))

    return SQUARE(table, rows, types.intp), generate
