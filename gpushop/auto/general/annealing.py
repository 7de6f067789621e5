"""Sets up annealing searches on the schedule's graph, and runs them."""

import math
from dataclasses import dataclass

import numpy as np

from gpushop_kernels.model import graph_annealing as graph
from gpushop_kernels.model.graph_annealing import GraphSearches
from gpushop_kernels.model.local_search import MODULUS, WORST

from ..local_search import SearchKernel, advance
from .goals import Goals
from .view import GeneralView


@dataclass(frozen=True)
class RoundParams:
    """A round tries a move for each operation. With fewer, decoding would cost the most; with more, flows go stale."""

    least_attempts: int = 8  # in a tiny shop, where each schedule that is offered counts
    most_cells: int = 300_000_000  # so that a round of a huge shop fits a slice of time
    cells_per_operation: int = 1500  # for decoding, loading and storing
    cells_per_step: int = 150  # for evaluating one operation
    # The steps of a move, with all that it costs besides. In a larger shop a change reaches further.
    steps: int = 40
    operations_per_step: int = 40
    step_allowance: int = 3  # times that, before a round ends early
    recording_operations: int = 600  # up to which a round ends at a new best; beyond, those come too thick
    focus: int = 2  # draws, for an operation on which more than the guide's share of the cost depends
    focus_on_limits: int = 8  # few operations lead to an overrun. In one stage the others must make the room
    focus_share: float = 0.25  # of the jobs' mean rate
    draws: int = 256  # thresholds, since kernels have no logarithm
    finest_rate: int = 1 << 20  # of the largest weight, in integers
    largest_cost: int = 1 << 60


@dataclass(frozen=True)
class MixParams:
    """How often each kind of move is tried, where the shop has a use for it. Small ones are cheap and often kept."""

    shift: float = 40
    reassign: float = 25
    exchange: float = 15
    join_family: float = 15
    jump: float = 2
    jump_in_one_stage: float = 30  # there an operation has no neighbours in time that must fit
    fit_in: float = 10  # and as many trades
    fit_in_one_stage: float = 100  # there the setups are all that a place costs
    move_block: float = 4
    shift_job: float = 4  # moves of jobs cost five times as much, but decide which jobs are late
    reinsert_job: float = 4
    pass_on_tool: float = 15
    draws: int = 256


ROUNDS, MIX = RoundParams(), MixParams()
SMALL_MIX = MixParams(exchange=3, shift_job=0.7, reinsert_job=0.7)  # there a few shifts move a job far enough


def _steps(view: GeneralView) -> int:
    return ROUNDS.steps + view.data.operations // ROUNDS.operations_per_step


def attempts_per_round(view: GeneralView) -> int:
    fitting = ROUNDS.most_cells // (_steps(view) * ROUNDS.cells_per_step)
    return max(ROUNDS.least_attempts, min(view.data.operations, fitting))


def round_cells(view: GeneralView) -> int:
    moving = attempts_per_round(view) * _steps(view) * ROUNDS.cells_per_step
    return moving + view.data.operations * ROUNDS.cells_per_operation


def _kinds_of_move(view: GeneralView) -> np.ndarray:
    data, mix = view.data, SMALL_MIX if view.is_small else MIX
    shares = {graph.SHIFT: mix.shift, graph.EXCHANGE: mix.exchange}
    if view.data.is_flexible:
        shares[graph.REASSIGN] = mix.reassign
    if data.setups is not None and data.setups.shape[2] < data.jobs:
        shares |= {graph.JOIN_FAMILY: mix.join_family, graph.MOVE_BLOCK: mix.move_block, graph.JUMP: mix.jump}
    if data.setups is not None:
        share = mix.fit_in_one_stage if data.operations == data.jobs else mix.fit_in
        shares |= {graph.FIT_IN: share, graph.TRADE: share}
    if data.operations == data.jobs:
        shares[graph.JUMP] = mix.jump_in_one_stage
    else:
        shares |= {graph.SHIFT_JOB: mix.shift_job, graph.REINSERT_JOB: mix.reinsert_job}
    if len(data.rules.needs.values):
        shares[graph.PASS_ON_TOOL] = mix.pass_on_tool
    limits = np.cumsum(list(shares.values()))
    return np.array(list(shares))[
        np.searchsorted(limits, (np.arange(mix.draws) + 0.5) / mix.draws * limits[-1])
    ]


def _scale(view: GeneralView, goals: Goals) -> np.ndarray:
    """[search, 1]: from the goals' floats to integers whose costs fit 64 bits, temperatures included."""
    weights = np.c_[goals.setup_weight, goals.workload_weight, goals.overload_weight]
    rates = np.abs(goals.slopes) + goals.due_rates + goals.deadline_rates + goals.opening_rates
    everything = np.c_[rates, weights]
    largest = (everything.sum(axis=1) * (view.data.horizon + 1) + goals.fees.sum(axis=1))[:, None]
    largest = np.maximum(largest, goals.temperature * graph.UNIT * ROUNDS.draws)
    return np.minimum(
        ROUNDS.finest_rate / (everything.max(axis=1, keepdims=True) + 1e-300),
        ROUNDS.largest_cost / (largest + 1e-300),
    )


def _job_costs(view: GeneralView, goals: Goals, scale: np.ndarray) -> np.ndarray:
    data = view.data
    costs = np.empty((*goals.slopes.shape, graph.COST_FIELDS), np.int64)
    costs[..., graph.SLOPE] = np.rint(goals.slopes * scale)
    costs[..., graph.FEE] = np.rint(goals.fees * scale)
    hinges = (
        (data.due, goals.due_rates),
        (goals.deadlines, goals.deadline_rates),
        (goals.openings, goals.opening_rates),
    )
    for column, (at, rates) in zip(range(graph.FIRST_HINGE, graph.COST_FIELDS, 2), hinges, strict=True):
        costs[..., column], costs[..., column + 1] = np.clip(at, -1, data.horizon), np.rint(rates * scale)
    return costs


def anneal(
    view: GeneralView, solutions: np.ndarray, goals: Goals, heats: tuple[float, float], cells: float
) -> GraphSearches:
    """For about so many cells in all. `heats` are the first and the last temperature, in the goals' own."""
    run, count, scale = view.run, len(solutions), _scale(view, goals)
    rounds = max(1, int(cells / count / round_cells(view)))
    attempts = int(max(1, min(attempts_per_round(view), run.meter.evaluations_left / count)))
    state = np.zeros((count, graph.FIELDS), np.int64)
    state[:, graph.RANDOM], state[:, graph.BEST_COST] = run.rng.integers(1, MODULUS, count), WORST
    state[:, graph.ATTEMPTS] = attempts
    state[:, graph.MOST_STEPS] = attempts * _steps(view) * ROUNDS.step_allowance
    state[:, graph.COOLING] = (heats[1] / heats[0]) ** (1 / rounds) * graph.UNIT
    state[:, graph.KEEPS_RECORDS] = view.data.operations <= ROUNDS.recording_operations
    state[:, graph.TYPICAL_TIME] = math.ceil(view.typical_time)
    is_on_limits = goals.deadline_rates.mean(axis=1) > goals.mean_rate[:, 0] / 2
    is_on_limits &= view.data.operations > view.data.jobs
    state[:, graph.FOCUS] = np.where(is_on_limits, ROUNDS.focus_on_limits, ROUNDS.focus)
    state[:, graph.CAP] = goals.caps[:, 0]
    scaled = {
        graph.TEMPERATURE: goals.temperature * heats[0] * graph.UNIT,
        graph.FOCUS_FLOW: goals.mean_rate * ROUNDS.focus_share,
        graph.SETUP_WEIGHT: goals.setup_weight,
        graph.WORKLOAD_WEIGHT: goals.workload_weight,
        graph.OVERLOAD_WEIGHT: goals.overload_weight,
    }
    for column, values in scaled.items():
        state[:, column] = np.rint(values * scale)[:, 0]
    thresholds = (-np.log((np.arange(ROUNDS.draws) + 0.5) / ROUNDS.draws) * graph.UNIT).astype(np.int64)
    for_each = (np.tile(row, (count, 1)) for row in (_kinds_of_move(view), thresholds))
    searches = GraphSearches(solutions[:, None].copy(), state, _job_costs(view, goals, scale), *for_each)
    kernel = SearchKernel(
        "anneal", round_cells(view), attempts, graph.EVALUATIONS, view.decoder, to_rows=view.to_rows
    )
    advance(run, view.problem, searches, rounds, kernel)
    return searches
