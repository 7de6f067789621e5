"""A binary heap in an array [entry, KEY or ITEM], whose size the caller keeps."""

from ..model.arrays import Array
from .portable import portable, uint32

KEY, ITEM = range(2)


@portable
def push(heap: Array, size: int, key: int, item: int) -> None:
    """`size` is that before."""
    at = size
    while at and heap[uint32((at - 1) >> 1), KEY] > key:
        parent = uint32((at - 1) >> 1)
        heap[uint32(at), KEY], heap[uint32(at), ITEM] = heap[parent, KEY], heap[parent, ITEM]
        at = (at - 1) >> 1
    heap[uint32(at), KEY], heap[uint32(at), ITEM] = key, item


@portable
def pop(heap: Array, size: int) -> int:
    """The item with the least key. `size` is that afterwards."""
    first, key, item, at = heap[0, ITEM], heap[size, KEY], heap[size, ITEM], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and heap[uint32(child + 1), KEY] < heap[uint32(child), KEY]
        if heap[uint32(child), KEY] >= key:
            break
        heap[uint32(at), KEY], heap[uint32(at), ITEM] = heap[uint32(child), KEY], heap[uint32(child), ITEM]
        at = child
    heap[uint32(at), KEY], heap[uint32(at), ITEM] = key, item
    return first
