"""The kernels around a thread's work: `shop.times` into shared memory, and a front in registers."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ..interface import Array
from ..shared import portable
from ..walkdata import Pool
from .device import cuda, kernel
from .walk import Context, decide

SHARED_BYTES = 46 << 10  # of the 48 KB that any device gives a block
Work = Callable[..., None]


class Layout(NamedTuple):
    """What selects one compiled variant of a kernel."""

    plan: Any  # constants compiled in: loops over `plan.machines` unroll, and unused totals drop out
    lane: Any  # the type of end times
    cell: Any  # the type of the times in memory
    shared: bool  # whether the times fit shared memory


@portable
def _copy_share(source: Array, target: Array, thread: int, threads: int) -> None:
    for i in range(thread, len(source), threads):
        target[i] = source[i]


def pricing(work: Work, layout: Layout) -> Work:
    """The kernel that runs `work` once for each row of `values`."""
    plan, lane, cell, shared = layout
    machines, cell = plan.machines, np.dtype(cell)

    def price(shop: Any, batch: tuple, values: Array) -> None:
        times = shop.times
        if shared:
            times = cuda.shared.array(0, cell)
            _copy_share(shop.times, times, cuda.threadIdx.x, cuda.blockDim.x)
            cuda.syncthreads()
        front = cuda.local.array(machines, lane)
        thread = cuda.grid(1)
        if thread < len(values):
            work(plan, shop, times, front, thread, batch, values)

    return price


def walking(work: Work, layout: Layout) -> Work:
    """The kernel that gives each walk a group of threads within one block."""
    plan, lane, cell, shared = layout
    machines, cell, paths = plan.machines, np.dtype(cell), work.__name__ == "by_paths"

    def walk(shop: Any, context: Context, moves: int, pool: Pool) -> None:
        times = shop.times
        if shared:
            times = cuda.shared.array(0, cell)
            _copy_share(shop.times, times, cuda.threadIdx.x, cuda.blockDim.x)
        front = cuda.local.array(machines, lane)
        count, group, _ = context[1].bests.shape
        own, thread = cuda.grid(1) // group, cuda.grid(1) % group
        for _ in range(moves):
            cuda.syncthreads()
            if own < count:
                work(plan, shop, times, front, context, own, thread)
            cuda.syncthreads()
            if own < count and thread == 0:
                decide(context[0], context[1], pool, own, paths)

    return walk


@cache
def compiled(shell: Callable[[Work, Layout], Work], work: Work, layout: Layout) -> Any:
    return kernel(shell(work, layout))
