"""Iterated greedy walks (see `walkdata`): a group of threads prices a move, and its first thread takes it."""

from typing import Any, NamedTuple

import numpy as np

from ..interface import Array
from ..shared import portable
from ..shared.orders import INSERT
from ..shared.sieve import find_cover, weighted
from ..shared.walk import commit, draw, next_move, offer, turn
from ..walkdata import (
    CLOCK,
    EVALUATIONS,
    LENGTH,
    MODULUS,
    MULTIPLIER,
    RANDOM,
    WINDOW,
    WORK,
    WORST,
    Pool,
    Walks,
)

SCORE, RANK, SOURCE, TARGET, PRICED, FRESH = range(6)


class Scratch(NamedTuple):
    """A lane is a job of the window, or the only job in hand."""

    values: Array  # [walk, lane, target, objective]
    fresh: Array  # [walk, lane, target]: all False between moves
    bests: Array  # [walk, thread, field]


Context = tuple[Any, ...]  # the walks, their scratch, the front, and what else the shop kind needs


def make_scratch(device: Any, walks: int, group: int, lanes: int, jobs: int, objectives: int) -> Scratch:
    fresh = device.buffer("walk fresh", (walks, lanes, jobs), np.bool_)
    fresh.fill(False)
    values = device.buffer("walk values", (walks, lanes, jobs, objectives), np.int64)
    return Scratch(values, fresh, device.buffer("walk bests", (walks, group, FRESH + 1), np.int64))


@portable
def begin(best: Array, state: Array, source: int) -> int:
    """Clear a thread's record, and return the number that `decide` will draw."""
    best[SCORE], best[RANK], best[SOURCE], best[TARGET], best[PRICED], best[FRESH] = (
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
    """Note a priced move, and return whether it is fresh."""
    score = weighted(weights, point)
    if score < best[SCORE] or (score == best[SCORE] and rank < best[RANK]):
        best[SCORE], best[RANK], best[TARGET] = score, rank, target
    fresh = complete and find_cover(front, point, -1) < 0
    best[PRICED] += 1
    best[FRESH] += fresh
    return fresh


@portable
def price_targets(
    price_move: Any,
    plan: Any,
    shop: Any,
    times: Array,
    front: Array,
    context: Context,
    walk: int,
    thread: int,
) -> None:
    """One thread's share of the targets of the job in hand."""
    walks, work, archive = context[0], context[1], context[2]
    state, order, best = walks.state[walk], walks.orders[walk, WORK], work.bests[walk, thread]
    kind, source, low, high, length = next_move(order, state)
    offset = begin(best, state, source) % length
    for target in range(low + thread, high, work.bests.shape[1]):
        if target != source or state[LENGTH] < len(order):
            point, rank = work.values[walk, 0, target], turn(target, offset, length)
            price_move(plan, shop, times, front, order[:length], (kind, source, target), point)
            fresh = record(best, walks.weights[walk], point, target, rank, archive, length == len(order))
            work.fresh[walk, 0, target] = fresh


@portable
def decide(walks: Walks, work: Scratch, pool: Pool, walk: int, by_paths: bool) -> None:
    state, bests, order = walks.state[walk], work.bests[walk], walks.orders[walk, WORK]
    kind, winner, fresh = INSERT if by_paths else next_move(order, state)[0], 0, 0
    for thread in range(len(bests)):
        score, least = bests[thread, SCORE], bests[winner, SCORE]
        if score < least or (score == least and bests[thread, RANK] < bests[winner, RANK]):
            winner = thread
        state[EVALUATIONS] += bests[thread, PRICED]
        fresh += bests[thread, FRESH]
    for slot in range(len(order) + 1 if fresh else 0):
        for lane in range(work.fresh.shape[1]):
            source = bests[lane, SOURCE]
            target = slot - (slot > source) if by_paths else slot
            if target < len(order) and work.fresh[walk, lane, target]:
                work.fresh[walk, lane, target] = False
                offer(
                    pool, walk, state[CLOCK], work.values[walk, lane, target], order, (kind, source, target)
                )
    draw(state)
    move = kind, bests[winner, SOURCE], bests[winner, TARGET]
    commit(
        walks.orders[walk], state, walks.slack[walk], move, bests[winner, SCORE], WINDOW if by_paths else 1
    )
