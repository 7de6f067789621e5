"""Heads or tails of a graph in a topological order, worked out by a warp."""

from ...model.arrays import Array
from ...shared.portable import portable, uint32
from .. import team


@portable
def settle(order: Array, neighbours: tuple[Array, Array], floors: Array, times: Array, spans: Array) -> None:
    """In this order, spans[v] becomes its time plus the largest of its two neighbours' and its floor, if it has one.

    The threads take consecutive operations, and repeat until none changes. Most do not depend on each other.
    """
    for first in range(0, len(order), team.size()):
        v = order[uint32(min(first + team.rank(), len(order) - 1))]
        in_job, on_machine, time = neighbours[0][v], neighbours[1][v], times[v]
        floor = 0 if floors is None else floors[v]
        has_changed = True
        while team.any_of(has_changed):
            span = max(spans[in_job], spans[on_machine], floor) + time
            has_changed, spans[v] = span != spans[v], span
