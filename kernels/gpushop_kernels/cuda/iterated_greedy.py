"""Iterated greedy (see `model.iterated_greedy`): a group of threads evaluates a move, and the first takes it."""

from typing import Any, NamedTuple

import numpy as np

from ..model.arrays import Array
from ..model.iterated_greedy import EVALUATIONS, ITERATION, LENGTH, RANDOM, WINDOW, WORK, GreedySearches
from ..model.local_search import MODULUS, MULTIPLIER, WORST, Pool
from ..shared.dominance import find_cover, weighted
from ..shared.iterated_greedy import commit, next_move, tie_rank
from ..shared.local_search import copy_row, draw, offer
from ..shared.orders import INSERT, origin
from ..shared.portable import int64, portable, uint32
from .device import Device
from .layout import Constants, Own
from .objectives import write_point

SCORE, RANK, SOURCE, TARGET, EVALUATED, UNCOVERED = range(6)
Best = tuple[int, int, int, int, int, int]  # those fields, for the moves of one thread or of one lane


class Context(NamedTuple):
    """A lane is a job of the window, or the only job in hand."""

    searches: GreedySearches
    front: Array
    group: int  # threads for each search
    values: Array  # [search, target, lane, objective]
    is_uncovered: Array  # [search, target, lane]: all False between moves
    bests: Array  # [search, field, thread or lane]


def make_context(
    device: Device, searches: GreedySearches, front: Array, group: int, by_paths: bool
) -> Context:
    xp, (count, _, jobs), lanes = device.xp, searches.solutions.shape, WINDOW if by_paths else 1
    is_uncovered = xp.empty((count, jobs, lanes), np.bool_)
    device.clear(is_uncovered)
    values = xp.empty((count, jobs, lanes, front.shape[1]), np.int64)
    bests = xp.empty((count, UNCOVERED + 1, lanes if by_paths else group), np.int64)
    return Context(searches, front, group, values, is_uncovered, bests)


@portable
def next_draw(state: Array) -> int:
    """The number that `decide` will draw."""
    return state[RANDOM] * MULTIPLIER % MODULUS


@portable
def no_best(source: int) -> Best:
    return WORST, 0, source, source, 0, 0


@portable
def record(
    context: Context,
    search: int,
    best: Best,
    slot: tuple[int, int],
    rank: int,
    point: Array,
    is_complete: bool,
) -> Best:
    """Note an evaluated move, whose `slot` is its target and lane."""
    (least, least_rank, source, chosen, evaluated, uncovered), (target, lane) = best, slot
    score = weighted(context.searches.weights[search], point)
    if score < least or (score == least and rank < least_rank):
        least, least_rank, chosen = score, rank, target
    if is_complete and find_cover(context.front, point, -1) < 0:
        context.is_uncovered[search, target, lane] = True
        copy_row(point, context.values[search, target, lane])
        uncovered += 1
    return least, least_rank, source, chosen, evaluated + 1, uncovered


@portable
def hand_in(context: Context, search: int, place: int, best: Best) -> None:
    column = context.bests[search, :, place]
    column[SCORE], column[RANK], column[SOURCE], column[TARGET], column[EVALUATED], column[UNCOVERED] = best


@portable
def _next_job(order: Array, move: tuple[int, int, int], position: int) -> tuple[int, tuple[int, int, int]]:
    return uint32(order[uint32(origin(move, int64(position)))]), move


@portable
def evaluate_targets(
    price: Any,
    constants: Constants,
    shop: Any,
    scratch: Any,
    own: Own,
    context: Context,
    search: int,
    thread: int,
) -> None:
    """One thread's share of the targets of the job in hand."""
    state, order = context.searches.state[search], context.searches.solutions[search, WORK]
    kind, source, low, high, length = next_move(order, state)
    best, offset = no_best(source), next_draw(state) % length
    for target in range(low + thread, high, context.group):
        if target != source or state[LENGTH] < len(order):
            move = kind, source, target
            write_point(
                price(constants, shop, scratch, own, _next_job, order, length, (move, move))[0], own.point
            )
            rank = tie_rank(target, offset, length)
            best = record(context, search, best, (target, 0), rank, own.point, length == len(order))
    hand_in(context, search, thread, best)


@portable
def decide(context: Context, pool: Pool, search: int, by_paths: bool) -> None:
    searches, bests, is_uncovered = context.searches, context.bests[search], context.is_uncovered[search]
    state, order = searches.state[search], searches.solutions[search, WORK]
    kind, winner, evaluated, uncovered = INSERT if by_paths else next_move(order, state)[0], 0, 0, 0
    for place in range(bests.shape[1]):
        score, least = bests[SCORE, place], bests[SCORE, winner]
        if score < least or (score == least and bests[RANK, place] < bests[RANK, winner]):
            winner = place
        evaluated, uncovered = evaluated + bests[EVALUATED, place], uncovered + bests[UNCOVERED, place]
    for slot in range(len(order) + 1 if uncovered else 0):
        for lane in range(is_uncovered.shape[1]):
            source = bests[SOURCE, lane]
            target = slot - (slot > source) if by_paths else slot
            if target < len(order) and is_uncovered[target, lane]:
                is_uncovered[target, lane] = False
                point = context.values[search, target, lane]
                offer(pool, search, state[ITERATION], point, order, (kind, source, target))
    state[EVALUATIONS] += evaluated
    draw(state, RANDOM)
    move, window = (kind, bests[SOURCE, winner], bests[TARGET, winner]), WINDOW if by_paths else 1
    commit(searches.solutions[search], state, searches.thresholds[search], move, bests[SCORE, winner], window)
