"""Kernels for blocking and no-wait flow shops on CUDA: those of `flow`, and searches on tours."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from ...model.flow import FlowData, TourData
from ...model.local_search import PoolSolutions
from ...model.tour_search import LINKS, NEIGHBOURS, TourSearches, TourTables, make_tour_scratch
from .. import flow
from ..engine import seconds_of
from .tour_search import search_tours

# Bounds for each link of a chain: for a pair of neighbours that it tries, and for a city that it moves and moves back.
PAIR_SECONDS, CITY_SECONDS = seconds_of(150, 20), seconds_of(80, 4)


class Kernels(flow.Kernels):
    """Implements `FlowKernels`, and for a `TourData` also `TourKernels`."""

    def __init__(self, data: FlowData, on_host: Callable[[], Any]) -> None:
        super().__init__(data.simplest(), on_host)
        self._whole = data

    @cached_property
    def _tours(self) -> TourTables:
        assert isinstance(self._whole, TourData)
        return self.device.resident(self.device.upload_all(self._whole.tours))

    def search_tours(self, searches: TourSearches, moves: int, front: np.ndarray) -> PoolSolutions:
        assert isinstance(self._whole, TourData)
        seconds = LINKS * (NEIGHBOURS**2 * PAIR_SECONDS + self.data.jobs * CITY_SECONDS)
        make_scratch = partial(make_tour_scratch, self._whole.tours)
        return self.run_in_warps(
            "search_tours", (searches, moves, front), search_tours, self._tours, make_scratch, seconds, False
        )
