"""The decoder (see `model.flexible`) on a batch of solutions, an operation at a time."""

from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.flexible import NEVER, FlexibleData
from ...model.polling import polled
from ...model.ragged import Ragged


def places_of_operations(xp: Any, sequences: Array) -> Array:
    """[solution, operation]: the position of its mention."""
    if xp is np:  # it sorts 16 bits in linear time
        return sequences.astype(np.uint16).argsort(axis=1, kind="stable")
    return (sequences.astype(xp.int64) * sequences.shape[1] + xp.arange(sequences.shape[1])).argsort(axis=1)


def operations_in_order(xp: Any, sequences: Array) -> Array:
    """[solution, position]: the operation that each mention of a job stands for."""
    operations = xp.empty(sequences.shape, xp.int64)
    operations[xp.arange(len(sequences))[:, None], places_of_operations(xp, sequences)] = xp.arange(
        sequences.shape[1]
    )
    return operations


class _Calendars:
    """Converts between the clock and each machine's working time. Machines lie a stride apart on one axis."""

    def __init__(self, xp: Any, data: FlexibleData) -> None:
        self._xp, self._stride, breaks = xp, data.horizon + 3, data.rules.breaks
        # Each machine opens with an empty break, so that every search ends within its own.
        machines = np.r_[np.arange(data.machines), breaks.owners]
        spans = np.r_[np.full((data.machines, 2), -1), breaks.values][np.argsort(machines, kind="stable")]
        machines, off = np.sort(machines), np.diff(spans)[:, 0].cumsum()
        off -= off[breaks.starts[:-1] + np.arange(data.machines)][machines]  # up to the end of each break
        offsets = machines * self._stride
        self._starts, self._ends, self._off = map(xp.asarray, (offsets + spans[:, 0], spans[:, 1], off))
        self._worked = xp.asarray(offsets + spans[:, 1] - off)

    def worked(self, machines: Array, clock: Array) -> Array:
        at = self._xp.searchsorted(self._starts, machines * self._stride + clock, side="right") - 1
        return self._xp.maximum(clock, self._ends[at]) - self._off[at]

    def clock(self, machines: Array, worked: Array, resumed: Array) -> Array:
        """At a break, its end where `resumed`, and else its start."""
        at = self._xp.searchsorted(self._worked, machines * self._stride + worked + resumed, side="left") - 1
        return worked + self._off[at]


class Schedules(NamedTuple):
    ends: Array  # [solution, operation]
    loads: Array  # [solution, machine]
    setup_time: Array  # [solution]


class Decoder:
    def __init__(self, xp: Any, data: FlexibleData) -> None:
        self.xp, self.data = xp, data
        self.shop = data.tables.converted(xp.asarray)
        rules = data.rules
        self._keys = xp.asarray(data.option_keys)
        self._rules = [
            xp.asarray(part) for part in (rules.families, rules.lags, rules.setup_tables, rules.mounted)
        ]
        self._parts, self._needs = (Ragged(*map(xp.asarray, each)) for each in (rules.parts, rules.needs))
        self._calendars = _Calendars(xp, data) if len(rules.breaks.values) else None

    def options(self, solutions: Array) -> Array:
        """[solution, operation]; -1 where the machine cannot do it."""
        xp, (count, m) = self.xp, self.data.shape
        keys = xp.arange(count) * m + solutions[:, :count].astype(xp.int64)
        options = xp.minimum(xp.searchsorted(self._keys, keys), len(self._keys) - 1)
        return xp.where((self._keys[options] == keys) & (solutions[:, :count] < m), options, -1)

    def _entries(self, lists: Ragged, owners: Array) -> list[tuple[Array, Array]]:
        """For each place in the owners' lists: which have an entry there, and those entries."""
        if not len(lists.values):
            return []
        starts = lists.starts[owners]
        lengths = lists.starts[owners + 1] - starts
        having = [self.xp.flatnonzero(lengths > place) for place in range(int(lengths.max()))]
        return [(rows, lists.values[starts[rows] + place]) for place, rows in enumerate(having)]

    def _units(self, unit_free: Array, rows: Array, tools: Array) -> tuple[Array, Array]:
        """[row, unit of its tool]: the unit, and when it is free; NEVER beyond the tool's last."""
        first, stop = self.shop.units[tools, None], self.shop.units[tools + 1, None]
        units = first + self.xp.arange(int(self.data.rules.tools.max()))
        return units, self.xp.where(
            units < stop, unit_free[rows[:, None], self.xp.minimum(units, stop - 1)], NEVER
        )

    def _finish(self, machine: Array, begin: Array, arrival: Array, setup: Array, time: Array) -> Array:
        if self._calendars is None:
            return self.xp.maximum(begin + setup, arrival) + time
        start = self.xp.maximum(
            self._calendars.worked(machine, begin) + setup, self._calendars.worked(machine, arrival)
        )
        return self._calendars.clock(machine, start + time, time == 0)

    def _start_before(self, machine: Array, end: Array, work: Array) -> Array:
        """The latest moment from which the machine does so much work by `end`."""
        if self._calendars is None:
            return end - work
        return self._calendars.clock(machine, self._calendars.worked(machine, end) - work, True)

    def decode(self, solutions: Array) -> Schedules:
        xp, shop, (count, m), rows = self.xp, self.shop, self.data.shape, self.xp.arange(len(solutions))
        families, lags, tables, mounted = self._rules
        times, ends = shop.option_times[self.options(solutions)], xp.zeros((len(rows), count), xp.int64)
        arrivals, last = xp.tile(shop.release, (len(rows), 1)), xp.tile(mounted, (len(rows), 1))
        free, loads = xp.zeros((2, len(rows), m), xp.int64)
        unit_free = xp.zeros((len(rows), int(self.data.rules.tools.sum())), xp.int64)
        setup_time = xp.zeros(len(rows), xp.int64)
        for v in polled(operations_in_order(xp, solutions[:, count:]).T):
            job, machine, time = shop.job_of[v], solutions[rows, v].astype(xp.int64), times[rows, v]
            arrival, begin, setup = arrivals[rows, job], free[rows, machine], 0 * time
            for some, parts in self._entries(self._parts, job):
                arrival[some] = xp.maximum(arrival[some], arrivals[some, parts])
            holds = [
                (some, *self._units(unit_free, some, tools)) for some, tools in self._entries(self._needs, v)
            ]
            for some, _, since in holds:
                begin[some] = xp.maximum(begin[some], since.min(axis=1))
            if shop.waits:
                begin = xp.maximum(begin, arrival)
            if self.data.setups is not None:
                setup = shop.setups[tables[machine], last[rows, machine], families[v]]
                last[rows, machine], setup_time = families[v], setup_time + setup
            ends[rows, v] = free[rows, machine] = end = self._finish(machine, begin, arrival, setup, time)
            for some, units, since in holds:
                held_from = self._start_before(machine[some], end[some], (setup + time)[some])
                latest = xp.where(since <= held_from[:, None], since, -1).argmax(axis=1)
                unit_free[some, units[:, 0] + latest] = end[some]
            arrivals[rows, job] = end + lags[v]
            loads[rows, machine] += time
        return Schedules(ends, loads, setup_time)
