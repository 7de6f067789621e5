"""A beam level (see `model.beam_search`). The children of a node are the lanes, so nothing is gathered."""

import numpy as np

from ...model.arrays import Array
from ...model.beam_search import CHILDREN, COLUMNS, FREE_AT, NO_CHILD, SPAN, Level, Nodes, Picks
from ...shared.flow.beam import base_guide, extend, machine_bound
from ..jit import inline, kernel
from ..simd import LANES, aligned, claim, convert, maximum, minimum, put, splat, where, window

GRAIN = 16  # nodes that a thread claims at a time
_NONE = 2**31 - 1


def make_scratch(machines: int) -> tuple[np.ndarray, np.ndarray]:
    return aligned((machines, 2), np.int32), aligned((2, LANES), np.int32)


@inline
def _expand(level: Level, steps: Array, bests: Array, first_free: int, used: Array) -> None:
    """The least guide of each class and its column, without what all children share.

    The recurrence runs on idle times, which stay small: steps[k] holds the gap between the free times of
    machines k and k + 1, and how far machine k's bound is below the largest.
    """
    times, columns, m = level.times[level.side], len(used), len(steps)
    zero = splat(bests, 0)
    least, where_least = splat(bests, _NONE), zero
    for first in range(0, columns, LANES):
        ahead = minimum(
            window(level.release[level.side], first) - splat(bests, first_free), splat(bests, SPAN)
        )
        guide, bound = window(level.bias, first), zero
        for k in range(m):
            idle = maximum(ahead, zero)
            guide = guide + idle * splat(bests, level.idle_weights[k])
            bound = maximum(bound, idle - splat(bests, steps[k, 1]))
            ahead = idle + (window(times, k * columns + first) - splat(bests, steps[k, 0]))
        guide = guide + ahead * splat(bests, level.end_weight) + bound * splat(bests, level.bound_weight)
        better = (guide < least) & (convert(bests, window(used, first)) == zero)
        least, where_least = where(better, guide, least), where(better, splat(bests, first), where_least)
    put(bests, 0, least)
    put(bests, 1, where_least)


@kernel
def branch(
    counter: Array, _: int, work: tuple, level: Level, old: Nodes, picks: Picks, new: Nodes, keys: Array
) -> None:
    steps, bests = work
    m, count = len(steps), len(keys)
    first = claim(counter, GRAIN)
    while first < count:
        for node in range(first, min(first + GRAIN, count)):
            parent, state, used = picks.parents[node], new.state[node], new.used[node]
            source, target, parent_used = old.state[parent].flat, state.flat, old.used[parent]
            for i in range(4 * m):
                target[i] = source[i]
            for i in range(len(used)):
                used[i] = parent_used[i]
            new.flow[node] = old.flow[parent]
            if picks.side >= 0:
                new.flow[node] += extend(level, state, picks.side, picks.columns[node])
                used[picks.columns[node]] = 1
            base, bound = base_guide(level, state, new.flow[node])
            free_at = state[level.side, FREE_AT]
            for k in range(m):
                steps[k, 0] = free_at[min(k + 1, m - 1)] - free_at[k]
                steps[k, 1] = bound - machine_bound(level, state, k)
            _expand(level, steps, bests, free_at[0], used)
            keys[node] = NO_CHILD
            for lane in range(LANES):
                key = (base + bests[0, lane]) * COLUMNS + bests[1, lane] + lane
                key = NO_CHILD if bests[0, lane] == _NONE else key
                for rank in range(CHILDREN):
                    keys[node, rank], key = min(keys[node, rank], key), max(keys[node, rank], key)
        first = claim(counter, GRAIN)
