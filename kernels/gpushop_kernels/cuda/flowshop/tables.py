"""The flow shop laid out for the device."""

from typing import Any, NamedTuple

import numpy as np

from ...flowdata import FlowData
from ...interface import Array

SHARED_BYTES = 46 << 10  # of the 48 KB that any device gives a block
NO_SETUPS, ANTICIPATORY, WAITING = 0, 1, 2


class Plan(NamedTuple):
    """Constants compiled into a kernel: loops over machines unroll, and unused totals drop out."""

    machines: int
    stride: int  # between the rows of `Tables.times`
    setups: int
    objectives: tuple[int, ...]


class Layout(NamedTuple):
    """What selects one compiled variant of a kernel."""

    plan: Plan
    lane: Any  # the type of end times
    cell: Any  # the type of the times in memory
    shared: bool  # whether the times fit shared memory


class Tables(NamedTuple):
    times: Array  # [job * stride + machine]
    setups: Array  # [(previous * jobs + next) * machines + machine]
    release: Array
    due: Array
    weights: Array


def make_layout(data: FlowData) -> Layout:
    lane = np.int32 if data.horizon < 2**31 else np.int64
    longest = max(data.times.max(), 0 if data.setups is None else data.setups.max())
    cell = np.uint16 if longest < 2**16 else lane
    # Rows of an odd number of words spread the jobs of a warp over all banks.
    stride = (data.machines + 1) // 2 * 2 | 2 if cell is np.uint16 else data.machines | 1
    setups = NO_SETUPS if data.setups is None else ANTICIPATORY if data.anticipatory else WAITING
    shared = data.jobs * stride * np.dtype(cell).itemsize <= SHARED_BYTES
    return Layout(Plan(data.machines, stride, setups, data.objectives), lane, cell, shared)


def make_tables(xp: Any, data: FlowData, layout: Layout) -> Tables:
    times = np.pad(data.times, ((0, 0), (0, layout.plan.stride - data.machines))).astype(layout.cell)
    setups = np.zeros(1, layout.cell) if data.setups is None else data.pair_setups(layout.cell)
    parts = times.ravel(), setups.ravel(), data.release.astype(layout.lane), data.due, data.weights
    return Tables(*(xp.array(part) for part in parts))
