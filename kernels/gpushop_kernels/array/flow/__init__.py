"""Flow shop kernels as array code."""

from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.beam_search import Level, Nodes, Picks
from ...model.flow import FlowData
from ...model.iterated_greedy import GreedySearches
from ...model.local_search import PoolSolutions
from ..iterated_greedy import iterate
from ..neighbours import ExplicitNeighbours
from ..objectives import measure
from . import beam, paths
from .population import schedule
from .tables import make_tables


class Kernels(ExplicitNeighbours):
    """Implements `FlowKernels`."""

    def __init__(self, data: FlowData, xp: Any) -> None:
        super().__init__(xp)
        self.data, self.jobs = data, data.jobs
        self._shop = make_tables(xp, data)

    def evaluate(self, orders: Array) -> Array:
        return measure(self.xp, self.data.objectives, self._shop, *schedule(self._shop, orders))

    def job_ends(self, orders: Array) -> Array:
        return schedule(self._shop, orders)[1].T

    def iterated_greedy(self, searches: GreedySearches, moves: int, front: np.ndarray) -> PoolSolutions:
        if not self.data.by_paths:
            return super().iterated_greedy(searches, moves, front)
        ends = [self.xp.asarray(part) for part in self.data.path_ends()]

        def insertions(orders: np.ndarray) -> np.ndarray:
            return self.download(paths.insertions(self._shop, self.xp.asarray(orders), *ends))

        return iterate(searches, moves, front, insertions, by_paths=True)

    def branch(self, level: Level, nodes: Nodes, picks: Picks) -> tuple[Nodes, Array]:
        return beam.branch(self.xp, level, nodes, picks)
