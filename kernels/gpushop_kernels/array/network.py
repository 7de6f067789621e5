"""Scenarios of a network as array code: a step at a time, over all of them."""

from functools import reduce
from typing import Any

import numpy as np

from ..model.arrays import Array
from ..model.flexible import NEVER
from ..model.network import FIRST_WAIT, Network
from ..shared.network import factor_index
from .transfer import to_host

STATE_BYTES = 64 << 20  # of one call's clocks: thousands of scenarios for any plan of a few thousand jobs


class _Calendar:
    """Converts between the clock and one machine's working time."""

    def __init__(self, xp: Any, breaks: np.ndarray) -> None:
        starts, ends = breaks.T
        off = np.r_[0, (ends - starts).cumsum()]
        arrays = np.r_[starts, NEVER], ends.copy(), off, starts - off[:-1]
        self._xp, (self._starts, self._ends, self._off, self._worked) = xp, map(xp.asarray, arrays)

    def worked(self, clock: Array) -> Array:
        over = self._xp.searchsorted(self._ends, clock, side="right")
        return self._xp.minimum(clock, self._starts[over]) - self._off[over]

    def clock(self, worked: Array, resumed: bool) -> Array:
        """The moment after so much working time. At a break that is its end if `resumed`, and else its start."""
        return worked + self._off[self._xp.searchsorted(self._worked, worked, "right" if resumed else "left")]


def _with_one_held(xp: Any, units: list[Array], held_from: Array, end: Array) -> list[Array]:
    """A tool's clocks, once the last unit to fall free by `held_from` is held until `end`."""
    if len(units) == 1:
        return [end]
    free = xp.stack(units)
    free[xp.where(free <= held_from, free, -1).argmax(axis=0), xp.arange(len(end))] = end
    return list(free)


class Kernels:
    """Implements `NetworkKernels`."""

    def __init__(self, network: Network, xp: Any) -> None:
        self._network, self._xp, self._factors = network, xp, xp.asarray(network.factors)
        with_breaks = np.flatnonzero(network.breaks.lengths).tolist()
        self._calendars = {k: _Calendar(xp, network.breaks.row(k)) for k in with_breaks}

    def capacity(self) -> int:
        return max(1, STATE_BYTES // (8 * len(self._network.clocks)))

    def ends(self, keys: np.ndarray, jobs: range) -> np.ndarray:
        network, xp = self._network, self._xp
        keys, zeros = xp.asarray(keys), xp.zeros(len(keys), np.int64)
        clocks = [zeros + time if time else zeros for time in network.clocks.tolist()]

        def latest(first: int, stop: int) -> Array:
            links = network.links[first:stop].tolist()
            return reduce(
                xp.maximum, (clocks[clock] + lag if lag else clocks[clock] for clock, lag in links), zeros
            )

        for step, stop in zip(network.steps, network.steps[1:, FIRST_WAIT], strict=False):
            machine, setup, time, key, first_wait, first_arrival, first_tool, first_set = step.tolist()
            tools = [
                slice(first, first + units) for first, units in network.links[first_tool:first_set].tolist()
            ]
            begin = reduce(
                xp.maximum,
                (reduce(xp.minimum, clocks[tool]) for tool in tools),
                latest(first_wait, first_arrival),
            )
            arrival, taken = latest(first_arrival, first_tool), time * self._factors[factor_index(key, keys)]
            if calendar := self._calendars.get(machine):
                start = xp.maximum(
                    calendar.worked(begin) + setup, calendar.worked(arrival)
                )  # in working time
                end = calendar.clock(start + taken, resumed=time == 0)
            else:
                start = xp.maximum(begin + setup, arrival)
                end = start + taken
            for tool in tools:
                setup_start = calendar.clock(start - setup, resumed=True) if calendar else start - setup
                held_from = begin if network.chooses_units_early else setup_start
                clocks[tool] = _with_one_held(xp, clocks[tool], held_from, end)
            for clock, _ in network.links[first_set:stop].tolist():
                clocks[clock] = end
        return np.stack(to_host(*clocks[jobs.start : jobs.stop]))
