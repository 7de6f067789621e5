"""Writes a network back as a solution: its operations in a topological order, the earliest to begin first.

In that order the decoder finds a free unit of each tool wherever the network had one.
"""

from ....model.arrays import Array
from ....model.flexible import FlexibleTables
from ...heap import pop, push
from ...portable import portable, uint32
from .network import (
    AFTER,
    BEFORE,
    IS_SPECIAL,
    JOB_AFTER,
    JOB_BEFORE,
    OWNER,
    PENDING,
    Network,
    assemblies_of,
    holds_of,
    machine_of,
    parts_of,
    ready_times,
)


@portable
def _release(nodes: Array, none: int, v: int, released: Array, count: int) -> int:
    """One predecessor of v is stored. If that was the last, add v to the `count` released ones."""
    if v < none:
        nodes[uint32(v), PENDING] -= 1
        if nodes[uint32(v), PENDING] == 0:
            released[uint32(count)] = v
            return count + 1
    return count


@portable
def store(shop: FlexibleTables, network: Network, solution: Array) -> None:
    """It borrows the memory of the journal and the ranks."""
    nodes, heap, released, none = network.nodes, network.journal, network.ranked, len(shop.job_of)
    count = size = 0
    for v in range(none):
        waiting = (nodes[v, JOB_BEFORE] < none) * 1 + (nodes[v, BEFORE] < none)
        if nodes[v, IS_SPECIAL]:
            first, stop = parts_of(shop, v)
            waiting += stop - first
            first, stop = holds_of(shop, v)
            for hold in range(first, stop):
                waiting += nodes[nodes[hold, BEFORE], OWNER] < none
        nodes[v, PENDING], solution[v] = waiting + 1, machine_of(shop, nodes, v)
        count = _release(nodes, none, v, released, count)
    for rank in range(none):
        for at in range(count):
            v = released[at]
            machine_free, tools_free, arrival = ready_times(shop, nodes, v)
            first, stop = holds_of(shop, v)
            holds_early = first < stop and not shop.waits
            push(heap, size, max(machine_free, tools_free, 0 if holds_early else arrival), v)
            size += 1
        size -= 1
        v = pop(heap, size)
        solution[none + rank] = shop.job_of[v]
        count = _release(nodes, none, nodes[v, JOB_AFTER], released, 0)
        count = _release(nodes, none, nodes[v, AFTER], released, count)
        if nodes[v, IS_SPECIAL]:
            first, stop = assemblies_of(shop, v)
            for at in range(first, stop):
                count = _release(nodes, none, shop.firsts[shop.lists[at]], released, count)
            first, stop = holds_of(shop, v)
            for hold in range(first, stop):
                count = _release(nodes, none, nodes[nodes[hold, AFTER], OWNER], released, count)
