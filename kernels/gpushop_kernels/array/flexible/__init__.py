"""Flexible job shop kernels as array code."""

from typing import Any

import numpy as np

from ...model.arrays import ABSENT, Array
from ...model.flexible import FlexibleData, FlexibleTables
from ...model.local_search import PoolSolutions
from ...model.tabu_search import TabuSearches
from ...shared.flexible.graph import Graph, graph_parts
from ...shared.flexible.tabu import search
from ..engine import ArrayEngine
from ..objectives import measure


def operations_in_order(xp: Any, sequences: Array) -> Array:
    """[solution, position]: the operation that each mention of a job stands for."""
    unique = sequences.astype(xp.int64) * sequences.shape[1] + xp.arange(sequences.shape[1])
    return unique.argsort(axis=1).argsort(axis=1)


def decode(xp: Any, shop: FlexibleTables, solutions: Array) -> tuple[Array, Array]:
    """The end of each operation [solution, operation], and the workloads [solution, machine]."""
    (count, m), rows = shop.times.shape, xp.arange(len(solutions))
    job_free, ends = xp.tile(shop.release, (len(rows), 1)), xp.empty((len(rows), count), xp.int64)
    free, loads = xp.zeros((2, len(rows), m), xp.int64)
    for operation in operations_in_order(xp, solutions[:, count:]).T:
        job, machine = shop.job_of[operation], solutions[rows, operation]
        time = shop.times[operation, machine]
        end = xp.maximum(job_free[rows, job], free[rows, machine]) + time
        ends[rows, operation] = job_free[rows, job] = free[rows, machine] = end
        loads[rows, machine] += time
    return ends, loads


class Kernels(ArrayEngine):
    """Implements `FlexibleKernels`."""

    def __init__(self, data: FlexibleData, xp: Any) -> None:
        super().__init__(xp)
        self.data, self._shop = data, FlexibleTables(*map(xp.asarray, data.tables))

    def search_capacity(self, jobs: int, machines: int) -> int:
        return 1

    def _is_valid(self, solutions: Array) -> bool:
        shop, (count, m) = self._shop, self.data.times.shape
        machines, jobs = solutions[:, :count], self.xp.sort(solutions[:, count:], axis=1)
        return (
            (jobs == shop.job_of).all()
            and machines.max() < m
            and shop.times[self.xp.arange(count), machines].min() >= 0
        )

    def population(self, solutions: Array, check: bool) -> Array:
        xp, shop, solutions = self.xp, self._shop, self.xp.asarray(solutions)
        if check and not self._is_valid(solutions):
            return xp.full((1,), ABSENT)
        ends, loads = decode(xp, shop, solutions)
        jobs, completions = xp.arange(self.data.jobs)[:, None], ends[:, shop.firsts[1:] - 1].T
        return measure(xp, self.data.objectives, shop, jobs, completions, 0 * loads[:, 0], loads.T)

    def tabu_search(self, searches: TabuSearches, moves: int, front: np.ndarray) -> PoolSolutions:
        graph = Graph(*(np.zeros(*part) for part in graph_parts(self.data.tables)))
        return self.run_on_host(search, self.data.tables, graph, searches, moves, front)
