"""The disjunctive graph of one schedule, in a topological order, with heads and tails.

Operation `count`, one past the last, stands for "none". Behind it comes a node for each job, whose head is the
release date. Heads and tails include the operation's own time.
"""

from typing import Any, NamedTuple

import numpy as np

from ....model.arrays import Array
from ....model.flexible import FlexibleTables
from ...heap import pop, push
from ...portable import int64, portable, uint32
from ..decoder import option_of

TABU_SLOTS = 1 << 13  # pairs of operations share them by a hash; a few hundred are tabu at a time


class Sequences(NamedTuple):
    """Flat arrays, since the rows of a table would cost a multiplication for each access."""

    job_before: Array  # [node]
    job_after: Array
    before: Array  # on its machine
    after: Array
    ranks: Array
    marks: Array
    times: Array
    heads: Array
    tails: Array
    order: Array  # [rank]: the operation
    best_order: Array
    path: Array
    held: Array
    lasts: Array  # [job or machine]
    tabu: Array  # [slot]: the move from which the pair may be turned back
    heap: Array


def sequence_parts(shop: FlexibleTables) -> list[tuple[tuple[int, ...], Any]]:
    """The shape and type of each array."""
    count, longest = len(shop.job_of), max(len(shop.due), len(shop.machine_rules))
    nodes = (count + 1 + len(shop.due),)
    return [
        *[(nodes, np.uint32)] * 6,
        *[(nodes, np.int64)] * 3,
        *[((count,), np.uint32)] * 4,
        ((longest,), np.int64),
        ((TABU_SLOTS,), np.int32),
        ((longest, 2), np.int64),
    ]


@portable
def update(graph: Sequences, first: int, low: int, high: int, stop: int) -> tuple[int, int]:
    """In the window from `first` to `stop`, heads from rank `low` up and tails from `high` down.

    Returns the longest path through the window, and an operation on it.
    """
    heads, tails, times, order = graph.heads, graph.tails, graph.times, graph.order
    length, critical = -1, order[uint32(first)]
    for rank in range(low, high + 1):
        v = order[uint32(rank)]
        heads[v] = max(heads[graph.job_before[v]], heads[graph.before[v]]) + times[v]
    for rank in range(high + 1, stop):
        v = order[uint32(rank)]
        start = max(heads[graph.job_before[v]], heads[graph.before[v]])
        heads[v] = start + times[v]
        if start + tails[v] > length:
            length, critical = start + tails[v], v
    for rank in range(high, first - 1, -1):
        v = order[uint32(rank)]
        rest = max(tails[graph.job_after[v]], tails[graph.after[v]])
        tails[v] = rest + times[v]
        if rest + heads[v] > length:
            length, critical = rest + heads[v], v
    return length, int64(critical)


@portable
def load(shop: FlexibleTables, graph: Sequences, solution: Array) -> None:
    """All but the heads and tails."""
    order, lasts, count = graph.order, graph.lasts, len(shop.job_of)
    for node in range(count, len(graph.ranks)):
        graph.ranks[node], graph.marks[node], graph.times[node], graph.tails[node] = count, 0, 0, 0
        graph.heads[node] = shop.release[node - count - 1] if node > count else 0
    for job in range(len(shop.due)):
        lasts[job] = shop.firsts[job]
    for rank in range(count):
        order[rank] = lasts[solution[count + rank]]
        lasts[solution[count + rank]] += 1
    for machine in range(len(shop.machine_rules)):
        lasts[machine] = count
    for rank in range(count):
        v = int64(order[rank])
        job, machine = shop.job_of[v], int64(solution[v])
        graph.job_before[v] = count + 1 + job if v == shop.firsts[job] else v - 1
        graph.job_after[v] = count if v + 1 == shop.firsts[job + 1] else v + 1
        graph.before[v], graph.after[v], graph.ranks[v], graph.marks[v] = lasts[machine], count, rank, 0
        graph.after[lasts[machine]], lasts[machine] = v, v
        graph.times[v] = shop.option_times[option_of(shop, v, machine)]


@portable
def sort_by_time(graph: Sequences) -> None:
    """By the middle between the earliest and the latest place of each operation."""
    waiting, count, size = graph.marks, len(graph.order), 0
    for v in range(count):
        waiting[v] = (graph.job_before[v] < count) * 1 + (graph.before[v] < count)
        if waiting[v] == 0:
            push(graph.heap, size, graph.heads[v] - graph.tails[v], v)
            size += 1
    for rank in range(count):
        size -= 1
        v = pop(graph.heap, size)
        graph.order[rank], graph.ranks[v] = v, rank
        for on_machine in range(2):
            u = graph.after[v] if on_machine else graph.job_after[v]
            if u < count:
                waiting[u] -= 1
                if waiting[u] == 0:
                    push(graph.heap, size, graph.heads[u] - graph.tails[u], int64(u))
                    size += 1


@portable
def move(graph: Sequences, u: int, v: int, later: bool) -> tuple[int, int]:
    """Put u just behind v, or just before it. Returns the first and the last rank that changed."""
    before, after, ranks, marks, order = graph.before, graph.after, graph.ranks, graph.marks, graph.order
    after[before[u]], before[after[u]] = after[u], before[u]
    previous, following = (uint32(v), after[v]) if later else (before[v], uint32(v))
    before[u], after[u], after[previous], before[following] = previous, following, u, u
    low, high = int64(min(ranks[u], ranks[v])), int64(max(ranks[u], ranks[v]))
    # The first of the two, and all that it now leads to, go behind the rest. A branch would be a coin toss.
    graph.held[0], marks[order[uint32(low)]] = order[uint32(low)], 1
    kept, count = low, 1
    for rank in range(low + 1, high + 1):
        w = order[uint32(rank)]
        marks[w] = is_held = marks[graph.job_before[w]] | marks[before[w]]
        graph.held[uint32(count)], order[uint32(kept)], ranks[w] = w, w, kept
        kept, count = kept + 1 - int64(is_held), count + int64(is_held)
    for at in range(count):
        w = graph.held[uint32(at)]
        order[uint32(kept + at)], ranks[w], marks[w] = w, kept + at, 0
    return low, high
