"""The flow shop laid out for array code."""

from typing import Any, NamedTuple

import numpy as np

from ...flowdata import FlowData
from ...interface import Array


class Tables(NamedTuple):
    xp: Any
    jobs: int
    times: Array  # [machine, job]
    setups: Array | None  # [machine, previous, next]
    anticipatory: bool
    release: Array
    due: Array
    weights: Array
    objectives: tuple[int, ...]


def make_tables(xp: Any, data: FlowData) -> Tables:
    lane = np.int32 if data.horizon < 2**31 else np.int64
    setups = None if data.setups is None else xp.asarray(data.pair_setups(lane).transpose(2, 0, 1).copy())
    return Tables(
        xp=xp,
        jobs=data.jobs,
        times=xp.asarray(np.ascontiguousarray(data.times.T, lane)),
        setups=setups,
        anticipatory=data.anticipatory,
        release=xp.asarray(data.release.astype(lane)),
        due=xp.asarray(data.due),
        weights=xp.asarray(data.weights),
        objectives=data.objectives,
    )
