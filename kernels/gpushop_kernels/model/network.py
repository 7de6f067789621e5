"""One plan of any shop with its machines and sequences fixed, to be followed with other processing times.

A network has clocks, and steps that set them. The first clocks are the jobs': each begins at its release date, and
finally holds its end. The others say when a machine or a unit of a tool is free. The steps are taken in order:
- A step's setup begins once the clocks that it waits for, each plus a lag, have come, and a unit of each of its
  tools is free.
- Its processing begins after the setup, once the clocks of its arrival have come too. Both pause over breaks.
- It sets some clocks to its end, and one unit of each tool, which it chooses as the decoder of `model.flexible` does.

In a scenario, a step takes its time multiplied by one of the `factors`. Its key and the scenario's say which, so that
a draw depends neither on the back end nor on how the scenarios are cut into calls.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from .arrays import Array
from .flexible import fenced_breaks
from .ragged import Ragged

# The columns of `steps`. Those named FIRST_ point into `links`; the next column's, or the next row's first, ends them.
MACHINE, SETUP, TIME, KEY, FIRST_WAIT, FIRST_ARRIVAL, FIRST_TOOL, FIRST_SET = STEP_COLUMNS = range(8)
CLOCK, LAG = LINK_COLUMNS = range(2)
UNITS = LAG  # of a link to a tool, whose clocks are consecutive
KEY_BITS = 32
FACTOR_BITS = 12  # so many factors reach 3.7 standard deviations, and fit the first cache
CELLS_PER_STEP = 30  # its work, in steps of the flow shop recurrence


class NetworkTables(NamedTuple):
    steps: Array  # [step + 1, column]
    links: Array  # [link, column]
    breaks: Array  # as `fenced_breaks` has them
    factors: Array
    initial: Array  # [row]: a scenario's state, which is its clocks, and then a cursor into `breaks` for each machine
    first_cursor: int
    chooses_units_early: int


@dataclass(frozen=True, eq=False)
class Network:
    """All arrays are int64."""

    folder: ClassVar[str] = "network"  # where each back end keeps its kernels

    jobs: int
    clocks: np.ndarray  # at the beginning
    steps: np.ndarray  # [step + 1, column]. A negative time leads back, on a machine without breaks
    links: np.ndarray  # [link, column]
    breaks: Ragged  # [machine]: rows of start and end, sorted and apart
    factors: np.ndarray  # [1 << FACTOR_BITS], all positive
    # Whether a step chooses among the units that are free when its setup could begin, as the former decoder did.
    chooses_units_early: bool = False

    @cached_property
    def is_tool(self) -> np.ndarray:
        """[link]"""
        starts, stops = (
            np.bincount(self.steps[:, at], minlength=len(self.links) + 1) for at in (FIRST_TOOL, FIRST_SET)
        )
        return (starts - stops).cumsum()[:-1] > 0

    @cached_property
    def tables(self) -> NetworkTables:
        breaks, first_breaks = fenced_breaks(self.breaks)
        arrays = self.steps, self.links, breaks, self.factors, np.r_[self.clocks, first_breaks[:-1]]
        plain = [np.array(each, np.int64, order="C") for each in arrays]
        return NetworkTables._make([*plain, len(self.clocks), int(self.chooses_units_early)])
