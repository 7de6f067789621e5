"""Flow shop kernels for CUDA."""

import math
from collections.abc import Callable

import numpy as np

from ...array.orders import faulty
from ...model.arrays import ABSENT, Array
from ...model.beam_search import CHILDREN, CLASSES, Level, Nodes, Picks
from ...model.flow import FlowData
from ...model.iterated_greedy import WINDOW, GreedySearches
from ...model.local_search import PoolSolutions
from ..engine import CudaEngine, GroupShape
from ..wrappers import compiled, evaluating, iterating
from . import beam, iterated_greedy, neighbours, population
from .tables import make_layout, make_tables


class Kernels(CudaEngine):
    """Implements `FlowKernels`. The instance stays on the device."""

    def __init__(self, data: FlowData) -> None:
        super().__init__()
        self.data, self._layout = data, make_layout(data)
        tables = make_tables(self.xp, data, self._layout)
        self._shared_bytes = tables.times.nbytes if self._layout.shared else 0
        self._shop = self.device.wrap(tables)
        self._path_ends = tuple(map(self.xp.array, data.path_ends()))

    def _price(self, work: Callable[..., None], shape: tuple[int, ...], *batch: Array) -> Array:
        values = self.xp.empty((math.prod(shape), len(self.data.objectives)), np.int64)
        self.launch(
            compiled(evaluating, work, self._layout),
            len(values),
            self._shared_bytes,
            self._shop,
            batch,
            values,
        )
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

    def iterated_greedy(self, searches: GreedySearches, moves: int, front: np.ndarray) -> PoolSolutions:
        (n, m), count, by_paths = self.data.times.shape, len(searches.state), self.data.by_paths
        group = WINDOW if by_paths else self.group_size(n)
        tails = self.device.buffer(
            "tails", (n, m + 1, count, WINDOW) if by_paths else (1,) * 4, self._layout.lane
        )
        function = compiled(
            iterating, iterated_greedy.by_paths if by_paths else iterated_greedy.in_full, self._layout
        )
        shape = GroupShape(
            group, WINDOW if by_paths else 1, n * m * (4 if by_paths else -(-n // group)), self._shared_bytes
        )
        return self.run_searches(
            function, self._shop, (*self._path_ends, tails), shape, searches, moves, front
        )

    def branch(self, level: Level, nodes: Nodes, picks: Picks) -> tuple[Nodes, Array]:
        parents, columns = self.xp.asarray(picks.parents), self.xp.asarray(picks.columns)
        new = Nodes(*(part[parents] for part in nodes))
        keys = self.device.buffer("keys", (len(parents), CLASSES), np.int64)
        if picks.side >= 0:
            self.launch(beam.extend_nodes, len(keys), 0, level, new, picks.side, columns)
        self.launch(beam.expand_nodes, keys.size, 0, level, new, keys)
        return new, self.xp.sort(keys, axis=1)[:, :CHILDREN]
