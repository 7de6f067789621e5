"""Packs the 16-bit entries that a mask keeps, eight at a time, by a shuffle from a table."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .simd import I8, I32, I64, LANES, emit_address
from .transposes import ROW_BYTES

GROUP = ROW_BYTES // 2  # entries
# In one turn of a loop. All are loaded before the first is stored, since a load may have to wait for the address of
# an earlier store, and these follow from loads.
GROUPS_AT_ONCE = 5
MASK_SCALE = 2 * ROW_BYTES  # masks are given times this, which is where their row of PACKING starts

_KEPT = np.arange(1 << GROUP)[:, None] >> np.arange(GROUP) & 1
_ORDERS = (2 * np.argsort(-_KEPT, axis=1, kind="stable")[:, :, None] + np.arange(2)).reshape(-1, ROW_BYTES)
_COUNTS = np.pad(_KEPT.sum(axis=1, keepdims=True, dtype=np.int64), ((0, 0), (0, 1))).view(np.uint8)
PACKING = np.hstack(
    [_ORDERS.astype(np.uint8), _COUNTS]
)  # [mask]: the order of the bytes, and the entries kept
_ROW = ir.VectorType(I8, ROW_BYTES)


def _shuffle_bytes(b: Any, row: Any, order: Any) -> Any:
    """LLVM makes it one instruction."""
    shuffled = ir.Constant(_ROW, ir.Undefined)
    for byte in map(I32, range(ROW_BYTES)):
        shuffled = b.insert_element(shuffled, b.extract_element(row, b.extract_element(order, byte)), byte)
    return shuffled


@intrinsic
def pack(
    _: Any, packing: Any, source: Any, start: Any, masks: Any, first: Any, target: Any, place: Any
) -> Any:
    """GROUPS_AT_ONCE groups from source[start:] to target[place:], with room for one more. Returns the next place.

    Their masks are every LANES-th from masks[first] on.
    """

    def emit(context: Any, b: Any, sig: Any, args: Any) -> Any:
        def load(argument: int, index: Any, offset: int, kind: Any = None) -> Any:
            at = b.add(index, I64(offset))
            return b.load(emit_address(context, b, sig.args[argument], args[argument], at, kind), align=1)

        groups, next_place = [], args[6]
        for group in range(GROUPS_AT_ONCE):
            mask = b.zext(load(3, args[4], group * LANES), I64)
            row, order = load(1, args[2], group * GROUP, _ROW), load(0, mask, 0, _ROW)
            groups.append((_shuffle_bytes(b, row, order), next_place))
            next_place = b.add(next_place, load(0, mask, ROW_BYTES, I64))
        for row, own_place in groups:
            b.store(row, emit_address(context, b, target, args[5], own_place, _ROW), align=1)
        return next_place

    index = types.int64
    return index(packing, source, index, masks, index, target, index), emit
