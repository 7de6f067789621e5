"""The scalar parts of a beam level (see `model.beam_search`)."""

from ...model.arrays import Array
from ...model.beam_search import FREE_AT, IDLE, Level
from ..portable import int64, portable


@portable
def extend(level: Level, state: Array, side: int, column: int) -> int:
    """Add a job to one side of a node, and return its end time."""
    end = int64(level.release[side, column])
    for k in range(state.shape[2]):
        start = max(end, int64(state[side, FREE_AT, k]))
        state[side, IDLE, k] += start - state[side, FREE_AT, k]
        end = start + level.times[side, k, column]
        state[side, FREE_AT, k] = end
    return end


@portable
def machine_bound(level: Level, state: Array, k: int) -> int:
    """The load of a machine and its idle time on both sides."""
    side = level.side
    return level.loads[side, k] + state[side, IDLE, k] + state[1 - side, IDLE, state.shape[2] - 1 - k]


@portable
def base_guide(level: Level, state: Array, flow: int) -> tuple[int, int]:
    """What all children of a node share, and its largest machine bound."""
    m, bound = state.shape[2], 0
    guide = level.end_weight * (flow + state[level.side, FREE_AT, m - 1])
    for k in range(m):
        bound = max(bound, machine_bound(level, state, k))
    for side in range(2):
        for k in range(m):
            guide += level.linear[side, FREE_AT, k] * state[side, FREE_AT, k]
            guide += level.linear[side, IDLE, k] * state[side, IDLE, k]
    return guide + level.bound_weight * bound, bound
