"""A population that breeds for the makespan, with tabu search on each child (after Ding et al. 2019)."""

import math
from dataclasses import dataclass

import numpy as np

from gpushop_kernels.model.sequencing import BEST

from ...operators.flexible import blend, processing_times
from ...operators.selection import distinct_pairs
from ...operators.weights import log_uniform
from ...run.algorithm import State
from ...run.context import Run
from ..solver import turn_cells
from .construction import by_johnson
from .sequencing import move_cells, resequence
from .tabu_search import Goals, tabu_search


@dataclass(frozen=True)
class MemeticParams:
    population: int = 8  # at least; a larger one would not converge within seconds
    turn: float = 0.08  # of the work so far
    # In a job shop all children get equal searches, or the first short ones would settle where it looks.
    children: int = 250  # in a run
    most_moves: int = 100  # of a child, for each operation; a longer run has more children
    round_cells: int = 200_000_000  # at most, so that a round fits a slice of time
    samples: int = 2  # few, since the critical path decides the makespan
    workload_fitness: float = 0.3  # of the mean workload: of two equal schedules, the one with more room wins
    overload_weight: float = 0.3  # a machine with more work than the best makespan rules out a better one
    workload_weights: tuple[float, float] = 0.5, 8  # on the mean workload; shops differ in what it is worth
    least_distance: float = 0.1  # the share of operations elsewhere, below which two schedules count as one
    first_distance: float = (
        0.6  # in a job shop, where it falls to 0 over the run: else they converge too soon
    )
    most_compared: int = 64  # solutions; more are diverse by themselves, and their pairs would cost too much


MEMETIC = MemeticParams()


def _fittest_first(run: Run, solutions: np.ndarray) -> np.ndarray:
    makespan, workload = run.problem.variant(("makespan", "total_workload")).values(solutions).T
    fitness = makespan + MEMETIC.workload_fitness * workload / run.data.machines
    return solutions[np.argsort(fitness, kind="stable")]


def _survivors(run: Run, solutions: np.ndarray, size: int) -> np.ndarray:
    """The fittest, but one that is close to a fitter one only if there is room."""
    solutions = _fittest_first(run, solutions)
    if len(solutions) > MEMETIC.most_compared:
        return solutions[:size]
    ends = run.problem.ends(solutions)
    starts = ends - processing_times(run.data, solutions)
    machines = solutions[:, : run.data.operations]
    elsewhere = (machines[:, None] != machines) | (starts[:, None] > ends) | (ends[:, None] < starts)
    least = (
        MEMETIC.least_distance if run.data.is_flexible else MEMETIC.first_distance * (1 - run.meter.progress)
    )
    close_to_fitter = np.tril(elsewhere.mean(axis=2) < least, -1).any(axis=1)
    return solutions[np.argsort(close_to_fitter, kind="stable")[:size]]


def _improved(run: Run, children: np.ndarray) -> np.ndarray:
    data, count = run.data, len(children)
    best_makespan = run.archive.values[:, run.objectives.index("makespan")].min()
    goals = Goals(
        deadlines=np.zeros((count, data.jobs)),
        caps=np.full(count, best_makespan - 1),
        length_weight=1,
        excess_weight=0,
        overload_weight=MEMETIC.overload_weight,
        workload_weight=log_uniform(run.rng, *MEMETIC.workload_weights, count) / data.machines,
    )
    return tabu_search(run, children, goals, MEMETIC.turn, MEMETIC.samples)


def _resequenced(run: Run, children: np.ndarray) -> np.ndarray:
    """Where no operation has a choice of machines."""
    count = run.data.operations
    cells = turn_cells(run, 1 / (MEMETIC.children * max(run.meter.progress, 1e-9)))
    moves = np.clip(cells / move_cells(count), count, MEMETIC.most_moves * count)
    rounds = math.ceil(moves * move_cells(count) / MEMETIC.round_cells)
    whole = np.tile([0, count], (len(children), 1))
    return resequence(run, children, whole, count, int(moves / rounds), rounds).solutions[:, BEST]


def take_turn(run: Run, state: State, count: int) -> None:
    """The first children are the best of state["starts"], until state["members"] is full."""
    rng, data, members, size = run.rng, run.data, state["members"], max(MEMETIC.population, count)
    if len(members) < size:
        starts = _fittest_first(run, state["starts"])
        places = len(members) + np.arange(count)
        children = starts[places % len(starts)]
        if not data.is_flexible:
            children[places % 2 == 1] = by_johnson(rng, data, int(sum(places % 2)))
    else:
        pairs = distinct_pairs(rng, size, count)
        starts_of_members = run.problem.ends(members) - processing_times(data, members)
        children = blend(rng, data, members[pairs], starts_of_members[pairs])
    children = _improved(run, children) if data.is_flexible else _resequenced(run, children)
    state["members"] = _survivors(run, np.concatenate([children, members]), size)
