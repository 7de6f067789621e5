"""Evaluates the moves of one operation by heads and tails, after Mastrolilli and Gambardella (2000).

A move's length is an estimate: the longest path through the moved operation, and those that the move shifts.
A choice is (score, operation, machine, place); scores carry random low bits that break ties.
"""

from ...model.arrays import Array
from ...model.flexible import FlexibleTables
from ...model.tabu_search import (
    BEST_SCORE,
    CAP,
    EXCESS_WEIGHT,
    FIELDS,
    ITERATION,
    LENGTH_WEIGHT,
    OVERLOAD_WEIGHT,
    TARGET,
    WORKLOAD_WEIGHT,
)
from ..portable import int64, portable
from .decoder import option_of
from .graph import (
    HEAD,
    JOB_AFTER,
    JOB_BEFORE,
    MACHINE,
    PLACE,
    RANK,
    RELEASE,
    SINK,
    TAIL,
    TIME,
    Graph,
    queue_start,
)

Choice = tuple[int, int, int, int]
Setting = tuple[int, int]  # the score of the workloads now, and a random number for ties
NOISE = 8  # bits
FORBIDDEN = 1 << 61  # added to the score of a tabu move, which is taken only if there is no other
NO_CHOICE = 1 << 62


@portable
def length_score(goal: Array, length: int) -> int:
    return goal[LENGTH_WEIGHT] * length + goal[EXCESS_WEIGHT] * max(length - goal[TARGET], 0)


@portable
def load_score(goal: Array, load: int) -> int:
    return goal[WORKLOAD_WEIGHT] * load + goal[OVERLOAD_WEIGHT] * max(load - goal[CAP], 0)


@portable
def _leads_to(graph: Graph, a: int, b: int) -> bool:
    """False only if there is surely no path from a to b."""
    spans = graph.spans
    if a == b or a == spans.shape[1] - 1 or b == spans.shape[1] - 1:
        return a == b
    return (
        (graph.links[RANK, a] < graph.links[RANK, b])
        & (spans[HEAD, a] <= spans[HEAD, b] - spans[TIME, b])
        & (spans[TAIL, a] - spans[TIME, a] >= spans[TAIL, b])
    )


@portable
def _arrival(graph: Graph, v: int) -> int:
    return max(graph.spans[HEAD, graph.links[JOB_BEFORE, v]], graph.spans[RELEASE, v])


@portable
def _rest(graph: Graph, v: int) -> int:
    return max(graph.spans[TAIL, graph.links[JOB_AFTER, v]], graph.spans[SINK, v])


@portable
def _consider(state: Array, noise: int, best: Choice, option: int, move: Choice) -> Choice:
    score, v, machine, place = move
    key = score << NOISE
    if state[FIELDS + option] > state[ITERATION] and score >= state[BEST_SCORE]:
        key += FORBIDDEN
    if key > best[0]:
        return best
    key += (noise * (2 * (31 * option + place) + 1)) >> 16 & (1 << NOISE) - 1
    return (key, int64(v), int64(machine), place) if key < best[0] else best


@portable
def to_other_machines(
    shop: FlexibleTables,
    graph: Graph,
    state: Array,
    goal: Array,
    v: int,
    floor: int,
    setting: Setting,
    best: Choice,
) -> Choice:
    """`floor` is a length that the move cannot go below."""
    loads, noise = setting
    links, spans, own = graph.links, graph.spans, graph.links[MACHINE, v]
    arrival, rest, load = _arrival(graph, v), _rest(graph, v), graph.machines[1, own]
    loads += load_score(goal, load - spans[TIME, v]) - load_score(goal, load)
    for option in range(shop.option_starts[v], shop.option_starts[int64(v) + 1]):
        machine = shop.option_machines[option]
        time, load = shop.option_times[option], graph.machines[1, machine]
        base = loads + load_score(goal, load + time) - load_score(goal, load)
        if (
            machine == own
            or (base + length_score(goal, max(floor, arrival + time + rest))) << NOISE > best[0]
        ):
            continue
        queue, length = graph.queues[queue_start(shop, machine) :], graph.machines[0, machine]
        place, size = 0, length
        while size:  # behind all that end before the job arrives, which includes all that lead to it
            half = size >> 1
            early = spans[HEAD, queue[place + half]] <= arrival
            place, size = (place + half + 1, size - half - 1) if early else (place, half)
        least, where = NO_CHOICE, -1
        while place == 0 or not _leads_to(graph, links[JOB_AFTER, v], queue[place - 1]):
            start = max(arrival, spans[HEAD, queue[place - 1]]) if place else arrival
            behind = spans[TAIL, queue[place]] if place < length else 0
            if start + max(rest, behind) < least:
                least, where = start + max(rest, behind), place
            if behind <= rest or place == length:
                break
            place += 1
        if where >= 0:
            score = base + length_score(goal, max(floor, least + time))
            best = _consider(state, noise, best, option, (score, v, machine, where))
    return best


@portable
def along_its_machine(
    shop: FlexibleTables,
    graph: Graph,
    state: Array,
    goal: Array,
    v: int,
    block: tuple[int, int],
    setting: Setting,
    best: Choice,
) -> Choice:
    """Within its critical block, whose first and last places are given. Only moves at the block's ends can gain."""
    (first, last), (loads, noise) = block, setting
    links = graph.links
    spans = graph.spans
    machine = graph.links[MACHINE, v]
    own = int64(graph.links[PLACE, v])
    queue = graph.queues[queue_start(shop, machine) :]
    length = graph.machines[0, machine]
    option = option_of(shop, v, machine)
    arrival, rest, time = _arrival(graph, v), _rest(graph, v), spans[TIME, v]
    end, shifted = spans[HEAD, queue[own - 1]] if own else 0, 0
    for place in range(own + 1, last + 1):
        other = queue[place]
        if _leads_to(graph, links[JOB_AFTER, v], other):
            break
        end = max(end, _arrival(graph, other)) + spans[TIME, other]
        shifted = max(shifted, end + _rest(graph, other))
        if own == first or place == last:
            behind = spans[TAIL, queue[place + 1]] if place + 1 < length else 0
            through = max(shifted, max(end, arrival) + time + max(rest, behind))
            score = loads + length_score(goal, through)
            best = _consider(state, noise, best, option, (score, v, machine, place))
    tail, shifted = spans[TAIL, queue[own + 1]] if own + 1 < length else 0, 0
    for place in range(own - 1, first - 1, -1):
        other = queue[place]
        if _leads_to(graph, other, links[JOB_BEFORE, v]):
            break
        tail = max(tail, _rest(graph, other)) + spans[TIME, other]
        shifted = max(shifted, tail + _arrival(graph, other))
        if own == last or place == first:
            ahead = spans[HEAD, queue[place - 1]] if place else 0
            through = max(shifted, max(ahead, arrival) + time + max(rest, tail))
            score = loads + length_score(goal, through)
            best = _consider(state, noise, best, option, (score, v, machine, place))
    return best
