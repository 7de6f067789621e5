"""Flow shop kernels for CUDA."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.beam_search import CHILDREN, CLASSES, Level, Nodes, Picks
from ...model.flow import FlowData
from ...model.iterated_greedy import WINDOW, GreedySearches
from ...model.local_search import PoolSolutions
from ..device import Grid
from ..engine import seconds_of
from ..layout import Layout
from ..orders import STREAM_SECONDS, OrderEngine
from ..team import BLOCK, WARP
from ..words import HALF_LIMIT, QUAD
from ..wrappers import iterating
from . import beam
from .iterated_greedy import Scratch, by_paths, in_full
from .paths import row_quads
from .recurrence import price
from .tables import FlowTables, flow_layout, longest_path, make_tables

# Bounds for a cell: with the machines' free times in registers, and in global memory; and in a beam.
CELL_SECONDS, SLOW_CELL_SECONDS, BEAM_SECONDS = seconds_of(8, 0.5), seconds_of(40, 4), seconds_of(25, 2)
PATH_PASSES = 4  # heads and tails cost as much as so many evaluations, for each objective
NODE_COLUMNS = 16  # copying and extending a node costs as much as so many of a thread's children


class Kernels(OrderEngine):
    """Implements `FlowKernels`."""

    def __init__(self, data: FlowData, on_host: Callable[[], Any]) -> None:
        super().__init__(data, on_host, price, in_full)

    def lay_out(self) -> tuple[Layout, FlowTables]:
        layout = flow_layout(self.data, self.device.architecture)
        return layout, make_tables(self.device, self.data, layout)

    def scratch(self, threads: int, keeps_ends: bool = False, by_paths: bool = False) -> Scratch:
        rows = -(-threads // WARP) * self.layout.objectives * self.data.jobs * by_paths
        return Scratch(
            *self.common_scratch(threads, keeps_ends),
            self.xp.empty(rows * row_quads(self.data.machines) * QUAD, self.layout.word),
        )

    def candidate_seconds(self, length: int) -> float:
        cell = CELL_SECONDS if self.layout.constants.in_registers else SLOW_CELL_SECONDS
        return length * (self.data.cells * cell + STREAM_SECONDS)

    def candidate_bytes(self, length: int) -> int:
        return length // 2 + (0 if self.layout.constants.in_registers else 8 * self.data.machines)

    def search_capacity(self) -> int:
        """Their tails take the most memory."""
        return self.searches_within(
            WINDOW * self.data.jobs * 8 * self.layout.objectives * (self.data.machines + 2 * QUAD)
        )

    def iterated_greedy(self, searches: GreedySearches, moves: int, front: np.ndarray) -> PoolSolutions:
        if not self.data.by_paths:
            return super().iterated_greedy(searches, moves, front)
        layout = self.layout if longest_path(self.data) < HALF_LIMIT else self.layout.in_one_lane()
        kernel, group = iterating(by_paths, layout, True), min(WINDOW // layout.constants.lanes, BLOCK)
        seconds = PATH_PASSES * self.layout.objectives * self.candidate_seconds(self.data.jobs)
        return self.iterate(
            (searches, moves, front),
            kernel,
            group,
            lambda threads: self.scratch(threads, by_paths=True),
            seconds,
            True,
        )

    def branch(self, level: Level, nodes: Nodes, picks: Picks) -> tuple[Nodes, Array]:
        xp, count, (m, columns) = self.xp, len(picks.parents), level.times.shape[1:]
        new, keys = (
            Nodes(*(xp.empty((count, *part.shape[1:]), part.dtype) for part in nodes)),
            xp.empty((count, CHILDREN), np.int64),
        )
        parents, chosen = self.device.upload(np.array([picks.parents, picks.columns]), np.int64)
        step = max(
            1, self.threads_per_launch((columns // CLASSES + NODE_COLUMNS) * m * BEAM_SECONDS) // CLASSES
        )
        for first in range(0, count, step):
            some, size = slice(first, first + step), min(step, count - first)
            steps, bases = xp.empty(size * m * QUAD, np.int32), xp.empty(size, np.int64)
            scratch = beam.Scratch(steps, bases, xp.empty((size, CLASSES), np.int64))
            own = Picks(picks.side, parents[some], chosen[some]), Nodes(*(part[some] for part in new))
            grid = Grid(-(-size // beam.NODES_PER_BLOCK), BLOCK)
            self.device.launch(beam.branch, grid, level, nodes, *own, scratch, keys[some])
        return new, keys
