"""The solutions of a flexible job shop, and their schedules. `gpushop_kernels.model.flexible` has the rules."""

import numpy as np

from gpushop_kernels.model.flexible import FlexibleData

from ..errors import InputError
from .encoding import Encoding, Entry
from .orders import integers

_PARTS = "machines", "operations"


class FlexibleEncoding(Encoding):
    """A solution is a machine assignment and then an operation sequence."""

    def __init__(self, data: FlexibleData, ticks_per_unit: int) -> None:
        super().__init__(2 * data.operations, ticks_per_unit)
        self._data = data

    def schedule(self, solution: np.ndarray) -> np.ndarray:
        data, (machines, jobs) = self._data, solution.reshape(2, -1).tolist()
        job_free, free, steps, rows = data.release.tolist(), [0] * data.machines, [0] * data.jobs, []
        for job in jobs:
            operation = data.firsts[job] + steps[job]
            machine = machines[operation]
            start = max(job_free[job], free[machine])
            job_free[job] = free[machine] = start + data.times[operation, machine].item()
            rows.append((job, steps[job], machine, start, free[machine]))
            steps[job] += 1
        return self._table(*np.array(rows).T)

    def check(self, name: str, chromosomes: np.ndarray) -> None:
        data, job_of = self._data, self._data.tables.job_of
        machines, jobs = np.hsplit(np.atleast_2d(chromosomes), 2)
        times = data.times[np.arange(data.operations), machines.clip(0, data.machines - 1)]
        unable = (machines < 0) | (machines >= data.machines) | (times < 0)
        for row in np.flatnonzero(unable.any(axis=1) | (np.sort(jobs, axis=1) != job_of).any(axis=1))[:1]:
            place, v = name if chromosomes.ndim == 1 else f"Row {row} of {name}", unable[row].argmax()
            if unable[row, v]:
                raise InputError(
                    f"{place} gives operation {v - data.firsts[job_of[v]]} of job {job_of[v]} "
                    f"machine {machines[row, v]}, which cannot do it."
                )
            raise InputError(
                f"{place} must mention each job once for each of its operations, after the machines."
            )

    def to_entry(self, solution: np.ndarray) -> Entry:
        return dict(zip(_PARTS, solution.reshape(2, -1).tolist(), strict=True))

    def from_entry(self, name: str, entry: Entry) -> np.ndarray:
        parts = [integers(f"{name}: {key}", entry.get(key), (self._data.operations,)) for key in _PARTS]
        solution = np.concatenate([part.astype(np.int64) for part in parts])
        self.check(name, solution)
        return solution

    def renumbered(self, name: str, entry: Entry, jobs: np.ndarray) -> Entry:
        if (jobs != np.arange(len(jobs))).any():
            raise InputError(f"{name} lists the jobs in another order than this shop.")
        return entry
