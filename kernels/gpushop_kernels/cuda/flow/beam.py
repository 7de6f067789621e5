"""A beam level (see `model.beam_search`): a thread for each class of each node, reading consecutive columns."""

from ...model.arrays import Array
from ...model.beam_search import CLASSES, COLUMNS, FREE_AT, NO_CHILD, SPAN, Level, Nodes
from ...shared.flow.beam import base_guide, extend, machine_bound
from ...shared.portable import int32, int64, portable
from ..device import cuda, kernel


@portable
def extend_one(level: Level, nodes: Nodes, side: int, columns: Array, node: int) -> None:
    nodes.flow[node] += extend(level, nodes.state[node], side, columns[node])
    nodes.used[node, columns[node]] = 1


@portable
def best_of_class(level: Level, nodes: Nodes, node: int, remainder: int) -> int:
    state, side = nodes.state[node], level.side
    free_at, times = state[side, FREE_AT], level.times[side]
    base, largest = base_guide(level, state, nodes.flow[node])
    least = NO_CHILD
    for column in range(remainder, times.shape[1], CLASSES):
        if nodes.used[node, column]:
            continue
        end, guide, bound = (
            min(level.release[side, column], int32(free_at[0] + SPAN)),
            level.bias[column],
            largest,
        )
        for k in range(len(free_at)):
            idle = int32(max(end, free_at[k]) - free_at[k])
            guide = int32(guide + idle * level.idle_weights[k])
            bound = max(bound, idle + machine_bound(level, state, k))
            end = int32(free_at[k] + idle + times[k, column])
        total = base + int64(guide) + level.end_weight * int64(end - free_at[len(free_at) - 1])
        least = min(least, (total + level.bound_weight * (bound - largest)) * COLUMNS + column)
    return least


@kernel
def extend_nodes(level: Level, nodes: Nodes, side: int, columns: Array) -> None:
    node = cuda.grid(1)
    if node < len(columns):
        extend_one(level, nodes, side, columns, node)


@kernel
def expand_nodes(level: Level, nodes: Nodes, keys: Array) -> None:
    node, remainder = cuda.grid(1) // CLASSES, cuda.grid(1) % CLASSES
    if node < len(keys):
        keys[node, remainder] = best_of_class(level, nodes, node, remainder)
