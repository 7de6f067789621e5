"""A beam level (see `model.beam_search`). The children of a node are the lanes, so nothing is gathered."""

import numpy as np

from ...model.arrays import Array
from ...model.beam_search import COLUMNS, DUE, FREE_AT, NO_CHILD, RELEASE, SPAN, WEIGHT, Level, Nodes, Picks
from ...shared.flow.beam import base_guide, extend, machine_bound
from ..jit import inline, kernel
from ..simd import LANES, aligned, claim, convert, maximum, minimum, put, splat, where, window

GRAIN = 16  # nodes that a thread claims at a time
_NONE = 2**31 - 1


def make_scratch(machines: int) -> tuple[np.ndarray, np.ndarray]:
    return aligned((machines, 2), np.int32), aligned((2, LANES), np.int32)


@inline
def _inherit(level: Level, old: Nodes, picks: Picks, new: Nodes, node: int) -> int:
    """Copy the node's parent and add its job. Returns the prices of its jobs."""
    parent, state, used = picks.parents[node], new.state[node], new.used[node]
    source, target, parent_used = old.state[parent].flat, state.flat, old.used[parent]
    for i in range(state.size):
        target[i] = source[i]
    for column in range(0, len(used), LANES):
        put(used, column // LANES, window(parent_used, column))
    new.tardiness[node] = old.tardiness[parent]
    if picks.side >= 0:
        new.tardiness[node] += extend(level, state, picks.side, picks.columns[node])
        used[picks.columns[node]] = 1
    prices = 0
    for column in range(len(used)):
        prices += np.int64(used[column]) * level.prices[column]
    return prices


@inline
def _expand(level: Level, steps: Array, bests: Array, free_at: Array, used: Array) -> None:
    """The least guide of each class and its column, without what all children share.

    The recurrence runs on idle times, which stay small: steps[k] holds the gap between the free times of
    machines k and k + 1, and how far machine k's bound is below the largest.
    """
    times, dates, columns, m = level.times[level.side], level.dates[level.side], len(used), len(steps)
    zero, first_free, last_free = splat(bests, 0), splat(bests, free_at[0]), splat(bests, free_at[m - 1])
    least, where_least = splat(bests, _NONE), zero
    for first in range(0, columns, LANES):
        ahead = minimum(window(dates, RELEASE * columns + first) - first_free, splat(bests, SPAN))
        guide, bound = window(level.bias, first), zero
        for k in range(m):
            idle = maximum(ahead, zero)
            guide = guide + idle * splat(bests, level.idle_weights[k])
            bound = maximum(bound, idle - splat(bests, steps[k, 1]))
            ahead = idle + (window(times, k * columns + first) - splat(bests, steps[k, 0]))
        tardiness = maximum(last_free + ahead - window(dates, DUE * columns + first), zero)
        weight = window(dates, WEIGHT * columns + first) * splat(bests, level.tardiness_weight)
        guide = guide + tardiness * weight + bound * splat(bests, level.bound_weight)
        better = (guide < least) & (convert(bests, window(used, first)) == zero)
        least, where_least = where(better, guide, least), where(better, splat(bests, first), where_least)
    put(bests, 0, least)
    put(bests, 1, where_least)


@inline
def _put_forward(bests: Array, base: int, keys: Array) -> None:
    """The CHILDREN least keys of the classes, sorted in registers."""
    first = second = third = fourth = NO_CHILD
    for lane in range(LANES):
        key = (base + bests[0, lane]) * COLUMNS + bests[1, lane] + lane
        key = NO_CHILD if bests[0, lane] == _NONE else key
        first, key = min(first, key), max(first, key)
        second, key = min(second, key), max(second, key)
        third, key = min(third, key), max(third, key)
        fourth = min(fourth, key)
    keys[0], keys[1], keys[2], keys[3] = first, second, third, fourth


@kernel
def branch(
    counter: Array, _: int, work: tuple, level: Level, old: Nodes, picks: Picks, new: Nodes, keys: Array
) -> None:
    steps, bests = work
    m, count = len(steps), len(keys)
    first = claim(counter, GRAIN)
    while first < count:
        for node in range(first, min(first + GRAIN, count)):
            prices, state = _inherit(level, old, picks, new, node), new.state[node]
            base, bound = base_guide(level, state, new.tardiness[node])
            free_at = state[level.side, FREE_AT]
            for k in range(m):
                steps[k, 0] = free_at[min(k + 1, m - 1)] - free_at[k]
                steps[k, 1] = bound - machine_bound(level, state, k)
            _expand(level, steps, bests, free_at, new.used[node])
            _put_forward(bests, base + prices, keys[node])
        first = claim(counter, GRAIN)
