"""What a run has spent of its budget."""

import math
import time

from gpushop_kernels.shared.compilation import Watch

from .budget import Budget


class Meter:
    def __init__(self, budget: Budget, compilation: Watch) -> None:
        self.budget = budget
        self.generations = self.evaluations = 0
        self.cells = 0  # work so far, by a model that is the same on all hardware
        self._compilation = compilation
        self._origin = time.perf_counter() - compilation.seconds

    @property
    def seconds(self) -> float:
        """Since the start, without compilation."""
        return time.perf_counter() - self._origin - self._compilation.seconds

    @seconds.setter
    def seconds(self, value: float) -> None:
        self._origin += self.seconds - value

    @property
    def share(self) -> float:
        """How much of the budget is spent, from 0 to 1."""
        return max(self._share_of_work(), min(1.0, self.seconds / (self.budget.time_limit or math.inf)))

    @property
    def progress(self) -> float:
        """The same for a search to steer by: it leaves the clock out unless the run is timed."""
        return self.share if self.is_timed else self._share_of_work()

    def _share_of_work(self) -> float:
        pairs = (self.generations, self.budget.generations), (self.evaluations, self.budget.evaluations)
        return min(1.0, max((spent / limit for spent, limit in pairs if limit), default=0.0))

    @property
    def evaluations_left(self) -> float:
        return math.inf if self.budget.evaluations is None else self.budget.evaluations - self.evaluations

    @property
    def is_timed(self) -> bool:
        """Whether the clock alone ends the run, so that the search may adapt to the hardware."""
        return not self.budget.counts_work

    @property
    def expected_cells(self) -> float:
        """The work that the run will get done in all, at the pace so far."""
        progress = self.progress
        return self.cells / progress if progress else math.inf
