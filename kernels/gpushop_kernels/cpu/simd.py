"""Vectors of 16 integers for Numba, as LLVM vector types.

LLVM splits them into whatever the processor has: AVX-512, AVX2, SSE or NEON. Vectors take `+ - * & | << >>`
and comparisons, which give masks for `where`. Memory is addressed through the flat data of a
C-contiguous array, without bounds checks.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 16
ROW_BYTES = 16  # `transposed` loads this much of each lane's row at a time
GROUPS = (
    2  # of lanes, whose places are loaded before their marks are stored: as many as there are registers for
)
Vec = Any  # a vector or a mask, in annotations of compiled functions
_I8, _I32, _I64 = ir.IntType(8), ir.IntType(32), ir.IntType(64)


class Vector(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        self.element = ir.IntType(1 if dtype == types.boolean else dtype.bitwidth)
        self.llvm = ir.VectorType(self.element, LANES)
        super().__init__(f"Vector({dtype})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, vector.llvm)


_MASK = Vector(types.boolean)


def aligned(shape: tuple[int, ...], dtype: type) -> np.ndarray:
    """A zeroed array that starts on a cache line and shares none with another array."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 128, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(dtype).reshape(shape)


def _address(context: Any, b: Any, array_type: Any, array: Any, index: Any, pointee: Any = None) -> Any:
    pointer = b.gep(context.make_array(array_type)(context, b, array).data, [index])
    return pointer if pointee is None else b.bitcast(pointer, pointee.as_pointer())


def _shuffle(b: Any, x: Any, y: Any, indices: list[int]) -> Any:
    return b.shuffle_vector(x, y, ir.Constant(ir.VectorType(_I32, len(indices)), indices))


def _broadcast(b: Any, scalar: Any, count: int = LANES) -> Any:
    one = b.insert_element(ir.Constant(ir.VectorType(scalar.type, count), ir.Undefined), scalar, _I32(0))
    return _shuffle(b, one, one, [0] * count)


def _compare(b: Any, vector: Vector, sign: str, x: Any, y: Any) -> Any:
    return (b.icmp_signed if vector.dtype.signed else b.icmp_unsigned)(sign, x, y)


def _define(function: Any, emit: Callable[..., Any], *, mask: bool = False) -> None:
    @type_callable(function)
    def _(context: Any) -> Any:
        return lambda x, y: (_MASK if mask else x) if isinstance(x, Vector) and x == y else None

    lower_builtin(function, Vector, Vector)(lambda context, b, sig, args: emit(b, sig.args[0], *args))


_define(operator.add, lambda b, _, x, y: b.add(x, y))
_define(operator.sub, lambda b, _, x, y: b.sub(x, y))
_define(operator.mul, lambda b, _, x, y: b.mul(x, y))
_define(operator.and_, lambda b, _, x, y: b.and_(x, y))
_define(operator.or_, lambda b, _, x, y: b.or_(x, y))
_define(operator.lshift, lambda b, _, x, y: b.shl(x, y))
_define(operator.rshift, lambda b, _, x, y: b.lshr(x, y))
_define(operator.eq, lambda b, v, x, y: _compare(b, v, "==", x, y), mask=True)
_define(operator.ne, lambda b, v, x, y: _compare(b, v, "!=", x, y), mask=True)
_define(operator.lt, lambda b, v, x, y: _compare(b, v, "<", x, y), mask=True)


@intrinsic
def maximum(_: Any, x: Any, y: Any) -> Any:
    return x(x, x), lambda context, b, sig, args: b.select(_compare(b, x, ">", *args), *args)


@intrinsic
def minimum(_: Any, x: Any, y: Any) -> Any:
    return x(x, x), lambda context, b, sig, args: b.select(_compare(b, x, "<", *args), *args)


@intrinsic
def where(_: Any, mask: Any, x: Any, y: Any) -> Any:
    return x(_MASK, x, x), lambda context, b, sig, args: b.select(*args)


@intrinsic
def bits(_: Any, mask: Any) -> Any:
    """The mask as an integer: zero if no lane is set."""

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        return b.zext(b.bitcast(args[0], ir.IntType(LANES)), _I64)

    return types.int64(_MASK), emit


@intrinsic
def splat(_: Any, like: Any, value: Any) -> Any:
    """The value in every lane, in the element type of an array or another vector."""
    vector = Vector(like.dtype)

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        return _broadcast(b, context.cast(b, args[1], value, like.dtype))

    return vector(like, value), emit


@intrinsic
def convert(_: Any, like: Any, x: Any) -> Any:
    """The vector in the element type of `like`. A mask becomes 0 and 1."""
    vector = Vector(like.dtype)

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        if vector.element.width <= x.element.width:
            return b.trunc(args[1], vector.llvm)
        return (b.sext if getattr(x.dtype, "signed", False) else b.zext)(args[1], vector.llvm)

    return vector(like, x), emit


@intrinsic
def get(_: Any, array: Any, row: Any) -> Any:
    """Row `row` of an array whose last axis is the lanes."""
    vector = Vector(array.dtype)

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        return b.load(_address(context, b, array, args[0], b.mul(args[1], _I64(LANES)), vector.llvm), align=1)

    return vector(array, types.int64), emit


@intrinsic
def window(_: Any, array: Any, start: Any) -> Any:
    """Sixteen consecutive elements."""
    vector = Vector(array.dtype)

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        return b.load(_address(context, b, array, args[0], args[1], vector.llvm), align=1)

    return vector(array, types.int64), emit


@intrinsic
def put(_: Any, array: Any, row: Any, x: Any) -> Any:
    vector = Vector(array.dtype)

    def emit(context: Any, b: Any, sig: Any, args: Any) -> None:
        pointer = _address(context, b, array, args[0], b.mul(args[1], _I64(LANES)), vector.llvm)
        b.store(args[2], pointer, align=1)

    return types.void(array, types.int64, vector), emit


def doubled(table: np.ndarray) -> np.ndarray:
    """The flat table for `spread`. A 32-bit broadcast is a plain load; a 16-bit one also shuffles."""
    return np.repeat(table.ravel(), 2 if table.itemsize == 2 else 1)


@intrinsic
def spread(_: Any, table: Any, index: Any) -> Any:
    """One entry of a `doubled` table in every lane."""
    vector = Vector(table.dtype)
    copies = 2 if vector.element.width == 16 else 1
    word = ir.IntType(vector.element.width * copies)

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        value = b.load(_address(context, b, table, args[0], b.mul(args[1], _I64(copies)), word), align=1)
        return b.bitcast(_broadcast(b, value, LANES // copies), vector.llvm)

    return vector(table, types.int64), emit


def _lane_indices(context: Any, b: Any, array_type: Any, array: Any, row: Any) -> list[Any]:
    """The sixteen entries of a row, as scalars."""
    first = _address(context, b, array_type, array, b.mul(row, _I64(LANES)))
    return [b.zext(b.load(b.gep(first, [_I64(lane)])), _I64) for lane in range(LANES)]


def _in_own_lane(b: Any, indices: list[Any]) -> list[Any]:
    return [b.add(b.mul(index, _I64(LANES)), _I64(lane)) for lane, index in enumerate(indices)]


@intrinsic
def pick(_: Any, table: Any, indices: Any, row: Any) -> Any:
    """table[indices[row]], where indices[row] is one index for all lanes or a row of one for each.

    A two-dimensional table has a column for each lane.
    """
    vector = Vector(table.dtype)

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        if indices.ndim == 1:
            index = b.zext(b.load(_address(context, b, indices, args[1], args[2])), _I64)
            return _broadcast(b, b.load(_address(context, b, table, args[0], index)))
        places = _lane_indices(context, b, indices, args[1], args[2])
        result = ir.Constant(vector.llvm, ir.Undefined)
        for lane, place in enumerate(_in_own_lane(b, places) if table.ndim == 2 else places):
            result = b.insert_element(result, b.load(_address(context, b, table, args[0], place)), _I32(lane))
        return result

    return vector(table, indices, types.int64), emit


@intrinsic
def scatter(_: Any, array: Any, indices: Any, row: Any, value: Any) -> Any:
    """array[indices[row, lane], lane] = value, for each lane."""

    def emit(context: Any, b: Any, sig: Any, args: Any) -> None:
        element = context.cast(b, args[3], value, array.dtype)
        # All loads come first: one after a store may have to wait for that store's address.
        for place in _in_own_lane(b, _lane_indices(context, b, indices, args[1], args[2])):
            b.store(element, _address(context, b, array, args[0], place))

    return types.void(array, indices, types.int64, value), emit


@intrinsic
def addresses(_: Any, table: Any, rows: Any) -> Any:
    """Where each lane's row of a two-dimensional table starts in memory."""
    vector = Vector(types.int64)

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        array = context.make_array(table)(context, b, args[0])
        stride = _broadcast(b, b.trunc(b.extract_value(array.strides, 0), _I32))
        offsets = b.mul(b.zext(args[1], vector.llvm), b.zext(stride, vector.llvm))
        return b.add(_broadcast(b, b.ptrtoint(array.data, _I64)), offsets)

    return vector(table, rows), emit


def _transpose(b: Any, rows: list[Any]) -> list[Any]:
    """From ROW_BYTES of each lane to a vector for each column."""
    width, out = rows[0].type.count, []
    for r in range(width):
        parts = rows[r::width]
        while len(parts) > 1:
            both = list(range(2 * parts[0].type.count))
            parts = [_shuffle(b, x, y, both) for x, y in zip(parts[::2], parts[1::2], strict=True)]
        out.append(parts[0])
    # Rounds of interleaving within each 128 bits, which every instruction set does in one step.
    half = width // 2
    low = [s + e + side for s in range(0, LANES, width) for e in range(half) for side in (0, LANES)]
    high = [i + half for i in low]
    for _ in range(width.bit_length() - 1):
        out = [_shuffle(b, out[r], out[r + half], order) for r in range(half) for order in (low, high)]
    return out


@intrinsic
def transposed(_: Any, table: Any, starts: Any, column: Any) -> Any:
    """Load ROW_BYTES from `column` on, of the rows whose `addresses` are in `starts`: a vector a column."""
    vector = Vector(table.dtype)
    width = 8 * ROW_BYTES // vector.element.width
    row_type = ir.VectorType(vector.element, width)

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        rows = []
        for lane in range(LANES):
            start = b.load(_address(context, b, starts, args[1], _I64(lane)))
            row = b.gep(b.inttoptr(start, vector.element.as_pointer()), [args[2]])
            rows.append(b.load(b.bitcast(row, row_type.as_pointer()), align=1))
        return context.make_tuple(b, sig.return_type, _transpose(b, rows))

    return types.UniTuple(vector, width)(table, starts, types.int64), emit


@intrinsic
def transposed_short(_: Any, table: Any, places: Any, row: Any, marks: Any) -> Any:
    """The same for a table whose rows are ROW_BYTES long. places[row, lane] is where one starts, in bytes.

    Unless `marks` is None, it is a table of the same size, in which each lane sets its own byte of its row.
    """
    vector = Vector(table.dtype)
    width = 8 * ROW_BYTES // vector.element.width

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        def at(kind: Any, array: Any, place: Any, pointee: Any) -> Any:
            start = _address(context, b, kind, array, _I64(0), _I8)
            return b.bitcast(b.gep(start, [place]), pointee.as_pointer())

        rows, first = [None] * LANES, _address(context, b, places, args[1], b.mul(args[2], _I64(LANES)))
        for group in np.arange(LANES).reshape(2, GROUPS, -1).transpose(1, 2, 0).reshape(GROUPS, -1).tolist():
            own = {lane: b.zext(b.load(b.gep(first, [_I64(lane)])), _I64) for lane in group}
            for lane, place in own.items():
                rows[lane] = b.load(at(table, args[0], place, ir.VectorType(vector.element, width)), align=1)
            for lane, place in own.items() if marks != types.none else ():
                b.store(_I8(1), b.gep(at(marks, args[3], place, _I8), [_I64(lane)]))
        return context.make_tuple(b, sig.return_type, _transpose(b, rows))

    return types.UniTuple(vector, width)(table, places, types.int64, marks), emit


def _shuffled_row(context: Any, b: Any, kinds: Any, args: Any) -> Any:
    """ROW_BYTES of a source from an element on, in the order of a table's row. LLVM makes it one instruction."""
    row = ir.VectorType(_I8, ROW_BYTES)
    source = b.load(_address(context, b, kinds[0], args[0], args[1], row), align=1)
    order = b.load(_address(context, b, kinds[2], args[2], b.mul(args[3], _I64(ROW_BYTES)), row), align=1)
    result = ir.Constant(row, ir.Undefined)
    for byte in map(_I32, range(ROW_BYTES)):
        result = b.insert_element(result, b.extract_element(source, b.extract_element(order, byte)), byte)
    return result


@intrinsic
def copy_shuffled(_: Any, source: Any, start: Any, table: Any, row: Any, target: Any, place: Any) -> Any:
    """Copy ROW_BYTES from source[start:] to target[place:], with their bytes in the order of table[row]."""

    def emit(context: Any, b: Any, sig: Any, args: Any) -> None:
        shuffled = _shuffled_row(context, b, sig.args, args)
        b.store(shuffled, _address(context, b, target, args[4], args[5], shuffled.type), align=1)

    return types.void(source, types.int64, table, types.int64, target, types.int64), emit


@intrinsic
def merge_shuffled(
    _: Any, source: Any, starts: Any, table: Any, row: Any, sides: Any, target: Any, place: Any
) -> Any:
    """The same from two starts at once. A byte comes from the second where that of sides[row] is negative."""

    def emit(context: Any, b: Any, sig: Any, args: Any) -> None:
        first, second = (
            _shuffled_row(context, b, sig.args, [args[0], b.extract_value(args[1], side), *args[2:]])
            for side in (0, 1)
        )
        signs = b.load(
            _address(context, b, sides, args[4], b.mul(args[3], _I64(ROW_BYTES)), first.type), align=1
        )
        merged = b.select(b.icmp_signed("<", signs, ir.Constant(first.type, None)), second, first)
        b.store(merged, _address(context, b, target, args[5], args[6], first.type), align=1)

    return types.void(
        source, types.UniTuple(types.int64, 2), table, types.int64, sides, target, types.int64
    ), emit


@intrinsic
def saturated_sum(_: Any, x: Any, y: Any) -> Any:
    """Of unsigned lanes, which stay at their largest value once they reach it."""

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        kind = ir.FunctionType(x.llvm, [x.llvm] * 2)
        return b.call(
            cgutils.get_or_insert_function(b.module, kind, f"llvm.uadd.sat.v{LANES}{x.element}"), args
        )

    return x(x, x), emit


@intrinsic
def registers(_: Any, like: Any) -> Any:
    """Sixteen zeroed rows for `get` and `put`. If only constants index them, they need no memory."""
    kind = types.Array(like.dtype, 1, "C")

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        rows, array = ir.ArrayType(Vector(like.dtype).llvm, LANES), context.make_array(kind)(context, b)
        array.data = b.bitcast(cgutils.alloca_once_value(b, ir.Constant(rows, None)), array.data.type)
        return array._getvalue()  # noqa: SLF001 (Numba's way to return a structure)

    return kind(like), emit


@intrinsic
def claim(_: Any, counter: Any, count: Any) -> Any:
    """Add `count` to counter[0] atomically, and return what it held: how threads share out work."""

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        return b.atomic_rmw("add", _address(context, b, counter, args[0], _I64(0)), args[1], "monotonic")

    return types.int64(counter, types.int64), emit
