"""Flexible job shop kernels for the CPU. Each solution follows its own graph, so they are scalar."""

import numpy as np

from ...model.arrays import Array
from ...model.flexible import FlexibleData, FlexibleTables
from ...model.local_search import Pool, PoolSolutions
from ...model.tabu_search import TabuSearches
from ...shared.flexible.decoder import decode
from ...shared.flexible.graph import Graph, graph_parts
from ...shared.flexible.tabu import search
from ..engine import CpuEngine, PerThread, plain
from ..jit import kernel
from ..simd import aligned, claim

GRAIN = 32


@kernel
def _population(counter: Array, shop: FlexibleTables, work: tuple, solutions: Array, values: Array) -> None:
    first = claim(counter, GRAIN)
    while first < len(solutions):
        for row in range(first, min(first + GRAIN, len(solutions))):
            decode(shop, solutions[row], work[0], work[1], values[row])
        first = claim(counter, GRAIN)


@kernel
def _tabu(
    counter: Array,
    shop: FlexibleTables,
    graph: Graph,
    searches: TabuSearches,
    moves: int,
    front: Array,
    pool: Pool,
) -> None:
    own = claim(counter, 1)
    while own < len(searches.state):
        search(shop, graph, searches, own, moves, front, pool)
        own = claim(counter, 1)


def _decoder_scratch(shop: FlexibleTables) -> tuple[np.ndarray, ...]:
    return tuple(aligned((2, size), np.int64) for size in (len(shop.due), shop.times.shape[1]))


class Kernels(CpuEngine):
    """Implements `FlexibleKernels`."""

    def __init__(self, data: FlexibleData, threads: int) -> None:
        super().__init__(data, threads, PerThread(data.tables, _decoder_scratch))
        self._graphs = PerThread(
            data.tables, lambda shop: Graph(*(aligned(*part) for part in graph_parts(shop)))
        )

    def population(self, solutions: Array, check: bool) -> Array:
        return self.evaluate(_population, (len(solutions),), solutions.shape[1], plain(solutions, np.uint16))

    def tabu_search(self, searches: TabuSearches, moves: int, front: np.ndarray) -> PoolSolutions:
        return self.run_searches(_tabu, self._graphs, searches, moves, front)
