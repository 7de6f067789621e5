"""Scenarios of a network on the CPU. A thread takes each step for a group of them, so that its branches repeat."""

import numpy as np

from ..model.arrays import Array
from ..model.network import CELLS_PER_STEP, Network, NetworkTables
from ..shared.network import take_step
from .engine import CELLS_PER_CALL, Launcher, PerThread, plain
from .jit import kernel
from .simd import aligned, claim

GROUP = (
    32  # scenarios: enough to repay reading a step, and few enough that the clocks in use stay in the cache
)


@kernel
def follow(
    counter: Array, network: NetworkTables, state: Array, keys: Array, first_job: int, ends: Array
) -> None:
    first = claim(counter, GROUP)
    while first < len(keys):
        count = min(GROUP, len(keys) - first)
        for row in range(len(state)):
            for own in range(count):
                state[row, own] = network.initial[row]
        for step in range(len(network.steps) - 1):
            for own in range(count):
                take_step(network, step, state, own, keys[first + own])
        for job in range(len(ends)):
            for own in range(count):
                ends[job, first + own] = state[first_job + job, own]
        first = claim(counter, GROUP)


class Kernels(Launcher):
    """Implements `NetworkKernels`."""

    def __init__(self, network: Network, threads: int) -> None:
        super().__init__(threads)
        self._cells = len(network.steps) * CELLS_PER_STEP
        self._own = PerThread(network.tables, lambda tables: aligned((len(tables.initial), GROUP), np.int64))

    def capacity(self) -> int:
        return self.threads * GROUP * max(1, CELLS_PER_CALL // (GROUP * self._cells))

    def ends(self, keys: np.ndarray, jobs: range) -> np.ndarray:
        ends = np.empty((len(jobs), len(keys)), np.int64)
        self.launch(follow, len(keys) * self._cells, self._own, plain(keys, np.int64), jobs.start, ends)
        return ends
