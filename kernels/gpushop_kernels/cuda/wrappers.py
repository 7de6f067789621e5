"""The kernels around a thread's work: `shop.times` into shared memory, and the machines' free times in registers."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ..model.arrays import Array
from ..model.local_search import Pool
from ..shared.portable import portable
from .device import cuda, kernel
from .iterated_greedy import Context, decide

SHARED_BYTES = 46 << 10  # of the 48 KB that any device gives a block
Work = Callable[..., None]


class Layout(NamedTuple):
    """What selects one compiled variant of a kernel."""

    constants: Any  # compiled in: loops over the machines unroll, and unused totals drop out
    lane: Any  # the type of end times
    cell: Any  # the type of the times in memory
    shared: bool  # whether the times fit shared memory


@portable
def _copy_share(source: Array, target: Array, thread: int, threads: int) -> None:
    for i in range(thread, len(source), threads):
        target[i] = source[i]


def evaluating(work: Work, layout: Layout) -> Work:
    """The kernel that runs `work` once for each row of `values`."""
    constants, lane, cell, shared = layout
    machines, cell = constants.machines, np.dtype(cell)

    def evaluate(shop: Any, batch: tuple, values: Array) -> None:
        times = shop.times
        if shared:
            times = cuda.shared.array(0, cell)
            _copy_share(shop.times, times, cuda.threadIdx.x, cuda.blockDim.x)
            cuda.syncthreads()
        free_at = cuda.local.array(machines, lane)
        thread = cuda.grid(1)
        if thread < len(values):
            work(constants, shop, times, free_at, thread, batch, values)

    return evaluate


def iterating(work: Work, layout: Layout) -> Work:
    """The kernel that gives each search a group of threads within one block."""
    constants, lane, cell, shared = layout
    machines, cell, paths = constants.machines, np.dtype(cell), work.__name__ == "by_paths"

    def search(shop: Any, context: Context, moves: int, pool: Pool) -> None:
        times = shop.times
        if shared:
            times = cuda.shared.array(0, cell)
            _copy_share(shop.times, times, cuda.threadIdx.x, cuda.blockDim.x)
        free_at = cuda.local.array(machines, lane)
        count, group, _ = context[1].bests.shape
        own, thread = cuda.grid(1) // group, cuda.grid(1) % group
        for _ in range(moves):
            cuda.syncthreads()
            if own < count:
                work(constants, shop, times, free_at, context, own, thread)
            cuda.syncthreads()
            if own < count and thread == 0:
                decide(context[0], context[1], pool, own, paths)

    return search


@cache
def compiled(wrapper: Callable[[Work, Layout], Work], work: Work, layout: Layout) -> Any:
    return kernel(wrapper(work, layout))
