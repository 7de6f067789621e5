"""Iterated greedy (see `model.iterated_greedy`): a group of threads evaluates a move, and the first takes it."""

from typing import Any, NamedTuple

import numpy as np

from ..model.arrays import Array
from ..model.iterated_greedy import EVALUATIONS, ITERATION, LENGTH, RANDOM, WINDOW, WORK, GreedySearches
from ..model.local_search import MODULUS, MULTIPLIER, WORST, Pool
from ..shared.dominance import find_cover, weighted
from ..shared.iterated_greedy import commit, next_move, tie_rank
from ..shared.local_search import draw, offer
from ..shared.orders import INSERT
from ..shared.portable import portable

SCORE, RANK, SOURCE, TARGET, EVALUATED, UNCOVERED = range(6)


class GreedyScratch(NamedTuple):
    """A lane is a job of the window, or the only job in hand."""

    values: Array  # [search, lane, target, objective]
    is_uncovered: Array  # [search, lane, target]: all False between moves
    bests: Array  # [search, thread, field]


Context = tuple[Any, ...]  # the searches, their scratch, the front, and what else the shop kind needs


def make_scratch(
    device: Any, searches: int, group: int, lanes: int, jobs: int, objectives: int
) -> GreedyScratch:
    is_uncovered = device.buffer("search is_uncovered", (searches, lanes, jobs), np.bool_)
    is_uncovered.fill(False)
    values = device.buffer("search values", (searches, lanes, jobs, objectives), np.int64)
    return GreedyScratch(
        values, is_uncovered, device.buffer("search bests", (searches, group, UNCOVERED + 1), np.int64)
    )


@portable
def begin(best: Array, state: Array, source: int) -> int:
    """Clear a thread's record, and return the number that `decide` will draw."""
    best[SCORE], best[RANK], best[SOURCE], best[TARGET], best[EVALUATED], best[UNCOVERED] = (
        WORST,
        0,
        source,
        source,
        0,
        0,
    )
    return state[RANDOM] * MULTIPLIER % MODULUS


@portable
def record(
    best: Array, weights: Array, point: Array, target: int, rank: int, front: Array, complete: bool
) -> bool:
    """Note an evaluated move, and return whether it is uncovered."""
    score = weighted(weights, point)
    if score < best[SCORE] or (score == best[SCORE] and rank < best[RANK]):
        best[SCORE], best[RANK], best[TARGET] = score, rank, target
    is_uncovered = complete and find_cover(front, point, -1) < 0
    best[EVALUATED] += 1
    best[UNCOVERED] += is_uncovered
    return is_uncovered


@portable
def evaluate_targets(
    evaluate_move: Any,
    constants: Any,
    shop: Any,
    times: Array,
    free_at: Array,
    context: Context,
    search: int,
    thread: int,
) -> None:
    """One thread's share of the targets of the job in hand."""
    searches, work, front = context[0], context[1], context[2]
    state, order, best = searches.state[search], searches.solutions[search, WORK], work.bests[search, thread]
    kind, source, low, high, length = next_move(order, state)
    offset = begin(best, state, source) % length
    for target in range(low + thread, high, work.bests.shape[1]):
        if target != source or state[LENGTH] < len(order):
            point, rank = work.values[search, 0, target], tie_rank(target, offset, length)
            evaluate_move(constants, shop, times, free_at, order[:length], (kind, source, target), point)
            is_uncovered = record(
                best, searches.weights[search], point, target, rank, front, length == len(order)
            )
            work.is_uncovered[search, 0, target] = is_uncovered


@portable
def decide(searches: GreedySearches, work: GreedyScratch, pool: Pool, search: int, by_paths: bool) -> None:
    state, bests, order = searches.state[search], work.bests[search], searches.solutions[search, WORK]
    kind, winner, is_uncovered = INSERT if by_paths else next_move(order, state)[0], 0, 0
    for thread in range(len(bests)):
        score, least = bests[thread, SCORE], bests[winner, SCORE]
        if score < least or (score == least and bests[thread, RANK] < bests[winner, RANK]):
            winner = thread
        state[EVALUATIONS] += bests[thread, EVALUATED]
        is_uncovered += bests[thread, UNCOVERED]
    for slot in range(len(order) + 1 if is_uncovered else 0):
        for lane in range(work.is_uncovered.shape[1]):
            source = bests[lane, SOURCE]
            target = slot - (slot > source) if by_paths else slot
            if target < len(order) and work.is_uncovered[search, lane, target]:
                work.is_uncovered[search, lane, target] = False
                offer(
                    pool,
                    search,
                    state[ITERATION],
                    work.values[search, lane, target],
                    order,
                    (kind, source, target),
                )
    draw(state, RANDOM)
    move = kind, bests[winner, SOURCE], bests[winner, TARGET]
    commit(
        searches.solutions[search],
        state,
        searches.thresholds[search],
        move,
        bests[winner, SCORE],
        WINDOW if by_paths else 1,
    )
