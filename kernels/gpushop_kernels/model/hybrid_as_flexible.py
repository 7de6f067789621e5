"""A hybrid flow shop as the flexible job shop that has the same schedules."""

from dataclasses import replace

import numpy as np

from .families import merge_families
from .flexible import FlexibleData, Rules
from .hybrid import HybridData
from .polling import poll
from .ragged import Ragged


class HybridAsFlexible:
    """A stage keeps no more machines than there are jobs.

    A job that skips every stage gets an operation of no length, in a stage after the last with a machine for each.
    """

    def __init__(self, hybrid: HybridData) -> None:
        self.hybrid, idle = hybrid, ~hybrid.times.any(axis=1)
        self._counts = np.r_[np.minimum(hybrid.counts, hybrid.jobs), idle.sum()]
        self._first_machines = np.r_[0, self._counts.cumsum()]
        self._jobs, self._stages = np.nonzero(np.c_[hybrid.times, idle])
        self._is_real = self._stages < hybrid.machines
        self._lengths = np.where(self._is_real, self._counts[self._stages], 1)  # of each operation's options
        self._lowest = self._first_machines[self._stages] + np.where(
            self._is_real, 0, idle.cumsum()[self._jobs] - 1
        )

    @property
    def size(self) -> tuple[int, int]:
        """Its options and its machines."""
        return int(self._lengths.sum()), int(self._first_machines[-1])

    def data(self) -> FlexibleData:
        hybrid, (options, machines) = self.hybrid, self.size
        starts = np.r_[0, self._lengths.cumsum()]
        owners = np.repeat(np.arange(len(self._jobs)), self._lengths)
        times = np.c_[hybrid.times, np.zeros(hybrid.jobs, np.int64)][self._jobs, self._stages]
        poll()
        setups, rules = None, Rules.none(hybrid.jobs, len(times), machines)
        if hybrid.setups is not None:
            first_setups = hybrid.setups.diagonal(axis1=1, axis2=2)
            setups, families = merge_families(hybrid.setups, first_setups, np.ones(hybrid.jobs, bool))
            if self._counts[-1]:
                setups = np.concatenate([setups, np.zeros_like(setups[:1])])
            tables = np.repeat(np.arange(len(self._counts)), self._counts)
            rules = replace(
                rules,
                families=families[self._jobs],
                setup_tables=tables,
                mounted=np.full(machines, setups.shape[2]),
            )
        poll()
        return FlexibleData(
            times[owners],
            hybrid.due,
            hybrid.release,
            hybrid.weights,
            setups,
            hybrid.anticipatory,
            firsts=np.searchsorted(self._jobs, np.arange(hybrid.jobs + 1)),
            options=Ragged(starts, self._lowest[owners] + np.arange(options) - starts[owners]),
            rules=rules,
        )

    def to_rows(self, solutions: np.ndarray) -> np.ndarray:
        """For the decoder ASSIGNED: each stage's job order, then [stage, job] the machine within the stage."""
        count, operations = len(solutions), len(self._jobs)
        shape = self.hybrid.machines + 1, self.hybrid.jobs
        places, machines = np.full((count, *shape), -1), np.zeros((count, *shape), np.int64)
        places[:, self._stages, self._jobs] = solutions[:, operations:].argsort(axis=1, kind="stable")
        machines[:, self._stages, self._jobs] = solutions[:, :operations] - self._lowest
        poll()
        orders = places[:, :-1].argsort(axis=2, kind="stable")
        return np.c_[orders.reshape(count, -1), machines[:, :-1].reshape(count, -1)].astype(np.uint16)

    def from_schedule(self, schedule: np.ndarray) -> np.ndarray:
        """The solution with the machines and sequences of a hybrid schedule."""
        listed = schedule[np.lexsort((schedule["operation"], schedule["job"]))]
        machines, starts = self._lowest.copy(), np.zeros(len(self._jobs))
        machines[self._is_real] += (
            listed["machine"] - np.r_[0, self.hybrid.counts.cumsum()][listed["operation"]]
        )
        starts[self._is_real] = listed["start"]
        return np.r_[machines, self._jobs[starts.argsort(kind="stable")]].astype(np.uint16)
