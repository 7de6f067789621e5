"""The flow shop laid out for the device."""

from typing import Any, NamedTuple

import numpy as np

from ...flowdata import FlowData
from ...interface import Array
from ..shells import SHARED_BYTES, Layout

NO_SETUPS, ANTICIPATORY, WAITING = 0, 1, 2


class Plan(NamedTuple):
    machines: int
    stride: int  # between the rows of `Tables.times`
    setups: int
    objectives: tuple[int, ...]


class Tables(NamedTuple):
    times: Array  # [job * stride + machine]
    setups: Array  # [(previous * jobs + next) * machines + machine]
    release: Array
    due: Array
    weights: Array


def make_layout(data: FlowData) -> Layout:
    latest = data.horizon + (int(data.path_ends()[0].max()) if data.by_paths else 0)
    lane = np.int32 if latest < 2**31 else np.int64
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
