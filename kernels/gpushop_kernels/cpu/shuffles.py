"""Copies sixteen bytes in the order that a row of a table gives."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .simd import I8, I32, I64, emit_address
from .transposes import ROW_BYTES


def _shuffled_row(context: Any, b: Any, kinds: Any, args: Any) -> Any:
    """ROW_BYTES of a source from an element on, in the order of a table's row. LLVM makes it one instruction."""
    row = ir.VectorType(I8, ROW_BYTES)
    source = b.load(emit_address(context, b, kinds[0], args[0], args[1], row), align=1)
    order = b.load(emit_address(context, b, kinds[2], args[2], b.mul(args[3], I64(ROW_BYTES)), row), align=1)
    result = ir.Constant(row, ir.Undefined)
    for byte in map(I32, range(ROW_BYTES)):
        result = b.insert_element(result, b.extract_element(source, b.extract_element(order, byte)), byte)
    return result


@intrinsic
def copy_shuffled(_: Any, source: Any, start: Any, table: Any, row: Any, target: Any, place: Any) -> Any:
    """Copy ROW_BYTES from source[start:] to target[place:], with their bytes in the order of table[row]."""

    def emit(context: Any, b: Any, sig: Any, args: Any) -> None:
        shuffled = _shuffled_row(context, b, sig.args, args)
        b.store(shuffled, emit_address(context, b, target, args[4], args[5], shuffled.type), align=1)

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
            emit_address(context, b, sides, args[4], b.mul(args[3], I64(ROW_BYTES)), first.type), align=1
        )
        merged = b.select(b.icmp_signed("<", signs, ir.Constant(first.type, None)), second, first)
        b.store(merged, emit_address(context, b, target, args[5], args[6], first.type), align=1)

    return types.void(
        source, types.UniTuple(types.int64, 2), table, types.int64, sides, target, types.int64
    ), emit
