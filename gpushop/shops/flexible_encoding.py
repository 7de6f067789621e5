"""The solutions of a flexible job shop, and their schedules. `gpushop_kernels.model.flexible` has the rules."""

from dataclasses import replace

import numpy as np

from gpushop_kernels.array.flexible.precedence import mended, put_off
from gpushop_kernels.model.flexible import FlexibleData
from gpushop_kernels.model.network import Network
from gpushop_kernels.model.polling import polled

from ..errors import InputError
from .encoding import FORMER_DECODER, Encoding, Entry
from .flexible_decoder import GrowingSchedule
from .network import GrowingNetwork
from .orders import integers

_PARTS = "machines", "operations"


class FlexibleEncoding(Encoding):
    """A solution is a machine assignment and then an operation sequence. The code of its decoder may follow.

    The former decoder chose among the units of a tool that were free when a setup could begin, and not when it did.
    No search uses it, but the solutions that were saved with it keep their schedules.
    """

    def __init__(self, data: FlexibleData, ticks_per_unit: int) -> None:
        super().__init__(2 * data.operations, ticks_per_unit)
        self._data = data
        has_choice_of_units = (data.rules.tools[data.rules.needs.values] > 1).any()
        self.has_former_decoder = bool(has_choice_of_units and data.setups_may_start_late)

    def pack(self, rows: np.ndarray, decoders: np.ndarray) -> np.ndarray:
        return np.c_[rows, decoders.astype(rows.dtype)] if decoders.any() else rows

    def unpack(self, solutions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if solutions.shape[1] == self.length:
            return super().unpack(solutions)
        return solutions[:, :-1], solutions[:, -1].astype(np.int64)

    def _is_former(self, solution: np.ndarray) -> bool:
        return self.unpack(solution[None])[1].item() == FORMER_DECODER

    def _parts_of(self, solution: np.ndarray) -> tuple[list[int], list[int], list[int]]:
        """The machine and the time of each operation, and the sequence."""
        machines, jobs = self.chromosomes(solution).reshape(2, -1)
        return machines.tolist(), self._data.times[self._data.options_of(machines)].tolist(), jobs.tolist()

    def schedule(self, solution: np.ndarray) -> np.ndarray:
        machine_of, times, jobs = self._parts_of(solution)
        schedule = GrowingSchedule(self._data, chooses_units_early=self._is_former(solution))
        for job in polled(jobs):
            v = schedule.next_operation(job)
            schedule.append(job, machine_of[v], times[v])
        return self._table(*np.array(schedule.rows).T)

    def network(self, solution: np.ndarray) -> Network:
        data, rules, (machine_of, times, jobs) = self._data, self._data.rules, self._parts_of(solution)
        network = GrowingNetwork(data, data.machines, further=int(rules.tools.sum()))
        tools = np.c_[network.first_further + rules.tools.cumsum() - rules.tools, rules.tools]
        needs = rules.needs._replace(values=tools[rules.needs.values]).tolist()
        firsts, lags, parts = data.firsts.tolist(), rules.lags.tolist(), rules.parts.tolist()
        families, tables, last = rules.families.tolist(), rules.setup_tables.tolist(), rules.mounted.tolist()
        following = firsts[:-1]
        for job in jobs:
            v, k = following[job], machine_of[following[job]]
            if v == firsts[job]:
                arrivals = [(job, 0), *((part, lags[firsts[part + 1] - 1]) for part in parts[job])]
            else:
                arrivals = [(job, lags[v - 1])]
            setup = 0 if data.setups is None else data.setups.item(tables[k], last[k], families[v])
            network.add_operation(job, k, setup, times[v], v, arrivals, needs[v])
            following[job], last[k] = v + 1, families[v]
        return replace(network.finished(rules.breaks), chooses_units_early=self._is_former(solution))

    def check(self, name: str, chromosomes: np.ndarray) -> None:
        data, job_of = self._data, self._data.job_of
        machines, jobs = np.hsplit(np.atleast_2d(chromosomes), 2)
        unable = data.options_of(machines) < 0
        for row in np.flatnonzero(unable.any(axis=1) | (np.sort(jobs, axis=1) != job_of).any(axis=1))[:1]:
            place, v = name if chromosomes.ndim == 1 else f"Row {row} of {name}", unable[row].argmax()
            if not unable[row, v]:
                raise InputError(
                    f"{place} must mention each job once for each of its operations, after the machines."
                )
            is_pinned = v in data.rules.pins.values
            cause = (
                f"but it is pinned to machine {data.options.row(v)[0]}" if is_pinned else "which cannot do it"
            )
            operation = f"operation {v - data.firsts[job_of[v]]} of job {job_of[v]}"
            raise InputError(f"{place} gives {operation} machine {machines[row, v]}, {cause}.")

    def sequenced(self, name: str, chromosomes: np.ndarray) -> np.ndarray:
        if not self._data.rules.restrict_sequences:
            return chromosomes
        result, stuck = put_off(self._data, np.atleast_2d(chromosomes))
        for row in stuck[:1]:
            place = name if chromosomes.ndim == 1 else f"Row {row} of {name}"
            raise InputError(f"{place} puts an operation on a machine whose pinned operations wait for it.")
        return result.reshape(chromosomes.shape)

    def from_job_order(self, order: np.ndarray) -> np.ndarray:
        """Job after job as far as the rules allow, each operation on the machine that ends it first."""
        data, safe = self._data, self._data.rules.safe_machines
        first_options = data.options.values[data.options.starts[:-1]]
        sequence = np.repeat(order, np.diff(data.firsts)[order])
        solution = mended(data, np.r_[np.where(safe < 0, first_options, safe), sequence][None])[0]
        schedule, pins_left = GrowingSchedule(data), data.rules.pins.lengths.tolist()
        options, times = data.options.tolist(), data.options._replace(values=data.times).tolist()
        for job in solution[data.operations :].tolist():
            v = schedule.next_operation(job)
            open_ = [
                (k, time)
                for k, time in zip(options[v], times[v], strict=True)
                if not pins_left[k] or k == solution[v]
            ]
            machine, time = min(open_, key=lambda option: schedule.timing(job, *option)[2])
            schedule.append(job, machine, time)
            solution[v], pins_left[machine] = machine, max(pins_left[machine] - 1, 0)
        return solution.astype(np.uint16)

    def to_entry(self, solution: np.ndarray) -> Entry:
        return dict(zip(_PARTS, self.chromosomes(solution).reshape(2, -1).tolist(), strict=True))

    def from_entry(self, name: str, entry: Entry) -> np.ndarray:
        parts = [integers(f"{name}: {key}", entry.get(key), (self._data.operations,)) for key in _PARTS]
        solution = np.concatenate([part.astype(np.int64) for part in parts])
        self.check(name, solution)
        return self.sequenced(name, solution)

    def renumbered(self, name: str, entry: Entry, jobs: np.ndarray) -> Entry:
        if (jobs != np.arange(len(jobs))).any():
            raise InputError(f"{name} lists the jobs in another order than this shop.")
        return entry
