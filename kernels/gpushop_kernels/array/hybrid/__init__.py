"""Hybrid flow shop kernels as array code."""

from typing import Any

import numpy as np

from ...model.annealing import AnnealingScratch, AnnealingSearches, make_annealing_tables, scratch_parts
from ...model.arrays import Array
from ...model.hybrid import HybridData
from ...model.local_search import PoolSolutions
from ...shared.hybrid.annealing import anneal
from ..neighbours import ExplicitNeighbours
from ..objectives import measure
from .decoder import decode, make_tables


class Kernels(ExplicitNeighbours):
    """Implements `HybridKernels`."""

    def __init__(self, data: HybridData, xp: Any) -> None:
        super().__init__(xp)
        self.data, self.jobs = data, data.jobs
        self._shop = make_tables(xp, data)

    def evaluate(self, orders: Array) -> Array:
        return measure(self.xp, self.data.objectives, self._shop, *decode(self.xp, self._shop, orders))

    def job_ends(self, orders: Array) -> Array:
        """No one asks for those of the mirrored shop, which are no times of this one."""
        return decode(self.xp, self._shop, orders)[1].T

    def anneal(self, searches: AnnealingSearches, moves: int, front: np.ndarray) -> PoolSolutions:
        shop = make_annealing_tables(self.data)
        work = AnnealingScratch(*(np.zeros(*part) for part in scratch_parts(shop)))
        return self.run_on_host(anneal, self.for_shared_code(shop), work, searches, moves, front)
