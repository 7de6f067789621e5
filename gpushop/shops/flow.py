"""The permutation flow shop."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gpushop_kernels.model.flow import BLOCKING, BUFFERED, NO_WAIT, TRANSFERS, FlowData
from gpushop_kernels.model.network import Network
from gpushop_kernels.model.polling import poll, polled

from ..errors import unknown
from .checks import FlowCheck
from .encoding import JobOrderEncoding
from .flow_bound import lower_bound
from .network import GrowingNetwork
from .orders import permutation
from .shop import Shop, frame_labels, labels
from .ticks import numeric


class FlowEncoding(JobOrderEncoding):
    """A solution is the order in which all machines take the jobs."""

    def __init__(self, data: FlowData, ticks_per_unit: int) -> None:
        super().__init__(data, ticks_per_unit)
        self._data = data

    def _amounts(self, jobs: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Times, setups and leads, each [position, machine]."""
        data, setups = self._data, np.zeros(self._data.times.shape, np.int64)
        if data.setups is not None:
            setups = data.setups[:, np.r_[jobs[0], jobs[:-1]], jobs].T
        return data.times[jobs], setups, setups if data.anticipatory else np.zeros_like(setups)

    def schedule(self, solution: np.ndarray) -> np.ndarray:
        data, jobs = self._data, solution.astype(np.intp)
        times, setups, leads = self._amounts(jobs)
        spans = times + setups - leads
        if data.transfer == BUFFERED:
            ends = _buffered_ends(data.release[jobs], leads, spans)
        else:
            ends = _unbuffered_ends(data.release[jobs], leads, spans, data.transfer)
        poll()
        machines = np.tile(np.arange(data.machines), data.jobs)
        return self._table(
            jobs.repeat(data.machines), machines, machines, (ends - times).ravel(), ends.ravel()
        )

    def network(self, solution: np.ndarray) -> Network:
        data, jobs = self._data, solution.astype(np.intp)
        network = GrowingNetwork(data, data.machines, further=1)
        entry, first = network.first_further, network.first_machine  # clocks
        for job, *amounts in zip(jobs.tolist(), *self._amounts(jobs), strict=True):
            (times, setups, leads), key = (each.tolist() for each in amounts), job * data.machines
            if data.transfer == NO_WAIT:  # back from the last machine: when it may enter the one before
                for k in reversed(range(data.machines - 1)):
                    setup = setups[k] - leads[k]
                    waits = [(entry, -setup), (first + k + 1, leads[k + 1] - setup)]
                    network.add_step(k, 0, -times[k], key + k, waits, (), (), [entry])
            for k in range(data.machines):
                if data.transfer == BLOCKING and k:  # the machine before is free once the job enters this one
                    network.add_step(k, 0, 0, key, [(job, 0), (first + k, leads[k])], (), (), [first + k - 1])
                arrivals = [(job, 0), (entry, 0)] if data.transfer == NO_WAIT and not k else [(job, 0)]
                network.add_operation(job, k, setups[k], times[k], key + k, arrivals)
        return network.finished()


def _buffered_ends(release: np.ndarray, leads: np.ndarray, spans: np.ndarray) -> np.ndarray:
    """[position, machine], as are the leads and spans (see `gpushop_kernels.model.flow`)."""
    ends, arrival = np.empty_like(spans), release
    for k in polled(range(spans.shape[1])):
        busy = (leads[:, k] + spans[:, k]).cumsum()
        idle = np.maximum.accumulate(np.maximum(arrival + spans[:, k] - busy, 0))
        arrival = ends[:, k] = busy + idle
    return ends


def _unbuffered_ends(release: np.ndarray, leads: np.ndarray, spans: np.ndarray, transfer: str) -> np.ndarray:
    ends, free_at = spans.cumsum(axis=1), np.zeros(spans.shape[1], np.int64)
    for position, (own_ends, own_spans) in polled(enumerate(zip(ends, spans, strict=True))):
        # How long each machine holds the job back, against a passage from time 0.
        holds = np.maximum(free_at + leads[position] - (own_ends - own_spans), release[position])
        if transfer == NO_WAIT:
            own_ends += holds.max()
            free_at = own_ends
        else:
            own_ends += np.maximum.accumulate(holds)
            free_at = np.r_[(own_ends - own_spans)[1:], own_ends[-1]]
    return ends


class FlowShop(Shop):
    """Every job visits every machine in turn, and all machines take the jobs in one order.

    `times` is [job, machine]. `due`, `release` and `weights` have a value for each job. `setups` is
    [machine, previous job, next job], with the setup of a first job on the diagonal. An
    `anticipatory` setup may run before its job arrives at the machine. With `time_unit` (seconds,
    minutes, hours or days) and `start`, exports and reports show calendar times too.

    `transfer` says how a job gets to its next machine. If "buffered", it may wait in between. If
    "blocking", it stays on its machine until the next takes it. If "no-wait", the next must take it at once.

    >>> shop = FlowShop([[3, 2], [1, 4]], due=[6, 5])
    >>> shop.schedule([1, 0])[["job", "machine", "start", "end"]].tolist()
    [(1, 0, 0, 1), (1, 1, 1, 5), (0, 0, 1, 4), (0, 1, 5, 7)]
    >>> FlowShop([[3, 2], [1, 4]], transfer="no-wait").schedule([1, 0])[["start", "end"]].tolist()
    [(0, 1), (1, 5), (2, 5), (5, 7)]
    """

    kind = "flow shop"
    _keeps_job_order = True

    def __init__(
        self,
        times: ArrayLike,
        due: ArrayLike | None = None,
        release: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        setups: ArrayLike | None = None,
        anticipatory: bool = False,
        *,
        transfer: str = BUFFERED,
        name: str = "",
        job_names: Iterable[Any] | None = None,
        machine_names: Iterable[Any] | None = None,
        time_unit: str | None = None,
        start: Any = None,
    ) -> None:
        if not isinstance(transfer, str) or transfer not in TRANSFERS:
            raise unknown("transfer", transfer, TRANSFERS)
        rows, columns = frame_labels(times)
        job_names = rows if job_names is None else job_names
        machine_names = columns if machine_names is None else machine_names
        durations = {"times": numeric("times", times, {"job": None, "machine": None})}
        n, m = durations["times"].shape
        if setups is not None:
            durations["setups"] = numeric("setups", setups, {"machine": m, "previous": n, "next": n})
        machines = labels("machine_names", machine_names, m)
        super().__init__(n, durations, due, release, weights, name, job_names, machines, time_unit, start)
        self.times = self._in_units("times")
        self.setups = None if setups is None else self._in_units("setups")
        self.anticipatory = bool(anticipatory)
        self.transfer = str(transfer)
        self._require_exact()

    @cached_property
    def _data(self) -> FlowData:
        ticks = self._ticks
        return FlowData(
            ticks["times"],
            ticks["due"],
            ticks["release"],
            ticks["weights"],
            ticks.get("setups"),
            self.anticipatory,
            transfer=self.transfer,
        )

    @cached_property
    def _encoding(self) -> FlowEncoding:
        return FlowEncoding(self._data, self._scale)

    def schedule(self, order: ArrayLike) -> np.ndarray:
        """The earliest schedule of a job order: job, operation, machine, start and end of processing."""
        return self._encoding.schedule(permutation("order", order, len(self.job_names)))

    def _stages(self) -> tuple[str, ...]:
        return self.machine_names

    def _operations(self) -> tuple[np.ndarray, np.ndarray]:
        return np.divmod(np.arange(self.times.size), self.times.shape[1])

    @cached_property
    def _check(self) -> FlowCheck:
        return FlowCheck(self._ticks, self.anticipatory, self.transfer)

    def _first_routes(self, jobs: int) -> list[list[dict[str, Any]]]:
        return [
            [{name: time} for name, time in zip(self.machine_names, row, strict=True)]
            for row in self.times[:jobs].tolist()
        ]

    def _lower_bound(self) -> int:
        return lower_bound(self._data)

    def _has_blocking(self) -> bool:
        return self.transfer == BLOCKING

    def _full_name(self) -> str:
        return self.name if self.transfer == BUFFERED else f"{self.name} {self.transfer}".lstrip()

    def _features(self) -> dict[str, Any]:
        return {self.transfer: self.transfer != BUFFERED} | super()._features()

    def _numbers(self) -> Iterator[tuple[str, np.ndarray]]:
        yield from super()._numbers()
        if self.transfer != BUFFERED:
            yield "transfer", np.array([TRANSFERS.index(self.transfer)])

    def _arguments(self) -> dict[str, Any]:
        """Without the default transfer, so that releases that know no other can read the shop."""
        arguments = {"times": self.times, "setups": self.setups, "anticipatory": self.anticipatory}
        return arguments if self.transfer == BUFFERED else arguments | {"transfer": self.transfer}
