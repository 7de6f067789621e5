"""A flow shop as a beam search sees it: without setups, and in times that are coarse enough for 32 bits."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gpushop_kernels.model.beam_search import DUE, RELEASE, SPAN, WEIGHT
from gpushop_kernels.model.flow import BLOCKING, FlowData
from gpushop_kernels.model.objectives import Objective

LATEST = 1 << 22  # of an end time; with the heaviest job, its tardiness leaves room for a weight in the guide
HEAVIEST = 16  # job; finer weights would leave too few bits for those of the idle times


@dataclass(frozen=True)
class CoarseShop:
    """`summed` is the objective that the beam counts as weighted tardiness. Flow time has due dates of 0."""

    data: FlowData
    summed: Objective | None = None

    @property
    def blocks(self) -> bool:
        return self.data.transfer == BLOCKING

    @cached_property
    def tick(self) -> float:
        """Its unit of time, in the shop's."""
        return max(1, self.data.times.sum(axis=1).max() * 2 / SPAN, self.data.horizon / LATEST)

    @cached_property
    def horizon(self) -> float:
        """Rounding may add to each time on a path."""
        return self.data.horizon / self.tick + sum(self.data.shape)

    @cached_property
    def times(self) -> np.ndarray:
        """[side, machine, job]"""
        times = np.rint(self.data.times.T / self.tick)
        return np.array([times, times[::-1]], np.int32, order="C")

    @cached_property
    def unit_weight(self) -> float:
        """Its unit of a job's weight, in the shop's."""
        is_weighted = self.summed is not None and self.summed.is_weighted
        return max(1, self.data.weights.max() / HEAVIEST) if is_weighted else 1

    @cached_property
    def dates(self) -> np.ndarray:
        """[side, RELEASE or DUE or WEIGHT, job]. The side of the order's end knows no dates."""
        data, dates = self.data, np.zeros((2, 3, self.data.jobs), np.int32)
        dates[0, RELEASE] = np.rint(data.release / self.tick)
        if self.summed is not None:
            dates[0, WEIGHT] = np.ceil(data.weights / self.unit_weight) if self.summed.is_weighted else 1
            if self.summed.needs_due_dates:
                dates[0, DUE] = np.rint(data.due.clip(0, data.horizon) / self.tick)
        return dates

    @cached_property
    def mean_time(self) -> float:
        return max(self.times.mean(), 1e-9)

    @cached_property
    def spread(self) -> float:
        """The deviation of the times."""
        return max(self.times[0].std(), 1e-9)

    @cached_property
    def depth(self) -> np.ndarray:
        """Of each machine, from 0 to 1."""
        return np.linspace(0, 1, self.data.machines)

    @cached_property
    def size(self) -> np.ndarray:
        """How much longer than the mean each job's times are."""
        return self.times[0].mean(axis=0) - self.mean_time

    @cached_property
    def tilt(self) -> np.ndarray:
        """How much longer each job is on the first machines than on the last."""
        return ((0.5 - self.depth)[:, None] * self.times[0]).mean(axis=0)

    @cached_property
    def roughness(self) -> np.ndarray:
        """How much further than the mean job each one strays from an even pace through the machines."""
        times = self.times[0]
        strays = (times - times.mean(axis=0)).cumsum(axis=0).std(axis=0) / np.sqrt(len(times))
        return strays - strays.mean()
