"""Steers the annealing of whole hybrid flow shop schedules. `gpushop_kernels.model.annealing` has the state."""

import math
from dataclasses import dataclass

import numpy as np

from gpushop_kernels.model.annealing import (
    BEST_MAKESPAN,
    CURRENT,
    FIELDS,
    ITERATION,
    RANDOM,
    AnnealingSearches,
)
from gpushop_kernels.model.hybrid import FIFO, STAGES
from gpushop_kernels.model.local_search import MODULUS, WORST

from ...run.algorithm import State
from ...run.context import Run
from ..local_search import SearchKernel, advance
from ..solver import turn_cells
from .construction import bottleneck_orders


@dataclass(frozen=True)
class AnnealingParams:
    most_starts: int = 16  # distinct ones, since the host decodes each
    restart_chance: float = 0.1  # that the worst search takes the best schedule; more would end their variety
    # The first temperature is the mean processing time over this. Setups make each move rougher.
    times_per_temperature: int = 20
    times_per_temperature_with_setups: int = 25
    cooling: float = 0.2  # the last temperature over the first
    work_per_cooling: int = (
        8  # a work budget has no known end, so it cools anew as the work grows so many times
    )
    draws: int = 256  # thresholds for each search, since kernels have no logarithm
    turn: float = 0.05  # of the work so far
    longest_turn: float = 0.015  # of a timed run, since a turn has one temperature
    least_moves: int = 10  # that repay loading a schedule


ANNEALING = AnnealingParams()
_SOLUTIONS, _STATE = "sweep orders", "sweep state"  # their keys in checkpoints


def _stage_orders(run: Run, row: np.ndarray, decoder: int) -> np.ndarray:
    """Each stage's jobs by start time. One that skips the stage comes first."""
    schedule = run.encoding.schedule(np.r_[row, decoder])
    starts = np.full((run.data.machines, run.jobs), -1.0)
    starts[schedule["operation"], schedule["job"]] = schedule["start"]
    return starts.argsort(axis=1, kind="stable").ravel()


def _start(run: Run, state: State, count: int) -> None:
    orders = bottleneck_orders(run.rng, run.data, min(count, ANNEALING.most_starts))
    distinct = np.array([_stage_orders(run, order, FIFO) for order in orders], np.uint16)
    state[_SOLUTIONS] = np.resize(distinct, (count, run.data.times.size))[:, None].repeat(2, axis=1)
    state[_STATE] = np.zeros((count, FIELDS), np.int64)
    state[_STATE][:, BEST_MAKESPAN] = WORST


def _restart_worst(run: Run, solutions: np.ndarray, fields: np.ndarray) -> None:
    archive = run.archive
    makespans = archive.values[:, run.objectives.index("makespan")]
    best, worst = makespans.argmin(), fields[:, BEST_MAKESPAN].argmax()
    if makespans[best] < fields[worst, BEST_MAKESPAN] < WORST and run.rng.random() < ANNEALING.restart_chance:
        solutions[worst, CURRENT] = _stage_orders(run, archive.solutions[best], archive.decoders[best])


def _temperature(run: Run) -> float:
    meter, data = run.meter, run.data
    if meter.is_timed:
        progress = min(meter.cells / meter.expected_cells, 1)
    else:
        progress = math.log(meter.cells + 1, ANNEALING.work_per_cooling) % 1
    divisor = (
        ANNEALING.times_per_temperature
        if data.setups is None
        else ANNEALING.times_per_temperature_with_setups
    )
    return max(data.times.mean(), 1) / divisor * ANNEALING.cooling**progress


def take_turn(run: Run, state: State, count: int) -> None:
    if _STATE not in state:
        _start(run, state, count)
    solutions, fields, cells = state[_SOLUTIONS], state[_STATE], run.data.annealing_cells
    _restart_worst(run, solutions, fields)
    fields[:, RANDOM], fields[:, ITERATION] = run.rng.integers(1, MODULUS, len(fields)), 0
    thresholds = _temperature(run) * run.rng.exponential(size=(len(fields), ANNEALING.draws))
    work = turn_cells(run, ANNEALING.turn)
    if run.meter.is_timed:
        work = min(work, ANNEALING.longest_turn * run.meter.expected_cells)
    moves = int(max(ANNEALING.least_moves, work / len(fields) / cells))
    searches = AnnealingSearches(solutions, fields, thresholds.astype(np.int64))
    advance(run, run.problem, searches, moves, SearchKernel("anneal", cells, 1, ITERATION, STAGES))
