"""Sets up iterated greedy searches and runs them. `gpushop_kernels.model.iterated_greedy` has their rules."""

import math
from dataclasses import dataclass

import numpy as np

from gpushop_kernels.model import iterated_greedy as greedy
from gpushop_kernels.model.iterated_greedy import GreedySearches
from gpushop_kernels.model.local_search import MODULUS, WORST
from gpushop_kernels.model.objectives import Objective

from ...evaluation.batches import MOST_ITEM_CELLS
from ...evaluation.problem import Problem
from ...operators.weights import integer_weights
from ...run.context import Run
from ..local_search import SearchKernel, advance
from ..solver import turn_cells


@dataclass(frozen=True)
class GreedyParams:
    reach: int = 24  # positions that a descent moves a job. Far moves seldom gain, and reinsertion makes them
    # The least and the most jobs to remove. Descents that evaluate in full are short, so they need more.
    removals_by_paths: tuple[int, int] = 2, 6
    removals_in_full: tuple[int, int] = 3, 8
    swap_chance: float = 0.5  # that a search tries swaps too, which help some objectives and not others
    # The share of a pass over all jobs without gain that ends a descent. The dearer a move, the sooner.
    patience_on_one_path: float = 1
    patience_by_paths: float = 0.5
    patience_in_full: float = 0.4
    least_passes: int = 3  # in a turn, enough for a descent
    least_moves_cap: int = 300  # but in a large shop no more than these, or one turn would take the run
    # In a turn of a timed run: setting it up takes as long as a fifth of them.
    least_timed_cells: int = 20_000_000


@dataclass(frozen=True)
class AcceptanceParams:
    """The worsening of each objective that a search commonly accepts: its temperature."""

    times_per_temperature: int = 25  # it is the mean processing time over this (Ruiz and Stützle 2007)
    delayed_share: float = 0.5  # of the jobs, whose times a move changes in a sum over jobs
    tardy_share: float = 0.5  # of those, whose due dates make the change count
    tardy_jobs: float = 0.2  # one more late job is then seldom accepted
    alone: int = 4  # a factor for a long search on one objective, which must roam further
    draws: int = 64  # thresholds for each search, since kernels have no logarithm


GREEDY, ACCEPTANCE = GreedyParams(), AcceptanceParams()
LARGEST_THRESHOLD = WORST // 4


def _jobs_per_move(problem: Problem) -> int:
    return min(greedy.WINDOW, problem.data.jobs) if problem.data.by_paths else 1


def _reach(problem: Problem) -> int:
    return min(problem.data.jobs, GREEDY.reach)


def can_try_all_positions(problem: Problem) -> bool:
    """For one job, in one move."""
    return problem.data.by_paths or problem.data.move_cells(problem.data.jobs) <= MOST_ITEM_CELLS


def moves_per_pass(problem: Problem) -> int:
    """That try each job's insertions once."""
    return math.ceil(problem.data.jobs / _jobs_per_move(problem))


def moves_per_turn(run: Run, problem: Problem, count: int, fraction: float) -> int:
    """For `count` searches: as many as cost a fraction of the work so far, but enough for a descent."""
    least = min(GREEDY.least_passes * moves_per_pass(problem), GREEDY.least_moves_cap)
    cells = max(turn_cells(run, fraction), GREEDY.least_timed_cells * run.meter.is_timed)
    return int(max(least, cells / count / problem.data.move_cells(_reach(problem))))


def _temperature(problem: Problem, objective: Objective) -> float:
    if objective.is_time:
        temperature = max(problem.data.times.mean(), 1) / ACCEPTANCE.times_per_temperature
    else:
        temperature = ACCEPTANCE.tardy_jobs
    if objective.sums_job_times:
        temperature = temperature * problem.data.jobs * ACCEPTANCE.delayed_share
        if objective.needs_due_dates:
            temperature *= ACCEPTANCE.tardy_share
    return temperature * problem.data.weights.mean() if objective.is_weighted else temperature


def draw_thresholds(run: Run, problem: Problem, weights: np.ndarray) -> np.ndarray:
    temperatures = np.array([_temperature(problem, objective) for objective in problem.data.objectives])
    temperature = (weights * temperatures).sum(axis=1, keepdims=True)
    if len(temperatures) == 1:
        temperature = temperature * ACCEPTANCE.alone
    thresholds = temperature * run.rng.exponential(size=(len(weights), ACCEPTANCE.draws))
    return np.minimum(thresholds, LARGEST_THRESHOLD).astype(np.int64)


def start_searches(
    run: Run, problem: Problem, orders: np.ndarray, weights: np.ndarray, values: np.ndarray | None
) -> GreedySearches:
    """From orders with known values; or without values from nothing, inserting the jobs in that order."""
    rng, (count, n), by_paths = run.rng, orders.shape, problem.data.by_paths
    limit = min(problem.weight_limit, greedy.PATH_WEIGHTS) if by_paths else problem.weight_limit
    weights = integer_weights(weights, limit)
    state, scores = np.zeros((count, greedy.FIELDS), np.int64), [greedy.WORK, greedy.KEPT, greedy.BEST]
    state[:, scores] = WORST if values is None else (values * weights).sum(axis=1)[:, None]
    state[:, greedy.LENGTH] = 0 if values is None else n
    state[:, greedy.CURSOR] = rng.integers(n, size=count)
    state[:, greedy.RANDOM] = rng.integers(1, MODULUS, count)
    least, most = GREEDY.removals_by_paths if by_paths else GREEDY.removals_in_full
    state[:, greedy.REMOVALS] = np.minimum(rng.integers(least, most + 1, count), n - 1)
    state[:, greedy.REACH] = _reach(problem)
    if by_paths:
        patience = GREEDY.patience_on_one_path if weights.shape[1] == 1 else GREEDY.patience_by_paths
    else:
        patience = GREEDY.patience_in_full
        state[:, greedy.SWAPS] = rng.random(count) < GREEDY.swap_chance
    state[:, greedy.PATIENCE] = np.ceil(patience * (moves_per_pass(problem) << state[:, greedy.SWAPS]))
    if not can_try_all_positions(problem):  # as putting back a removed job does
        state[:, greedy.PATIENCE] = WORST
    solutions = orders[:, None].repeat(len(scores), axis=1)
    return GreedySearches(solutions, state, weights, draw_thresholds(run, problem, weights))


def run_searches(run: Run, problem: Problem, searches: GreedySearches, moves: int) -> None:
    """A search on other objectives than the run's offers its best order, even if the run stops meanwhile."""
    cells = problem.data.move_cells(searches.state[:, greedy.REACH].max().item())
    evaluations = _jobs_per_move(problem) * run.jobs
    kernel = SearchKernel("iterated_greedy", cells, evaluations, greedy.EVALUATIONS, problem.decoder)
    try:
        advance(run, problem, searches, moves, kernel)
    finally:
        if problem.objectives != run.objectives:
            complete = searches.state[:, greedy.BEST] < WORST
            run.evaluator.with_decoder(problem.decoder).keep(searches.solutions[complete, greedy.BEST])


def explore_insertions(run: Run, problem: Problem, orders: np.ndarray) -> None:
    """Offer every insertion of these orders, by one pass of searches that never move."""
    ones = np.ones((len(orders), len(run.objectives)), np.int64)
    searches = start_searches(run, problem, orders, ones, ones)
    searches.state[:, [greedy.REMOVALS, greedy.SWAPS, greedy.REACH]] = 0, 0, run.jobs
    run_searches(run, problem, searches, moves_per_pass(problem))
