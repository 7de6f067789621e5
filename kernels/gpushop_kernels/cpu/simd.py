"""Vectors of 16 or 32 integers for Numba, as LLVM vector types.

LLVM splits them into whatever the processor has: AVX-512, AVX2, SSE or NEON. Vectors take `+ - * & | << >>`
and comparisons, which give masks for `where`. Memory is addressed through the flat data of a
C-contiguous array, without bounds checks.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import config, from_dtype, types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable, typeof_impl

LANES = 16
WIDE_LANES = 32  # of 16 bits fill a register of AVX-512. Code for both counts asks `lanes_of` its arrays
REGISTERS = 16  # as many as AVX2 has
Vec = Any  # a vector or a mask, in annotations of compiled functions
I8, I32, I64 = ir.IntType(8), ir.IntType(32), ir.IntType(64)


class Vector(types.Type):
    def __init__(self, dtype: Any, lanes: int) -> None:
        self.dtype, self.lanes = dtype, lanes
        self.element = ir.IntType(1 if dtype == types.boolean else dtype.bitwidth)
        self.llvm = ir.VectorType(self.element, lanes)
        super().__init__(f"Vector({dtype}, {lanes})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, vector.llvm)


class _WideArray(np.ndarray):
    """Its vectors have WIDE_LANES."""


class _WideArrayType(types.Array):
    lanes = WIDE_LANES

    def __init__(self, dtype: Any, ndim: int, layout: str) -> None:
        super().__init__(dtype, ndim, layout, name=f"wide array({dtype}, {ndim}d, {layout})")

    def copy(self, *arguments: Any, **changes: Any) -> "_WideArrayType":
        """Numba types a slice by this."""
        plain = super().copy(*arguments, **changes)
        return _WideArrayType(plain.dtype, plain.ndim, plain.layout)


register_model(_WideArrayType)(models.ArrayModel)


@typeof_impl.register(_WideArray)
def _type_of_wide(array: _WideArray, _: Any) -> _WideArrayType:
    return _WideArrayType(from_dtype(array.dtype), array.ndim, "C")


def vector_of(like: Any) -> Vector:
    """The type of an array's vectors, or of a vector."""
    return Vector(like.dtype, getattr(like, "lanes", LANES))


def _mask_of(vector: Vector) -> Vector:
    return Vector(types.boolean, vector.lanes)


def _features() -> str:
    """The processor's features that Numba compiles for, as LLVM lists them."""
    if config.CPU_FEATURES is not None:
        return config.CPU_FEATURES
    try:
        return binding.get_host_cpu_features().flatten() if config.ENABLE_AVX else ""
    except RuntimeError:  # LLVM cannot tell on some platforms
        return ""


def most_lanes(dtype: np.dtype) -> int:
    """WIDE_LANES if one of this processor's registers holds so many of this type, and else LANES."""
    return WIDE_LANES if dtype.itemsize == 2 and "+avx512bw" in _features() else LANES


def aligned(shape: tuple[int, ...], dtype: type) -> np.ndarray:
    """A zeroed array that starts on a cache line and shares none with another array."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 128, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(dtype).reshape(shape)


def for_lanes(lanes: int, shape: tuple[int, ...], dtype: type) -> np.ndarray:
    """An `aligned` array for `resident` tables, whose vectors have LANES or WIDE_LANES."""
    return aligned(shape, dtype).view(_WideArray if lanes == WIDE_LANES else np.ndarray)


def emit_address(context: Any, b: Any, array_type: Any, array: Any, index: Any, pointee: Any = None) -> Any:
    data = b.extract_value(array, context.data_model_manager[array_type].get_field_position("data"))
    pointer = b.gep(data, [index])
    return pointer if pointee is None else b.bitcast(pointer, pointee.as_pointer())


def emit_shuffle(b: Any, x: Any, y: Any, indices: list[int]) -> Any:
    return b.shuffle_vector(x, y, ir.Constant(ir.VectorType(I32, len(indices)), indices))


def emit_broadcast(b: Any, scalar: Any, count: int) -> Any:
    one = b.insert_element(ir.Constant(ir.VectorType(scalar.type, count), ir.Undefined), scalar, I32(0))
    return emit_shuffle(b, one, one, [0] * count)


def _compare(b: Any, vector: Vector, sign: str, x: Any, y: Any) -> Any:
    return (b.icmp_signed if vector.dtype.signed else b.icmp_unsigned)(sign, x, y)


def _define(function: Any, emit: Callable[..., Any], *, mask: bool = False) -> None:
    @type_callable(function)
    def _(context: Any) -> Any:
        return lambda x, y: (_mask_of(x) if mask else x) if isinstance(x, Vector) and x == y else None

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
def excess(_: Any, x: Any, y: Any) -> Any:
    """By how much x is more than y, or else zero."""
    return x(x, x), lambda context, b, sig, args: b.sub(b.select(_compare(b, x, ">", *args), *args), args[1])


@intrinsic
def minimum(_: Any, x: Any, y: Any) -> Any:
    return x(x, x), lambda context, b, sig, args: b.select(_compare(b, x, "<", *args), *args)


def _scan(b: Any, x: Any, combine: Callable[[Any, Any], Any], neutral: Callable[[Any], Any]) -> Any:
    """In each round, the upper half of each group of lanes takes in the last of its lower half. Groups double.

    The lower half takes in what `neutral` makes of the vector.
    """
    lanes, half = x.type.count, 1
    while half < lanes:
        sources = [lane // half * half - 1 if lane & half else lanes + lane for lane in range(lanes)]
        x, half = combine(x, emit_shuffle(b, x, neutral(x), sources)), 2 * half
    return x


@intrinsic
def running_sum(_: Any, x: Any) -> Any:
    """Of each lane and those before it."""
    return x(x), lambda context, b, sig, args: _scan(b, args[0], b.add, lambda x: ir.Constant(x.type, None))


@intrinsic
def running_maximum(_: Any, x: Any) -> Any:
    """Of each lane and those before it, as well."""

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        return _scan(
            b, args[0], lambda one, other: b.select(_compare(b, x, ">", one, other), one, other), lambda x: x
        )

    return x(x), emit


@intrinsic
def where(_: Any, mask: Any, x: Any, y: Any) -> Any:
    return x(_mask_of(x), x, x), lambda context, b, sig, args: b.select(*args)


@intrinsic
def bits(_: Any, mask: Any) -> Any:
    """The mask as an integer: zero if no lane is set."""

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        return b.zext(b.bitcast(args[0], ir.IntType(mask.lanes)), I64)

    return types.int64(mask), emit


@intrinsic
def lanes_of(_: Any, array: Any) -> Any:
    """How many its vectors have, as a constant."""
    return types.int64(array), lambda *_: I64(vector_of(array).lanes)


@intrinsic
def splat(_: Any, like: Any, value: Any) -> Any:
    """The value in every lane, in the element type of an array or another vector."""
    vector = vector_of(like)

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        return emit_broadcast(b, context.cast(b, args[1], value, like.dtype), vector.lanes)

    return vector(like, value), emit


@intrinsic
def convert(_: Any, like: Any, x: Any) -> Any:
    """The vector in the element type of `like`. A mask becomes 0 and 1."""
    vector = Vector(like.dtype, x.lanes)

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        if vector.element.width <= x.element.width:
            return b.trunc(args[1], vector.llvm)
        return (b.sext if getattr(x.dtype, "signed", False) else b.zext)(args[1], vector.llvm)

    return vector(like, x), emit


@intrinsic
def get(_: Any, array: Any, row: Any) -> Any:
    """Row `row` of an array whose last axis is the lanes."""
    vector = vector_of(array)

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        return b.load(
            emit_address(context, b, array, args[0], b.mul(args[1], I64(vector.lanes)), vector.llvm), align=1
        )

    return vector(array, types.int64), emit


@intrinsic
def window(_: Any, array: Any, start: Any) -> Any:
    """A vector of consecutive elements."""
    vector = vector_of(array)

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        return b.load(emit_address(context, b, array, args[0], args[1], vector.llvm), align=1)

    return vector(array, types.int64), emit


@intrinsic
def put(_: Any, array: Any, row: Any, x: Any) -> Any:
    vector = vector_of(array)

    def emit(context: Any, b: Any, sig: Any, args: Any) -> None:
        pointer = emit_address(context, b, array, args[0], b.mul(args[1], I64(vector.lanes)), vector.llvm)
        b.store(args[2], pointer, align=1)

    return types.void(array, types.int64, vector), emit


@intrinsic
def put_window(_: Any, array: Any, start: Any, x: Any) -> Any:
    vector = vector_of(array)

    def emit(context: Any, b: Any, sig: Any, args: Any) -> None:
        b.store(args[2], emit_address(context, b, array, args[0], args[1], vector.llvm), align=1)

    return types.void(array, types.int64, vector), emit


def doubled(table: np.ndarray) -> np.ndarray:
    """The flat table for `spread`. A 32-bit broadcast is a plain load; a 16-bit one also shuffles."""
    return table.repeat(2) if table.itemsize == 2 else np.require(table.ravel(), requirements="W")


@intrinsic
def spread(_: Any, table: Any, index: Any) -> Any:
    """One entry of a `doubled` table in every lane."""
    vector = vector_of(table)
    copies = 2 if vector.element.width == 16 else 1
    word = ir.IntType(vector.element.width * copies)

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        value = b.load(emit_address(context, b, table, args[0], b.mul(args[1], I64(copies)), word), align=1)
        return b.bitcast(emit_broadcast(b, value, LANES // copies), vector.llvm)

    return vector(table, types.int64), emit


def _lane_indices(context: Any, b: Any, array_type: Any, array: Any, row: Any) -> list[Any]:
    """The sixteen entries of a row, as scalars."""
    first = emit_address(context, b, array_type, array, b.mul(row, I64(LANES)))
    return [b.zext(b.load(b.gep(first, [I64(lane)])), I64) for lane in range(LANES)]


def _in_own_lane(b: Any, indices: list[Any]) -> list[Any]:
    return [b.add(b.mul(index, I64(LANES)), I64(lane)) for lane, index in enumerate(indices)]


@intrinsic
def pick(_: Any, table: Any, indices: Any, row: Any) -> Any:
    """table[indices[row]], where indices[row] is one index for all lanes or a row of one for each.

    A two-dimensional table has a column for each lane. Without indices, it is the window at `row`.
    """
    vector = vector_of(table)

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        if indices == types.none:
            return b.load(emit_address(context, b, table, args[0], args[2], vector.llvm), align=1)
        if indices.ndim == 1:
            index = b.zext(b.load(emit_address(context, b, indices, args[1], args[2])), I64)
            return emit_broadcast(b, b.load(emit_address(context, b, table, args[0], index)), vector.lanes)
        places = _lane_indices(context, b, indices, args[1], args[2])
        result = ir.Constant(vector.llvm, ir.Undefined)
        for lane, place in enumerate(_in_own_lane(b, places) if table.ndim == 2 else places):
            result = b.insert_element(
                result, b.load(emit_address(context, b, table, args[0], place)), I32(lane)
            )
        return result

    return vector(table, indices, types.int64), emit


@intrinsic
def scatter(_: Any, array: Any, indices: Any, row: Any, value: Any) -> Any:
    """array[indices[row, lane], lane] = value, for each lane."""

    def emit(context: Any, b: Any, sig: Any, args: Any) -> None:
        element = context.cast(b, args[3], value, array.dtype)
        # All loads come first: one after a store may have to wait for that store's address.
        for place in _in_own_lane(b, _lane_indices(context, b, indices, args[1], args[2])):
            b.store(element, emit_address(context, b, array, args[0], place))

    return types.void(array, indices, types.int64, value), emit


@intrinsic
def saturated_sum(_: Any, x: Any, y: Any) -> Any:
    """Of unsigned lanes, which stay at their largest value once they reach it."""

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        kind = ir.FunctionType(x.llvm, [x.llvm] * 2)
        return b.call(
            cgutils.get_or_insert_function(b.module, kind, f"llvm.uadd.sat.v{x.lanes}{x.element}"), args
        )

    return x(x, x), emit


@intrinsic
def registers(_: Any, like: Any) -> Any:
    """Zeroed rows for `get` and `put`. If only constants index them, they need no memory."""
    kind = like.copy(ndim=1, layout="C")

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        rows, array = ir.ArrayType(vector_of(like).llvm, REGISTERS), context.make_array(kind)(context, b)
        array.data = b.bitcast(cgutils.alloca_once_value(b, ir.Constant(rows, None)), array.data.type)
        return array._getvalue()  # noqa: SLF001 (Numba's way to return a structure)

    return kind(like), emit


@intrinsic
def claim(_: Any, counter: Any, count: Any) -> Any:
    """Add `count` to counter[0] atomically, and return what it held: how threads share out work."""

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        return b.atomic_rmw("add", emit_address(context, b, counter, args[0], I64(0)), args[1], "monotonic")

    return types.int64(counter, types.int64), emit
