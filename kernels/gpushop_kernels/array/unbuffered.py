"""Kernels for blocking and no-wait flow shops as array code: those of `flow`, and searches on tours."""

import numpy as np

from ..model.flow import TourData
from ..model.local_search import PoolSolutions
from ..model.tour_search import TourSearches, make_tour_scratch
from ..shared.flow.tour_search import search
from . import flow


class Kernels(flow.Kernels):
    """Implements `FlowKernels`, and for a `TourData` also `TourKernels`."""

    def search_tours(self, searches: TourSearches, moves: int, front: np.ndarray) -> PoolSolutions:
        assert isinstance(self.data, TourData)
        tours = self.data.tours
        return self.run_on_host(search, tours, make_tour_scratch(tours), searches, moves, front)
