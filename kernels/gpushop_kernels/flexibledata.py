"""A flexible job shop as the kernels see it, and the state of its tabu searches.

A solution is a row of two strings, each with an entry for every operation. The first has the machine
of each operation, job by job. The second lists jobs: the i-th mention of a job is its i-th operation.
The decoder takes the operations in that order, and starts each as soon as its job and its machine
are done with the ones before.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .interface import Array
from .shopdata import ShopData


class Tables(NamedTuple):
    times: Array  # [operation, machine], negative where the machine cannot do it
    firsts: Array  # [job + 1]: the job's first operation
    job_of: Array  # [operation]
    option_starts: Array  # [operation + 1], into the options
    option_machines: Array  # [option]
    release: Array
    due: Array
    weights: Array
    objectives: Array


# The columns of a search's state. Each option then has one: the clock from which it may be chosen again.
RANDOM, CLOCK, BEST_SCORE, TENURE, SAMPLES, FIELDS = range(6)
CURRENT, BEST = range(2)
# The columns of its aim. The length is the latest end plus the job's sink; a machine's overload is its
# workload above the cap. The score is the length, its excess over the goal, the sum of the overloads
# and the total workload, each times its weight.
LENGTH_WEIGHT, EXCESS_WEIGHT, GOAL, OVERLOAD_WEIGHT, CAP, WORKLOAD_WEIGHT, AIMS = range(7)


class Tabus(NamedTuple):
    orders: Array  # [search, CURRENT or BEST, 2 * operations]
    state: Array  # [search, FIELDS + options]
    aims: Array  # [search, AIMS]
    sinks: Array  # [search, job], not negative


@dataclass(frozen=True, eq=False)
class FlexibleData(ShopData):
    """`times` is [operation, machine]."""

    package = "flexible"

    firsts: np.ndarray = field(kw_only=True)

    @property
    def operations(self) -> int:
        return len(self.times)

    @property
    def cells(self) -> int:
        return 12

    @cached_property
    def horizon(self) -> int:
        return int(self.release.max()) + sum(self.times.max(axis=1).tolist())

    @cached_property
    def shortest(self) -> np.ndarray:
        """[operation]: its least time."""
        return np.where(self.times >= 0, self.times, self.horizon).min(axis=1)

    @cached_property
    def tables(self) -> Tables:
        operations, machines = np.nonzero(self.times >= 0)
        starts = np.searchsorted(operations, np.arange(self.operations + 1))
        job_of = np.repeat(np.arange(self.jobs), np.diff(self.firsts))
        parts = (
            self.times,
            self.firsts,
            job_of,
            starts,
            machines,
            self.release,
            self.due,
            self.weights,
            self.objectives,
        )
        return Tables(*(np.array(part, np.int64, order="C") for part in parts))

    def move_cells(self, reach: int = 0) -> int:
        """Roughly the work of one tabu move."""
        return 100 * self.operations + 20 * len(self.tables.option_machines) + 3000
