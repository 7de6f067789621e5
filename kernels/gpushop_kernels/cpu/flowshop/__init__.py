"""Flow shop kernels for the CPU."""

import numpy as np

from ...flowdata import FlowData
from ...interface import Array
from ..engine import CpuEngine, PerThread, plain
from ..simd import LANES
from . import neighbours, population
from .tables import make_scratch, make_tables


class Kernels(CpuEngine):
    """Implements `FlowKernels`."""

    def __init__(self, data: FlowData, threads: int) -> None:
        super().__init__(threads)
        self.data = data
        self._own = PerThread(make_tables(data), make_scratch)

    def _price(self, function: object, shape: tuple[int, ...], length: int, *arguments: object) -> np.ndarray:
        values = np.empty((*shape, len(self.data.objectives)), np.int64)
        cells = values[..., 0].size * length * self.data.machines
        self.launch(function, cells, self._own, *arguments, values)
        return values

    def population(self, orders: Array, check: bool) -> Array:
        orders = plain(orders, np.uint16)
        return self._price(population.population, (len(orders),), self.data.jobs, orders, check)

    def trials(self, parents: Array, columns: Array, levels: Array) -> Array:
        runs = levels.shape[1]
        if runs < LANES:
            levels = np.concatenate([levels, np.zeros((len(levels), LANES - runs), np.uint8)], axis=1)
        arguments = plain(parents, np.uint16), plain(columns, np.uint16), plain(levels, np.uint8)
        return self._price(population.trials, (len(parents), runs), self.data.jobs, *arguments)

    def insertions(self, orders: Array, check: bool) -> Array:
        return self._price(
            neighbours.insertions, orders.shape, orders.shape[1], plain(orders, np.uint16), check
        )

    def swaps(self, orders: Array, pivots: Array) -> Array:
        arguments = plain(orders, np.uint16), plain(pivots, np.int64)
        return self._price(neighbours.swaps, orders.shape, self.data.jobs // 2, *arguments)

    def adjacent_swaps(self, orders: Array) -> Array:
        shape = len(orders), self.data.jobs - 1
        return self._price(neighbours.adjacent_swaps, shape, self.data.jobs // 2, plain(orders, np.uint16))
