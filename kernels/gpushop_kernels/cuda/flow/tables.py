"""The flow shop laid out for the device. A job's row has whole quads, which are loaded at once:

- its times;
- its release date, due date, weight and sink;
- if a thread has two lanes, its times again, in the high halves.
"""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.flow import BLOCKING, BUFFERED, NO_WAIT, FlowData, OneMachine
from ..device import Device
from ..layout import Layout, make_layout
from ..words import HALF_BITS, HALF_LIMIT, PAIRS_FROM, QUAD

RELEASE, DUE, WEIGHT, SINK = range(QUAD)
LEAST_STRETCH = (
    8  # jobs. After each stretch a thread shifts its free times, which costs half as much as a job
)
# The details of its constants: the quads of a job's times and of its whole row, and which recurrence it follows.
QUADS, STRIDE, RECURRENCE = range(3)
WITH_BUFFERS, WITH_BLOCKING, WITHOUT_WAITING, BY_DELAYS = range(4)
_RECURRENCES = {BUFFERED: WITH_BUFFERS, BLOCKING: WITH_BLOCKING, NO_WAIT: WITHOUT_WAITING}
MOST_BLOCKING_REGISTERS = 52  # for free times, if there are setups too: heads and tails need more besides
CHANGEOVER = 1  # by delays: the place in a quad of setups that holds the real ones' total


class FlowTables(NamedTuple):
    times: Array  # the rows, flat
    setups: Array  # [previous, next, machine in whole quads], flat
    jobs: int
    stretch: int  # see `stretch_in_halves`
    has_sinks: Array  # [objective]: 1 or 0, if heads and tails apply (see `FlowData.path_ends`)
    offsets: Array


def longest_path(data: FlowData) -> int:
    """To a sink, if heads and tails apply."""
    return data.horizon + (int(data.path_ends()[0].max()) if data.by_paths else 0)


def stretch_in_halves(data: FlowData) -> int:
    """For how many jobs in a row the free times fit half a word, if they start from the first machine's as 0.

    The last machine is ahead of the first by no more than the bound of `FlowData.horizon`, less the first's work.
    """
    times = data.times
    if data.horizon < HALF_LIMIT:
        return data.jobs
    if data.transfer != BUFFERED or data.release.any() or times.max() >= HALF_LIMIT:
        return 0
    lead = int((times.max(axis=1) - times[:, 0]).sum() + times.max(axis=0).sum())
    return (HALF_LIMIT - 1 - lead) // max(int(times[:, 0].max()), 1)


def flow_layout(data: FlowData, architecture: int) -> Layout:
    largest = max(longest_path(data) + int(np.abs(data.due).max()), int(data.weights.max()))
    recurrence = BY_DELAYS if isinstance(data, OneMachine) else _RECURRENCES[data.transfer]
    if recurrence == BY_DELAYS:
        largest = max(largest, int(data.changeovers().max(initial=0)))
    word = np.int32 if largest < 2**31 else np.int64
    fit_halves = (
        word is np.int32 and data.setups is None and stretch_in_halves(data) >= min(LEAST_STRETCH, data.jobs)
    )
    lanes = 2 if fit_halves and architecture >= PAIRS_FROM else 1
    quads = -(-data.machines // QUAD)
    stride = (lanes * quads + 1) | 1  # odd, so that the rows of a warp spread over all banks of shared memory
    layout = make_layout(
        data, word, data.machines, lanes, data.jobs * stride * QUAD, quads, stride, recurrence
    )
    registers = data.machines * np.dtype(word).itemsize // 4
    if recurrence == WITH_BLOCKING and data.setups is not None and registers > MOST_BLOCKING_REGISTERS:
        return layout._replace(constants=layout.constants._replace(in_registers=False))
    return layout


def make_tables(device: Device, data: FlowData, layout: Layout) -> FlowTables:
    m, (quads, stride, recurrence) = data.machines, layout.constants.details
    rows = np.zeros((data.jobs, stride * QUAD), layout.word)
    rows[:, :m] = data.times
    sinks, offsets = data.path_ends() if data.by_paths else (np.zeros((1, data.jobs), int), np.empty(0))
    fields = quads * QUAD + np.array([RELEASE, DUE, WEIGHT, SINK])
    rows[:, fields] = np.c_[
        data.release, data.due, data.weights, sinks.max(axis=0)
    ]  # only tardiness has sinks
    if layout.constants.lanes > 1:
        rows[:, (quads + 1) * QUAD :][:, :m] = data.times << HALF_BITS
    setups = np.pad(data.pair_setups(layout.word), ((0, 0), (0, 0), (0, -m % QUAD)))
    if recurrence == BY_DELAYS and len(changeovers := data.changeovers()):
        setups[..., CHANGEOVER] = changeovers
    times, setups, has_sinks, offsets = (
        device.upload(array, layout.word)
        for array in (rows.ravel(), setups.ravel(), sinks.max(axis=1) > 0, offsets)
    )
    return FlowTables(times, setups, data.jobs, stretch_in_halves(data), has_sinks, offsets)
