"""What the CUDA kernels of every shop kind have in common: launch sizes and the dominance filter."""

from typing import Any, NamedTuple

import numpy as np

from ..array.engine import ArrayEngine
from ..model.arrays import Array
from ..model.iterated_greedy import WINDOW, GreedySearches
from ..model.local_search import Pool, PoolSolutions
from ..shared.pooling import GrowingPool
from . import dominance
from .device import Device
from .iterated_greedy import make_scratch

WARP, BLOCK = 32, 128
# A display driver ends a kernel after 2 s, so a launch gets at most this much work a multiprocessor.
CELLS_PER_LAUNCH = 500_000_000
CELLS_PER_THREAD = 2_000_000  # and no thread gets more than this, unless one move needs it
BYTES_PER_CALL = 256 << 20


class GroupShape(NamedTuple):
    group: int  # threads for each search
    lanes: int  # jobs in a move
    cells: int  # of one thread in one move
    shared_bytes: int


class CudaEngine(ArrayEngine):
    def __init__(self) -> None:
        self.device = Device()
        super().__init__(self.device.xp)
        self.pool = GrowingPool(self.xp, self.download)

    def capacity(self, cells: int, size: int) -> int:
        # Filtering and transposing make copies, and other programs may need the device too.
        room = min(self.device.free_bytes() // 8, BYTES_PER_CALL)
        return max(1, min(self.device.multiprocessors * CELLS_PER_LAUNCH // cells, room // size))

    def search_capacity(self, jobs: int, machines: int) -> int:
        """Enough searches to fill the device, if their tails and values fit."""
        size = WINDOW * jobs * 8 * (machines + 4)
        return max(1, min(16 * self.device.multiprocessors, self.device.free_bytes() // 8 // size))

    def moves_per_launch(self, threads: int, cells: int) -> int:
        """A thread works through its moves alone, so few threads do not make a launch any shorter."""
        return max(
            1, min(CELLS_PER_THREAD, self.device.multiprocessors * CELLS_PER_LAUNCH // threads) // cells
        )

    def group_size(self, jobs: int) -> int:
        """Whole warps that divide a block."""
        return WARP if jobs <= WARP else 2 * WARP if jobs <= 2 * WARP else BLOCK

    def run_searches(
        self,
        function: Any,
        shop: Any,
        extras: tuple,
        shape: GroupShape,
        searches: GreedySearches,
        moves: int,
        front: np.ndarray,
    ) -> PoolSolutions:
        (count, _, n), archive = searches.solutions.shape, self.device.stage("front", front, np.int64)
        threads, step = count * shape.group, self.moves_per_launch(count * shape.group, shape.cells)

        def launch(trial: GreedySearches, pool: Pool) -> None:
            work = make_scratch(self.device, count, shape.group, shape.lanes, n, front.shape[1])
            context = self.device.wrap((trial, work, archive, *extras))
            for done in range(0, moves, step):
                self.launch(
                    function, threads, shape.shared_bytes, shop, context, min(step, moves - done), pool
                )

        return self.pool.run(searches, front.shape[1], launch)

    def run_serially(
        self, function: Any, shop: Any, work: Any, cells: int, searches: Any, moves: int, front: np.ndarray
    ) -> PoolSolutions:
        """A thread for each search. `work` is their scratch memory, with the thread as the last axis."""
        count, archive = len(searches.state), self.device.stage("front", front, np.int64)
        step = self.moves_per_launch(count, cells)

        def launch(trial: Any, pool: Pool) -> None:
            for done in range(0, moves, step):
                self.launch(function, count, 0, shop, work, trial, min(step, moves - done), archive, pool)

        return self.pool.run(searches, front.shape[1], launch)

    def launch(self, function: Any, count: int, shared_bytes: int, *arguments: Any) -> None:
        """Run at least `count` threads."""
        threads = min(BLOCK, -(-count // WARP) * WARP)
        self.device.launch(function, -(-count // threads), threads, shared_bytes, *arguments)

    def _score(self, values: Array, weights: Array, front: Array) -> tuple[Array, Array]:
        scores = self.device.buffer("scores", values.shape[:2], np.int64)
        is_uncovered = self.device.buffer("is_uncovered", values.shape[:2], np.bool_)
        weights, front = self.xp.ascontiguousarray(weights), self.xp.ascontiguousarray(front)
        self.launch(dominance.filter_values, scores.size, 0, values, weights, front, scores, is_uncovered)
        return scores, is_uncovered
