"""Improves the whole front: by weighted sums, and by Pareto local search (Dubois-Lacoste et al. 2011)."""

from dataclasses import dataclass

import numpy as np

from gpushop_kernels.model.iterated_greedy import PATIENCE, SWAPS

from ...evaluation.batches import Swaps
from ...run.context import Run
from ..directions import draw_directions
from ..solver import turn_cells
from .iterated_greedy import (
    LARGEST_THRESHOLD,
    can_try_all_positions,
    explore_insertions,
    moves_per_pass,
    moves_per_turn,
    run_searches,
    start_searches,
)


@dataclass(frozen=True)
class WeightedSumParams:
    turn: float = 0.05  # of the work so far
    per_search: int = 2  # directions for each search that the hardware runs at once: many short beat few long
    other_decoder_chance: float = 0.15  # since another may suit a part of the front better


@dataclass(frozen=True)
class ParetoLocalParams:
    turn: float = 0.02  # of the work so far
    most_members: int = 256  # in a turn; the neighbours of the first ones dominate many of the rest
    # Beyond so many jobs, one neighbourhood would hold up all else until a turn covers this share of it.
    large_jobs: int = 100
    least_affordable: float = 0.1


@dataclass(frozen=True)
class RoamingParams:
    """For a shop so small that the front's valleys are soon exhausted, and the missing points lie far from them."""

    directions: int = 4  # the factor on their number
    noise: float = 0.7  # the further deviation of a weight's logarithm
    heat: int = 6  # the factor on the worsening that a search accepts


WEIGHTED_SUMS, ROAMING, PARETO_LOCAL = WeightedSumParams(), RoamingParams(), ParetoLocalParams()


def _decoders_of_members(run: Run, decoders: list[int]) -> np.ndarray:
    """For each member of the archive, the decoder under which to search on from its order."""
    return np.where(np.isin(run.archive.decoders, decoders), run.archive.decoders, decoders[0])


def search_weighted_sums(run: Run, decoders: list[int], searches: int, roams: bool) -> None:
    """Short iterated greedy searches from members of the front, towards its gaps."""
    archive, rng, count = run.archive, run.rng, WEIGHTED_SUMS.per_search * searches
    count *= ROAMING.directions if roams else 1
    members, weights = draw_directions(rng, archive.values, count)
    if roams:
        weights = weights * np.exp(rng.normal(0, ROAMING.noise, weights.shape))
    if rng.random() < WEIGHTED_SUMS.other_decoder_chance:
        decoder = rng.choice(decoders)
    else:
        decoder = _decoders_of_members(run, decoders)[members[0]]
    problem = run.problem.variant(decoder=int(decoder))
    orders = run.encoding.chromosomes(archive.solutions[members])
    started = start_searches(run, problem, orders, weights, problem.values(orders))
    if roams:  # by whole descents, of insertions alone
        started.thresholds[:] = (
            np.minimum(started.thresholds, LARGEST_THRESHOLD // ROAMING.heat) * ROAMING.heat
        )
        started.state[:, [SWAPS, PATIENCE]] = 0, moves_per_pass(problem)
    run_searches(run, problem, started, moves_per_turn(run, problem, count, WEIGHTED_SUMS.turn))


def explore_neighbourhoods(run: Run, decoders: list[int]) -> None:
    """Every insertion and swap of some members that are not explored yet."""
    archive, n, own_decoders = run.archive, run.jobs, _decoders_of_members(run, decoders)
    waiting = run.rng.permutation(np.flatnonzero(archive.explored == 0))
    problem = run.problem.variant(decoder=int(own_decoders[waiting[0]]))
    cells = turn_cells(run, PARETO_LOCAL.turn)
    affordable = cells / (n * problem.data.move_cells(n))
    is_too_early = affordable < PARETO_LOCAL.least_affordable and n > PARETO_LOCAL.large_jobs
    if is_too_early or not can_try_all_positions(problem):
        run.meter.cells += int(cells) + 1  # passes the turn on
        return
    count = int(np.clip(affordable, 1, PARETO_LOCAL.most_members))
    members = waiting[own_decoders[waiting] == problem.decoder][:count]
    archive.explored[members] = 1
    orders = run.encoding.chromosomes(archive.solutions[members])
    explore_insertions(run, problem, orders)
    run.evaluator.with_decoder(problem.decoder).explore(Swaps(orders))
