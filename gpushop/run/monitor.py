"""Watches a run: notes its history, reports its progress, and ends it when time is up or someone asks."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from gpushop_kernels.model.polling import polling

from .. import interrupts
from ..pareto.archive import Archive
from ..shops.ticks import from_ticks
from .budget import Stop
from .meter import Meter

REPORT_SECONDS = 0.1  # between two calls of the callback
HISTORY_GROWTH = 1.15  # of the time between two rows, which spaces them evenly on a logarithmic axis
OVERTIME = 0.04  # of a time limit: how long after it a run may still evaluate what it has found


@dataclass(frozen=True)
class Progress:
    """What the callback of `solve` gets."""

    seconds: float
    generations: int
    evaluations: int
    fraction: float  # of the budget that is spent
    front: np.ndarray


Callback = Callable[[Progress], Any]


class Monitor:
    def __init__(self, meter: Meter, archive: Archive, scales: np.ndarray, callback: Callback | None) -> None:
        self.history: list[list[float]] = []  # seconds, evaluations, points, and each objective's best ticks
        self._meter, self._archive, self._scales = meter, archive, scales
        self._callback, self._reported = callback, -np.inf

    def record(self) -> None:
        meter, best = self._meter, self._archive.values.min(axis=0).tolist()
        self.history.append([round(meter.seconds, 6), meter.evaluations, len(self._archive), *best])

    def poll(self) -> None:
        """Call it between slices of work. It may raise `Stop`, but never while the archive is empty."""
        if not len(self._archive):
            return
        meter, seconds = self._meter, self._meter.seconds
        if not self.history or seconds > HISTORY_GROWTH * self.history[-1][0]:
            self.record()
        if interrupts.is_requested():
            raise Stop("interrupt")
        if meter.budget.time_limit is not None and seconds >= meter.budget.time_limit:
            raise Stop("time_limit")
        if self._callback is not None and seconds >= self._reported + REPORT_SECONDS:
            self._reported, front = seconds, from_ticks(self._archive.values.copy(), self._scales)
            progress = Progress(seconds, meter.generations, meter.evaluations, meter.share, front)
            with polling(None):  # what the callback evaluates is no work of this run
                if self._callback(progress):
                    raise Stop("callback")

    def poll_overtime(self) -> None:
        """For work that is worth finishing when the run ends."""
        limit = self._meter.budget.time_limit
        if len(self._archive) and limit is not None and self._meter.seconds >= (1 + OVERTIME) * limit:
            raise Stop("time_limit")
