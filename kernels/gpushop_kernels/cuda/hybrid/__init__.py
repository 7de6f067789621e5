"""Hybrid flow shop kernels for CUDA. Trials and neighbours are built on the device, by array code."""

from functools import cached_property

import numpy as np

from ...array.neighbours import ExplicitNeighbours
from ...model.annealing import (
    AnnealingScratch,
    AnnealingSearches,
    AnnealingTables,
    make_annealing_tables,
    scratch_parts,
)
from ...model.arrays import Array
from ...model.hybrid import HybridData
from ...model.iterated_greedy import GreedySearches
from ...model.local_search import PoolSolutions
from ..engine import CudaEngine, GroupShape
from ..wrappers import compiled, evaluating, iterating
from . import decoder
from .annealing import annealing


class Kernels(CudaEngine, ExplicitNeighbours):
    """Implements `HybridKernels`."""

    def __init__(self, data: HybridData) -> None:
        super().__init__()
        self.data, self.jobs, self._layout = data, data.jobs, decoder.make_layout(data)
        tables = decoder.make_tables(self.xp, data, self._layout)
        self._shared_bytes = tables.times.nbytes if self._layout.shared else 0
        self._tables = self.device.wrap(tables)

    def _shop(self, threads: int) -> decoder.HybridTables:
        return self._tables._replace(keys=self.device.buffer("keys", (self.jobs, threads), self._layout.lane))

    def evaluate(self, orders: Array) -> Array:
        by_position = self.device.buffer("by position", orders.shape[::-1], np.uint16)
        by_position[...] = orders.T
        values = self.xp.empty((len(orders), len(self.data.objectives)), np.int64)
        function = compiled(evaluating, decoder.population, self._layout)
        self.launch(
            function, len(values), self._shared_bytes, self._shop(len(values)), (by_position,), values
        )
        return values

    def iterated_greedy(self, searches: GreedySearches, moves: int, front: np.ndarray) -> PoolSolutions:
        group, function = self.group_size(self.jobs), compiled(iterating, decoder.in_full, self._layout)
        shape = GroupShape(group, 1, self.jobs * self.data.cells * -(-self.jobs // group), self._shared_bytes)
        return self.run_searches(
            function, self._shop(group * len(searches.state)), (), shape, searches, moves, front
        )

    @cached_property
    def _annealing(self) -> tuple[AnnealingTables, list[tuple[tuple[int, ...], type]]]:
        shop = make_annealing_tables(self.data)
        on_device = AnnealingTables._make([*map(self.xp.array, shop[:-2]), shop.waits, shop.bits])
        return self.device.wrap(on_device), scratch_parts(shop)

    def anneal(self, searches: AnnealingSearches, moves: int, front: np.ndarray) -> PoolSolutions:
        (shop, parts), count = self._annealing, len(searches.state)
        work = AnnealingScratch._make(
            self.device.buffer(f"scratch {number}", (*shape, count), dtype)
            for number, (shape, dtype) in enumerate(parts)
        )
        return self.run_serially(annealing, shop, work, self.data.annealing_cells, searches, moves, front)
