"""Searches just beyond members of the front, by soft epsilon-constraints.

A tabu search holds the jobs' ends and the largest workload near a member's, and lowers the total workload.
"""

from dataclasses import dataclass

import numpy as np

from gpushop_kernels.model.objectives import MAKESPAN, TARDINESS, WORKLOAD, Objective, largest

from ...operators.flexible import processing_times
from ...operators.weights import log_uniform
from ...run.context import Run
from ..directions import draw_directions
from .tabu_search import Goals, tabu_search


@dataclass(frozen=True)
class EpsilonParams:
    per_search: int = (
        4  # members for each search that the hardware runs at once: fronts here have many points
    )
    turn: float = 0.008  # of the work so far; the next point is seldom far
    samples: int = 24  # many, since any operation can lower a workload
    uniform_chance: float = 0.6  # of any member, since directions miss the hollows of a front
    step: float = 0.03  # the mean share by which a limit differs from the member's value
    step_chances: tuple[float, ...] = 0.45, 0.35, 0.2  # below, at and above it: a looser one frees the others
    length_weight: float = 0.02  # beside an excess of weight 1; it only breaks ties
    workload_weights: tuple[float, float] = 0.15, 3  # from keeping the limits to trading them for workload

    # Sums over the jobs become deadlines, in units of the mean shortest time.
    most_pulled: float = 0.5  # the share of jobs that should end sooner
    pull: float = 2  # by about so much
    slack: float = 0.5  # and the others may end about so much later


EPSILON = EpsilonParams()


def beyond_paths_and_workloads(run: Run) -> list[Objective]:
    """The objectives that a tabu search's score cannot state."""
    return [
        each for each in run.data.objectives if not each.is_longest_path and each.quantities != {WORKLOAD}
    ]


def _near(rng: np.random.Generator, values: np.ndarray) -> np.ndarray:
    step = np.ceil(np.maximum(values, 1) * rng.exponential(EPSILON.step, values.shape))
    return values + step * rng.choice([-1, 0, 1], values.shape, p=EPSILON.step_chances)


def _deadlines(run: Run, completions: np.ndarray) -> np.ndarray:
    """[search, job]"""
    rng, data, count = run.rng, run.data, len(completions)
    terms = {term for objective in data.objectives for term in objective.terms}
    deadlines = np.full(completions.shape, np.inf)
    if MAKESPAN in terms:
        deadlines = np.minimum(deadlines, _near(rng, completions.max(axis=1, keepdims=True)))
    if largest(TARDINESS) in terms:
        tardiness = (completions - data.due).max(axis=1, keepdims=True).clip(0)
        deadlines = np.minimum(deadlines, data.due + _near(rng, tardiness))
    if others := beyond_paths_and_workloads(run):
        pulled = rng.random(completions.shape) < rng.uniform(0, EPSILON.most_pulled, (count, 1))
        later = completions + rng.exponential(EPSILON.slack * data.shortest.mean(), (count, 1))
        sooner = completions - rng.exponential(EPSILON.pull * data.shortest.mean(), pulled.shape)
        floor = data.due if all(objective.needs_due_dates for objective in others) else data.release
        deadlines = np.minimum(deadlines, np.maximum(np.where(pulled, sooner, later), floor))
    return deadlines


def take_turn(run: Run, searches: int) -> None:
    rng, data, archive, count = run.rng, run.data, run.archive, EPSILON.per_search * searches
    directed, _ = draw_directions(rng, archive.values, count)
    uniform = rng.random(count) < EPSILON.uniform_chance
    solutions = archive.solutions[np.where(uniform, rng.integers(len(archive), size=count), directed)]
    ends = run.problem.ends(solutions)
    loads = np.zeros((count, data.machines), np.int64)
    np.add.at(
        loads, (np.arange(count)[:, None], solutions[:, : data.operations]), processing_times(data, solutions)
    )

    deadlines = _deadlines(run, ends[:, data.firsts[1:] - 1])
    workload_weight = log_uniform(rng, *EPSILON.workload_weights, count)
    if "total_workload" not in run.objectives:  # it only guides, as the mean workload
        workload_weight /= data.machines
    ends_count = any(objective.quantities != {WORKLOAD} for objective in data.objectives)
    goals = Goals(
        deadlines=deadlines,
        caps=_near(rng, loads.max(axis=1)),
        length_weight=EPSILON.length_weight if ends_count else 0,
        excess_weight=1 if ends_count else 0,
        overload_weight=1 if "max_workload" in run.objectives else 0,
        workload_weight=workload_weight,
    )
    tabu_search(run, solutions, goals, EPSILON.turn, EPSILON.samples)
