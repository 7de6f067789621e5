"""Cuts work into short slices of time, so that a run can end on time. No result depends on the cuts."""

import bisect
import math
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from gpushop_kernels.model.arrays import Array

from ..evaluation.batches import Batch
from ..evaluation.problem import Problem
from .budget import Stop
from .meter import Meter
from .monitor import Monitor

SLICE_SECONDS = 0.2  # the longest that one call to a back end should take
SLICES_PER_RUN = 50  # at least, so that the last one overruns a time limit by 2% at most
FIRST_CELLS = 2_000_000  # in the first slice, before the speed is known
GROWTH = 8  # of a slice over the last at most, since the timing of a short one is rough


class Chunk(NamedTuple):
    """The evaluated items of one slice."""

    items: slice
    kernels: Any
    values: Array  # [item, candidate, objective], still with the kernels


class Slicer:
    def __init__(self, meter: Meter, monitor: Monitor) -> None:
        self._meter, self._monitor = meter, monitor
        self._seconds = min(SLICE_SECONDS, (meter.budget.time_limit or math.inf) / SLICES_PER_RUN)
        self._cells: dict[Hashable, float] = {}  # that fit a slice, for each kind of work

    @contextmanager
    def timed(self, work: Hashable, cells: int, most: int) -> Iterator[int]:
        """How many items of so many cells fit a slice, going by the last one of the same work."""
        fitting, began = self._cells.get(work, FIRST_CELLS), self._meter.seconds
        items = int(min(most, max(1, fitting / cells)))
        yield items
        speed = items * cells / max(self._meter.seconds - began, 1e-6)
        self._cells[work] = min(speed * self._seconds, GROWTH * max(fitting, cells))

    def chunks(self, problem: Problem, batch: Batch) -> Iterator[Chunk]:
        """Evaluate and count a batch. If the budget does not cover all of it, raise `Stop` after the part it does."""
        if not batch.items:
            return
        meter, (kernels, capacity), affordable = self._meter, problem.plan(batch), batch.items
        if batch.evaluations(batch.items) > meter.evaluations_left:
            affordable = (
                bisect.bisect_right(range(batch.items), meter.evaluations_left, key=batch.evaluations) - 1
            )
        first, cells = 0, batch.width * batch.length * problem.data.cells
        while first < affordable:
            self._monitor.poll()
            with self.timed(type(batch), cells, min(capacity, affordable - first)) as items:
                meter.evaluations += batch.evaluations(first + items) - batch.evaluations(first)
                meter.cells += items * (cells // problem.data.neighbours_per_cell)
                yield Chunk(
                    slice(first, first + items), kernels, batch.evaluate(kernels, first, first + items)
                )
            first += items
        if affordable < batch.items:
            raise Stop("evaluations")
