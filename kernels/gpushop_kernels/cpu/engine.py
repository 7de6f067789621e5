"""What the CPU kernels of every shop kind have in common: threads, first calls and the dominance filter."""

import math
import threading
from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numba
import numpy as np

from ..array.blocks import BlockEvaluation
from ..model.arrays import Array
from ..model.calls import Call
from ..model.local_search import Pool, PoolSolutions
from ..model.polling import is_polled
from ..shared.compilation import preparing
from ..shared.disk_cache import call_first
from ..shared.pooling import GrowingPool
from . import dominance
from .counter import FAULTY, FIELDS, NEXT_ITEM, OUTCOME
from .jit import kernel
from .orders import invert
from .resident import resident
from .simd import LANES, WIDE_LANES, get, maximum, put, splat
from .threads import run_aside, run_together
from .trials import TILE_RUNS, trials

CELLS_PER_THREAD = 1_000_000  # less work than this does not repay waking a thread
CELLS_PER_CALL = 2_000_000_000  # for each thread; Ctrl-C is heard between calls
FILTER_CELLS = 50  # filtering a candidate costs about as much as this many cells
# From so many jobs or times on, one item may outlast a slice of time, so a run waits for it aside.
LARGE_JOBS, LARGE_TIMES = 1 << 11, 1 << 16
LARGE_SEARCH_JOBS = 1 << 9  # fewer, since a move that tries all positions costs many times the usual one
CELLS_ASIDE = 1 << 18  # in a call, which repay the change of thread
_EXHAUSTED = 1 << 60
_INT64 = np.dtype(np.int64)
_NEW_COUNTER = np.zeros(FIELDS, np.int64)
_NO_ENDS = np.empty((0, 0), np.int64)


@kernel
def _probe(row: Array) -> None:
    put(row, 0, maximum(get(row, 0), splat(row, 1)))


def verify() -> None:
    """Raises unless Numba compiles vector code here."""
    if numba.config.DISABLE_JIT:
        raise RuntimeError("NUMBA_DISABLE_JIT is set")
    call_first(_probe, np.zeros(LANES, np.uint16))


def plain(array: Array, dtype: type) -> np.ndarray:
    """Contiguous and writable, since Numba would compile the kernel again for any other kind."""
    is_plain = type(array) is np.ndarray and array.dtype == dtype and array.flags.carray
    return array if is_plain else np.array(array, dtype, order="C")


class PerThread(threading.local):
    """The leading arguments of a kernel: tables for all threads, and scratch memory for this one."""

    def __init__(self, tables: Any, make_scratch: Callable[[Any], Any]) -> None:
        self.arguments = resident(tables), resident(make_scratch(tables))


class Faulty(Exception):
    """A kernel's check has failed."""


class TooLate(Exception):
    """End times have outgrown a kernel's 16-bit lanes."""


def _call(function: Any, counter: np.ndarray, own: PerThread | None, arguments: tuple) -> None:
    function(counter, *(own.arguments if own else ()), *arguments)


class Launcher:
    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._prepared: set[Any] = set()

    def give_up(self) -> None:
        """Cut short the items that threads still have in hand, if they could go on for long."""

    def launch(
        self, function: Any, cells: int, own: PerThread | None, *arguments: Any, may_be_long: bool = False
    ) -> None:
        """Run a kernel on as many threads as its `cells` of work repay. Raises if it reports that it failed.

        If an item `may_be_long`, a poll can end the call. Each thread then finishes the item in hand, for no one.
        """
        if (function, own) not in self._prepared:  # other tables compile another kernel
            with preparing():
                _call(partial(call_first, function), np.full(FIELDS, _EXHAUSTED), own, arguments)
            self._prepared.add((function, own))
        counter, threads = _NEW_COUNTER.copy(), min(self.threads, cells // CELLS_PER_THREAD)
        if may_be_long and cells >= CELLS_ASIDE and is_polled():
            try:
                run_aside(partial(_call, function, counter, own, arguments), max(threads, 1))
            except BaseException:
                counter[NEXT_ITEM] = _EXHAUSTED
                self.give_up()
                raise
        elif threads > 1:
            run_together(partial(_call, function, counter, own, arguments), threads)
        else:
            _call(function, counter, own, arguments)
        if outcome := counter.item(OUTCOME):
            raise Faulty if outcome == FAULTY else TooLate


class CpuEngine(Launcher, BlockEvaluation):
    xp: Any = np

    def __init__(self, data: Any, threads: int) -> None:
        super().__init__(threads)
        self.data, self._pool = data, GrowingPool()
        self.is_large = data.jobs >= LARGE_JOBS or data.times.size >= LARGE_TIMES
        self._capacities: dict[tuple[int, int, int], int] = {}
        self._cells, self._objectives = (
            data.cells,
            len(data.objectives),
        )  # properties would show in a short call

    @abstractmethod
    def make_own(self) -> PerThread:
        """The tables and scratch memory of the kernels that name no others."""

    @cached_property
    def own(self) -> PerThread:
        return self.make_own()

    def capacity(self, width: int, length: int, ends: int = 0) -> int:
        key = width, length, ends
        if key not in self._capacities:
            items = self.items_within(self.threads * CELLS_PER_CALL, *key)
            whole_vectors = items - items % (self.threads * WIDE_LANES)
            self._capacities[key] = whole_vectors or max(items, self.threads)
        return self._capacities[key]

    def search_capacity(self) -> int:
        return self.threads

    def download(self, array: Array) -> np.ndarray:
        return array

    def evaluate(
        self,
        function: Any,
        shape: tuple[int, ...],
        length: int,
        *arguments: Any,
        own: PerThread | None = None,
    ) -> np.ndarray:
        """Values [*shape, objective] from a kernel, for candidates of about this length."""
        values = np.empty((*shape, self._objectives), _INT64)
        cells = math.prod(shape) * length * self._cells
        self.launch(function, cells, own or self.own, *arguments, values, may_be_long=self.is_large)
        return values

    def values(self, call: Call) -> np.ndarray | None:
        """These kernels report a failed check, which spares a search of the block for it."""
        try:
            block = getattr(self, call.method)(*call.arguments)
        except Faulty:
            return None
        return block if block.ndim == 2 else self._present(call, block)

    def values_in_place(self, call: Call, divisors: np.ndarray | None) -> np.ndarray | None:
        values = self.values(call)
        return values if values is None or divisors is None else values / divisors

    @abstractmethod
    def decode(self, solutions: Array, check: bool, ends: np.ndarray) -> Array:
        """[solution, objective], and the end of each job into `ends` if that has rows."""

    def population(self, solutions: Array, check: bool) -> Array:
        return self.decode(solutions, check, _NO_ENDS)

    def completions(self, solutions: Array, check: bool) -> Array:
        ends = np.empty((len(solutions), self.data.jobs), np.int64)
        self.decode(solutions, check, ends)
        return ends

    def positions(self, orders: np.ndarray) -> np.ndarray | None:
        inverses = np.empty(orders.shape, np.uint16)
        try:
            self.launch(invert, 0, None, plain(orders, np.uint16), inverses)
        except Faulty:
            return None
        return inverses

    def evaluate_trials(self, own: PerThread, parents: Array, columns: Array, levels: Array) -> np.ndarray:
        runs = levels.shape[1]
        if runs < TILE_RUNS:
            levels = np.concatenate([levels, np.zeros((len(levels), TILE_RUNS - runs), np.uint8)], axis=1)
        arguments = plain(parents, np.uint16), plain(columns, np.uint16), plain(levels, np.uint8)
        return self.evaluate(trials, (len(parents), runs), self.data.jobs, *arguments, own=own)

    def run_searches(
        self,
        function: Any,
        own: PerThread,
        searches: Any,
        moves: int,
        front: np.ndarray,
        move_cells: int | None = None,
    ) -> PoolSolutions:
        cells = len(searches.state) * moves * (move_cells or self.data.move_cells(LANES))

        def launch(trial: Any, pool: Pool) -> None:
            arguments = trial, moves, plain(front, np.int64), pool
            may_be_long = self.is_large or self.data.jobs >= LARGE_SEARCH_JOBS
            self.launch(function, cells, own, *arguments, may_be_long=may_be_long)

        return self._pool.run(searches, front.shape[1], launch)

    def filter_values(self, block: Array, weights: np.ndarray, front: np.ndarray) -> tuple[Array, Array]:
        best, is_uncovered = np.empty(len(block), np.int64), np.zeros(block.shape[:2], np.bool_)
        arguments = block, plain(weights, np.int64), plain(front, np.int64), best, is_uncovered
        self.launch(dominance.filter_values, FILTER_CELLS * is_uncovered.size, None, *arguments)
        return best, is_uncovered
