"""The makespan of a large plain shop: annealing in windows of time, in parts of the schedule side by side."""

import math
from dataclasses import dataclass

import numpy as np

from gpushop_kernels.model.sequencing import CURRENT

from ...run.algorithm import State
from ...run.context import Run
from .construction import in_step
from .sequencing import resequence


@dataclass(frozen=True)
class WindowParams:
    per_machine: int = 10  # operations: fewer leave a search no room between its fixed ends
    sizes: tuple[int, int] = 400, 2000  # the least and the most
    moves_per_operation: float = 0.3  # of a window, before it moves on
    # In mean times. Only the longest path is held down, so even the last temperature leaves a search room.
    hot: float = 0.4
    cold: float = 0.06
    trial: float = 0.15  # of the run, in which two starts race: the worse one may lie in a better valley
    most_parts: int = 16  # more would leave too many seams
    most_rounds: int = 20  # in a turn, since only its end reaches the archive


WINDOWS = WindowParams()


def _sweep(run: Run, solutions: np.ndarray, ranges: np.ndarray, window: int) -> np.ndarray:
    rounds = math.ceil(2 * np.diff(ranges).max() / window) - 1
    moves = math.ceil(WINDOWS.moves_per_operation * window)
    heat = WINDOWS.hot * (WINDOWS.cold / WINDOWS.hot) ** run.meter.progress
    temperature = heat * max(run.data.shortest.mean(), 1)
    return resequence(run, solutions, ranges, window, moves, rounds, temperature).solutions[:, CURRENT]


def take_turn(run: Run, state: State, searches: int) -> None:
    data, count, column = run.data, run.data.operations, run.objectives.index("makespan")
    best = run.archive.solutions[run.archive.values[:, column].argmin()]
    if "window solutions" not in state:
        state["window solutions"] = np.r_[best[None], in_step(data, best)]
        state["window trial"] = np.array([run.meter.progress + WINDOWS.trial, np.inf])
    solutions, (trial_end, own_best) = state["window solutions"], state["window trial"]
    window = min(int(np.clip(WINDOWS.per_machine * data.machines, *WINDOWS.sizes)), count // 2)
    parts = max(1, min(searches // len(solutions), WINDOWS.most_parts, count // (2 * window)))

    # A turn covers all of the sequence, or a random stretch of a huge one. The seams move each time.
    stretch = min(count, parts * WINDOWS.most_rounds * window // 2)
    first = run.rng.integers(count - stretch + 1)
    seams = first + np.linspace(0, stretch, parts + 1).astype(int)
    seams[1:-1] += run.rng.integers(-(window // 2), window // 2, parts - 1)
    ranges = np.tile(np.c_[seams[:-1], seams[1:]], (len(solutions), 1))
    swept = _sweep(run, solutions.repeat(parts, axis=0), ranges, window).reshape(len(solutions), parts, -1)
    solutions = swept[:, 0].copy()
    for part in range(1, parts):
        own = slice(count + seams[part], count + seams[part + 1])
        solutions[:, own] = swept[:, part, own]

    makespans = run.evaluate(solutions)[:, column]
    own_best = min(own_best, makespans.min())
    if run.meter.progress >= trial_end:
        is_overtaken = run.archive.values[:, column].min() < own_best and len(solutions) == 1
        solutions = best[None] if is_overtaken else solutions[[makespans.argmin()]]
        own_best = run.archive.values[:, column].min()
    state["window solutions"], state["window trial"] = solutions, np.array([trial_end, own_best])
