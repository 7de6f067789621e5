"""A flow shop as the kernels see it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .shop import ShopData


@dataclass(frozen=True)
class FlowCosts:
    """A model of an iterated greedy move's work. It is the same on all hardware, so that seeded runs are too."""

    path_passes: int = 8  # over the shop, for the heads and tails of one objective
    full_passes: int = 6  # before any target is evaluated in full
    targets_per_pass: int = 6  # they share lanes and a prefix
    setup_factor: int = 2  # a setup is looked up beside each time
    per_job: int = 50  # cells, for scoring and filtering its position
    per_move: int = 1500  # cells, for the control


COSTS = FlowCosts()


@dataclass(frozen=True, eq=False)
class FlowData(ShopData):
    folder = "flow"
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
        """Whether every objective is a longest path, so that heads and tails evaluate all insertions at once."""
        return all(objective.is_longest_path for objective in self.objectives) and self.bound < 2**46

    def move_cells(self, reach: int) -> int:
        """Roughly the work of an iterated greedy move, in the cells of a beam search, which take about as long."""
        if self.by_paths:
            passes = COSTS.path_passes * len(self.objectives)
        else:
            passes = COSTS.full_passes + min(self.jobs, 2 * reach) // COSTS.targets_per_pass
        if self.setups is not None:
            passes *= COSTS.setup_factor
        return self.jobs * (self.machines * passes + COSTS.per_job) + COSTS.per_move

    def path_ends(self) -> tuple[np.ndarray, np.ndarray]:
        """Each path objective is max(0, max(end + sinks[objective, job]) - offsets[objective])."""
        due = np.minimum(self.due, self.horizon)
        rows = np.array([due if objective.needs_due_dates else 0 * due for objective in self.objectives])
        return rows.max(axis=1, keepdims=True) - rows, rows.max(axis=1)
