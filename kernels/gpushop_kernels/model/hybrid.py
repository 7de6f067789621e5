"""A hybrid flow shop as the kernels see it, and the rules of its decoder.

The first stage takes the jobs in the given order. A later stage takes them as they arrive (FIFO); or,
whenever one of its machines falls free, the waiting job of the least rank. Each job goes to the
machine that would finish it first, setup included. All ties go to the first: the job earlier in the
given order, and the machine with the lower number. A job with no time at a stage skips it.

A job's key is its arrival time shifted left by `bits`, plus its position, so sorting keys breaks ties.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .polling import polled
from .shop import ShopData

# REVERSED is FIFO on the mirrored shop, for the makespan only.
# STAGES is no decoder of one order: see `model.annealing`.
# Nor is ASSIGNED, which names each machine too, and so can stand for any schedule.
FIFO, AT_RPT, SLACK, REVERSED, STAGES, ASSIGNED = range(6)


@dataclass(frozen=True)
class HybridCosts:
    """A model of the work, in cells. It is the same on all hardware, so that seeded runs are too."""

    per_stage: int = 10  # of one job in the decoder, for sorting the arrivals
    setup_factor: int = 4  # a machine with setups needs a gather
    lanes: int = 16  # targets of an iterated greedy move cost by the whole vector
    per_greedy_move: int = 1500  # for the control
    sweep_per_stage: int = 220  # of one job in an annealing move, which is scalar
    sweep_per_machine: int = 150  # the same with setups, where each machine is tried
    per_annealing_move: int = 3000


COSTS = HybridCosts()


@dataclass(frozen=True, eq=False)
class HybridData(ShopData):
    folder = "hybrid"
    by_paths = False

    counts: np.ndarray = field(kw_only=True)  # [stage]: machines
    decoder: int = FIFO

    @property
    def bits(self) -> int:
        return (self.jobs - 1).bit_length()

    @property
    def is_reversible(self) -> bool:
        return self.setups is None and not self.release.any()

    @property
    def cells(self) -> int:
        per_machine = 1 if self.setups is None else COSTS.setup_factor
        return int(self.counts.sum()) * per_machine + COSTS.per_stage * self.machines

    @property
    def first_cells(self) -> int:
        """The decoder looks at each machine of a stage, and under ranks at each job that waits."""
        waiting = self.jobs * self.machines // 2 if self.decoder in (AT_RPT, SLACK) else 0
        return super().first_cells + self.jobs * (int(np.minimum(self.counts, self.jobs).sum()) + waiting)

    @cached_property
    def lane(self) -> type:
        """The type of keys and times. Ranks are shifted like times."""
        return np.int32 if max(self.horizon, self.jobs) + 1 << self.bits < 2**31 else np.int64

    @property
    def stages(self) -> tuple[np.ndarray, np.ndarray]:
        """Times [stage, job] and machine counts, in the order that the decoder meets them."""
        step = -1 if self.decoder == REVERSED else 1
        return self.times.T[::step].copy(), np.minimum(self.counts[::step], self.jobs)

    @cached_property
    def ranks(self) -> np.ndarray:
        """[stage, job], or no rows for FIFO. A job that skips the stage has rank 0.

        The remaining processing time counts each job's shortest setups (Kurz and Askin 2003).
        """
        if self.decoder not in (AT_RPT, SLACK):
            return np.zeros((0, self.jobs), np.int64)
        visits = self.times.T > 0
        work = self.times.T + (0 if self.setups is None else self.setups.min(axis=1) * visits)
        remaining = work[::-1].cumsum(axis=0)[::-1]
        urgency = (self.release if self.decoder == AT_RPT else self.due) - remaining
        return visits * np.array([1 + np.unique(row, return_inverse=True)[1] for row in polled(urgency)])

    def move_cells(self, reach: int) -> int:
        """Roughly the work of an iterated greedy move."""
        targets = math.ceil(min(self.jobs, 2 * reach) / COSTS.lanes) * COSTS.lanes
        return targets * self.jobs * self.cells + COSTS.per_greedy_move

    @property
    def annealing_cells(self) -> int:
        """Roughly the work of an annealing move."""
        if self.setups is None:
            per_job = COSTS.sweep_per_stage * self.machines
        else:
            per_job = COSTS.sweep_per_machine * int(self.stages[1].sum())
        return self.jobs * per_job + COSTS.per_annealing_move
