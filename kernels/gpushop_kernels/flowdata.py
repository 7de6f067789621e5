"""A flow shop as the kernels see it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .shopdata import MAKESPAN, MAX_TARDINESS, ShopData


@dataclass(frozen=True, eq=False)
class FlowData(ShopData):
    package = "flowshop"
    neighbours_per_cell = 8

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

    @property
    def by_paths(self) -> bool:
        """Whether every objective is a longest path, so that heads and tails price all insertions at once."""
        return set(self.objectives) <= {MAKESPAN, MAX_TARDINESS} and self.bound < 2**46

    def move_cells(self, reach: int) -> int:
        """Roughly the work of a walk's move, in the cells of a beam search, which take about as long."""
        passes = 8 * len(self.objectives) if self.by_paths else 6 + min(self.jobs, 2 * reach) // 6
        return self.jobs * (self.machines * passes * (1 if self.setups is None else 2) + 50) + 1500

    def path_ends(self) -> tuple[np.ndarray, np.ndarray]:
        """Each path objective is max(0, max(end + sinks[objective, job]) - offsets[objective])."""
        due = np.minimum(self.due, self.horizon)
        rows = np.array([due if code == MAX_TARDINESS else 0 * due for code in self.objectives])
        return rows.max(axis=1, keepdims=True) - rows, rows.max(axis=1)
