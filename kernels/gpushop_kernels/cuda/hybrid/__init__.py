"""Hybrid flow shop kernels for CUDA. Trials and neighbours are spelled out on the device, by array code."""

from functools import cached_property

import numpy as np

from ... import sweepdata
from ...array.neighbours import SpelledOut
from ...hybriddata import HybridData
from ...interface import Array
from ...walkdata import Finds, Walks
from ..engine import CudaEngine, WalkShape
from ..shells import compiled, pricing, walking
from . import decoder
from .annealing import annealing


class Kernels(CudaEngine, SpelledOut):
    """Implements `HybridKernels`."""

    def __init__(self, data: HybridData) -> None:
        super().__init__()
        self.data, self.jobs, self._layout = data, data.jobs, decoder.make_layout(data)
        tables = decoder.make_tables(self.xp, data, self._layout)
        self._shared_bytes = tables.times.nbytes if self._layout.shared else 0
        self._tables = self.device.wrap(tables)

    def _shop(self, threads: int) -> decoder.Tables:
        return self._tables._replace(keys=self.device.buffer("keys", (self.jobs, threads), self._layout.lane))

    def price(self, orders: Array) -> Array:
        by_position = self.device.buffer("by position", orders.shape[::-1], np.uint16)
        by_position[...] = orders.T
        values = self.xp.empty((len(orders), len(self.data.objectives)), np.int64)
        function = compiled(pricing, decoder.population, self._layout)
        self.launch(
            function, len(values), self._shared_bytes, self._shop(len(values)), (by_position,), values
        )
        return values

    def walk(self, walks: Walks, moves: int, front: np.ndarray) -> Finds:
        group, function = self.group_size(self.jobs), compiled(walking, decoder.by_pricing, self._layout)
        shape = WalkShape(group, 1, self.jobs * self.data.cells * -(-self.jobs // group), self._shared_bytes)
        return self.run_walks(function, self._shop(group * len(walks.state)), (), shape, walks, moves, front)

    @cached_property
    def _sweeps(self) -> tuple[sweepdata.Tables, sweepdata.Scratch]:
        shop = sweepdata.make_tables(self.data)
        on_device = sweepdata.Tables._make([*map(self.xp.array, shop[:-2]), shop.waits, shop.bits])
        return self.device.wrap(on_device), sweepdata.Scratch(*sweepdata.scratch_parts(shop))

    def anneal(self, runs: sweepdata.Sweeps, moves: int, front: np.ndarray) -> Finds:
        return self.run_singly(annealing, *self._sweeps, self.data.sweep_cells, runs, moves, front)
