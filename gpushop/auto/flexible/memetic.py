"""A population that breeds for the makespan, with tabu search on each child (after Ding et al. 2019)."""

from dataclasses import dataclass

import numpy as np

from ...operators.flexible import blend, timing
from ...operators.selection import distinct_pairs
from ...operators.weights import log_uniform
from ...run.algorithm import State
from ...run.context import Run
from .tabu_search import Goals, tabu_search


@dataclass(frozen=True)
class MemeticParams:
    population: int = 8  # at least; a larger one would not converge within seconds
    turn: float = 0.08  # of the work so far
    samples: int = 2  # few, since the critical path decides the makespan
    workload_fitness: float = 0.3  # of the mean workload: of two equal schedules, the one with more room wins
    overload_weight: float = 0.3  # a machine with more work than the best makespan rules out a better one
    workload_weights: tuple[float, float] = 0.5, 8  # on the mean workload; shops differ in what it is worth
    least_distance: float = 0.1  # the share of operations elsewhere, below which two schedules count as one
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
    starts, ends = timing(run.data, solutions)
    machines = solutions[:, : run.data.operations]
    elsewhere = (machines[:, None] != machines) | (starts[:, None] > ends) | (ends[:, None] < starts)
    close_to_fitter = np.tril(elsewhere.mean(axis=2) < MEMETIC.least_distance, -1).any(axis=1)
    return solutions[np.argsort(close_to_fitter, kind="stable")[:size]]


def take_turn(run: Run, state: State, count: int) -> None:
    """The first children are the best of state["starts"], until state["members"] is full."""
    rng, data, members, size = run.rng, run.data, state["members"], max(MEMETIC.population, count)
    if len(members) < size:
        starts = _fittest_first(run, state["starts"])
        children = starts[(len(members) + np.arange(count)) % len(starts)]
    else:
        children = blend(rng, data, members[distinct_pairs(rng, size, count)])
    best_makespan = run.archive.values[:, run.objectives.index("makespan")].min()
    goals = Goals(
        deadlines=np.zeros((count, data.jobs)),
        caps=np.full(count, best_makespan - 1),
        length_weight=1,
        excess_weight=0,
        overload_weight=MEMETIC.overload_weight,
        workload_weight=log_uniform(rng, *MEMETIC.workload_weights, count) / data.machines,
    )
    children = tabu_search(run, children, goals, MEMETIC.turn, MEMETIC.samples)
    state["members"] = _survivors(run, np.concatenate([children, members]), size)
