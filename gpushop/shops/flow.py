"""The permutation flow shop."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gpushop_kernels.model.flow import FlowData

from .checks import StageCheck
from .encoding import JobOrderEncoding
from .orders import permutation
from .shop import Shop, frame_labels, labels
from .ticks import LIMIT, numeric


class FlowEncoding(JobOrderEncoding):
    """A solution is the order in which all machines take the jobs."""

    def __init__(self, data: FlowData, ticks_per_unit: int) -> None:
        super().__init__(data, ticks_per_unit)
        self._data = data

    def schedule(self, solution: np.ndarray) -> np.ndarray:
        data, jobs = self._data, solution.astype(np.intp)
        times, ends = data.times[jobs], np.empty(data.times.shape, np.int64)
        previous, arrival = np.r_[jobs[0], jobs[:-1]], data.release[jobs]
        for k in range(data.machines):
            setups = 0 if data.setups is None else data.setups[k, previous, jobs]
            busy = (setups + times[:, k]).cumsum()
            unhindered = arrival + times[:, k] + (0 if data.anticipatory else setups)
            arrival = ends[:, k] = busy + np.maximum.accumulate(np.maximum(unhindered - busy, 0))
        machines = np.tile(np.arange(data.machines), data.jobs)
        return self._table(
            jobs.repeat(data.machines), machines, machines, (ends - times).ravel(), ends.ravel()
        )


class FlowShop(Shop):
    """Every job visits every machine in turn, and all machines take the jobs in one order.

    `times` is [job, machine]. `due`, `release` and `weights` have a value for each job. `setups` is
    [machine, previous job, next job], with the setup of a first job on the diagonal. An
    `anticipatory` setup may run before its job arrives at the machine. With `time_unit` (seconds,
    minutes, hours or days) and `start`, exports and reports show calendar times too.

    >>> shop = FlowShop([[3, 2], [1, 4]], due=[6, 5])
    >>> shop.schedule([1, 0])[["job", "machine", "start", "end"]].tolist()
    [(1, 0, 0, 1), (1, 1, 1, 5), (0, 0, 1, 4), (0, 1, 5, 7)]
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
        name: str = "",
        job_names: Iterable[Any] | None = None,
        machine_names: Iterable[Any] | None = None,
        time_unit: str | None = None,
        start: Any = None,
    ) -> None:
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
    def _check(self) -> StageCheck:
        return StageCheck(self._ticks, self.anticipatory, np.ones(len(self.machine_names), np.int64))

    def _lower_bound(self) -> int:
        """The longest job, or a machine's load between the head of one job and the tail of another."""
        times, release = self._ticks["times"], self._ticks["release"]
        heads = release[:, None] + times.cumsum(axis=1) - times
        tails = times.sum(axis=1, keepdims=True) - times.cumsum(axis=1)
        bound, n = int((heads + times + tails).max()), len(times)
        for k in range(times.shape[1] if n > 1 else 0):
            load, first = times[:, k].sum(), heads[:, k]
            if self.setups is not None:  # each job but the first follows at least its shortest setup
                shortest = (self._ticks["setups"][k] + LIMIT * np.eye(n, dtype=np.int64)).min(axis=0)
                load, first = load + shortest.sum(), first - shortest
            pairs = [(a, b) for a in np.argsort(first)[:2] for b in np.argsort(tails[:, k])[:2] if a != b]
            bound = max(bound, int(load + min(first[a] + tails[b, k] for a, b in pairs)))
        return bound

    def _arguments(self) -> dict[str, Any]:
        return {"times": self.times, "setups": self.setups, "anticipatory": self.anticipatory}
