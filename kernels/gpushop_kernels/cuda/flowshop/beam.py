"""A beam level (see `beamdata`): a thread for each class of each node, reading consecutive columns."""

from ...beamdata import CLASSES, COLUMNS, FRONT, NO_CHILD, SPAN, Level, Nodes
from ...interface import Array
from ...shared import int32, int64, portable
from ...shared.beam import base_guide, extend, machine_bound
from ..device import cuda, kernel


@portable
def extend_one(level: Level, nodes: Nodes, side: int, columns: Array, node: int) -> None:
    nodes.flow[node] += extend(level, nodes.state[node], side, columns[node])
    nodes.used[node, columns[node]] = 1


@portable
def best_of_class(level: Level, nodes: Nodes, node: int, remainder: int) -> int:
    state, side = nodes.state[node], level.side
    front, times = state[side, FRONT], level.times[side]
    base, largest = base_guide(level, state, nodes.flow[node])
    least = NO_CHILD
    for column in range(remainder, times.shape[1], CLASSES):
        if nodes.used[node, column]:
            continue
        end, guide, bound = (
            min(level.release[side, column], int32(front[0] + SPAN)),
            level.bias[column],
            largest,
        )
        for k in range(len(front)):
            idle = int32(max(end, front[k]) - front[k])
            guide = int32(guide + idle * level.idle_weights[k])
            bound = max(bound, idle + machine_bound(level, state, k))
            end = int32(front[k] + idle + times[k, column])
        total = base + int64(guide) + level.end_weight * int64(end - front[len(front) - 1])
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
