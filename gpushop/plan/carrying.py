"""Carries an old plan over: its operations keep their machines and sequences, and new ones are worked in."""

import heapq
import math
from dataclasses import dataclass

import numpy as np

from gpushop_kernels.array.flexible.precedence import mended
from gpushop_kernels.model.flexible import FlexibleData
from gpushop_kernels.model.ragged import Ragged

from ..shops.flexible_decoder import GrowingSchedule
from .old_plan import OldPlan


@dataclass(frozen=True)
class CarryingParams:
    # A new operation joins a queue so many times its order's remaining work before the due date. Shifts and
    # queues stretch work three- to tenfold, and a rush order cannot wait at all.
    leads: tuple[float, ...] = 3, 10, math.inf
    operations: int = 30_000  # in all other points of the old front that are carried, which bounds the time


CARRYING = CarryingParams()


def _wanted_starts(data: FlexibleData, lead: float | None) -> list[float]:
    """Without a lead, new operations go behind all old ones."""
    if lead is None or lead == math.inf:
        return [math.inf if lead is None else 0] * data.operations
    done = np.r_[0, (lead * data.shortest + data.rules.lags).cumsum()]
    return (data.due[data.job_of] - done[data.firsts[data.job_of + 1]] + done[:-1]).tolist()


class _Merge:
    """Builds one solution. A new operation goes in once a machine that can do it has reached its wanted start."""

    def __init__(
        self, data: FlexibleData, machines: np.ndarray, is_known: np.ndarray, lead: float | None
    ) -> None:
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


def carried(data: FlexibleData, old: OldPlan) -> tuple[np.ndarray, int]:
    """Solutions, and how many of the first are from the old plan itself. The others are from the rest of its front."""

    def merged(machines: np.ndarray, sequence: np.ndarray, lead: float | None) -> np.ndarray:
        known = sequence[old.is_known[sequence]]
        leaders = known[np.unique(machines[known], return_index=True)[1]]
        early = [v for v in old.begun if machines[v] < 0 or v not in leaders]  # begun out of turn
        return _Merge(data, machines, old.is_known, lead).solution([*early, *known.tolist()])

    solutions = [merged(old.machines, old.places.argsort(), None)]
    if not old.is_known.all():
        solutions += [merged(old.machines, old.in_order, lead) for lead in CARRYING.leads]
    own, count = len(solutions), max(CARRYING.operations // data.operations, 2)
    spread = np.linspace(0, len(old.result.front) - 1, count).round().astype(int)
    for point in np.setdiff1d(spread, [old.result.compromise()]).tolist():
        machines, places = old.solution(point)
        solutions.append(merged(machines, places.argsort(), CARRYING.leads[1]))
    return mended(data, np.array(solutions)), own
