"""Hybrid flow shop kernels for the CPU."""

from functools import cached_property
from itertools import starmap

import numpy as np

from ... import sweepdata
from ...hybriddata import HybridData
from ...interface import Array
from ...shared.orders import INSERT, SWAP
from ...walkdata import Finds, Walks
from ..engine import CpuEngine, PerThread, plain
from ..simd import aligned
from . import batches
from .tables import make_scratch, make_tables


class Kernels(CpuEngine):
    """Implements `HybridKernels`."""

    def __init__(self, data: HybridData, threads: int) -> None:
        super().__init__(data, threads, PerThread(make_tables(data), make_scratch))

    def population(self, orders: Array, check: bool) -> Array:
        return self.price(batches.population, (len(orders),), self.data.jobs, plain(orders, np.uint16), check)

    def trials(self, parents: Array, columns: Array, levels: Array) -> Array:
        return self.price_trials(batches.trials, parents, columns, levels)

    def _neighbours(self, orders: Array, width: int, kind: int, sources: Array, check: bool = False) -> Array:
        arguments = plain(orders, np.uint16), kind, plain(sources, np.int64), check
        return self.price(batches.neighbours, (len(orders), width), orders.shape[1], *arguments)

    def insertions(self, orders: Array, check: bool) -> Array:
        return self._neighbours(
            orders, orders.shape[1], INSERT, np.full(len(orders), orders.shape[1] - 1), check
        )

    def swaps(self, orders: Array, pivots: Array) -> Array:
        return self._neighbours(orders, self.data.jobs, SWAP, pivots)

    def adjacent_swaps(self, orders: Array) -> Array:
        return self._neighbours(orders, self.data.jobs - 1, batches.ADJACENT, np.zeros(len(orders)))

    def walk(self, walks: Walks, moves: int, front: np.ndarray) -> Finds:
        return self.run_walks(batches.walk, self.own, walks, moves, front)

    @cached_property
    def _own_sweeps(self) -> PerThread:
        tables = sweepdata.make_tables(self.data)
        return PerThread(
            tables, lambda shop: sweepdata.Scratch(*starmap(aligned, sweepdata.scratch_parts(shop)))
        )

    def anneal(self, runs: sweepdata.Sweeps, moves: int, front: np.ndarray) -> Finds:
        return self.run_walks(batches.annealing, self._own_sweeps, runs, moves, front)
