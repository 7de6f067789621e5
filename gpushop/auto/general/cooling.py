"""Anneals on the graph: long searches that each cool on one objective, and short ones across the front."""

from dataclasses import dataclass

import numpy as np

from gpushop_kernels.model.graph_annealing import COST, EVALUATIONS

from ...run.algorithm import State
from ..directions import draw_directions
from ..solver import turn_cells
from .annealing import anneal, attempts_per_round, round_cells
from .goals import Goals
from .view import GeneralView


@dataclass(frozen=True)
class CoolingParams:
    # In the goals' temperature. Above the first a schedule melts, and below the last it no longer changes.
    hot: float = 2.5
    cold: float = 0.03
    cooling_range: float = 40  # at most, from first to last
    lingering: float = 1.3  # a power on the share that is done: most is decided while it is warm
    least_reheat: float = (
        0.2  # of the full heat. Later coolings draw theirs, since shops differ in what suits them
    )
    # With fewer moves than these for each operation, a search starts cooler, or it would not recover.
    full_heat_attempts: int = 5000
    # Times the square of the operations: after so many moves a new cooling gains more than a slower one.
    cycle_attempts: int = 30
    least_cycle_turns: int = 16
    turn: float = 0.05  # of the work so far
    longest_turn: float = 0.015  # of the whole run, since a turn has one temperature
    adoption_chance: float = 0.15  # that a search takes over the solution of a better one on its objective
    fading: float = 0  # the guides fall with the heat, to this power
    others_weight: float = 0.01  # of the other objectives, which break ties


@dataclass(frozen=True)
class FrontParams:
    turn: float = 0.03  # of the work so far
    per_search: int = 2  # directions for each search that the hardware runs at once
    least_directions: int = 16  # in a small shop, whose front has many hollows and whose searches are short
    small_operations: int = 50
    small_heat: float = 0.5  # its searches recover within a few rounds


COOLING, FRONT = CoolingParams(), FrontParams()
# The optimum of a small shop is within reach. Many independent coolings find its narrow valley more often than
# a few slow ones, and the guides would hide it from the others at the bottom.
SMALL_COOLING = CoolingParams(
    cooling_range=20, least_reheat=0.5, cycle_attempts=12, least_cycle_turns=10, adoption_chance=0, fading=1.5
)


def _params(view: GeneralView) -> CoolingParams:
    return SMALL_COOLING if view.is_small else COOLING


def _heats(view: GeneralView, cells: float) -> tuple[float, float]:
    """The first and the last temperature of a search that gets so many cells."""
    params = _params(view)
    per_operation = cells / round_cells(view) * attempts_per_round(view) / view.data.operations
    hot = max(params.hot * min(1, per_operation / params.full_heat_attempts), params.cold)
    return hot, max(hot / params.cooling_range, params.cold)


def cool_on_objectives(view: GeneralView, state: State, columns: list[int], searches: int) -> None:
    """state["cooling"] has the share of this cooling that is done, the run's progress then, and its share of heat."""
    run, archive, params = view.run, view.run.archive, _params(view)
    own, is_first = np.resize(columns, max(searches, len(columns))), "cooling" not in state
    phase, last_progress, reheat = state.get("cooling", (1, run.meter.progress, 1))
    if phase >= 1 or len(state["cooling solutions"]) != len(own):
        phase, reheat = 0, 1 if is_first else params.least_reheat ** run.rng.random()
        state["cooling solutions"] = view.solutions_of(archive.values.argmin(axis=0)[own])
    # The progress falls when a run is resumed with a larger budget. A cooling then goes on from where it is.
    phase += (1 - phase) * max(run.meter.progress - last_progress, 0) / max(1 - last_progress, 1e-9)
    progress, solutions, bests = run.meter.progress, state["cooling solutions"], archive.values.min(axis=0)

    scales = np.maximum(bests, 1)
    weights = np.where(
        own[:, None] == np.arange(len(bests)), 1, params.others_weight * scales[own, None] / scales
    )
    hot, cold = _heats(view, run.meter.expected_cells / len(own))
    hot = max(reheat * hot, cold)
    heat = hot * (cold / hot) ** min(phase, 1) ** params.lingering
    guidance = (heat / hot) ** params.fading
    goals = Goals(view, weights, archive.values[archive.values.argmin(axis=0)[own]], solutions, guidance)
    cells = min(turn_cells(run, params.turn), params.longest_turn * run.meter.expected_cells)
    cycle = params.cycle_attempts * view.data.operations**2
    cycle_cells = cycle / attempts_per_round(view) * round_cells(view) * len(own)
    cells = min(cells, cycle_cells / params.least_cycle_turns)
    done = anneal(view, solutions, goals, (heat, heat), cells)

    solutions[:], costs = done.solutions[:, 0], done.state[:, COST]
    for search in np.flatnonzero(run.rng.random(len(own)) < params.adoption_chance):
        rivals = np.flatnonzero(own == own[search])
        solutions[search] = solutions[rivals[costs[rivals].argmin()]]
    state["cooling"] = np.array([phase + done.state[:, EVALUATIONS].mean() / cycle, progress, reheat])


def search_across_front(view: GeneralView, searches: int) -> None:
    run, archive = view.run, view.run.archive
    count = FRONT.per_search * searches
    if view.data.operations <= FRONT.small_operations:
        count = max(count, FRONT.least_directions)
    members, weights = draw_directions(run.rng, archive.values, count)
    solutions, cells = view.solutions_of(members), turn_cells(run, FRONT.turn)
    cells = min(cells, COOLING.longest_turn * run.meter.expected_cells)
    goals = Goals(view, weights, archive.values[members], solutions)
    hot = (
        FRONT.small_heat if view.data.operations <= FRONT.small_operations else _heats(view, cells / count)[0]
    )
    anneal(view, solutions, goals, (hot, COOLING.cold), cells)
