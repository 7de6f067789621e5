"""Flexible job shop kernels as array code. Dispatching and the searches have no array form, and run on the host."""

from typing import Any

import numpy as np

from ...model.arrays import ABSENT, Array
from ...model.dispatching import DispatchingRules
from ...model.flexible import FlexibleData
from ...model.graph_annealing import GraphSearches
from ...model.local_search import PoolSolutions
from ...model.sequencing import SequencingSearches
from ...model.tabu_search import TabuSearches
from ...shared.flexible import scratch
from ...shared.flexible.annealing.search import anneal
from ...shared.flexible.dispatching import dispatch
from ...shared.flexible.sequencing.search import sequence
from ...shared.flexible.tabu import search
from ..engine import ArrayEngine
from ..objectives import measure
from .decoder import Decoder
from .precedence import are_in_order


class Kernels(ArrayEngine):
    """Implements `FlexibleKernels`."""

    def __init__(self, data: FlexibleData, xp: Any) -> None:
        super().__init__(xp)
        self.data, self._decoder = data, Decoder(xp, data)

    def search_capacity(self) -> int:
        return 1

    def _are_valid(self, solutions: Array) -> bool:
        xp, data = self.xp, self.data
        jobs = xp.sort(solutions[:, data.operations :], axis=1)
        if (jobs != self._decoder.shop.job_of).any() or self._decoder.options(solutions).min() < 0:
            return False
        return not data.rules.restrict_sequences or are_in_order(xp, data, solutions)

    def population(self, solutions: Array, check: bool) -> Array:
        xp, shop, solutions = self.xp, self._decoder.shop, self.xp.asarray(solutions)
        if check and not self._are_valid(solutions):
            return xp.full((1,), ABSENT)
        ends, loads, setup_time = self._decoder.decode(solutions)
        jobs, completions = xp.arange(self.data.jobs)[:, None], ends[:, shop.firsts[1:] - 1].T
        return measure(xp, self.data.objectives, shop, jobs, completions, setup_time, loads.T)

    def completions(self, solutions: Array, check: bool) -> Array:
        solutions = self.xp.asarray(solutions)
        if check and not self._are_valid(solutions):
            return self.xp.full((1,), ABSENT)
        return self._decoder.decode(solutions).ends[:, self._decoder.shop.firsts[1:] - 1]

    def ends(self, solutions: np.ndarray) -> np.ndarray:
        return self.download(self._decoder.decode(self.xp.asarray(solutions)).ends)

    def dispatch(self, rules: DispatchingRules) -> np.ndarray:
        solutions = np.empty((len(rules.weights), 2 * self.data.operations), np.uint16)
        partial, queues = scratch.for_dispatching(self.data.tables, np.zeros)
        shop = self.for_shared_code(self.data.tables)
        for rule, solution in enumerate(solutions):
            dispatch(shop, partial, queues, rules, rule, solution)
        return solutions

    def _search(self, search: Any, make_scratch: Any, *arguments: Any) -> PoolSolutions:
        shop, work = self.for_shared_code(self.data.tables), make_scratch(self.data.tables, np.zeros)
        return self.run_on_host(search, shop, work, *arguments)

    def tabu_search(self, searches: TabuSearches, moves: int, front: np.ndarray) -> PoolSolutions:
        return self._search(search, scratch.for_tabu_search, searches, moves, front)

    def anneal(self, searches: GraphSearches, rounds: int, front: np.ndarray) -> PoolSolutions:
        return self._search(anneal, scratch.for_annealing, searches, rounds, front)

    def sequence(self, searches: SequencingSearches, rounds: int, front: np.ndarray) -> PoolSolutions:
        return self._search(sequence, scratch.for_sequencing, searches, rounds, front)
