"""Flow shop kernels for CUDA."""

import math
from collections.abc import Callable

import numpy as np

from ...array.orders import faulty
from ...flowdata import FlowData
from ...interface import ABSENT, Array
from ..engine import CudaEngine
from . import neighbours, population
from .launch import compiled
from .tables import make_layout, make_tables


class Kernels(CudaEngine):
    """Implements `FlowKernels`. The instance stays on the device."""

    def __init__(self, data: FlowData) -> None:
        super().__init__()
        self.data, self._layout = data, make_layout(data)
        tables = make_tables(self.xp, data, self._layout)
        self._shared_bytes = tables.times.nbytes if self._layout.shared else 0
        self._shop = self.device.wrap(tables)

    def _price(self, work: Callable[..., None], shape: tuple[int, ...], *batch: Array) -> Array:
        values = self.xp.empty((math.prod(shape), len(self.data.objectives)), np.int64)
        self.launch(compiled(work, self._layout), len(values), self._shared_bytes, self._shop, batch, values)
        return values.reshape(*shape, -1)

    def _orders(self, orders: Array) -> Array:
        return self.device.stage("orders", orders, np.uint16)

    def population(self, orders: Array, check: bool) -> Array:
        orders = self._orders(orders)
        if check and faulty(self.xp, orders, self.data.jobs).any():
            return self.xp.full((1,), ABSENT)
        by_position = self.device.buffer("by position", orders.shape[::-1], np.uint16)
        by_position[...] = orders.T
        return self._price(population.population, (len(orders),), by_position)

    def trials(self, parents: Array, columns: Array, levels: Array) -> Array:
        columns = self.device.stage("columns", columns, np.uint16)
        levels = self.device.stage("levels", levels, np.uint8)
        shape = len(parents), levels.shape[1]
        return self._price(population.trials, shape, self._orders(parents), columns, levels)

    def insertions(self, orders: Array, check: bool) -> Array:
        orders = self._orders(orders)
        if check and faulty(self.xp, orders, self.data.jobs).any():
            return self.xp.full((1,), ABSENT)
        return self._price(neighbours.insertions, orders.shape, orders)

    def swaps(self, orders: Array, pivots: Array) -> Array:
        pivots = self.device.stage("pivots", pivots, np.int64)
        return self._price(neighbours.swaps, orders.shape, self._orders(orders), pivots)

    def adjacent_swaps(self, orders: Array) -> Array:
        return self._price(neighbours.adjacent_swaps, (len(orders), self.data.jobs - 1), self._orders(orders))
