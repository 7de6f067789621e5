"""Long iterated greedy searches on one objective: the makespan, if that is among the run's.

They last the whole run, in a group for each decoder.
"""

from dataclasses import dataclass

import numpy as np

from gpushop_kernels.model.iterated_greedy import BEST, ITERATION, REACH, REMOVALS, GreedySearches

from ...evaluation.problem import Problem
from ...run.algorithm import State
from ...run.context import Run
from .iterated_greedy import draw_thresholds, moves_per_turn, run_searches, start_searches


@dataclass(frozen=True)
class SingleObjectiveParams:
    neh_cells: float = 4e9  # the most that building one order by insertion may cost: about a second
    leader_chance: float = 0.6  # that the best group gets the turn, while the others may still catch up
    restart_chance: float = 0.1  # of a search that trails another; more would leave them all in one valley
    turn_alone: float = 0.04  # of the work so far, in a run with one objective
    turn_among_others: float = 0.01  # shorter, since only the end of a turn reaches the archive


SINGLE = SingleObjectiveParams()
_KEYS = "orders", "state", "weights"  # of the groups' solutions, state and weights in the run's state


def _problems(run: Run, decoders: list[int]) -> list[Problem]:
    name = "makespan" if "makespan" in run.objectives else run.objectives[0]
    return [run.problem.variant((name,), decoder) for decoder in decoders]


def _searches_from(run: Run, problem: Problem, order: np.ndarray, count: int) -> GreedySearches:
    orders = np.tile(order, (count, 1))
    return start_searches(run, problem, orders, np.ones((count, 1)), problem.values(orders[:1]))


def is_started(state: State) -> bool:
    return _KEYS[0] in state


def start(run: Run, state: State, decoders: list[int], count: int) -> None:
    """NEH: insert the jobs one by one, longest first. For other objectives, in the best order so far."""
    n, groups = run.jobs, []
    longest_first = np.argsort(-run.data.times.sum(axis=1), kind="stable").astype(np.uint16)
    for problem in _problems(run, decoders):
        order = run.encoding.chromosomes(run.archive.solutions[0])
        cells = n * problem.data.move_cells(n) / 3  # the work of a move grows with the square of the length
        if problem.data.by_paths or cells <= SINGLE.neh_cells:
            jobs = longest_first if problem.objectives == ("makespan",) else order
            building = start_searches(run, problem, jobs[None], np.ones((1, 1)), None)
            run_searches(run, problem, building, n)
            order = building.solutions[0, BEST]
        groups.append(_searches_from(run, problem, order, count))
    for part, key in enumerate(_KEYS):
        state[key] = np.array([searches[part] for searches in groups])


def take_turn(run: Run, state: State, decoders: list[int]) -> None:
    problems = _problems(run, decoders)
    group_bests = (state["state"][..., BEST] // state["weights"][..., 0]).min(axis=1)
    group_bests = group_bests[: len(problems)]  # a checkpoint may hold more
    if run.rng.random() < SINGLE.leader_chance:
        group = run.rng.choice(np.flatnonzero(group_bests == group_bests.min()))
    else:
        group = run.rng.choice(len(problems))
    problem, (solutions, fields, weights) = problems[group], (state[key][group] for key in _KEYS)
    _restart_trailing(run, problem, solutions, fields)
    searches = GreedySearches(solutions, fields, weights, draw_thresholds(run, problem, weights))
    fraction = SINGLE.turn_alone if problem.objectives == run.objectives else SINGLE.turn_among_others
    run_searches(run, problem, searches, moves_per_turn(run, problem, len(solutions), fraction))


def _restart_trailing(run: Run, problem: Problem, solutions: np.ndarray, fields: np.ndarray) -> None:
    """From the best order known: all if another method found it, and otherwise by chance. All get new settings."""
    archive, scores = run.archive, fields[:, BEST]
    member = archive.values[:, run.objectives.index(problem.objectives[0])].argmin()
    if archive.decoders[member] == problem.decoder:
        best = run.encoding.chromosomes(archive.solutions[member])
    else:
        best = solutions[scores.argmin(), BEST]
    new = _searches_from(run, problem, best, len(solutions))
    target = new.state[:, BEST]
    by_chance = run.rng.random(len(scores)) < SINGLE.restart_chance
    restarting = (scores > target) & ((scores.min() > target) | by_chance)
    solutions[restarting], fields[restarting] = new.solutions[restarting], new.state[restarting]
    settings = [REMOVALS, REACH, ITERATION]
    fields[:, settings] = new.state[:, settings]
