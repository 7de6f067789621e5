"""Hybrid flow shop kernels for CUDA."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from ...model.annealing import (
    FIELDS,
    SWEEPS,
    AnnealingScratch,
    AnnealingSearches,
    make_annealing_tables,
    scratch_parts,
)
from ...model.hybrid import HybridData
from ...model.local_search import PoolSolutions
from ..engine import seconds_of
from ..layout import Layout
from ..orders import STREAM_SECONDS, OrderEngine
from ..team import BLOCK, WARP
from . import decoder
from .annealing import annealing

# Bounds for one job at one stage: for each machine that it could take, and besides. Then for each job that it
# passes while the arrivals are sorted, or that a dispatching rule looks at.
MACHINE_SECONDS, STAGE_SECONDS, PASSING_SECONDS = seconds_of(40, 3), seconds_of(150, 10), seconds_of(30, 3)
PASSES = SWEEPS.forward_sweeps + 1  # of an annealing move, with the steps between its sweeps


class Kernels(OrderEngine):
    """Implements `HybridKernels`."""

    def __init__(self, data: HybridData, on_host: Callable[[], Any]) -> None:
        super().__init__(data, on_host, decoder.price, decoder.in_full)

    def lay_out(self) -> tuple[Layout, decoder.HybridTables]:
        return decoder.hybrid_layout(self.data), decoder.make_tables(self.device, self.data)

    def scratch(self, threads: int, keeps_ends: bool = False) -> decoder.Scratch:
        shape = self.data.jobs, threads
        orders, keys = self.xp.empty(shape, np.uint16), self.xp.empty(shape, self.layout.word)
        return decoder.Scratch(*self.common_scratch(threads, keeps_ends), orders, keys)

    def _stage_seconds(self, jobs: int, tried: int) -> float:
        """For each job, if it is the worst case that the arrivals come in reverse."""
        return (
            tried * self.layout.constants.machines // 2 * MACHINE_SECONDS
            + STAGE_SECONDS
            + jobs / 2 * PASSING_SECONDS
        )

    def candidate_seconds(self, length: int) -> float:
        return length * (self.data.machines * self._stage_seconds(length, 1) + STREAM_SECONDS)

    def candidate_bytes(self, length: int) -> int:
        return 11 * self.data.jobs + 8 * self.layout.constants.machines

    def search_capacity(self) -> int:
        """Each thread has a column of scratch memory, and in annealing two schedules."""
        return self.searches_within(max(BLOCK * self.candidate_bytes(0), WARP * 20 * self.data.times.size))

    @cached_property
    def _annealing(self) -> tuple[Any, list[tuple[tuple[int, ...], type]]]:
        shop = make_annealing_tables(self.data)
        return self.device.resident(self.device.upload_all(shop)), scratch_parts(shop)

    def anneal(self, searches: AnnealingSearches, moves: int, front: np.ndarray) -> PoolSolutions:
        shop, parts = self._annealing

        def scratch(allocate: Any) -> tuple:
            return AnnealingScratch._make(allocate(*part) for part in parts), allocate((FIELDS,), np.int64)

        tried = 1 if self.data.setups is None else SWEEPS.lookahead
        seconds = PASSES * self.data.times.size * self._stage_seconds(self.data.jobs, tried)
        return self.run_in_warps(
            "anneal", (searches, moves, front), annealing, shop, scratch, seconds, for_each_thread=True
        )
