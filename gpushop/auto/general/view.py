"""A run as the general methods see it: on a flexible job shop, whatever its own shop is."""

from functools import cached_property

import numpy as np

from gpushop_kernels.model.flexible import FlexibleData
from gpushop_kernels.model.objectives import SETUP_TIME, WORKLOAD

from ...evaluation.batches import Population
from ...evaluation.problem import Problem
from ...run.context import Run

TIMES_PER_SETUP = 4  # the most that a typical setup may be: tables mark what cannot occur by huge numbers
SMALL_JOBS, SMALL_OPERATIONS = 30, 200  # up to which annealing can hope for the optimum
SETUP_SAMPLE = 100_003  # entries, which is plenty for a median


class GeneralView:
    """Of a run on a flexible job shop. Another kind of shop overrides the two conversions."""

    decoder = 0  # of the rows that it offers

    def __init__(self, run: Run, problem: Problem) -> None:
        self.run, self.problem = run, problem
        self.data: FlexibleData = problem.data

    def to_rows(self, solutions: np.ndarray) -> np.ndarray:
        return solutions

    def solutions_of(self, members: np.ndarray) -> np.ndarray:
        return self.run.archive.solutions[members]

    def evaluate(self, solutions: np.ndarray) -> np.ndarray:
        """Counted, and offered to the archive."""
        parts = []
        for items, values in self.run.slicer.values(self.problem, Population(solutions)):
            parts.append(values)
            self.offer(solutions[items], values)
        return np.concatenate(parts)

    def offer(self, solutions: np.ndarray, values: np.ndarray) -> None:
        self.run.archive.offer(values, lambda rows: self.to_rows(solutions[rows]), self.decoder)

    @property
    def is_small(self) -> bool:
        return self.data.jobs <= SMALL_JOBS and self.data.operations <= SMALL_OPERATIONS

    @cached_property
    def varying(self) -> list[int]:
        """The objectives that can tell two schedules apart, as columns."""
        constant = set() if self.data.is_flexible else {WORKLOAD}
        if self.data.setups is None:
            constant.add(SETUP_TIME)
        return [column for column, each in enumerate(self.data.objectives) if not each.quantities <= constant]

    @cached_property
    def typical_time(self) -> float:
        return max(float(self.data.shortest.mean()), 1)

    @cached_property
    def typical_setup(self) -> float:
        setups = self.data.setups
        if setups is None or not setups.any():
            return 1
        sample = setups.ravel()[:: 1 + setups.size // SETUP_SAMPLE]
        return min(
            float(np.median(sample[sample > 0] if sample.any() else 1)), TIMES_PER_SETUP * self.typical_time
        )
