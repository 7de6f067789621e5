"""Flexible job shop kernels for CUDA: a thread for each solution, and for each tabu search.

Their scratch arrays are indexed by job and machine, so they live in global memory, with the thread
as the last axis: threads at the same step then touch consecutive words.
"""

import numpy as np

from ...model.arrays import Array
from ...model.flexible import FlexibleData, FlexibleTables
from ...model.local_search import Pool, PoolSolutions
from ...model.tabu_search import TabuSearches
from ...shared.flexible.decoder import decode
from ...shared.flexible.graph import Graph, graph_parts
from ...shared.flexible.tabu import search
from ..device import cuda, kernel
from ..engine import CudaEngine


@kernel
def population(shop: FlexibleTables, solutions: Array, jobs: Array, machines: Array, values: Array) -> None:
    t = cuda.grid(1)
    if t < len(values):
        decode(shop, solutions[:, t], jobs[:, :, t], machines[:, :, t], values[t])


@kernel
def tabu(
    shop: FlexibleTables, graphs: Graph, searches: TabuSearches, moves: int, front: Array, pool: Pool
) -> None:
    t = cuda.grid(1)
    if t < len(searches.state):
        links, spans, queues, machines, jobs, row, point = graphs
        graph = Graph(
            links[:, :, t],
            spans[:, :, t],
            queues[:, :, t],
            machines[:, :, t],
            jobs[:, t],
            row[:, t],
            point[:, t],
        )
        search(shop, graph, searches, t, moves, front, pool)


class Kernels(CudaEngine):
    """Implements `FlexibleKernels`."""

    def __init__(self, data: FlexibleData) -> None:
        super().__init__()
        self.data, self._shop = data, self.device.wrap(FlexibleTables(*map(self.xp.array, data.tables)))

    def search_capacity(self, jobs: int, machines: int) -> int:
        size = jobs * (12 * machines + 200)  # here `jobs` counts operations
        return max(1, min(32 * self.device.multiprocessors, self.device.free_bytes() // 4 // size))

    def population(self, solutions: Array, check: bool) -> Array:
        count, device = len(solutions), self.device
        by_position = device.buffer("by position", solutions.shape[::-1], np.uint16)
        by_position[...] = device.stage("solutions", solutions, np.uint16).T
        jobs = device.buffer("jobs", (2, self.data.jobs, count), np.int64)
        machines = device.buffer("machines", (2, self.data.machines, count), np.int64)
        values = self.xp.empty((count, len(self.data.objectives)), np.int64)
        self.launch(population, count, 0, self._shop, by_position, jobs, machines, values)
        return values

    def tabu_search(self, searches: TabuSearches, moves: int, front: np.ndarray) -> PoolSolutions:
        scratch = Graph(*graph_parts(self.data.tables))
        return self.run_serially(tabu, self._shop, scratch, self.data.move_cells(), searches, moves, front)
