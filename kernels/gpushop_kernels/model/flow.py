"""A flow shop as the kernels see it.

On each machine a job has a lead, which can pass before it arrives, and a span, which needs the job. An anticipatory
setup is the lead, and any other is part of the span. The job enters a machine once its span on the one before is over,
and the previous job has left this one a lead ago. The transfer says when a job leaves:

- buffered: as its span ends.
- blocking: as it enters the next machine.
- no-wait: as its span ends, and it starts so late that the next machine then takes it.
"""

from dataclasses import dataclass, field, fields
from functools import cached_property

import numpy as np

from .objectives import FLOW_TIME, MAKESPAN, total, weighted
from .polling import polled
from .shop import ShopData
from .tour_search import TourTables, make_tour_tables

BUFFERED, NO_WAIT, BLOCKING = TRANSFERS = "buffered", "no-wait", "blocking"
# Beyond so many, the delays between all pairs of jobs take seconds to build, and hundreds of megabytes.
MOST_DELAY_JOBS = 2048
# The terms of the objectives that are linear in the ends of the jobs, in a given order.
_LINEAR = (MAKESPAN,), (total(FLOW_TIME),), (weighted(total(FLOW_TIME)),)


@dataclass(frozen=True)
class FlowCosts:
    """A model of an iterated greedy move's work. It is the same on all hardware, so that seeded runs are too."""

    path_passes: int = 8  # over the shop, for the heads and tails of one objective
    full_passes: int = 6  # before any target is evaluated in full
    targets_per_pass: int = 6  # they share lanes and a prefix
    setup_factor: int = 2  # a setup is looked up beside each time
    blocking_factor: float = 1.25  # a job cannot be left out by zeroing its times
    no_wait_factor: int = 2  # without delays, a job passes the machines forwards and backwards
    delay_machines: int = 8  # looking up a delay costs as much as so many machines
    shifted_job: int = 15  # cells, for each job of an order whose neighbours go by shifts
    per_job: int = 50  # cells, for scoring and filtering its position
    per_move: int = 1500  # cells, for the control


COSTS = FlowCosts()


@dataclass(frozen=True, eq=False)
class FlowData(ShopData):
    neighbours_per_cell = 8

    transfer: str = BUFFERED

    @property
    def folder(self) -> str:
        return "flow" if self.transfer == BUFFERED else "unbuffered"

    @property
    def recurrence(self) -> str:
        if self.by_delays:
            return "no-wait by shifts" if self.by_shifts else "no-wait by delays"
        return self.folder if self.transfer == BUFFERED else self.transfer

    @cached_property
    def horizon(self) -> int:
        """No operation ends later than this, in any order of any subset of the jobs."""
        cells = self.times if self.setups is None else self.times + self.setups.max(axis=1).T
        if self.transfer == BUFFERED:
            return int(self.release.max()) + _buffered_path(cells)
        if (serial := cells.sum(dtype=float)) >= 2**62:
            return int(serial)
        longest = self._blocking_path() if self.transfer == BLOCKING else self._no_wait_path(cells)
        return int(self.release.max()) + min(longest, int(cells.sum()))

    def _blocking_path(self) -> int:
        """A path goes a machine forward with each span, and a machine back and through a lead with each next job.

        So it has fewer spans than there are jobs and machines, but they may be any.
        """
        spans, leads = self.times, 0
        if self.setups is not None and self.anticipatory:
            leads = int(self.setups.max(axis=(0, 1)).sum())
        elif self.setups is not None:
            spans = spans + self.setups.max(axis=1).T
        count = self.jobs + self.machines - 1
        return leads + int(np.partition(spans, -count, axis=None)[-count:].sum())

    def _no_wait_path(self, cells: np.ndarray) -> int:
        """One job on its own, and for each job the most that it can end after another."""
        remaining = _remaining(cells)
        least_after = (_remaining(self.times) - self.times).min(axis=0)
        return int(remaining.max()) + int((remaining - least_after).max(axis=1).sum())

    @property
    def cells(self) -> int:
        if self.transfer != NO_WAIT:
            return self.machines
        return COSTS.delay_machines if self.by_delays else COSTS.no_wait_factor * self.machines

    @property
    def first_cells(self) -> int:
        return self.jobs * self.times.size if self.by_delays else super().first_cells

    @property
    def array_steps(self) -> int:
        if self.by_delays:
            return 1
        return self.machines if self.transfer == BUFFERED else self.jobs

    @property
    def by_delays(self) -> bool:
        """Whether a table can say how long after the previous job each job ends, in a no-wait shop.

        A setup that waits for its job changes that job's passage, and so makes the next delay depend on three jobs.
        """
        are_pairs = self.setups is None or self.anticipatory
        return self.transfer == NO_WAIT and are_pairs and self.jobs <= MOST_DELAY_JOBS

    def delays(self) -> np.ndarray:
        """[previous, next] from end to end, but for release dates. The diagonal has the end of a first job."""
        word = np.int32 if self.horizon < 2**31 else np.int64
        remaining: np.ndarray = np.ascontiguousarray(_remaining(self.times).T, word)
        after = remaining - self.times.T.astype(word)
        delays = np.empty((self.jobs, self.jobs), np.int64)
        for previous in polled(range(self.jobs)):  # a row at a time stays in the cache
            by_machine = remaining - after[:, previous, None]
            by_machine[:, previous] = remaining[:, previous]
            if self.setups is not None:
                by_machine += self.setups[:, previous]
            delays[previous] = by_machine.max(axis=0)
        return delays

    def simplest(self) -> "FlowData":
        """The shop that gives the same ends of jobs for the least work: this one, or by delays one machine."""
        if not self.by_delays:
            return self
        passages = self.times.sum(axis=1)
        setups = (self.delays() - passages)[None]
        dates = self.due, self.release, self.weights
        return OneMachine(passages[:, None], *dates, setups, True, self.objectives, whole=self)

    @property
    def is_tour(self) -> bool:
        """Whether the makespan is a sum of delays, since no release date can hold back any job but the first."""
        return self.by_delays and self.release.min() == self.release.max()

    @property
    def by_shifts(self) -> bool:
        """Whether a move shifts whole stretches of the order, and every objective changes in proportion to that."""
        return self.is_tour and all(objective.terms in _LINEAR for objective in self.objectives)

    @cached_property
    def as_tour(self) -> "TourData":
        """For a shop that goes by delays. Unless it `is_tour`, only the bound of its tours holds."""
        delays = self.delays()
        first_ends = np.maximum(delays.diagonal(), self.release + self.times.sum(axis=1))
        same = {each.name: getattr(self, each.name) for each in fields(FlowData)}
        return TourData(**same, tours=make_tour_tables(delays, first_ends))

    def changeovers(self) -> np.ndarray:
        """`pair_setups`, summed over the machines."""
        if self.setups is None:
            return np.zeros((0, self.jobs), np.int64)
        totals = self.setups.sum(axis=0)
        return np.vstack([totals, totals.diagonal()])

    @property
    def by_paths(self) -> bool:
        """Whether every objective is a longest path, so that heads and tails evaluate all insertions at once."""
        has_tails = self.transfer != NO_WAIT or self.by_delays
        are_paths = all(objective.is_longest_path for objective in self.objectives)
        return has_tails and are_paths and self.bound < 2**46

    def move_cells(self, reach: int) -> int:
        """Roughly the work of an iterated greedy move, in the cells of a beam search, which take about as long."""
        if self.by_shifts and not self.by_paths:
            return self.jobs * COSTS.shifted_job + min(self.jobs, 2 * reach) * COSTS.per_job + COSTS.per_move
        if self.by_paths:
            passes = COSTS.path_passes * len(self.objectives)
        else:
            passes = COSTS.full_passes + min(self.jobs, 2 * reach) // COSTS.targets_per_pass
        if self.setups is not None and not self.by_delays:
            passes *= COSTS.setup_factor
        if self.transfer == BLOCKING:
            passes = round(passes * COSTS.blocking_factor)
        return self.jobs * (self.cells * passes + COSTS.per_job) + COSTS.per_move

    def path_ends(self) -> tuple[np.ndarray, np.ndarray]:
        """Each path objective is max(0, max(end + sinks[objective, job]) - offsets[objective])."""
        due = np.minimum(self.due, self.horizon)
        rows = np.array([due if objective.needs_due_dates else 0 * due for objective in self.objectives])
        return rows.max(axis=1, keepdims=True) - rows, rows.max(axis=1)


@dataclass(frozen=True, eq=False)
class OneMachine(FlowData):
    """A no-wait shop as one buffered machine, on which a job takes the time of its whole passage.

    Its anticipatory setups are the delays less that time. They are negative where jobs overlap, but no job starts
    before the previous one does, and no path is of negative length. So unsigned sums may wrap.
    """

    whole: FlowData = field(kw_only=True)

    @cached_property
    def horizon(self) -> int:
        return self.whole.horizon

    @cached_property
    def bound(self) -> int:
        return self.whole.bound

    def changeovers(self) -> np.ndarray:
        return self.whole.changeovers()


@dataclass(frozen=True, eq=False)
class TourData(FlowData):
    """A no-wait shop with the tables of its tours, which take too long to build for each set of objectives."""

    tours: TourTables = field(kw_only=True)


def _remaining(cells: np.ndarray) -> np.ndarray:
    """[job, machine]: the sum from that machine on."""
    return cells[:, ::-1].cumsum(axis=1)[:, ::-1]


def _buffered_path(cells: np.ndarray) -> int:
    """The most that a path through the job-machine grid can take.

    Each cell of the path is the first of its job, or else the first of its machine, so the path is no
    longer than the largest cell of every job plus the largest cell of every machine.
    """
    by_maxima = sum(cells.max(axis=0).tolist()) + sum(cells.max(axis=1).tolist())
    by_total = sum(cells.sum(axis=1).tolist()) if by_maxima < 2**62 else by_maxima
    return min(by_maxima, by_total)
