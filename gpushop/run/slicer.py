"""Cuts work into short slices of time, so that a run can end on time. No result depends on the cuts."""

import bisect
import math
from collections.abc import Callable, Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, TypeVar

import numpy as np

from gpushop_kernels.model.calls import Call
from gpushop_kernels.model.polling import polling

from ..evaluation.batches import Batch
from ..evaluation.problem import Problem
from .budget import Stop
from .meter import Meter
from .monitor import Monitor

SLICE_SECONDS = 0.2  # the longest that one call to a back end should take
SLICES_PER_RUN = 50  # at least, so that the last one overruns a time limit by 2% at most
FIRST_CELLS = 2_000_000  # in the first slice, before the speed is known
GROWTH = 8  # of a slice over the last at most, since the timing of a short one is rough
# A slice of a population may take so many times its shortest: lanes make more solutions nearly free.
STRETCH = 2


Answer = TypeVar("Answer")


class Slicer:
    def __init__(self, meter: Meter, monitor: Monitor) -> None:
        self._meter, self._monitor = meter, monitor
        self._seconds = min(SLICE_SECONDS, (meter.budget.time_limit or math.inf) / SLICES_PER_RUN)
        self._cells: dict[Hashable, float] = {}  # that fit a slice, for each kind of work
        self._shortest: dict[Hashable, float] = {}  # the seconds of its shortest slice

    @contextmanager
    def timed(self, work: Hashable, cells: int, most: int, stretch: float = 0) -> Iterator[int]:
        """How many items of so many cells fit a slice, going by the last one of the same work."""
        fitting, began = self._cells.get(work, FIRST_CELLS), self._meter.seconds
        items = int(min(most, max(1, fitting / cells)))
        yield items
        seconds = max(self._meter.seconds - began, 1e-6)
        if work in self._cells:  # the first slice has built the tables too
            self._shortest[work] = min(seconds, self._shortest.get(work, math.inf))
        allowed = max(self._seconds, stretch * self._shortest.get(work, 0))
        self._cells[work] = min(items * cells * (allowed / seconds), GROWTH * max(fitting, cells))

    def overtime(self) -> AbstractContextManager[None]:
        """Within it, work goes on when the run is asked to stop, and a little beyond its time limit."""
        return polling(self._monitor.poll_overtime)

    def chunks(
        self, problem: Problem, batch: Batch, ask: Callable[[Any, Call, slice], Answer]
    ) -> Iterator[tuple[slice, Answer]]:
        """Count a batch, and `ask` the kernels about each slice of its items.

        If the budget does not cover all of it, raise `Stop` after the part it does.
        """
        if not batch.items:
            return
        meter, affordable = self._meter, batch.items
        if batch.evaluations(batch.items) > meter.evaluations_left:
            affordable = (
                bisect.bisect_right(range(batch.items), meter.evaluations_left, key=batch.evaluations) - 1
            )
        first, cells = 0, batch.item_cells(problem.data)
        backend = problem.backend_for(batch.work(problem.data)._replace(items=affordable))
        with problem.on(backend) as kernels:
            capacity = batch.capacity(kernels)
        work, stretch = (batch.method, backend), STRETCH if batch.width == 1 else 0
        while first < affordable:
            self._monitor.poll()
            with self.timed(work, cells, min(capacity, affordable - first), stretch) as count:
                items = slice(first, first + count)
                meter.evaluations += batch.evaluations(items.stop) - batch.evaluations(first)
                meter.cells += count * (cells // problem.data.neighbours_per_cell)
                with problem.on(backend) as kernels:
                    answer = ask(kernels, batch.call(first, items.stop), items)
                yield items, answer
            first = items.stop
        if affordable < batch.items:
            raise Stop("evaluations")

    def values(self, problem: Problem, batch: Batch) -> Iterator[tuple[slice, np.ndarray]]:
        """All of them, [candidate, objective], a slice of items at a time."""
        return self.chunks(problem, batch, lambda kernels, call, _: kernels.values(call))
