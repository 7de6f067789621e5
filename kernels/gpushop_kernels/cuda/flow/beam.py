"""A beam level (see `model.beam_search`): a thread for each class of each node, reading consecutive columns.

As on the CPU, the recurrence runs on idle times, which stay small.
"""

from typing import NamedTuple

from ...model.arrays import Array
from ...model.beam_search import (
    CHILDREN,
    CLASSES,
    COLUMNS,
    DUE,
    FREE_AT,
    NO_CHILD,
    RELEASE,
    SPAN,
    WEIGHT,
    Level,
    Nodes,
    Picks,
)
from ...shared.flow.beam import base_guide, extend, machine_bound
from ...shared.portable import int32, int64, portable, uint32
from .. import team
from ..compiler import kernel
from ..words import following, in_quad, put_quad

NODES_PER_BLOCK = max(team.BLOCK // CLASSES, 1)
# For each machine: how much later the next one is free, how far its bound is below the largest, and its weight.
GAP, SLACK, IDLE_WEIGHT = range(3)


class Scratch(NamedTuple):
    steps: Array  # [node * machines + machine], a quad each
    bases: Array  # [node]: the part of the guide that all its children share
    keys: Array  # [node, class]; at first the prices of the parent's jobs in that class


@portable
def _copy(level: Level, old: Nodes, new: Nodes, parent: int, node: int, remainder: int) -> int:
    """One class's share of a node. Returns the prices of its jobs."""
    for side in range(2):
        for row in range(2):
            for k in range(remainder, new.state.shape[3], CLASSES):
                new.state[node, side, row, k] = old.state[parent, side, row, k]
    prices = 0
    for column in range(remainder, new.used.shape[1], CLASSES):
        used = new.used[node, column] = old.used[parent, column]
        prices += int64(used) * level.prices[column]
    return prices


@portable
def _extend(level: Level, old: Nodes, picks: Picks, new: Nodes, scratch: Scratch, node: int) -> None:
    state, tardiness, prices = new.state[node], old.tardiness[picks.parents[node]], 0
    for remainder in range(CLASSES):
        prices += scratch.keys[node, remainder]
    if picks.side >= 0:
        tardiness += extend(level, state, picks.side, picks.columns[node])
        prices += level.prices[picks.columns[node]]
        new.used[node, picks.columns[node]] = 1
    new.tardiness[node] = tardiness
    base, largest = base_guide(level, state, tardiness)
    scratch.bases[node] = base + prices
    free_at, m = state[level.side, FREE_AT], state.shape[2]
    for k in range(m):
        gap, slack = free_at[min(k + 1, m - 1)] - free_at[k], largest - machine_bound(level, state, k)
        put_quad(scratch.steps, node * m + k, (int32(gap), int32(slack), level.idle_weights[k], int32(0)))


@portable
def _best_of_class(level: Level, nodes: Nodes, scratch: Scratch, node: int, remainder: int) -> int:
    m, columns = level.times.shape[1:]
    first_free, least, steps = nodes.state[node, level.side, FREE_AT, 0], NO_CHILD, scratch.steps
    last_free, dates = nodes.state[node, level.side, FREE_AT, m - 1], level.dates[level.side]
    for column in range(remainder, columns, CLASSES):
        if nodes.used[node, column]:
            continue
        ahead = min(int32(dates[RELEASE, column] - first_free), int32(SPAN))
        guide, bound, k = level.bias[column], int32(0), uint32(0)
        while k < uint32(m):
            idle, quad = max(ahead, int32(0)), node * m + int64(k)
            guide = int32(guide + idle * in_quad(steps, quad, IDLE_WEIGHT))
            bound = max(bound, int32(idle - in_quad(steps, quad, SLACK)))
            ahead = int32(
                idle + level.times[uint32(level.side), k, uint32(column)] - in_quad(steps, quad, GAP)
            )
            k = following(k)
        tardiness = dates[WEIGHT, column] * max(int64(last_free) + ahead - dates[DUE, column], 0)
        own = int64(guide) + level.tardiness_weight * tardiness + level.bound_weight * int64(bound)
        least = min(least, (scratch.bases[node] + own) * COLUMNS + column)
    return least


@portable
def _put_forward(keys: Array, remainder: int, children: Array) -> None:
    """A class's place is the number of those that beat it."""
    place = 0
    for other in range(CLASSES):
        place += keys[other] < keys[remainder] or (keys[other] == keys[remainder] and other < remainder)
    if place < CHILDREN:
        children[place] = keys[remainder]


@kernel
def branch(level: Level, old: Nodes, picks: Picks, new: Nodes, scratch: Scratch, children: Array) -> None:
    for first in team.turns(len(children), NODES_PER_BLOCK):
        stop = min(first + NODES_PER_BLOCK, len(children))
        for task in team.shares(first * CLASSES, stop * CLASSES):
            node, remainder = divmod(task, CLASSES)
            scratch.keys[node, remainder] = _copy(level, old, new, picks.parents[node], node, remainder)
        team.sync()
        for node in team.shares(first, stop):
            _extend(level, old, picks, new, scratch, node)
        team.sync()
        for task in team.shares(first * CLASSES, stop * CLASSES):
            node, remainder = divmod(task, CLASSES)
            scratch.keys[node, remainder] = _best_of_class(level, new, scratch, node, remainder)
        team.sync()
        for task in team.shares(first * CLASSES, stop * CLASSES):
            _put_forward(scratch.keys[task // CLASSES], task % CLASSES, children[task // CLASSES])
