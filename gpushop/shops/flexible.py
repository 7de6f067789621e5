"""The flexible job shop, and the classic job shop as its special case."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gpushop_kernels.model.flexible import FlexibleData

from ..errors import InputError
from .flexible_encoding import FlexibleEncoding
from .shop import MAX_JOBS, MAX_MACHINES, Shop, labels
from .ticks import frozen

MAX_TABLE = 50_000_000  # operations times machines
MAX_HORIZON = 2**44  # tabu scores are weighted sums in 64 bits


def _is_list(value: Any) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, str) and len(value) > 0


def _options(jobs: Any) -> tuple[list[int], list[tuple[int, int, Any]]]:
    """The number of operations of each job, and every operation, machine and time."""
    if not _is_list(jobs):
        raise InputError("jobs must be a list with a list of operations for each job.")
    options, count = [], 0
    for job, route in enumerate(jobs):
        if not _is_list(route):
            raise InputError(f"jobs[{job}] must be a list of at least one operation.")
        for step, choices in enumerate(route):
            place = f"jobs[{job}][{step}]"
            if not isinstance(choices, Mapping) or not choices:
                raise InputError(f"{place} must map at least one machine to a time, as in {{0: 5, 2: 7}}.")
            for machine, time in choices.items():
                if not (str(machine).isdecimal() and len(str(machine)) < 9 and int(machine) < MAX_MACHINES):
                    raise InputError(
                        f"{place} has the machine {machine!r}: machines are 0 to {MAX_MACHINES - 1:,}."
                    )
                if not isinstance(time, Real) or not 0 <= float(time) < np.inf:
                    raise InputError(
                        f"{place}[{machine}] is {time!r}: a time must be a finite number from 0 up."
                    )
                options.append((count, int(machine), time))
            count += 1
    return [len(route) for route in jobs], options


class FlexibleJobShop(Shop):
    """Each job has its own chain of operations, and each operation a choice of machines.

    jobs[job][operation] maps machines to times. The other arguments are those of `FlowShop`.
    `times` reads back as [operation, machine], job after job, with -1 where a machine cannot do it.

    >>> shop = FlexibleJobShop([[{0: 3, 1: 4}, {1: 2}], [{0: 1}]])
    >>> shop.schedule(machines=[0, 1, 0], operations=[1, 0, 0]).tolist()
    [(1, 0, 0, 0, 1), (0, 0, 0, 1, 4), (0, 1, 1, 4, 6)]
    """

    kind = "flexible job shop"

    def __init__(
        self,
        jobs: Sequence[Sequence[Mapping[Any, Any]]],
        due: ArrayLike | None = None,
        release: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        *,
        name: str = "",
        job_names: Iterable[Any] | None = None,
        machine_names: Iterable[Any] | None = None,
        time_unit: str | None = None,
        start: Any = None,
    ) -> None:
        lengths, options = _options(jobs)
        operations, machines, times = map(np.array, zip(*options, strict=True))
        given = None if machine_names is None else list(machine_names)
        names = labels("machine_names", given, max(machines.max() + 1, len(given or ())))
        if sum(lengths) > MAX_JOBS or sum(lengths) * len(names) > MAX_TABLE:
            raise InputError(
                f"The shop has {sum(lengths):,} operations and {len(names):,} machines. The limits are "
                f"{MAX_JOBS:,} operations, and {MAX_TABLE:,} for their product."
            )
        table = np.zeros((sum(lengths), len(names)), times.dtype if times.dtype.kind in "if" else np.float64)
        able = np.zeros(table.shape, bool)
        table[operations, machines], able[operations, machines] = times, True
        super().__init__(
            len(lengths), {"times": table}, due, release, weights, name, job_names, names, time_unit, start
        )
        self.times = frozen(np.where(able, self._in_units("times"), -1))
        self._ticks["times"] = frozen(np.where(able, self._ticks["times"], -1))
        self._firsts = np.cumsum([0, *lengths])
        self._require_exact(MAX_HORIZON)

    @property
    def jobs(self) -> list[list[dict[int, Any]]]:
        """A copy of the constructor's argument."""
        rows = [{k: row[k].item() for k in np.flatnonzero(row >= 0).tolist()} for row in self.times]
        return [rows[first:stop] for first, stop in zip(self._firsts, self._firsts[1:], strict=False)]

    @cached_property
    def _data(self) -> FlexibleData:
        ticks = self._ticks
        return FlexibleData(
            ticks["times"], ticks["due"], ticks["release"], ticks["weights"], firsts=self._firsts
        )

    @cached_property
    def _encoding(self) -> FlexibleEncoding:
        return FlexibleEncoding(self._data, self._scale)

    def _sizes(self) -> list[str]:
        return [*super()._sizes(), f"{len(self.times)} operations"]

    def _default_objectives(self) -> tuple[str, ...]:
        return "makespan", "max_workload", "total_workload"

    def schedule(self, machines: ArrayLike, operations: ArrayLike) -> np.ndarray:
        """The earliest schedule that keeps the order of `operations` on every machine.

        `machines` has the machine of each operation, job after job. `operations` lists jobs, and the
        i-th mention of a job stands for its i-th operation.
        """
        entry = {"machines": machines, "operations": operations}
        return self._encoding.schedule(self._encoding.from_entry("The solution", entry))

    def _operations(self) -> tuple[np.ndarray, np.ndarray]:
        jobs = np.repeat(np.arange(len(self.job_names)), np.diff(self._firsts))
        return jobs, np.arange(len(jobs)) - self._firsts[jobs]

    def _durations(self, job: np.ndarray, operation: np.ndarray, machine: np.ndarray) -> np.ndarray:
        return self._ticks["times"][self._firsts[job] + operation, machine]

    def _lower_bound(self) -> int:
        """The longest job, or the work that only a set of machines can do, between its least head and tail."""
        times, (jobs, _) = self._ticks["times"], self._operations()
        able, shortest = times >= 0, self._data.shortest
        done = np.r_[0, shortest.cumsum()]
        heads = self._ticks["release"][jobs] + done[:-1] - done[self._firsts[jobs]]
        tails = done[self._firsts[jobs + 1]] - done[1:]
        bound, sets = int((heads + shortest + tails).max()), np.unique(able, axis=0)
        for machines in able.any(axis=0), *sets[np.argsort(sets.sum(axis=1))][: 1 + 10**7 // able.size]:
            if (own := ~able[:, ~machines].any(axis=1)).any():
                bound = max(
                    bound, int(heads[own].min() - (-shortest[own].sum() // machines.sum()) + tails[own].min())
                )
        return bound

    def _arguments(self) -> dict[str, Any]:
        return {"jobs": self.jobs}
