"""The flow shop laid out for the device."""

from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.flow import FlowData
from ..objectives import flat_terms
from ..wrappers import SHARED_BYTES, Layout

NO_SETUPS, ANTICIPATORY, WAITING = 0, 1, 2


class Constants(NamedTuple):
    machines: int
    stride: int  # between the rows of `FlowTables.times`
    setups: int
    terms: tuple[int, ...]


class FlowTables(NamedTuple):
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
    return Layout(Constants(data.machines, stride, setups, flat_terms(data)), lane, cell, shared)


def make_tables(xp: Any, data: FlowData, layout: Layout) -> FlowTables:
    times = np.pad(data.times, ((0, 0), (0, layout.constants.stride - data.machines))).astype(layout.cell)
    setups = np.zeros(1, layout.cell) if data.setups is None else data.pair_setups(layout.cell)
    parts = times.ravel(), setups.ravel(), data.release.astype(layout.lane), data.due, data.weights
    return FlowTables(*(xp.array(part) for part in parts))
