"""What the threads of a block can do together. In the simulator a block, and a warp, is one thread."""

from collections.abc import Callable
from typing import Any, TypeVar

from ..model.arrays import Array
from ..shared.portable import portable
from .compiler import SIMULATED, cuda

F = TypeVar("F", bound=Callable[..., Any])
WARP = 1 if SIMULATED else 32
BLOCK = (
    1 if SIMULATED else 128
)  # the most threads in a block: enough to share a table, and few enough for registers
_ALL_LANES = 0xFFFFFFFF


def primitive(alone: Callable[..., Any]) -> Callable[[F], F]:
    """`alone` does the same for the simulator's one thread."""
    return (lambda _: alone) if SIMULATED else portable  # type: ignore[return-value]


@primitive(lambda: 0)
def rank() -> int:
    return cuda.threadIdx.x


@primitive(lambda: 1)
def size() -> int:
    return cuda.blockDim.x


@primitive(lambda: 1)
def blocks() -> int:
    return cuda.gridDim.x


@primitive(lambda: 0)
def _block() -> int:
    return cuda.blockIdx.x


@portable
def leads() -> bool:
    return rank() == 0


@portable
def shares(first: int, stop: int) -> range:
    """This thread's part of a range that the block works through."""
    return range(first + rank(), stop, size())


@portable
def turns(count: int, each: int) -> range:
    """The firsts of this block's part of so many things, of which it takes `each` at a time."""
    return range(_block() * each, count, blocks() * each)


@primitive(lambda: None)
def sync() -> None:
    """Wait for the block, and see what it has written."""
    cuda.syncthreads()


@primitive(bool)
def any_of(holds: bool) -> bool:
    """In a block of one warp: `sync`, and whether it holds in any thread."""
    sync()
    return cuda.any_sync(_ALL_LANES, holds)


@primitive(lambda value, _: value)
def value_of(value: int, lane: int) -> int:
    """What one thread of the warp passes."""
    return cuda.shfl_sync(_ALL_LANES, value, lane)


@primitive(lambda value: value)
def least(value: int) -> int:
    """Of what the threads of the warp pass."""
    distance = WARP // 2
    while distance:
        value = min(value, cuda.shfl_xor_sync(_ALL_LANES, value, distance))
        distance //= 2
    return value


def _updating(combine: Callable[[int, int], int]) -> Callable[[Array, int, int], int]:
    def update(array: Array, index: int, value: int) -> int:
        old, array[index] = array[index], combine(array[index], value)
        return old

    return update


@primitive(_updating(lambda old, value: old + value))
def atomic_add(array: Array, index: int, value: int) -> int:
    """Returns what was there."""
    return cuda.atomic.add(array, index, value)


@primitive(_updating(min))
def atomic_min(array: Array, index: int, value: int) -> int:
    return cuda.atomic.min(array, index, value)


@portable
def is_last_block(counters: Array, arrived: int, last: int) -> bool:
    """Whether all others have come here before. It then sees what they have written. Both counters start at 0."""
    _publish()
    sync()
    if leads() and atomic_add(counters, arrived, 1) == blocks() - 1:
        counters[last] = _block() + 1
    sync()
    _publish()
    return counters[last] == _block() + 1


@primitive(lambda: None)
def _publish() -> None:
    cuda.threadfence()
