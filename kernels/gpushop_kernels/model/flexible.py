"""A flexible job shop as the kernels see it.

A solution is a row of two parts, each with an entry for every operation. The machine assignment has
the machine of each operation, job by job. The operation sequence lists jobs: the i-th mention of a job
is its i-th operation. The decoder takes the operations in that sequence, and starts each as soon as its
job and its machine are done with the ones before.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .arrays import Array
from .objectives import JOB_QUANTITIES, WORKLOAD
from .shop import ShopData


class FlexibleTables(NamedTuple):
    times: Array  # [operation, machine], negative where the machine cannot do it
    firsts: Array  # [job + 1]: the job's first operation
    job_of: Array  # [operation]
    option_starts: Array  # [operation + 1], into the options
    option_machines: Array  # [option]
    release: Array
    due: Array
    weights: Array
    terms: Array


@dataclass(frozen=True)
class FlexibleCosts:
    """A model of the work, in cells. It is the same on all hardware, so that seeded runs are too."""

    per_gene: int = 12  # in the decoder, which is scalar
    per_operation: int = 100  # in a tabu move, for heads and tails
    per_option: int = 20  # for trying other machines
    per_move: int = 3000  # for the control


COSTS = FlexibleCosts()


@dataclass(frozen=True, eq=False)
class FlexibleData(ShopData):
    """`times` is [operation, machine]."""

    folder = "flexible"
    quantities = JOB_QUANTITIES | {WORKLOAD}

    firsts: np.ndarray = field(kw_only=True)

    @property
    def operations(self) -> int:
        return len(self.times)

    @property
    def cells(self) -> int:
        return COSTS.per_gene

    @cached_property
    def horizon(self) -> int:
        return int(self.release.max()) + sum(self.times.max(axis=1).tolist())

    @cached_property
    def shortest(self) -> np.ndarray:
        """[operation]: its least time."""
        return np.where(self.times >= 0, self.times, self.horizon).min(axis=1)

    @cached_property
    def tables(self) -> FlexibleTables:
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
            self.terms,
        )
        return FlexibleTables(*(np.array(part, np.int64, order="C") for part in parts))

    def move_cells(self, reach: int = 0) -> int:
        """Roughly the work of one tabu move."""
        options = len(self.tables.option_machines)
        return COSTS.per_operation * self.operations + COSTS.per_option * options + COSTS.per_move
