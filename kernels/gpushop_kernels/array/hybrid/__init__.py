"""Hybrid flow shop kernels as array code."""

from typing import Any

import numpy as np

from ... import sweepdata
from ...hybriddata import HybridData
from ...interface import Array
from ...shared.hybrid.annealing import anneal
from ...walkdata import Finds
from ..neighbours import SpelledOut
from .decoder import decode, make_tables


class Kernels(SpelledOut):
    """Implements `HybridKernels`."""

    def __init__(self, data: HybridData, xp: Any) -> None:
        super().__init__(xp)
        self.data, self.jobs = data, data.jobs
        self._shop = make_tables(xp, data)

    def price(self, orders: Array) -> Array:
        return decode(self.xp, self._shop, orders)

    def anneal(self, runs: sweepdata.Sweeps, moves: int, front: np.ndarray) -> Finds:
        shop = sweepdata.make_tables(self.data)
        work = sweepdata.Scratch(*(np.zeros(*part) for part in sweepdata.scratch_parts(shop)))
        return self.run_plainly(anneal, shop, work, runs, moves, front)
