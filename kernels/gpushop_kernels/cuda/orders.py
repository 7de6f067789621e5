"""The CUDA kernels of any shop whose solutions are job orders, from the function that prices a stream of jobs."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from ..model.arrays import Array
from ..model.calls import Call
from ..model.iterated_greedy import GreedySearches
from ..model.local_search import Pool, PoolSolutions
from .candidates import insertions, population, swaps, trials
from .engine import CudaEngine, Evaluation, grid_for, seconds_of
from .iterated_greedy import make_context
from .layout import Layout
from .team import BLOCK, WARP
from .wrappers import Work, evaluating, iterating

CANDIDATES = {
    "population": population,
    "completions": population,
    "trials": trials,
    "insertions": insertions,
    "swaps": swaps,
    "adjacent_swaps": swaps,
}
# For each job: streaming it, from any kind of batch; and the control of an iterated greedy move, with its pool.
STREAM_SECONDS, CONTROL_SECONDS = seconds_of(150, 16), seconds_of(400, 60)


class OrderEngine(CudaEngine):
    """Implements `OrderKernels`. The instance stays on the device."""

    def __init__(self, data: Any, on_host: Callable[[], Any], price: Work, in_full: Work) -> None:
        super().__init__(data, on_host)
        self._price, self._in_full = price, in_full
        self.layout, tables = self.lay_out()
        self.shop, self._shared_bytes = (
            self.device.resident(tables),
            tables.times.nbytes * self.layout.is_shared,
        )

    @abstractmethod
    def lay_out(self) -> tuple[Layout, Any]:
        """And the tables, on the device."""

    @abstractmethod
    def scratch(self, threads: int, keeps_ends: bool = False) -> Any:
        """For pricing. It begins with the `common_scratch`."""

    def common_scratch(self, threads: int, keeps_ends: bool) -> tuple[Array, Array]:
        """Free times, with a last column for the threads that have no work; and the ends of the jobs."""
        constants, word = self.layout.constants, self.layout.word
        free_at = self.xp.empty((0 if constants.in_registers else constants.machines, threads + 1), word)
        return free_at, self.xp.empty((self.data.jobs if keeps_ends else 0, threads), word)

    def evaluation(self, call: Call) -> Evaluation:
        candidates, keeps_ends = CANDIDATES[call.method], call.method == "completions"
        layout = self.layout.in_one_lane(keeps_ends) if keeps_ends else self.layout
        batch = candidates.stage(self.device, self.data.jobs, *call.arguments)
        grid = grid_for(-(-batch.candidates // layout.constants.lanes), self._shared_bytes)
        arguments = self.shop, self.scratch(batch.candidates, keeps_ends), batch
        kernel, columns = evaluating(candidates, self._price, layout), self.columns_of(call)
        return Evaluation(kernel, grid, arguments, batch.candidates, batch.width, columns)

    def iterated_greedy(self, searches: GreedySearches, moves: int, front: np.ndarray) -> PoolSolutions:
        n = self.data.jobs
        group = next(
            (size for size in (WARP, 2 * WARP) if n <= size <= BLOCK), BLOCK
        )  # whole warps that divide a block
        seconds = -(-n // group) * self.candidate_seconds(n)
        kernel = iterating(self._in_full, self.layout.in_one_lane(), False)
        return self.iterate((searches, moves, front), kernel, group, self.scratch, seconds)

    def iterate(
        self,
        arguments: tuple,
        kernel: Any,
        group: int,
        scratch_for: Callable[[int], Any],
        seconds: float,
        by_paths: bool = False,
    ) -> PoolSolutions:
        """`seconds` is the bound for one thread's part of a move."""
        threads = group * len(arguments[0].state)

        def launch(trial: GreedySearches, moves: int, front: Array, pool: Pool) -> None:
            context = make_context(self.device, trial, front, group, by_paths)
            grid = grid_for(threads, self._shared_bytes)
            self.device.launch(kernel, grid, self.shop, scratch_for(threads), context, moves, pool)

        control = (self.data.jobs + group) * CONTROL_SECONDS
        return self.run_searches("iterated_greedy", arguments, group, seconds + control, launch)
