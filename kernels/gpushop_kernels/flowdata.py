"""A flow shop as the kernels see it: integers, objective codes and proven bounds."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

MAKESPAN = 0
MAX_TARDINESS = 1
TOTAL_TARDINESS = 2
WEIGHTED_TARDINESS = 3
TARDY_JOBS = 4
TOTAL_FLOW_TIME = 5
MAX_EARLINESS_TARDINESS = 6
TOTAL_SETUP_TIME = 7
SEQUENCE_CODES = tuple(range(8))


@dataclass(frozen=True, eq=False)
class FlowData:
    """All arrays are int64. `setups` is [machine, previous, next], with first setups on the diagonal."""

    package: ClassVar[str] = "flowshop"  # where each back end keeps the kernels

    times: np.ndarray
    due: np.ndarray
    release: np.ndarray
    weights: np.ndarray
    setups: np.ndarray | None
    anticipatory: bool
    objectives: tuple[int, ...] = ()

    @property
    def jobs(self) -> int:
        return self.times.shape[0]

    @property
    def machines(self) -> int:
        return self.times.shape[1]

    @cached_property
    def horizon(self) -> int:
        """No operation ends later than this, in any order of any subset of the jobs.

        An end time is a release date plus a path through the job-machine grid. Each cell of the path
        is the first of its job, or else the first of its machine, so the path is no longer than the
        largest cell of every job plus the largest cell of every machine.
        """
        cells = self.times if self.setups is None else self.times + self.setups.max(axis=1).T
        by_maxima = sum(cells.max(axis=0).tolist()) + sum(cells.max(axis=1).tolist())
        by_total = sum(cells.sum(axis=1).tolist()) if by_maxima < 2**62 else by_maxima
        return int(self.release.max()) + min(by_maxima, by_total)

    @cached_property
    def bound(self) -> int:
        """No objective value, partial total, due date or lateness exceeds this in magnitude."""
        lateness = self.horizon + int(np.abs(self.due).max())
        factors = {
            TOTAL_TARDINESS: self.jobs,
            WEIGHTED_TARDINESS: sum(self.weights.tolist()),
            TOTAL_FLOW_TIME: self.jobs,
            MAX_EARLINESS_TARDINESS: 2,
            TOTAL_SETUP_TIME: self.machines,
        }
        return max(lateness, 1) * max([1, *(factors.get(code, 1) for code in self.objectives)])

    def pair_setups(self, dtype: type) -> np.ndarray:
        """Setups as [previous, next, machine], where previous == jobs stands for an empty machine."""
        if self.setups is None:
            return np.zeros((0, self.jobs, self.machines), dtype)
        table: np.ndarray = np.empty((self.jobs + 1, self.jobs, self.machines), dtype)
        table[:-1] = self.setups.transpose(1, 2, 0)
        table[-1] = self.setups.diagonal(axis1=1, axis2=2).T
        return table
