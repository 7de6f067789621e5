"""Scenarios of a network on a GPU, with a thread for each. All read the same step, and neighbouring clocks."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..model.arrays import Array
from ..model.network import UNITS, Network, NetworkTables
from ..shared.network import take_step
from . import team
from .compiler import kernel
from .engine import Launcher, grid_for, seconds_of
from .words import keep_loops_rolled

# Bounds: for a step without its links, and for one link, unit of a tool, break or row of the state.
STEP_SECONDS, ENTRY_SECONDS = seconds_of(300, 30), seconds_of(40, 4)


@kernel
def follow(network: NetworkTables, state: Array, keys: Array) -> None:
    keep_loops_rolled()
    for first in team.turns(len(keys), team.size()):
        own = first + team.rank()
        if own < len(keys):
            for row in range(len(state)):
                state[row, own] = network.initial[row]
            key = keys[own]
            for step in range(len(network.steps) - 1):
                take_step(network, step, state, own, key)


class Kernels(Launcher):
    """Implements `NetworkKernels`."""

    def __init__(self, network: Network, on_host: Callable[[], Any]) -> None:
        super().__init__(on_host)
        tables = network.tables
        self._tables, self._rows = self.device.resident(self.device.upload_all(tables)), len(tables.initial)
        entries = (
            len(tables.links)
            + 2 * int(network.links[network.is_tool, UNITS].sum())
            + len(tables.breaks)
            + self._rows
        )
        self._fitting = self.threads_per_launch(len(tables.steps) * STEP_SECONDS + entries * ENTRY_SECONDS)

    def capacity(self) -> int:
        if not self._fitting:
            return self.on_host().capacity()
        return max(1, min(self._fitting, self.room // (8 * self._rows)))

    def ends(self, keys: np.ndarray, jobs: range) -> np.ndarray:
        if not self._fitting:
            return self.on_host().ends(keys, jobs)
        state = self.xp.empty((self._rows, len(keys)), np.int64)
        self.device.launch(
            follow, grid_for(len(keys)), self._tables, state, self.device.upload(keys, np.int64)
        )
        return self.download(state[jobs.start : jobs.stop])
