"""A beam level (see `model.beam_search`), a machine at a time."""

from typing import Any

from ...model.arrays import Array
from ...model.beam_search import (
    CHILDREN,
    CLASSES,
    COLUMNS,
    DUE,
    FREE_AT,
    IDLE,
    NO_CHILD,
    RELEASE,
    SPAN,
    WEIGHT,
    Level,
    Nodes,
    Picks,
)
from ...model.polling import polled
from .recurrence import chain


def _tardiness(xp: Any, dates: Array, ends: Array) -> Array:
    return dates[WEIGHT] * xp.maximum(ends - dates[DUE], 0)


def _extend(xp: Any, level: Level, nodes: Nodes, side: int, columns: Array) -> None:
    free_at, times = nodes.state[:, side, FREE_AT].T, level.times[side][:, columns]
    dates = level.dates[side][:, columns]
    ends = chain(xp, free_at, times, dates[RELEASE])
    if level.blocks:
        ends[:-1] = xp.maximum(ends[:-1], free_at[1:])
    nodes.state[:, side, IDLE] += (ends - times - free_at).T
    nodes.state[:, side, FREE_AT] = ends.T
    nodes.tardiness[:] += _tardiness(xp, dates, ends[-1])
    nodes.used[xp.arange(len(columns)), columns] = 1


def branch(xp: Any, level: Level, old: Nodes, picks: Picks) -> tuple[Nodes, Array]:
    nodes, side = Nodes(*(part[xp.asarray(picks.parents)] for part in old)), level.side
    if picks.side >= 0:
        _extend(xp, level, nodes, picks.side, xp.asarray(picks.columns))
    state, free_at = nodes.state, nodes.state[:, side, FREE_AT, :, None]
    bounds = (level.loads[side] + state[:, side, IDLE] + state[:, 1 - side, IDLE, ::-1]).astype(free_at.dtype)
    dates = level.dates[side]
    end, guide, bound = xp.minimum(dates[RELEASE], free_at[:, 0] + SPAN), level.bias, bounds[:, :1]
    for k, times in polled(enumerate(level.times[side])):
        idle = xp.maximum(end - free_at[:, k], 0)
        guide, bound = guide + idle * level.idle_weights[k], xp.maximum(bound, idle + bounds[:, k, None])
        end = free_at[:, k] + idle + times
    shared = (state * level.linear.astype(int)).sum(axis=(1, 2, 3)) + (nodes.used * level.prices).sum(axis=1)
    guide = (
        shared[:, None]
        + guide
        + level.tardiness_weight * (nodes.tardiness[:, None] + _tardiness(xp, dates, end))
        + level.bound_weight * bound.astype(int)
    )
    keys = xp.where(nodes.used, NO_CHILD, guide * COLUMNS + xp.arange(guide.shape[1]))
    return nodes, xp.sort(keys.reshape(len(keys), -1, CLASSES).min(axis=1), axis=1)[:, :CHILDREN]
