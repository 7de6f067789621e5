"""Sets up tabu searches on flexible job shops, and runs them on the kernels."""

from typing import NamedTuple

import numpy as np

from gpushop_kernels import flexibledata
from gpushop_kernels.flexibledata import Tabus
from gpushop_kernels.walkdata import MODULUS

from ..search import Search
from .advancing import Pace, advance

TENURES = 16, 49  # the longest tenure, in sixteenths of the critical path, is drawn from this range


class Aims(NamedTuple):
    """For each search. The weights are those of `flexibledata`, in any common unit."""

    deadlines: np.ndarray  # [search, job]: the excess is the largest overrun of these
    caps: np.ndarray
    length: np.ndarray
    excess: np.ndarray
    overload: np.ndarray
    workload: np.ndarray


def run_tabus(search: Search, solutions: np.ndarray, aims: Aims, moves: int, samples: int) -> np.ndarray:
    """The best solution of each search, by its own aim. Every schedule on the way is offered."""
    rng, data, count = search.rng, search.pricer.data, len(solutions)
    state = np.zeros((count, flexibledata.FIELDS + len(data.tables.option_machines)), np.int64)
    state[:, flexibledata.RANDOM], state[:, flexibledata.BEST_SCORE] = (
        rng.integers(1, MODULUS, count),
        1 << 62,
    )
    state[:, flexibledata.TENURE] = rng.integers(*TENURES, count)
    state[:, flexibledata.SAMPLES] = samples
    deadlines = np.clip(aims.deadlines, -data.horizon, data.horizon).astype(np.int64)
    weights = np.stack(aims[2:], axis=1)
    limit = min(1 << 16, (1 << 50) // (data.horizon + 1))
    table = np.empty((count, flexibledata.AIMS), np.int64)
    columns = [
        flexibledata.LENGTH_WEIGHT,
        flexibledata.EXCESS_WEIGHT,
        flexibledata.OVERLOAD_WEIGHT,
        flexibledata.WORKLOAD_WEIGHT,
    ]
    table[:, columns] = np.ceil(weights / weights.sum(axis=1, keepdims=True) * limit)
    table[:, flexibledata.GOAL], table[:, flexibledata.CAP] = deadlines.max(axis=1), aims.caps
    tabus = Tabus(
        solutions[:, None].repeat(2, axis=1), state, table, deadlines.max(axis=1, keepdims=True) - deadlines
    )
    advance(search, search.pricer, tabus, moves, Pace("walk", data.move_cells(), 1, flexibledata.CLOCK))
    return tabus.orders[:, flexibledata.BEST]
