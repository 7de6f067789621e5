"""Long searches on the makespan of a no-wait shop. `gpushop_kernels.model.tour_search` has their rules."""

from dataclasses import dataclass

import numpy as np

from gpushop_kernels.model import tour_search as tour
from gpushop_kernels.model.local_search import MODULUS
from gpushop_kernels.model.tour_search import TourSearches, TourTables

from ...evaluation.problem import Problem
from ...run.algorithm import State
from ...run.context import Run
from ...shops.interface import data_of
from ..local_search import SearchKernel, advance
from ..solver import turn_cells


@dataclass(frozen=True)
class TourParams:
    turn: float = 0.04  # of the work so far
    least_moves: int = 4  # in a turn, for each job: enough for the first descent
    restart_chance: float = 0.05  # of a search that trails another; more would leave them all in one valley


TOURS = TourParams()
_KEYS = "tours", "tour state"  # of the searches in the run's state
_LENGTHS = [tour.WORK, tour.KEPT, tour.BEST]


def applies(run: Run) -> bool:
    return "makespan" in run.objectives and run.data.is_tour and run.jobs + 1 >= tour.LEAST_CITIES


def problem_of(run: Run) -> Problem:
    if "tours" not in run.derived:
        run.derived["tours"] = run.problem.in_form(data_of(run.shop).as_tour, ("makespan",))
    return run.derived["tours"]


def start_searches(
    rng: np.random.Generator, tours: TourTables, order: np.ndarray, count: int
) -> TourSearches:
    """All from one job order, with every city queued."""
    cities = np.append(order, len(order))
    rows = np.empty((count, tour.ROWS, len(cities)), np.uint16)
    rows[:, [*_LENGTHS, tour.QUEUE]], rows[:, tour.IS_QUEUED] = cities, 1
    rows[:, tour.POSITIONS] = cities.argsort()
    state = np.zeros((count, tour.FIELDS), np.int64)
    state[:, _LENGTHS] = tours.costs[cities, np.roll(cities, -1)].sum(dtype=np.int64)
    state[:, tour.QUEUED], state[:, tour.RANDOM] = len(cities), rng.integers(1, MODULUS, count)
    return TourSearches(rows, state)


def _searches(run: Run, tours: TourTables, state: State, count: int) -> TourSearches:
    """Those that trail the archive restart from its best: all if another method found that, and otherwise by chance."""
    member = run.archive.values[:, run.objectives.index("makespan")].argmin()
    new = start_searches(run.rng, tours, run.archive.solutions[member], count)
    searches = TourSearches(*(state.setdefault(key, part) for key, part in zip(_KEYS, new, strict=True)))
    lengths, target = searches.state[:, tour.BEST], new.state[0, tour.BEST]
    by_chance = run.rng.random(len(lengths)) < TOURS.restart_chance
    restarting = np.flatnonzero((lengths > target) & ((lengths.min() > target) | by_chance))
    for part, fresh in zip(searches, new, strict=True):
        part[restarting] = fresh[restarting % count]  # a checkpoint may hold more searches
    return searches


def take_turn(run: Run, problem: Problem, state: State, count: int) -> None:
    """Under other objectives than the makespan alone, the best tours are offered even if the run stops meanwhile."""
    tours, cells = problem.data.tours, tour.tour_move_cells(run.jobs)
    searches = _searches(run, tours, state, count)
    searches.state[:, tour.ITERATION] = 0
    moves = int(max(TOURS.least_moves * run.jobs, turn_cells(run, TOURS.turn) / len(searches.state) / cells))
    kernel = SearchKernel("search_tours", cells, tour.LINKS, tour.EVALUATIONS, to_rows=_without_depot)
    try:
        advance(run, problem, searches, moves, kernel)
    finally:
        if problem.objectives != run.objectives:
            run.evaluator.keep(_without_depot(searches.solutions[:, tour.BEST]))


def _without_depot(best: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(best[:, :-1])
