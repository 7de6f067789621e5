"""One schedule as a graph: its operations in a topological order, with heads and tails.

Operation `count`, one past the last, stands for "none". Heads include the operation's own time, so
they are end times; tails include it too.
"""

from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.flexible import FIRST_SLOT, FlexibleTables
from ..portable import int64, portable, uint32
from .decoder import option_of

# The rows of `links` and of `spans`.
JOB_BEFORE, JOB_AFTER, BEFORE, AFTER, MACHINE, PLACE, ORDER, RANK, PATH, MARK, HELD = range(11)
TIME, HEAD, TAIL, RELEASE, SINK = range(5)


class Graph(NamedTuple):
    links: Array  # [row, operation + 1]
    spans: Array  # [row, operation + 1]
    queues: Array  # [slot]: each machine's operations in order, from its first slot on
    machines: Array  # [2, machine]: the lengths of the queues, and the workloads
    jobs: Array  # [job]
    row: Array  # a solution
    point: Array


def graph_parts(shop: FlexibleTables) -> list[tuple[tuple[int, ...], Any]]:
    """The shape and type of each array of a graph."""
    count, m = len(shop.job_of), len(shop.machine_rules) - 1
    wide = [
        ((2, m), np.int64),
        ((len(shop.due),), np.int64),
        ((2 * count,), np.uint16),
        ((len(shop.terms),), np.int64),
    ]
    return [
        ((HELD + 1, count + 1), np.uint32),
        ((SINK + 1, count + 1), np.int64),
        ((len(shop.option_times) + 1,), np.uint32),
        *wide,
    ]


@portable
def load(shop: FlexibleTables, graph: Graph, solution: Array, sinks: Array) -> None:
    links, spans, count, m = graph.links, graph.spans, len(shop.job_of), graph.machines.shape[1]
    for machine in range(m):
        graph.machines[0, machine], graph.machines[1, machine] = 0, 0
    for job in range(len(shop.due)):
        graph.jobs[job] = shop.firsts[job]
    spans[TIME, count], spans[HEAD, count], spans[TAIL, count], links[MARK, count] = 0, 0, 0, 0
    for at in range(count):
        job = int64(solution[count + at])
        v = graph.jobs[job]
        graph.jobs[job] += 1
        machine, first, last = solution[v], v == shop.firsts[job], v + 1 == shop.firsts[job + 1]
        links[JOB_BEFORE, v], links[JOB_AFTER, v] = count if first else v - 1, count if last else v + 1
        spans[RELEASE, v], spans[SINK, v] = shop.release[job], sinks[job]
        links[ORDER, at], links[RANK, v], links[MARK, v] = v, at, 0
        put_in(shop, graph, v, machine, graph.machines[0, machine])
    update(graph, 0, count - 1)


@portable
def store(shop: FlexibleTables, graph: Graph, solution: Array) -> None:
    count = len(shop.job_of)
    for at in range(count):
        solution[at], solution[count + at] = graph.links[MACHINE, at], shop.job_of[graph.links[ORDER, at]]


@portable
def queue_start(shop: FlexibleTables, machine: int) -> int:
    return shop.machine_rules[uint32(machine), FIRST_SLOT]


@portable
def take_out(shop: FlexibleTables, graph: Graph, v: int) -> None:
    links, machine = graph.links, graph.links[MACHINE, v]
    queue = graph.queues[queue_start(shop, machine) :]
    links[AFTER, links[BEFORE, v]], links[BEFORE, links[AFTER, v]] = links[AFTER, v], links[BEFORE, v]
    graph.machines[0, machine] -= 1
    graph.machines[1, machine] -= graph.spans[TIME, v]
    for place in range(int64(links[PLACE, v]), graph.machines[0, machine]):
        other = queue[place] = queue[place + 1]
        links[PLACE, other] = place


@portable
def put_in(shop: FlexibleTables, graph: Graph, v: int, machine: int, place: int) -> None:
    links = graph.links
    queue = graph.queues[queue_start(shop, machine) :]
    length = graph.machines[0, machine]
    none = len(shop.job_of)
    before = queue[place - 1] if place else uint32(none)
    after = queue[place] if place < length else uint32(none)
    for later in range(length, place, -1):
        queue[later] = queue[later - 1]
        links[PLACE, queue[later]] = later
    queue[place], links[PLACE, v], links[MACHINE, v] = v, place, machine
    links[BEFORE, v], links[AFTER, v], links[AFTER, before], links[BEFORE, after] = before, after, v, v
    graph.spans[TIME, v] = shop.option_times[option_of(shop, v, machine)]
    graph.machines[0, machine] += 1
    graph.machines[1, machine] += graph.spans[TIME, v]


@portable
def _reorder(graph: Graph, low: int, high: int) -> None:
    """A new arc runs from rank `high` back to rank `low`: move that one and all it leads to behind."""
    links, kept, held = graph.links, low, 0
    for rank in range(low, high + 1):
        v = links[ORDER, rank]
        if rank == low or links[MARK, links[JOB_BEFORE, v]] or links[MARK, links[BEFORE, v]]:
            links[MARK, v], links[HELD, held] = 1, v
            held += 1
        else:
            links[ORDER, kept], links[RANK, v] = v, kept
            kept += 1
    for i in range(held):
        v = links[HELD, i]
        links[ORDER, kept + i], links[RANK, v], links[MARK, v] = v, kept + i, 0


@portable
def move(shop: FlexibleTables, graph: Graph, v: int, machine: int, place: int) -> tuple[int, int]:
    """`place` counts the machine's operations without v. The move must close no cycle.

    Returns the first and the last rank that changed, for `update`.
    """
    links, none = graph.links, len(shop.job_of)
    low = high = int64(links[RANK, v])
    take_out(shop, graph, v)
    put_in(shop, graph, v, machine, place)
    before, after = links[BEFORE, v], links[AFTER, v]
    if before != none and links[RANK, before] > low:
        high = int64(links[RANK, before])
    elif after != none and links[RANK, after] < high:
        low = int64(links[RANK, after])
    if low < high:
        _reorder(graph, low, high)
    return low, high


@portable
def update(graph: Graph, low: int, high: int) -> None:
    """Heads from rank `low` up, and tails from rank `high` down: no others can have changed."""
    links, spans = graph.links, graph.spans
    heads, tails, times, order = spans[HEAD], spans[TAIL], spans[TIME], links[ORDER]
    for rank in range(low, len(order) - 1):
        v = order[uint32(rank)]
        heads[v] = max(heads[links[JOB_BEFORE, v]], heads[links[BEFORE, v]], spans[RELEASE, v]) + times[v]
    for rank in range(high, -1, -1):
        v = order[uint32(rank)]
        tails[v] = max(tails[links[JOB_AFTER, v]], tails[links[AFTER, v]], spans[SINK, v]) + times[v]
