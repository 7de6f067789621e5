"""Flexible job shop kernels for CUDA."""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from ...model.calls import Call
from ...model.dispatching import SCAN, DispatchingRules
from ...model.flexible import FlexibleData
from ...model.graph_annealing import ATTEMPTS, FIELDS, MOST_STEPS, GraphSearches
from ...model.local_search import PoolSolutions
from ...model.sequencing import MOVES, WINDOW, SequencingSearches
from ...model.tabu_search import TabuSearches
from ...shared.flexible import scratch
from ...shared.flexible.sequencing.moves import ESTIMATE_ROWS
from ..candidates import population
from ..engine import CudaEngine, Evaluation, grid_for, seconds_of
from ..team import WARP
from . import batches
from .annealing import annealing
from .sequencing import sequencing
from .tabu import tabu

# Bounds. Placing an operation; looking at an option, a unit of a tool, a break or an entry of a queue; and the
# steps of a search that meet each operation once.
OPERATION_SECONDS, LOOK_SECONDS, PASS_SECONDS = seconds_of(500, 70), seconds_of(150, 20), seconds_of(200, 30)
SETTLE_SECONDS = seconds_of(50, 5)  # for the head and the tail of an operation, which the warp shares
OPERATIONS_PER_MOVE = 100  # tracing a path and choosing on it cost as much as settling so many
PASSES_PER_MOVE = 3  # of tabu search: heads, tails, and storing a new best
PASSES_PER_ROUND = 8  # loading, tracing and storing, with their heaps
STEPS_PER_ATTEMPT = 20  # drawing, relinking and undoing cost as much as evaluating so many operations


class Kernels(CudaEngine):
    """Implements `FlexibleKernels`."""

    def __init__(self, data: FlexibleData, on_host: Callable[[], Any]) -> None:
        super().__init__(data, on_host)
        self._shop = self.device.resident(self.device.upload_all(data.tables))

    def _bytes_of(self, make_scratch: Any) -> int:
        sizes: list[int] = []
        make_scratch(
            self.data.tables, lambda shape, dtype: sizes.append(math.prod(shape) * np.dtype(dtype).itemsize)
        )
        return sum(sizes)

    def _for_threads(self, make_scratch: Any, count: int) -> Any:
        return make_scratch(self.data.tables, lambda shape, dtype: self.xp.empty((*shape, count), dtype))

    @cached_property
    def _decoding(self) -> tuple[float, int]:
        """The seconds and the bytes of one solution."""
        rules = self.data.rules
        looks = (
            len(rules.breaks.values) + len(rules.parts.values) + int(rules.tools[rules.needs.values].sum())
        )
        return self.data.operations * OPERATION_SECONDS + looks * LOOK_SECONDS, self._bytes_of(
            scratch.for_decoding
        )

    def candidate_seconds(self, length: int) -> float:
        return self._decoding[0]

    def candidate_bytes(self, length: int) -> int:
        return self._decoding[1]

    def search_capacity(self) -> int:
        """Annealing takes the most memory."""
        return self.searches_within(WARP * self._bytes_of(scratch.for_annealing))

    def evaluation(self, call: Call) -> Evaluation:
        batch = population.stage(self.device, 1 << 16, call.arguments[0], False)
        partials = self._for_threads(scratch.for_decoding, batch.candidates)
        points = self.xp.empty((len(self.data.objectives), batch.candidates), np.int64)
        arguments = self._shop, partials, points, int(call.method == "completions"), batch
        return Evaluation(
            batches.population,
            grid_for(batch.candidates),
            arguments,
            batch.candidates,
            1,
            self.columns_of(call),
        )

    def ends(self, solutions: np.ndarray) -> np.ndarray:
        if len(solutions) > self.threads_per_launch(self._decoding[0]):
            return self.on_host().ends(solutions)
        evaluation = self.evaluation(Call("population", (solutions, False)))
        self.launch(evaluation)
        _, partials, *_ = evaluation.arguments
        return self.download(partials.ends).T.copy()

    def dispatch(self, rules: DispatchingRules) -> np.ndarray:
        """A machine may look through its queue once for each of its options."""
        data, count = self.data, len(rules.weights)
        queue = min(data.jobs, int(rules.weights[:, SCAN].max()))
        seconds = self._decoding[0] + len(data.times) * (OPERATION_SECONDS + queue * LOOK_SECONDS)
        if count > min(
            self.threads_per_launch(seconds), self.room // self._bytes_of(scratch.for_dispatching)
        ):
            return self.on_host().dispatch(rules)
        solutions = self.xp.empty((count, 2 * data.operations), np.uint16)
        arguments = (
            self._for_threads(scratch.for_dispatching, count),
            self.device.upload_all(rules),
            solutions,
        )
        self.device.launch(batches.dispatching, grid_for(count), self._shop, *arguments)
        return self.download(solutions)

    def tabu_search(self, searches: TabuSearches, moves: int, front: np.ndarray) -> PoolSolutions:
        """A thread has a share of the options. For each it looks through a queue, about as long as there are jobs."""
        data = self.data
        looks = -(-len(data.times) // WARP) * data.jobs
        seconds = PASSES_PER_MOVE * data.operations * PASS_SECONDS + looks * LOOK_SECONDS
        make_scratch = partial(scratch.for_tabu_search, data.tables)
        return self.run_in_warps(
            "tabu_search", (searches, moves, front), tabu, self._shop, make_scratch, seconds, False
        )

    def anneal(self, searches: GraphSearches, rounds: int, front: np.ndarray) -> PoolSolutions:
        def make_scratch(allocate: scratch.Allocate) -> tuple:
            return scratch.for_annealing(self.data.tables, allocate), allocate((FIELDS,), np.int64)

        attempts, steps = searches.state[:, [ATTEMPTS, MOST_STEPS]].max(axis=0).tolist()
        passes = PASSES_PER_ROUND * self.data.operations + STEPS_PER_ATTEMPT * attempts + steps
        seconds = self._decoding[0] + passes * PASS_SECONDS
        return self.run_in_warps(
            "anneal", (searches, rounds, front), annealing, self._shop, make_scratch, seconds, True
        )

    def sequence(self, searches: SequencingSearches, rounds: int, front: np.ndarray) -> PoolSolutions:
        count = self.data.operations

        def make_scratch(allocate: scratch.Allocate) -> tuple:
            return scratch.for_sequencing(self.data.tables, allocate), allocate(
                (ESTIMATE_ROWS, count), np.int64
            )

        moves, window = searches.state[:, [MOVES, WINDOW]].max(axis=0).tolist()
        in_block = min(self.data.jobs, window)  # each move of a critical block looks through it
        move = (window + OPERATIONS_PER_MOVE) * SETTLE_SECONDS + in_block**2 / WARP * LOOK_SECONDS
        seconds = self._decoding[0] + PASSES_PER_ROUND * count * PASS_SECONDS + moves * move
        arguments = searches, rounds, front
        return self.run_in_warps("sequence", arguments, sequencing, self._shop, make_scratch, seconds, False)
