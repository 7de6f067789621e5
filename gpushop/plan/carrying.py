"""Carries an old plan over: its operations keep their machines and sequences, and new ones are worked in."""

import heapq
import math
from dataclasses import dataclass

import numpy as np

from gpushop_kernels.array.flexible.decoder import operations_in_order
from gpushop_kernels.array.flexible.precedence import mended
from gpushop_kernels.model.flexible import FlexibleData
from gpushop_kernels.model.ragged import Ragged

from ..operators.flexible import from_keys
from ..shops.flexible_decoder import GrowingSchedule
from .old_plan import OldPlan


@dataclass(frozen=True)
class CarryingParams:
    # A new operation joins a queue so many times its order's remaining work before the due date. Shifts and
    # queues stretch work three- to tenfold, and a rush order cannot wait at all.
    leads: tuple[float, ...] = 10, 3, math.inf
    operations: int = 100_000  # in all other points of the old front that are carried, which bounds the time


CARRYING = CarryingParams()


def _wanted_starts(data: FlexibleData, lead: float) -> list[float]:
    if lead == math.inf:
        return [0] * data.operations
    done = np.r_[0, (lead * data.shortest + data.rules.lags).cumsum()]
    return (data.due[data.job_of] - done[data.firsts[data.job_of + 1]] + done[:-1]).tolist()


class _Merge:
    """Builds one solution. A new operation goes in once a machine that can do it has reached its wanted start."""

    def __init__(self, data: FlexibleData, machines: np.ndarray, is_known: np.ndarray, lead: float) -> None:
        self._data, self._machines, self._is_known = data, machines.tolist(), is_known.tolist()
        self._options, self._times = data.options.tolist(), data.options._replace(values=data.times).tolist()
        self._job_of, self._firsts, parts = data.job_of.tolist(), data.firsts.tolist(), data.rules.parts
        self._parts = parts.tolist()
        self._assemblies = Ragged.grouped(parts.values, parts.owners, data.jobs).tolist()
        self._pins = list(map(set, data.rules.pins.tolist()))  # that are left on each machine
        self._schedule, self._wanted = GrowingSchedule(data), _wanted_starts(data, lead)
        self._queues: list[list[tuple[float, int]]] = [[] for _ in range(data.machines)]
        for job, release in enumerate(data.release.tolist()):
            self._enqueue(job, release)

    def _is_done(self, job: int) -> bool:
        return self._schedule.next_operation(job) == self._firsts[job + 1]

    def _enqueue(self, job: int, arrival: int) -> None:
        v = self._schedule.next_operation(job)
        if not self._is_done(job) and not self._is_known[v] and all(map(self._is_done, self._parts[job])):
            for k in self._options[v]:
                heapq.heappush(self._queues[k], (max(arrival, self._wanted[v], self._data.release[job]), v))

    def _append(self, job: int) -> None:
        """The job's next operation, on its old machine or else on the one that ends it first."""
        v = self._schedule.next_operation(job)
        times, k = dict(zip(self._options[v], self._times[v], strict=True)), self._machines[v]
        if k not in times:
            k = min(times, key=lambda k: (bool(self._pins[k]), self._schedule.timing(job, k, times[k])[2]))
        self._schedule.append(job, k, times[k])
        self._machines[v] = k
        self._pins[k].discard(v)
        for waiting in self._assemblies[job] if self._is_done(job) else [job]:
            self._enqueue(waiting, self._schedule.rows[-1][4] + self._data.rules.lags[v])

    def _append_up_to(self, v: int) -> None:
        """With all that it waits for."""
        targets = [v]
        while targets:
            job = self._job_of[targets[-1]]
            if self._schedule.next_operation(job) > targets[-1]:
                targets.pop()
            elif parts := [part for part in self._parts[job] if not self._is_done(part)]:
                targets += [self._firsts[part + 1] - 1 for part in parts]
            else:
                self._append(job)

    def _serve_queue_before(self, v: int) -> None:
        k, job = self._machines[v], self._job_of[v]
        if k < 0 or self._pins[k]:
            return
        queue = self._queues[k]
        while (
            queue
            and self._schedule.next_operation(job) == v
            and queue[0][0] <= self._schedule.timing(job, k, 0)[0]
        ):
            self._append_up_to(heapq.heappop(queue)[1])

    def solution(self, sequence: list[int]) -> np.ndarray:
        """`sequence` has the old plan's operations. New ones that no machine has reached follow by due date."""
        for v in sequence:
            self._serve_queue_before(v)
            self._append_up_to(v)
        for job in np.argsort(self._data.due, kind="stable").tolist():
            self._append_up_to(self._firsts[job + 1] - 1)
        return np.r_[self._machines, [row[0] for row in self._schedule.rows]].astype(np.uint16)


def _begun_out_of_turn(old: OldPlan, machines: np.ndarray, known: np.ndarray) -> list[int]:
    """The begun steps that are not the first of their machines in this sequence."""
    leaders = known[np.unique(machines[known], return_index=True)[1]]
    return [v for v in old.begun if machines[v] < 0 or v not in leaders]


def _like(data: FlexibleData, old: OldPlan, point: int, guide: np.ndarray, new_last: bool) -> np.ndarray:
    """A row of the old front. What it lacks has the guide's machine, and as many old operations before it."""
    machines, places = old.solution(point)
    known = np.flatnonzero(old.is_known)[places[old.is_known].argsort()]
    guided = operations_in_order(np, guide[None, data.operations :])[0]
    keys = np.empty(data.operations)
    keys[guided] = (
        (len(known) if new_last else old.is_known[guided].cumsum()) - 1 + np.linspace(0.1, 0.9, len(keys))
    )
    keys[known] = np.arange(len(known))
    keys[_begun_out_of_turn(old, machines, known)] = -1
    machines = np.where(data.options_of(machines) < 0, guide[: data.operations], machines)
    return from_keys(data, machines[None], keys[None])[0]


def carried(data: FlexibleData, old: OldPlan) -> tuple[np.ndarray, int]:
    """Solutions, and how many of the first are from the old plan itself. The others are from the rest of its front.

    The very first has all new work behind the old.
    """
    sequence = [*_begun_out_of_turn(old, old.machines, old.in_order), *old.in_order.tolist()]
    leads = CARRYING.leads
    if old.is_known.all():  # then a merge only finds machines for those that have lost theirs
        leads = leads[: int((old.machines < 0).any())]
    merged = [_Merge(data, old.machines, old.is_known, lead).solution(sequence) for lead in leads]
    guide = merged[0] if merged else np.r_[data.options.values[data.options.starts[:-1]], data.job_of]
    point, count = old.result.compromise(), max(CARRYING.operations // data.operations, 2)
    others = np.setdiff1d(np.linspace(0, len(old.result.front) - 1, count).round().astype(int), [point])
    own = [_like(data, old, point, guide, new_last=True), *merged]
    rest = [_like(data, old, other, guide, new_last=False) for other in others.tolist()]
    return mended(data, np.array(own + rest)), len(own)
