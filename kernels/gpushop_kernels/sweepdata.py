"""The state of annealing runs on whole hybrid flow shop schedules.

A solution has a job order for each stage. Each job takes the machine that finishes it first; of
equals, the one that has been free longest, and then the lower number.
"""

from typing import NamedTuple

import numpy as np

from .hybriddata import HybridData
from .interface import Array

CURRENT, BEST = range(2)
RANDOM, CLOCK, BEST_MAKESPAN, FIELDS = range(4)


class Sweeps(NamedTuple):
    orders: Array  # [run, CURRENT or BEST, stage * jobs + position]
    state: Array  # [run, FIELDS]
    slack: Array  # [run, draw]: a move is kept if it is no more than a random one of these worse


class Tables(NamedTuple):
    times: Array  # [stage, job]
    counts: Array
    setups: Array  # [stage, previous, next]; no rows without setups
    release: Array
    due: Array
    weights: Array
    objectives: Array
    waits: int  # 1 if a setup waits for its job
    bits: int


class Scratch(NamedTuple):
    keys: Array  # [2, stage, position]: a time shifted left by `bits`, plus the job; kept, and on trial
    arrivals: Array  # [job]
    machines: Array  # [2, machine]: when each is free, and its last job
    row: Array
    point: Array


def make_tables(data: HybridData) -> Tables:
    setups = np.zeros((0, 1, 1)) if data.setups is None else data.setups
    parts = (
        data.times.T,
        np.minimum(data.counts, data.jobs),
        setups,
        data.release,
        data.due,
        data.weights,
        data.objectives,
    )
    return Tables._make(
        [*(np.array(part, np.int64, order="C") for part in parts), int(not data.anticipatory), data.bits]
    )


def scratch_parts(shop: Tables) -> list[tuple[tuple[int, ...], type]]:
    """The shape and type of each scratch array."""
    shapes = (2, *shop.times.shape), shop.due.shape, (2, int(shop.counts.max()))
    return [
        *((shape, np.int64) for shape in shapes),
        ((shop.times.size,), np.uint16),
        (shop.objectives.shape, np.int64),
    ]
