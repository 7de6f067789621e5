"""Flow shop kernels as array code."""

from typing import Any

import numpy as np

from ...beamdata import Level, Nodes, Picks
from ...flowdata import FlowData
from ...interface import Array
from ...walkdata import Finds, Walks
from ..neighbours import SpelledOut
from ..walk import walk
from . import beam, paths
from .population import population
from .tables import make_tables


class Kernels(SpelledOut):
    """Implements `FlowKernels`."""

    def __init__(self, data: FlowData, xp: Any) -> None:
        super().__init__(xp)
        self.data, self.jobs = data, data.jobs
        self._shop = make_tables(xp, data)

    def price(self, orders: Array) -> Array:
        return population(self._shop, orders)

    def walk(self, walks: Walks, moves: int, front: np.ndarray) -> Finds:
        if not self.data.by_paths:
            return super().walk(walks, moves, front)
        ends = [self.xp.asarray(part) for part in self.data.path_ends()]

        def insertions(orders: np.ndarray) -> np.ndarray:
            return self.download(paths.insertions(self._shop, self.xp.asarray(orders), *ends))

        return walk(walks, moves, front, insertions, by_paths=True)

    def branch(self, level: Level, nodes: Nodes, picks: Picks) -> tuple[Nodes, Array]:
        return beam.branch(self.xp, level, nodes, picks)
