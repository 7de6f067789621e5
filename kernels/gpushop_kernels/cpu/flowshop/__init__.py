"""Flow shop kernels for the CPU."""

from functools import cached_property

import numpy as np

from ...beamdata import CHILDREN, Level, Nodes, Picks
from ...flowdata import FlowData
from ...interface import Array
from ...walkdata import Finds, Walks
from ..engine import CpuEngine, PerThread, plain
from . import beam, neighbours, paths, population, walk
from .tables import make_scratch, make_tables


class Kernels(CpuEngine):
    """Implements `FlowKernels`."""

    def __init__(self, data: FlowData, threads: int) -> None:
        super().__init__(data, threads, PerThread(make_tables(data), make_scratch))

    def population(self, orders: Array, check: bool) -> Array:
        orders = plain(orders, np.uint16)
        return self.price(population.population, (len(orders),), self.data.jobs, orders, check)

    def trials(self, parents: Array, columns: Array, levels: Array) -> Array:
        return self.price_trials(population.trials, parents, columns, levels)

    def insertions(self, orders: Array, check: bool) -> Array:
        return self.price(
            neighbours.insertions, orders.shape, orders.shape[1], plain(orders, np.uint16), check
        )

    def swaps(self, orders: Array, pivots: Array) -> Array:
        arguments = plain(orders, np.uint16), plain(pivots, np.int64)
        return self.price(neighbours.swaps, orders.shape, self.data.jobs // 2, *arguments)

    def adjacent_swaps(self, orders: Array) -> Array:
        shape = len(orders), self.data.jobs - 1
        return self.price(neighbours.adjacent_swaps, shape, self.data.jobs // 2, plain(orders, np.uint16))

    @cached_property
    def _own_paths(self) -> PerThread:
        return PerThread(paths.make_tables(self.data), paths.make_scratch)

    def walk(self, walks: Walks, moves: int, front: np.ndarray) -> Finds:
        if self.data.by_paths:
            return self.run_walks(walk.by_paths, self._own_paths, walks, moves, front)
        return self.run_walks(walk.by_pricing, self.own, walks, moves, front)

    @cached_property
    def _own_beam(self) -> PerThread:
        return PerThread(self.data.machines, beam.make_scratch)

    def branch(self, level: Level, nodes: Nodes, picks: Picks) -> tuple[Nodes, Array]:
        count = len(picks.parents)
        new = Nodes(*(np.empty((count, *part.shape[1:]), part.dtype) for part in nodes))
        keys = np.empty((count, CHILDREN), np.int64)
        self.launch(
            beam.branch, count * (level.times.size + 6000), self._own_beam, level, nodes, picks, new, keys
        )
        return new, keys
