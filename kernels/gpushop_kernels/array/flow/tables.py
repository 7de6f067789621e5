"""The flow shop laid out for array code."""

from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.flow import FlowData
from ...model.objectives import Objective
from ...model.polling import polled_copy


class FlowTables(NamedTuple):
    xp: Any
    jobs: int
    times: Array  # [machine, job]
    setups: Array | None  # [machine, previous, next]
    changeovers: Array | None  # [previous, next], over all machines
    anticipatory: bool
    transfer: str
    release: Array
    due: Array
    weights: Array
    objectives: tuple[Objective, ...]


def make_tables(xp: Any, data: FlowData) -> FlowTables:
    data = data.simplest()
    changeovers = data.changeovers()
    lane = np.int32 if data.horizon < 2**31 else np.int64
    setups = (
        None if data.setups is None else xp.asarray(polled_copy(data.pair_setups(lane).transpose(2, 0, 1)))
    )
    return FlowTables(
        xp=xp,
        jobs=data.jobs,
        times=xp.asarray(np.ascontiguousarray(data.times.T, lane)),
        setups=setups,
        changeovers=xp.asarray(changeovers) if len(changeovers) else None,
        anticipatory=data.anticipatory,
        transfer=data.transfer,
        release=xp.asarray(data.release.astype(lane)),
        due=xp.asarray(data.due),
        weights=xp.asarray(data.weights),
        objectives=data.objectives,
    )
