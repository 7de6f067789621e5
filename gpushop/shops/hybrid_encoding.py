"""The solutions of a hybrid flow shop, and their schedules. `gpushop_kernels.model.hybrid` has the rules."""

import heapq
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gpushop_kernels.model.hybrid import REVERSED, STAGES, HybridData

from ..errors import InputError
from .encoding import RULES, Entry, JobOrderEncoding
from .orders import explain, integers

DECODERS = (*RULES, "reversed", "stages")  # in the order of their codes


class HybridEncoding(JobOrderEncoding):
    """A solution is a job order, or one for each stage, and last the code of its decoder."""

    def __init__(self, data: HybridData, ticks_per_unit: int) -> None:
        super().__init__(data, ticks_per_unit)
        self._data = data

    def schedule(self, solution: np.ndarray) -> np.ndarray:
        return self._table(*_decode(replace(self._data, decoder=int(solution[-1])), solution[:-1]))

    def to_entry(self, solution: np.ndarray) -> Entry:
        first, *later = solution[:-1].reshape(-1, self.length).tolist()
        entry = {"sequence": first, "decoder": DECODERS[solution[-1]]}
        return entry | {"later_stages": later} if solution[-1] == STAGES else entry

    def from_entry(self, name: str, entry: Entry) -> np.ndarray:
        decoder, (n, stages) = entry.get("decoder", "fifo"), self._data.times.shape
        if decoder not in DECODERS or (decoder == "reversed" and not self._data.is_reversible):
            raise InputError(f"{name}.decoder is {decoder!r}, which does not fit this shop.")
        row = np.zeros(n * stages + 1, np.int64)
        row[:n], row[-1] = super().from_entry(name, entry), DECODERS.index(decoder)
        if decoder == "stages" and stages > 1:
            later = integers(f"{name}.later_stages", entry.get("later_stages"), (stages - 1, n))
            explain(f"{name}.later_stages", later, n)
            row[n:-1] = later.ravel()
        return row

    def pack(self, rows: np.ndarray, decoders: np.ndarray) -> np.ndarray:
        padded = np.pad(rows, ((0, 0), (0, self._data.times.size - rows.shape[1])))
        return np.c_[padded, decoders.astype(np.uint16)]

    def unpack(self, solutions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return solutions[:, :-1], solutions[:, -1].astype(np.int64)


def _dispatched(jobs: list[int], arrivals: list[int], ranks: list[int], free: list[int]) -> Iterator[int]:
    """Whenever a machine is free, the waiting job of the least rank. The caller updates `free`."""
    coming, now = sorted(((arrivals[job], at, job) for at, job in enumerate(jobs)), reverse=True), 0
    waiting: list[tuple[int, int, int]] = []
    while coming or waiting:
        now = max(now, min(free), 0 if waiting else coming[-1][0])
        while coming and coming[-1][0] <= now:
            _, at, job = coming.pop()
            heapq.heappush(waiting, (ranks[job], at, job))
        yield heapq.heappop(waiting)[2]


def _decode(data: HybridData, orders: np.ndarray) -> tuple[np.ndarray, ...]:
    """Jobs, stages, machines, starts and ends, in ticks."""
    step, orders = -1 if data.decoder == REVERSED else 1, orders.reshape(-1, data.jobs)
    arrivals, rows, own_orders = data.release.tolist(), [], data.decoder == STAGES
    for turn, stage in enumerate(range(data.machines)[::step]):
        times, offset = data.times[:, stage].tolist(), int(data.counts[:stage].sum())
        jobs = [job for job in orders[stage * own_orders, ::step].tolist() if times[job]]
        free = [0] * min(data.counts[stage], data.jobs)
        last: list[int | None] = [None] * len(free)
        queue: Iterator[int] = iter(jobs)
        if turn and len(data.ranks):
            queue = _dispatched(jobs, arrivals, data.ranks[stage].tolist(), free)
        elif turn and not own_orders:
            queue = iter(sorted(jobs, key=arrivals.__getitem__))
        for job in queue:
            options = []
            for k, (since, before) in enumerate(zip(free, last, strict=True)):
                setup = (
                    0
                    if data.setups is None
                    else data.setups.item(stage, job if before is None else before, job)
                )
                options.append(
                    (
                        max(since + setup, arrivals[job] + setup * (not data.anticipatory)),
                        since * own_orders,
                        k,
                    )
                )
            start, _, k = min(options)
            free[k] = arrivals[job] = start + times[job]
            last[k] = job
            rows.append((job, stage, offset + k, start, free[k]))
    job_of, stage_of, machines, starts, ends = np.array(rows).T
    if data.decoder == REVERSED:
        starts, ends = _left_shifted(job_of, machines, ends.max() - ends, ends - starts)
    return job_of, stage_of, machines, starts, ends


def _left_shifted(
    jobs: np.ndarray, machines: np.ndarray, starts: np.ndarray, spans: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Starts and ends with every operation as early as its job and its machine's order allow."""
    job_free, machine_free = np.zeros(jobs.max() + 1, np.int64), np.zeros(machines.max() + 1, np.int64)
    for row in np.argsort(starts):
        starts[row] = max(job_free[jobs[row]], machine_free[machines[row]])
        job_free[jobs[row]] = machine_free[machines[row]] = starts[row] + spans[row]
    return starts, starts + spans
