"""Builds the full schedule of one flexible job shop solution. `gpushop_kernels.model.flexible` has the rules."""

import math
from bisect import bisect_left, bisect_right
from weakref import WeakKeyDictionary

import numpy as np

from gpushop_kernels.model.flexible import FlexibleData, Rules


class _Calendar:
    """Converts between the clock and one machine's working time."""

    def __init__(self, breaks: np.ndarray) -> None:
        starts, ends = breaks.T
        off = np.r_[0, (ends - starts).cumsum()]
        self._starts, self._ends = [*starts.tolist(), math.inf], ends.tolist()
        self._off, self._worked = off.tolist(), (starts - off[:-1]).tolist()

    def worked(self, clock: int) -> int:
        over = bisect_right(self._ends, clock)
        return int(min(clock, self._starts[over])) - self._off[over]

    def span(self, worked: int, time: int) -> tuple[int, int]:
        """The start and the end of work that begins after so much working time."""
        start = worked + self._off[bisect_right(self._worked, worked)]
        return start, worked + time + self._off[bisect_left(self._worked, worked + time)] if time else start


# Years of shifts take longer to convert than a schedule to build, so they are kept as long as their shop.
_CALENDARS = WeakKeyDictionary[Rules, list[_Calendar | None]]()


def calendars_of(rules: Rules) -> list[_Calendar | None]:
    """[machine]. Those with the same breaks share one."""
    if rules not in _CALENDARS:
        rows = [rules.breaks.row(machine) for machine in range(len(rules.mounted))]
        distinct = {breaks.tobytes(): breaks for breaks in rows if len(breaks)}
        calendars = {key: _Calendar(breaks) for key, breaks in distinct.items()}
        _CALENDARS[rules] = [calendars.get(breaks.tobytes()) for breaks in rows]
    return _CALENDARS[rules]


class GrowingSchedule:
    """Takes an operation at a time, behind all so far on its machine."""

    def __init__(self, data: FlexibleData, chooses_units_early: bool = False) -> None:
        """`chooses_units_early` gives the former decoder, which `flexible_encoding` describes."""
        rules, self._data, self._chooses_units_early = data.rules, data, chooses_units_early
        self._calendars = calendars_of(rules)
        self._firsts, self._parts = data.firsts.tolist(), rules.parts.tolist()
        self._families = rules.families.tolist()
        self._lags = rules.lags.tolist()
        self._tables = rules.setup_tables.tolist()
        self._needs = rules.needs.tolist() if len(rules.needs.values) else None
        self._units = [[0] * count for count in rules.tools.tolist()]
        self._next, self._arrivals = self._firsts[:-1], data.release.tolist()
        self._free, self._last = [0] * data.machines, rules.mounted.tolist()
        self.rows: list[tuple[int, int, int, int, int]] = []  # job, operation, machine, start, end

    def next_operation(self, job: int) -> int:
        return self._next[job]

    def tools_ready(self, v: int) -> list[int]:
        """For each tool that the operation needs, when a unit is free."""
        return [min(self._units[tool]) for tool in self._needs[v]] if self._needs else []

    def _setup_before(self, v: int, machine: int) -> int:
        setups = self._data.setups
        return (
            0
            if setups is None
            else setups.item(self._tables[machine], self._last[machine], self._families[v])
        )

    def _setup_start(self, v: int, machine: int, start: int) -> int:
        """When the setup of an operation starts, if its processing starts at `start`."""
        setup, calendar = self._setup_before(v, machine), self._calendars[machine]
        return calendar.span(calendar.worked(start) - setup, 0)[0] if calendar else start - setup

    def arrival(self, job: int) -> int:
        """When the job arrives for its next operation."""
        if self._next[job] > self._firsts[job]:
            return self._arrivals[job]
        return max([self._arrivals[job], *(self._arrivals[part] for part in self._parts[job])])

    def timing(self, job: int, machine: int, time: int) -> tuple[int, int, int]:
        """When the setup of the job's next operation could begin there, and when it would start and end."""
        v, arrival, begin = self._next[job], self.arrival(job), self._free[machine]
        if self._needs:
            begin = max([begin, *self.tools_ready(v)])
        if not self._data.anticipatory:
            begin = max(begin, arrival)
        setup = self._setup_before(v, machine)
        if calendar := self._calendars[machine]:
            return begin, *calendar.span(max(calendar.worked(begin) + setup, calendar.worked(arrival)), time)
        start = max(begin + setup, arrival)
        return begin, start, start + time

    def append(self, job: int, machine: int, time: int) -> None:
        v, (begin, start, end) = self._next[job], self.timing(job, machine, time)
        for tool in self._needs[v] if self._needs else ():
            units = self._units[tool]
            held_from = begin if self._chooses_units_early else self._setup_start(v, machine, start)
            units[units.index(max(since for since in units if since <= held_from))] = end
        self._free[machine], self._last[machine] = end, self._families[v]
        self._next[job], self._arrivals[job] = v + 1, end + self._lags[v]
        self.rows.append((job, v - self._firsts[job], machine, start, end))
