"""What is compiled into the kernels of a shop whose solutions are job orders, and what each thread holds."""

from typing import Any, NamedTuple

import numpy as np

from ..model.arrays import Array
from .compiler import SIMULATED
from .objectives import flat_terms

SHARED_BYTES = (
    0 if SIMULATED else 39 << 10
)  # for the times. With a population's tile, the 48 KB of any device
MOST_REGISTERS = 60  # for the machines' free times. With more, heads and tails would spill
NO_SETUPS, ANTICIPATORY, WAITING = range(3)


class Constants(NamedTuple):
    """Loops over the machines unroll, and unused totals and branches drop out."""

    machines: int  # the length of `free_at`
    in_registers: bool
    lanes: int  # candidates that a thread prices at once
    setups: int
    terms: tuple[int, ...]
    details: tuple[int, ...]  # of the kind of shop
    keeps_ends: bool = False  # in the scratch memory, by job


class Layout(NamedTuple):
    """Selects one compiled variant of a kernel."""

    constants: Constants
    word: Any  # the type of end times, and of the table of times
    total: Any  # the type of objective values
    objectives: int
    is_shared: bool  # whether the times fit shared memory

    def in_one_lane(self, keeps_ends: bool = False) -> "Layout":
        """On the same tables."""
        return self._replace(constants=self.constants._replace(lanes=1, keeps_ends=keeps_ends))


class Own(NamedTuple):
    """What one thread works with."""

    times: Array  # in shared memory, if they fit
    free_at: Array  # in registers, if they fit; otherwise a column of global memory
    point: Array
    column: int  # of scratch memory that has one for each thread


def make_layout(data: Any, word: Any, machines: int, lanes: int, words: int, *details: int) -> Layout:
    """`words` is the size of the table of times."""
    size = np.dtype(word).itemsize
    setups = NO_SETUPS if data.setups is None else ANTICIPATORY if data.anticipatory else WAITING
    constants = Constants(
        machines, machines * size // 4 <= MOST_REGISTERS, lanes, setups, flat_terms(data), details
    )
    total = np.int32 if data.bound < 2**31 else np.int64
    return Layout(constants, word, total, len(data.objectives), words * size <= SHARED_BYTES)
