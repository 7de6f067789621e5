"""Instructions that Numba has no name for: among them loads of four words at once, and two 16-bit lanes in a word.

In the simulator, plain Python stands in for each.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ..model.arrays import Array
from ..shared.portable import portable, uint32
from .compiler import SIMULATED

QUAD, QUAD_ALIGNMENT = 4, 16  # words, and bytes
HALF_BITS = 16
LOW_HALF = (1 << HALF_BITS) - 1
# Before sm_90 the only maximum of pairs is that of half floats, which orders whole numbers rightly below this.
HALF_LIMIT = 0x7C00
PAIRS_FROM = 80  # the first architecture that has it


@portable
def following(counter: int) -> int:
    """For the `while` loops of hot code, which count in uint32: a `range` takes several times the instructions."""
    return uint32(counter + uint32(1))


def _instruction(in_python: Callable[..., Any]) -> Callable[[Any], Any]:
    return (lambda _: in_python) if SIMULATED else intrinsic


def _address(context: Any, builder: Any, signature: Any, arguments: Any, count: int) -> Any:
    """In the array of the first argument, taken as rows of `count` words, the row that the second names."""
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    row = data.type.pointee if count == 1 else ir.VectorType(data.type.pointee, count)
    return builder.gep(builder.bitcast(data, row.as_pointer()), [arguments[1]])


@_instruction(lambda words, quad, place: words[QUAD * quad + place])
def in_quad(_: Any, words: Any, quad: Any, place: Any) -> Any:
    """words[4 * quad + place]. In an unrolled loop, the four of one quad become one load."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        loaded = builder.load(_address(context, builder, signature, arguments, QUAD), align=QUAD_ALIGNMENT)
        return builder.extract_element(loaded, arguments[2])

    return words.dtype(words, types.int64, types.int32), generate


def _put_quad(words: Array, quad: int, four: tuple[int, ...]) -> None:
    words[QUAD * quad : QUAD * (quad + 1)] = four


@_instruction(_put_quad)
def put_quad(_: Any, words: Any, quad: Any, four: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments, QUAD)
        vector = ir.Constant(address.type.pointee, ir.Undefined)
        for place in range(QUAD):
            word = builder.extract_value(arguments[2], place)
            vector = builder.insert_element(vector, word, ir.IntType(32)(place))
        builder.store(vector, address, align=QUAD_ALIGNMENT)

    return types.none(words, types.int64, types.UniTuple(words.dtype, QUAD)), generate


def _assembly(
    builder: Any, result: Any, code: str, constraints: str, operands: Any, changes: bool = False
) -> Any:
    return builder.asm(
        ir.FunctionType(result, [each.type for each in operands]), code, constraints, operands, changes
    )


@_instruction(lambda a, b: np.int32(max(a, b) & ~LOW_HALF | max(a & LOW_HALF, b & LOW_HALF)))
def larger_halves(_: Any, a: Any, b: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _assembly(builder, ir.IntType(32), "max.f16x2 $0, $1, $2;", "=r,r,r", arguments)

    return types.int32(types.int32, types.int32), generate


@_instruction(lambda word: np.uint32(int(word).bit_length() - 1))
def highest_bit(_: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _assembly(builder, ir.IntType(32), "bfind.u32 $0, $1;", "=r,r", arguments)

    return types.uint32(types.uint32), generate


@_instruction(lambda numbers, index: numbers[index])
def latest(_: Any, numbers: Any, index: Any) -> Any:
    """An int64 that other blocks change. A plain load could find an old one in this multiprocessor's cache."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = builder.ptrtoint(_address(context, builder, signature, arguments, 1), ir.IntType(64))
        return _assembly(
            builder, ir.IntType(64), "ld.volatile.s64 $0, [$1];", "=l,l", [address], changes=True
        )

    return types.int64(numbers, types.int64), generate


@_instruction(lambda number: number)
def afresh(_: Any, number: Any) -> Any:
    """The same number, but the compiler cannot know that. So it keeps nothing derived from it for later."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _assembly(builder, ir.IntType(32), "mov.b32 $0, $1;", "=r,r", arguments, changes=True)

    return types.uint32(types.uint32), generate


@_instruction(lambda: None)
def keep_loops_rolled(_: Any) -> Any:
    """For a long kernel to call. Unrolled, its many loops would take more registers than there are."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.function.attributes.add("optsize")

    return types.none(), generate


@_instruction(lambda scratch, thread: scratch[..., thread])
def column(_: Any, scratch: Any, thread: Any) -> Any:
    """scratch[..., thread]. Numba's slices work out their sizes anew, and each size then takes registers."""
    kind = types.Array(scratch.dtype, scratch.ndim - 1, "A")

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        whole, part = (
            context.make_array(scratch)(context, builder, arguments[0]),
            context.make_array(kind)(context, builder),
        )
        shape, strides = (
            [builder.extract_value(each, axis) for axis in range(kind.ndim)]
            for each in (whole.shape, whole.strides)
        )
        data = builder.gep(whole.data, [arguments[1]])
        context.populate_array(
            part, data=data, shape=shape, strides=strides, itemsize=whole.itemsize, meminfo=None
        )
        return part._getvalue()  # noqa: SLF001 (Numba's way to return a structure)

    return kind(scratch, types.int64), generate
