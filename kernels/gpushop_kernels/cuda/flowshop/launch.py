"""The kernel around a thread's work: times into shared memory, and a front in registers."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from ...interface import Array
from ..device import cuda, kernel
from .tables import Layout, Tables


def source(work: Callable[..., None], layout: Layout) -> Callable[..., None]:
    """The kernel that runs `work` once for each row of `values`, before compilation."""
    plan, lane, cell, shared = layout
    machines, cell = plan.machines, np.dtype(cell)

    def price(shop: Tables, batch: tuple, values: Array) -> None:
        times = shop.times
        if shared:
            times = cuda.shared.array(0, cell)
            for i in range(cuda.threadIdx.x, len(shop.times), cuda.blockDim.x):
                times[i] = shop.times[i]
            cuda.syncthreads()
        front = cuda.local.array(machines, lane)
        thread = cuda.grid(1)
        if thread < len(values):
            work(plan, shop, times, front, thread, batch, values)

    return price


@cache
def compiled(work: Callable[..., None], layout: Layout) -> Any:
    return kernel(source(work, layout))
