"""Flexible job shop kernels for CUDA."""

import itertools
from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.dispatching import DispatchingRules
from ...model.flexible import FlexibleData
from ...model.graph_annealing import GraphSearches
from ...model.local_search import PoolSolutions
from ...model.sequencing import SequencingSearches
from ...model.tabu_search import TabuSearches
from ...shared.flexible import scratch
from ..engine import CELLS_PER_THREAD, CudaEngine
from . import threads

BYTES_PER_OPERATION, BYTES_PER_OPTION = 400, 48  # of a search's scratch and pool


class Kernels(CudaEngine):
    """Implements `FlexibleKernels`."""

    def __init__(self, data: FlexibleData) -> None:
        super().__init__()
        self.data, self._shop = data, self.device.wrap(data.tables.converted(self.xp.array))

    def capacity(self, cells: int, size: int) -> int:
        partial = scratch.for_decoding(self.data.tables, np.empty)
        return super().capacity(cells, size + sum(part.nbytes for part in partial))

    def search_capacity(self, jobs: int, machines: int) -> int:
        size = BYTES_PER_OPERATION * self.data.operations + BYTES_PER_OPTION * len(self.data.times)
        return max(1, min(32 * self.device.multiprocessors, self.device.free_bytes() // 4 // size))

    def _scratch(self, make_scratch: Any, count: int) -> Any:
        """For so many threads."""
        numbers = itertools.count()
        return make_scratch(
            self.data.tables,
            lambda shape, dtype: self.device.buffer(f"scratch {next(numbers)}", (*shape, count), dtype),
        )

    def _decode(self, solutions: Array) -> tuple[Array, Array]:
        count, device = len(solutions), self.device
        by_position = device.buffer("by position", solutions.shape[::-1], np.uint16)
        by_position[...] = device.stage("solutions", solutions, np.uint16).T
        partials = self._scratch(scratch.for_decoding, count)
        values = self.xp.empty((count, len(self.data.objectives)), np.int64)
        self.launch(threads.population, count, 0, self._shop, partials, by_position, values)
        return values, partials.ends

    def population(self, solutions: Array, check: bool) -> Array:
        return self._decode(solutions)[0]

    def ends(self, solutions: np.ndarray) -> np.ndarray:
        return self.download(self._decode(solutions)[1]).T.copy()

    def dispatch(self, rules: DispatchingRules) -> np.ndarray:
        count = len(rules.weights)
        solutions = self.xp.empty((count, 2 * self.data.operations), np.uint16)
        work = self._scratch(scratch.for_dispatching, count)
        on_device = DispatchingRules._make(map(self.xp.asarray, rules))
        self.launch(threads.dispatching, count, 0, self._shop, work, on_device, solutions)
        return self.download(solutions)

    def _search(
        self, function: Any, make_scratch: Any, cells: int, searches: Any, moves: int, front: np.ndarray
    ) -> PoolSolutions:
        work = self._scratch(make_scratch, len(searches.state))
        return self.run_serially(function, self._shop, work, cells, searches, moves, front)

    def tabu_search(self, searches: TabuSearches, moves: int, front: np.ndarray) -> PoolSolutions:
        return self._search(
            threads.tabu, scratch.for_tabu_search, self.data.move_cells(), searches, moves, front
        )

    def anneal(self, searches: GraphSearches, rounds: int, front: np.ndarray) -> PoolSolutions:
        return self._search(
            threads.annealing, scratch.for_annealing, CELLS_PER_THREAD, searches, rounds, front
        )

    def sequence(self, searches: SequencingSearches, rounds: int, front: np.ndarray) -> PoolSolutions:
        return self._search(
            threads.sequencing, scratch.for_sequencing, CELLS_PER_THREAD, searches, rounds, front
        )
