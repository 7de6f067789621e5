"""A beam level (see `beamdata`), a machine at a time."""

from typing import Any

from ...beamdata import CHILDREN, CLASSES, COLUMNS, FRONT, IDLE, NO_CHILD, SPAN, Level, Nodes, Picks
from ...interface import Array
from .recurrence import chain


def _extend(xp: Any, level: Level, nodes: Nodes, side: int, columns: Array) -> None:
    front, times = nodes.state[:, side, FRONT].T, level.times[side][:, columns]
    ends = chain(xp, front, times, level.release[side, columns])
    nodes.state[:, side, IDLE] += (ends - times - front).T
    nodes.state[:, side, FRONT] = ends.T
    nodes.flow[:] += ends[-1]
    nodes.used[xp.arange(len(columns)), columns] = 1


def branch(xp: Any, level: Level, old: Nodes, picks: Picks) -> tuple[Nodes, Array]:
    nodes, side = Nodes(*(part[xp.asarray(picks.parents)] for part in old)), level.side
    if picks.side >= 0:
        _extend(xp, level, nodes, picks.side, xp.asarray(picks.columns))
    state, front = nodes.state, nodes.state[:, side, FRONT, :, None]
    bounds = (level.loads[side] + state[:, side, IDLE] + state[:, 1 - side, IDLE, ::-1]).astype(front.dtype)
    end, guide, bound = xp.minimum(level.release[side], front[:, 0] + SPAN), level.bias, bounds[:, :1]
    for k, times in enumerate(level.times[side]):
        idle = xp.maximum(end - front[:, k], 0)
        guide, bound = guide + idle * level.idle_weights[k], xp.maximum(bound, idle + bounds[:, k, None])
        end = front[:, k] + idle + times
    shared = (state * level.linear).sum(axis=(1, 2, 3))[:, None]
    guide = (
        shared
        + guide
        + level.end_weight * (nodes.flow[:, None] + end)
        + level.bound_weight * bound.astype(int)
    )
    keys = xp.where(nodes.used, NO_CHILD, guide * COLUMNS + xp.arange(guide.shape[1]))
    return nodes, xp.sort(keys.reshape(len(keys), -1, CLASSES).min(axis=1), axis=1)[:, :CHILDREN]
