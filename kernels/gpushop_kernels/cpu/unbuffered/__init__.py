"""Kernels for blocking and no-wait flow shops on the CPU: those of `flow`, with other recurrences."""

from functools import cached_property

import numpy as np

from ...model.flow import BLOCKING, TourData
from ...model.local_search import PoolSolutions
from ...model.tour_search import TourSearches, tour_move_cells
from .. import flow
from ..engine import PerThread
from ..flow import paths as flow_paths
from ..flow.tables import FlowTables, make_scratch, make_tables
from . import delays, general, tour_search
from .blocking import BlockingTables
from .paths import BlockingPathTables, BlockingSetupPathTables
from .shifts import ShiftTables


class Kernels(flow.Kernels):
    """Implements `FlowKernels`, and for a `TourData` also `TourKernels`."""

    def _tables(self) -> FlowTables:
        data = self.data
        if data.by_delays:
            shop = delays.make_tables(data)
            return ShiftTables(*shop) if data.by_shifts else shop
        if data.transfer == BLOCKING and data.setups is None:
            return BlockingTables(*make_tables(data))
        return general.make_tables(data)

    def make_own(self) -> PerThread:
        return PerThread(self._tables(), make_scratch)

    def make_paths(self) -> PerThread:
        shop = flow_paths.make_tables(self.data.simplest())
        if self.data.transfer == BLOCKING:
            shop = (BlockingPathTables if self.data.setups is None else BlockingSetupPathTables)(*shop)
        return PerThread(shop, flow_paths.make_scratch)

    def make_packed(self) -> None:
        return None

    @cached_property
    def _own_tours(self) -> PerThread:
        assert isinstance(self.data, TourData)
        return PerThread(self.data.tours, tour_search.make_scratch)

    def search_tours(self, searches: TourSearches, moves: int, front: np.ndarray) -> PoolSolutions:
        cells = tour_move_cells(self.data.jobs)
        return self.run_searches(tour_search.search_tours, self._own_tours, searches, moves, front, cells)
