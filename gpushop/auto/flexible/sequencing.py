"""Sets up searches on the machines' sequences, and runs them (see `gpushop_kernels.model.sequencing`)."""

import math
from dataclasses import dataclass

import numpy as np

from gpushop_kernels.model import sequencing as kernel
from gpushop_kernels.model.local_search import MODULUS, WORST
from gpushop_kernels.model.sequencing import SequencingSearches

from ...run.context import Run
from ..local_search import SearchKernel, advance


@dataclass(frozen=True)
class SequencingParams:
    # The least, and the most that is drawn on top, times the jobs for each machine: in long blocks a search cycles.
    tenures: tuple[float, float] = 3.5, 7.5
    jobs_per_machine: tuple[float, float] = 1.3, 3  # beyond these, tenures stay as they are
    cells_per_operation: int = 60  # of the window, in a move
    cells_per_move: int = 6000  # for the neighbourhood
    cells_per_load: int = 300  # of each operation, in a round


SEQUENCING = SequencingParams()


def move_cells(window: int) -> int:
    return SEQUENCING.cells_per_operation * window + SEQUENCING.cells_per_move


def resequence(
    run: Run,
    solutions: np.ndarray,
    ranges: np.ndarray,
    window: int,
    moves: int,
    rounds: int,
    temperature: float = 0,
) -> SequencingSearches:
    """Each search works through its range [search, first or stop] of the operation sequence.

    It anneals if it has a temperature, in ticks, and is a tabu search otherwise.
    """
    count = len(solutions)
    moves = int(max(1, min(moves, run.meter.evaluations_left / count)))
    state = np.zeros((count, kernel.FIELDS), np.int64)
    state[:, kernel.RANDOM], state[:, kernel.BEST_LENGTH] = run.rng.integers(1, MODULUS, count), WORST
    state[:, [kernel.FIRST, kernel.STOP]], state[:, [kernel.WINDOW, kernel.MOVES]] = ranges, (window, moves)
    crowding = np.clip(run.data.jobs / run.data.machines, *SEQUENCING.jobs_per_machine)
    state[:, [kernel.LEAST_TENURE, kernel.MORE_TENURE]] = np.rint(crowding * np.array(SEQUENCING.tenures))
    state[:, kernel.TEMPERATURE] = math.ceil(temperature * math.log(2) * kernel.UNIT)
    searches = SequencingSearches(solutions[:, None].repeat(2, axis=1), state)
    cells = moves * move_cells(window) + SEQUENCING.cells_per_load * run.data.operations
    advance(run, run.problem, searches, rounds, SearchKernel("sequence", cells, moves, kernel.EVALUATIONS))
    return searches
