"""Flexible job shop kernels for the CPU. Each solution follows its own graph, so they are scalar."""

from functools import partial
from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.dispatching import SCAN, DispatchingRules
from ...model.flexible import FlexibleData
from ...model.graph_annealing import GraphSearches
from ...model.local_search import PoolSolutions
from ...model.sequencing import SequencingSearches
from ...model.tabu_search import TabuSearches
from ...shared.flexible import scratch
from ..engine import CELLS_PER_THREAD, CpuEngine, PerThread, plain
from ..simd import aligned
from . import batches

LARGE_OPTIONS = (
    1 << 11
)  # a round of a search makes a move for each operation, so it is long in a smaller shop


class Kernels(CpuEngine):
    """Implements `FlexibleKernels`."""

    def __init__(self, data: FlexibleData, threads: int) -> None:
        super().__init__(data, threads)
        self.is_large = len(data.times) >= LARGE_OPTIONS
        self._scratch: dict[Any, PerThread] = {}

    def make_own(self) -> PerThread:
        return self._own(scratch.for_decoding)

    def _own(self, make_scratch: Any) -> PerThread:
        if make_scratch not in self._scratch:
            self._scratch[make_scratch] = PerThread(self.data.tables, partial(make_scratch, allocate=aligned))
        return self._scratch[make_scratch]

    def decode(self, solutions: Array, check: bool, ends: np.ndarray) -> Array:
        """`ends` may have a column for each operation."""
        return self.evaluate(
            batches.population,
            (len(solutions),),
            solutions.shape[1],
            plain(solutions, np.uint16),
            check,
            ends,
        )

    def ends(self, solutions: np.ndarray) -> np.ndarray:
        ends = np.empty((len(solutions), self.data.operations), np.int64)
        self.decode(solutions, False, ends)
        return ends

    def dispatch(self, rules: DispatchingRules) -> np.ndarray:
        solutions = np.empty((len(rules.weights), 2 * self.data.operations), np.uint16)
        cells = len(solutions) * self.data.dispatch_cells
        own = self._own(scratch.for_dispatching)
        rules = rules._replace(weights=rules.weights.copy())
        try:
            self.launch(batches.dispatching, cells, own, rules, solutions, may_be_long=self.is_large)
        finally:
            rules.weights[:, SCAN] = 0  # a rule that is left behind could go on for many seconds
        return solutions

    def tabu_search(self, searches: TabuSearches, moves: int, front: np.ndarray) -> PoolSolutions:
        return self.run_searches(batches.tabu, self._own(scratch.for_tabu_search), searches, moves, front)

    def anneal(self, searches: GraphSearches, rounds: int, front: np.ndarray) -> PoolSolutions:
        own = self._own(scratch.for_annealing)
        return self.run_searches(batches.annealing, own, searches, rounds, front, CELLS_PER_THREAD)

    def sequence(self, searches: SequencingSearches, rounds: int, front: np.ndarray) -> PoolSolutions:
        own = self._own(scratch.for_sequencing)
        return self.run_searches(batches.sequencing, own, searches, rounds, front, CELLS_PER_THREAD)
