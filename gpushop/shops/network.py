"""Writes a plan down as a network. `gpushop_kernels.model.network` has the rules."""

from array import array
from collections.abc import Sequence
from itertools import accumulate, chain

import numpy as np

from gpushop_kernels.model.network import FACTOR_BITS, LINK_COLUMNS, STEP_COLUMNS, Network
from gpushop_kernels.model.ragged import Ragged
from gpushop_kernels.model.shop import ShopData

Links = Sequence[tuple[int, int]]  # clocks, each with a lag; or the first of a tool, with its units


class GrowingNetwork:
    """Takes a step at a time. Its clocks are the jobs', the machines' and so many `further` ones.

    A step's key is the number of its operation, which is the same in all plans of the shop.
    """

    def __init__(self, data: ShopData, machines: int, further: int = 0) -> None:
        self._data, self._machines = data, machines
        self._clocks = np.r_[data.release, np.zeros(machines + further, np.int64)]
        self._steps, self._links = array("q"), array("q")
        self.first_machine, self.first_further = data.jobs, data.jobs + machines

    def add_step(
        self,
        machine: int,
        setup: int,
        time: int,
        key: int,
        waits: Links,
        arrivals: Links,
        tools: Links,
        sets: Sequence[int],
    ) -> None:
        firsts = accumulate(map(len, (waits, arrivals, tools)), initial=len(self._links) // len(LINK_COLUMNS))
        self._steps.extend((machine, setup, time, key, *firsts))
        self._links.extend(chain(*waits, *arrivals, *tools, *((clock, 0) for clock in sets)))

    def add_operation(
        self, job: int, machine: int, setup: int, time: int, key: int, arrivals: Links, tools: Links = ()
    ) -> None:
        """Behind all so far on its machine."""
        waits = [(self.first_machine + machine, 0)]
        if not self._data.anticipatory:
            waits, arrivals = [*waits, *arrivals], ()
        self.add_step(machine, setup, time, key, waits, arrivals, tools, [job, self.first_machine + machine])

    def finished(self, breaks: Ragged | None = None) -> Network:
        """In ticks, and with the times of the plan in every scenario."""
        self.add_step(0, 0, 0, 0, (), (), (), ())
        return Network(
            self._data.jobs,
            self._clocks,
            np.array(self._steps).reshape(-1, len(STEP_COLUMNS)),
            np.array(self._links).reshape(-1, len(LINK_COLUMNS)),
            Ragged.empty(self._machines)._replace(values=np.zeros((0, 2), np.int64))
            if breaks is None
            else breaks,
            np.ones(1 << FACTOR_BITS, np.int64),
        )
