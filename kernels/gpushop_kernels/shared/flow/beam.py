"""The scalar parts of a beam level (see `model.beam_search`)."""

from ...model.arrays import Array
from ...model.beam_search import DUE, FREE_AT, IDLE, RELEASE, WEIGHT, Level
from ..portable import int64, portable


@portable
def extend(level: Level, state: Array, side: int, column: int) -> int:
    """Add a job to one side of a node, and return its weighted tardiness."""
    m, end = state.shape[2], int64(level.dates[side, RELEASE, column])
    for k in range(m):
        free, time = int64(state[side, FREE_AT, k]), level.times[side, k, column]
        end = max(end, free) + time
        if level.blocks and k < m - 1:
            end = max(end, int64(state[side, FREE_AT, k + 1]))
        state[side, IDLE, k] += end - time - free
        state[side, FREE_AT, k] = end
    return level.dates[side, WEIGHT, column] * max(end - level.dates[side, DUE, column], 0)


@portable
def machine_bound(level: Level, state: Array, k: int) -> int:
    """The load of a machine and its idle time on both sides."""
    side = level.side
    return level.loads[side, k] + state[side, IDLE, k] + state[1 - side, IDLE, state.shape[2] - 1 - k]


@portable
def base_guide(level: Level, state: Array, tardiness: int) -> tuple[int, int]:
    """What all children of a node share, but for the prices; and its largest machine bound."""
    m, bound, guide = state.shape[2], 0, level.tardiness_weight * tardiness
    for k in range(m):
        bound = max(bound, machine_bound(level, state, k))
    for side in range(2):
        for k in range(m):
            guide += int64(level.linear[side, FREE_AT, k]) * state[side, FREE_AT, k]
            guide += int64(level.linear[side, IDLE, k]) * state[side, IDLE, k]
    return guide + level.bound_weight * bound, bound
