"""Sets up tabu searches and runs them. `gpushop_kernels.model.tabu_search` has their state."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gpushop_kernels.model import tabu_search as tabu
from gpushop_kernels.model.local_search import MODULUS, WORST

from ...run.context import Run
from ..local_search import SearchKernel, advance
from ..solver import turn_cells


@dataclass(frozen=True)
class TabuParams:
    # The longest, in sixteenths of the critical path: no one suits all shops.
    tenures: tuple[int, int] = 16, 48
    least_moves: int = 30  # in a turn, which repay building the graph
    weight_sum: int = 1 << 16  # fine enough, in integers
    largest_score: int = 1 << 50  # leaves room in 64 bits for the marks and noise that kernels add


TABU = TabuParams()


class Goals(NamedTuple):
    """For each search. The weights may have any common unit."""

    deadlines: np.ndarray  # [search, job]: the excess is the largest overrun of these
    caps: np.ndarray  # on the workload of a machine
    length_weight: np.ndarray | float
    excess_weight: np.ndarray | float
    overload_weight: np.ndarray | float
    workload_weight: np.ndarray | float


def tabu_search(run: Run, solutions: np.ndarray, goals: Goals, turn: float, samples: int) -> np.ndarray:
    """The best solution of each search, by its own goal. Every schedule on the way is offered.

    `turn` is a fraction of the work so far. A move also tries `samples` operations off the critical path.
    """
    rng, data, count = run.rng, run.data, len(solutions)
    state = np.zeros((count, tabu.FIELDS + len(data.times)), np.int64)
    state[:, tabu.RANDOM] = rng.integers(1, MODULUS, count)
    state[:, tabu.TENURE] = rng.integers(TABU.tenures[0], TABU.tenures[1] + 1, count)
    state[:, tabu.BEST_SCORE], state[:, tabu.SAMPLES] = WORST, samples

    deadlines = np.clip(goals.deadlines, -data.horizon, data.horizon).astype(np.int64)
    targets = deadlines.max(axis=1)
    weights = np.stack([np.broadcast_to(weight, count) for weight in goals[2:]], axis=1)
    limit = min(TABU.weight_sum, TABU.largest_score // (data.horizon + 1))
    table = np.empty((count, tabu.GOAL_FIELDS), np.int64)
    columns = [tabu.LENGTH_WEIGHT, tabu.EXCESS_WEIGHT, tabu.OVERLOAD_WEIGHT, tabu.WORKLOAD_WEIGHT]
    table[:, columns] = np.ceil(weights / weights.sum(axis=1, keepdims=True) * limit)
    table[:, tabu.TARGET], table[:, tabu.CAP] = targets, goals.caps

    searches = tabu.TabuSearches(
        solutions[:, None].repeat(2, axis=1), state, table, targets[:, None] - deadlines
    )
    moves = int(max(TABU.least_moves, turn_cells(run, turn) / count / data.move_cells()))
    advance(
        run, run.problem, searches, moves, SearchKernel("tabu_search", data.move_cells(), 1, tabu.ITERATION)
    )
    return searches.solutions[:, tabu.BEST]
