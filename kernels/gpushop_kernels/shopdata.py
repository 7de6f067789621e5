"""What the kernels know of any shop: integers, objective codes and proven bounds."""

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
MAX_WORKLOAD = 8
TOTAL_WORKLOAD = 9
SEQUENCE_CODES = tuple(range(8))


@dataclass(frozen=True, eq=False)
class ShopData:
    """All arrays are int64. `setups` is [machine or stage, previous, next], with first setups on the diagonal."""

    package: ClassVar[str]  # where each back end keeps the kernels
    neighbours_per_cell: ClassVar[int] = 1  # what shared prefixes and broadcasts save in a neighbourhood

    times: np.ndarray
    due: np.ndarray
    release: np.ndarray
    weights: np.ndarray
    setups: np.ndarray | None = None
    anticipatory: bool = False
    objectives: tuple[int, ...] = ()

    @property
    def jobs(self) -> int:
        return len(self.due)

    @property
    def machines(self) -> int:
        """The columns of `times`: machines, or stages."""
        return self.times.shape[1]

    @property
    def cells(self) -> int:
        """Roughly the work of evaluating one entry of a solution, in steps of the flow shop recurrence."""
        return self.machines

    @cached_property
    def horizon(self) -> int:
        """No operation ends later than this: here, when all run one after another."""
        longest = self.times if self.setups is None else self.times + self.setups.max(axis=1).T
        return int(self.release.max()) + int(longest.astype(object).sum())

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
