"""The solutions of a hybrid flow shop, and their schedules. `gpushop_kernels.model.hybrid` has the rules."""

import heapq
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from gpushop_kernels.model.hybrid import ASSIGNED, REVERSED, STAGES, HybridData
from gpushop_kernels.model.network import Network
from gpushop_kernels.model.polling import polled

from ..errors import InputError
from .encoding import RULES, Entry, JobOrderEncoding
from .network import GrowingNetwork
from .orders import explain, integers

DECODERS = (*RULES, "reversed", "stages", "assigned")  # in the order of their codes
SCANNED_MACHINES = 16  # of a stage, up to which a loop over them is quicker than NumPy


class HybridEncoding(JobOrderEncoding):
    """A solution is a job order, or one for each stage; then, if they are assigned, the machine within each stage
    of each job; and last the code of its decoder.
    """

    def __init__(self, data: HybridData, ticks_per_unit: int) -> None:
        super().__init__(data, ticks_per_unit)
        self._data, self.solution_length = data, 2 * data.times.size + 1

    def schedule(self, solution: np.ndarray) -> np.ndarray:
        return self._table(*_decode(replace(self._data, decoder=int(solution[-1])), solution[:-1]))

    def quick_schedule(self, chromosome: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each stage deals the jobs to its machines in turn, as they arrive. The first takes them in this order."""
        data, arrivals, columns = self._data, self._data.release.copy(), []
        orders, machines = np.zeros((2, data.machines, data.jobs), np.uint16)
        order, offsets = chromosome, data.counts.cumsum() - data.counts
        for stage, count in enumerate(np.minimum(data.counts, data.jobs).tolist()):
            orders[stage] = order
            jobs = order[data.times[order, stage] > 0]
            machines[stage, jobs] = own = np.arange(len(jobs)) % count
            arrivals[jobs] = ends = _ends_in_turn(data, stage, jobs, arrivals[jobs], count)
            starts = ends - data.times[jobs, stage]
            columns.append((jobs, np.full(len(jobs), stage), offsets[stage] + own, starts, ends))
            order = order[arrivals[order].argsort(kind="stable")]
        solution = np.r_[orders.ravel(), machines.ravel(), ASSIGNED].astype(np.uint16)
        return solution, self._table(*map(np.concatenate, zip(*columns, strict=True)))

    def network(self, solution: np.ndarray) -> Network:
        data, last = self._data, dict[int, int]()
        jobs, stages, machines, starts, _ = _decode(replace(data, decoder=int(solution[-1])), solution[:-1])
        network = GrowingNetwork(data, int(machines.max()) + 1)
        for job, stage, machine in np.c_[jobs, stages, machines][starts.argsort()].tolist():
            setup = 0 if data.setups is None else data.setups.item(stage, last.get(machine, job), job)
            time, last[machine] = data.times.item(job, stage), job
            network.add_operation(job, machine, setup, time, job * data.machines + stage, [(job, 0)])
        return network.finished()

    def to_entry(self, solution: np.ndarray) -> Entry:
        orders, machines = solution[:-1].reshape(2, -1, self.length)
        entry = {"sequence": orders[0].tolist(), "decoder": DECODERS[solution[-1]]}
        if solution[-1] in (STAGES, ASSIGNED):
            entry["later_stages"] = orders[1:].tolist()
        if solution[-1] == ASSIGNED:
            entry["machines"] = machines.tolist()
        return entry

    def from_entry(self, name: str, entry: Entry) -> np.ndarray:
        decoder, (n, stages) = entry.get("decoder", "fifo"), self._data.times.shape
        if decoder not in DECODERS or (decoder == "reversed" and not self._data.is_reversible):
            raise InputError(f"{name}.decoder is {decoder!r}, which does not fit this shop.")
        orders, machines = np.zeros((2, stages, n), np.int64)
        orders[0] = super().from_entry(name, entry)
        if decoder in ("stages", "assigned") and stages > 1:
            orders[1:] = later = integers(f"{name}.later_stages", entry.get("later_stages"), (stages - 1, n))
            explain(f"{name}.later_stages", later, n)
        if decoder == "assigned":
            machines[:] = integers(f"{name}.machines", entry.get("machines"), (stages, n))
            counts = np.minimum(self._data.counts, n)
            for stage, job in np.argwhere((machines < 0) | (machines >= counts[:, None]))[:1]:
                raise InputError(
                    f"{name}.machines[{stage}][{job}] is {machines[stage, job]}, "
                    f"but that stage's are 0 to {counts[stage] - 1}."
                )
        return np.r_[orders.ravel(), machines.ravel(), DECODERS.index(decoder)]

    def renumbered(self, name: str, entry: Entry, jobs: np.ndarray) -> Entry:
        """If a stage has lost a machine that the entry names, the decoder chooses all machines anew."""
        entry = super().renumbered(name, entry, jobs)
        if "machines" not in entry:
            return entry
        machines = np.array(entry["machines"])[:, np.argsort(jobs)]
        if len(machines) == self._data.machines and (machines.max(axis=1) >= self._data.counts).any():
            return entry | {"decoder": "stages"}
        return entry | {"machines": machines}

    def pack(self, rows: np.ndarray, decoders: np.ndarray) -> np.ndarray:
        padded = np.pad(rows, ((0, 0), (0, 2 * self._data.times.size - rows.shape[1])))
        return np.c_[padded, decoders.astype(np.uint16)]

    def unpack(self, solutions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return solutions[:, :-1], solutions[:, -1].astype(np.int64)


def _ends_in_turn(
    data: HybridData, stage: int, jobs: np.ndarray, arrivals: np.ndarray, count: int
) -> np.ndarray:
    """Of jobs that go to so many machines in turn."""
    setups = np.zeros(len(jobs), np.int64)
    if data.setups is not None:
        setups = data.setups[stage, np.r_[jobs[:count], jobs[:-count]], jobs]
    spans, ready = setups + data.times[jobs, stage], arrivals - setups * data.anticipatory
    spans, ready = (np.pad(part, (0, -len(jobs) % count)).reshape(-1, count) for part in (spans, ready))
    busy = spans.cumsum(axis=0)
    idle = np.maximum.accumulate(np.maximum(ready + spans - busy, 0))
    return (busy + idle).ravel()[: len(jobs)]


def _dispatched(jobs: list[int], arrivals: list[int], ranks: list[int], free: Sequence[int]) -> Iterator[int]:
    """Whenever a machine is free, the waiting job of the least rank. The caller updates `free`."""
    coming, now = sorted(((arrivals[job], at, job) for at, job in enumerate(jobs)), reverse=True), 0
    waiting: list[tuple[int, int, int]] = []
    while coming or waiting:
        now = max(now, min(free), 0 if waiting else coming[-1][0])
        while coming and coming[-1][0] <= now:
            _, at, job = coming.pop()
            heapq.heappush(waiting, (ranks[job], at, job))
        yield heapq.heappop(waiting)[2]


def _first_to_finish(
    data: HybridData, stage: int, job: int, arrival: int, free: np.ndarray, last: np.ndarray
) -> int:
    """Among many machines. `last` is each one's last job, or -1."""
    if data.setups is None:
        starts = np.maximum(free, arrival)
    else:
        setups = data.setups[stage, np.where(last < 0, job, last), job]
        starts = np.maximum(free + setups, arrival + setups * (not data.anticipatory))
    if data.decoder != STAGES:
        return int(starts.argmin())
    equals = np.flatnonzero(starts == starts.min())
    return int(equals[free[equals].argmin()])


def _decode(data: HybridData, orders: np.ndarray) -> tuple[np.ndarray, ...]:
    """Jobs, stages, machines, starts and ends, in ticks."""
    step, orders = -1 if data.decoder == REVERSED else 1, orders.reshape(-1, data.jobs)
    arrivals, rows, own_orders = data.release.tolist(), array("q"), data.decoder in (STAGES, ASSIGNED)
    offsets = (data.counts.cumsum() - data.counts).tolist()
    for turn, stage in polled(enumerate(range(data.machines)[::step])):
        times, offset = data.times[:, stage].tolist(), offsets[stage]
        jobs = [job for job in orders[stage * own_orders, ::step].tolist() if times[job]]
        count = min(data.counts.item(stage), data.jobs)
        free, last = array("q", [0] * count), array("q", [-1] * count)
        in_place = np.asarray(free), np.asarray(last)
        queue: Iterator[int] = iter(jobs)
        if turn and len(data.ranks):
            queue = _dispatched(jobs, arrivals, data.ranks[stage].tolist(), free)
        elif turn and not own_orders:
            queue = iter(sorted(jobs, key=arrivals.__getitem__))
        candidates: Sequence[int] = range(count)
        for job in polled(queue):
            if data.decoder == ASSIGNED:
                candidates = [orders.item(data.machines + stage, job)]
            elif count > SCANNED_MACHINES:
                candidates = [_first_to_finish(data, stage, job, arrivals[job], *in_place)]
            options = []
            for k in candidates:
                setup = (
                    0
                    if data.setups is None
                    else data.setups.item(stage, job if last[k] < 0 else last[k], job)
                )
                start = max(free[k] + setup, arrivals[job] + setup * (not data.anticipatory))
                options.append((start, free[k] * own_orders, k))
            start, _, k = min(options)
            free[k] = arrivals[job] = start + times[job]
            last[k] = job
            rows.extend((job, stage, offset + k, start, free[k]))
    job_of, stage_of, machines, starts, ends = np.asarray(rows).reshape(-1, 5).T
    if data.decoder == REVERSED:
        starts, ends = _left_shifted(job_of, machines, ends.max() - ends, ends - starts)
    return job_of, stage_of, machines, starts, ends


def _left_shifted(
    jobs: np.ndarray, machines: np.ndarray, starts: np.ndarray, spans: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Starts and ends with every operation as early as its job and its machine's order allow."""
    job_free, machine_free = np.zeros(jobs.max() + 1, np.int64), np.zeros(machines.max() + 1, np.int64)
    for row in polled(np.argsort(starts)):
        starts[row] = max(job_free[jobs[row]], machine_free[machines[row]])
        job_free[jobs[row]] = machine_free[machines[row]] = starts[row] + spans[row]
    return starts, starts + spans
