"""Loads a row for each lane, and turns them into a vector for each column."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .simd import I8, I32, I64, LANES, Vector, emit_address, emit_broadcast, emit_shuffle, vector_of

ROW_BYTES = 16  # `transposed` loads this much of each lane's row at a time
# Of lanes, whose places are loaded before their marks are stored: as many as there are registers for.
GROUPS = 2


@intrinsic
def addresses(_: Any, table: Any, rows: Any) -> Any:
    """Where each lane's row of a two-dimensional table starts in memory."""
    vector = Vector(types.int64, rows.lanes)

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        array = context.make_array(table)(context, b, args[0])
        stride = emit_broadcast(b, b.trunc(b.extract_value(array.strides, 0), I32), rows.lanes)
        offsets = b.mul(b.zext(args[1], vector.llvm), b.zext(stride, vector.llvm))
        return b.add(emit_broadcast(b, b.ptrtoint(array.data, I64), rows.lanes), offsets)

    return vector(table, rows), emit


def _transpose(b: Any, rows: list[Any]) -> list[Any]:
    """From ROW_BYTES of each lane to a vector for each column."""
    lanes, width, out = len(rows), rows[0].type.count, []
    for r in range(width):
        parts = rows[r::width]
        while len(parts) > 1:
            both = list(range(2 * parts[0].type.count))
            parts = [emit_shuffle(b, x, y, both) for x, y in zip(parts[::2], parts[1::2], strict=True)]
        out.append(parts[0])
    # Rounds of interleaving within each 128 bits, which every instruction set does in one step.
    half = width // 2
    low = [s + e + side for s in range(0, lanes, width) for e in range(half) for side in (0, lanes)]
    high = [i + half for i in low]
    for _ in range(width.bit_length() - 1):
        out = [emit_shuffle(b, out[r], out[r + half], order) for r in range(half) for order in (low, high)]
    return out


@intrinsic
def transposed(_: Any, table: Any, starts: Any, column: Any) -> Any:
    """Load ROW_BYTES from `column` on, of the rows whose `addresses` are in `starts`: a vector a column."""
    vector = Vector(table.dtype, vector_of(starts).lanes)
    width = 8 * ROW_BYTES // vector.element.width
    row_type = ir.VectorType(vector.element, width)

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        rows = []
        for lane in range(vector.lanes):
            start = b.load(emit_address(context, b, starts, args[1], I64(lane)))
            row = b.gep(b.inttoptr(start, vector.element.as_pointer()), [args[2]])
            rows.append(b.load(b.bitcast(row, row_type.as_pointer()), align=1))
        return context.make_tuple(b, sig.return_type, _transpose(b, rows))

    return types.UniTuple(vector, width)(table, starts, types.int64), emit


@intrinsic
def transposed_short(_: Any, table: Any, places: Any, row: Any, marks: Any) -> Any:
    """The same for a table whose rows are ROW_BYTES long. places[row, lane] is where one starts, in bytes.

    Unless `marks` is None, it is a table of the same size, in which each lane sets its own byte of its row.
    """
    vector = Vector(table.dtype, LANES)
    width = 8 * ROW_BYTES // vector.element.width

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        def at(kind: Any, array: Any, place: Any, pointee: Any) -> Any:
            start = emit_address(context, b, kind, array, I64(0), I8)
            return b.bitcast(b.gep(start, [place]), pointee.as_pointer())

        rows, first = [None] * LANES, emit_address(context, b, places, args[1], b.mul(args[2], I64(LANES)))
        for group in np.arange(LANES).reshape(2, GROUPS, -1).transpose(1, 2, 0).reshape(GROUPS, -1).tolist():
            own = {lane: b.zext(b.load(b.gep(first, [I64(lane)])), I64) for lane in group}
            for lane, place in own.items():
                rows[lane] = b.load(at(table, args[0], place, ir.VectorType(vector.element, width)), align=1)
            for lane, place in own.items() if marks != types.none else ():
                b.store(I8(1), b.gep(at(marks, args[3], place, I8), [I64(lane)]))
        return context.make_tuple(b, sig.return_type, _transpose(b, rows))

    return types.UniTuple(vector, width)(table, places, types.int64, marks), emit
