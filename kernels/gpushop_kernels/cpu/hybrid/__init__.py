"""Hybrid flow shop kernels for the CPU."""

from functools import cached_property
from itertools import starmap

import numpy as np

from ...model.annealing import AnnealingScratch, AnnealingSearches, make_annealing_tables, scratch_parts
from ...model.arrays import Array
from ...model.calls import each_pivot
from ...model.hybrid import HybridData
from ...model.iterated_greedy import GreedySearches
from ...model.local_search import PoolSolutions
from ...shared.orders import INSERT, SWAP
from ..engine import CpuEngine, PerThread, plain
from ..simd import aligned
from . import batches
from .tables import make_scratch, make_tables


class Kernels(CpuEngine):
    """Implements `HybridKernels`."""

    data: HybridData

    def make_own(self) -> PerThread:
        return PerThread(make_tables(self.data), make_scratch)

    def give_up(self) -> None:
        """A decoder looks at every machine for every job. Its tables are spent, so a later call builds new ones."""
        if own := vars(self).pop("own", None):
            own.arguments[0].members.is_wanted[0] = False

    def decode(self, orders: Array, check: bool, ends: np.ndarray) -> Array:
        return self.evaluate(
            batches.population, (len(orders),), self.data.jobs, plain(orders, np.uint16), check, ends
        )

    def trials(self, parents: Array, columns: Array, levels: Array) -> Array:
        return self.evaluate_trials(self.own, parents, columns, levels)

    def _neighbours(self, orders: Array, width: int, kind: int, sources: Array, check: bool = False) -> Array:
        arguments = plain(orders, np.uint16), kind, plain(sources, np.int64), check
        return self.evaluate(batches.neighbours, (len(orders), width), orders.shape[1], *arguments)

    def insertions(self, orders: Array, check: bool) -> Array:
        return self._neighbours(
            orders, orders.shape[1], INSERT, np.full(len(orders), orders.shape[1] - 1), check
        )

    def swaps(self, orders: Array, first: int, stop: int) -> Array:
        orders, pivots = each_pivot(orders, first, stop)
        return self._neighbours(orders, self.data.jobs, SWAP, pivots)

    def adjacent_swaps(self, orders: Array) -> Array:
        return self._neighbours(orders, self.data.jobs - 1, batches.ADJACENT, np.zeros(len(orders)))

    def iterated_greedy(self, searches: GreedySearches, moves: int, front: np.ndarray) -> PoolSolutions:
        return self.run_searches(batches.iterated_greedy, self.own, searches, moves, front)

    @cached_property
    def _own_annealing(self) -> PerThread:
        tables = make_annealing_tables(self.data)
        return PerThread(tables, lambda shop: AnnealingScratch(*starmap(aligned, scratch_parts(shop))))

    def anneal(self, searches: AnnealingSearches, moves: int, front: np.ndarray) -> PoolSolutions:
        return self.run_searches(batches.annealing, self._own_annealing, searches, moves, front)
