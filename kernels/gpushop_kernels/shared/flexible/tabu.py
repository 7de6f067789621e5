"""A bounded tabu search on one solution (see `model.tabu_search`).

A move takes an operation of one random critical path to the best place on any of its machines, or
one of SAMPLES random operations to another machine, for the sake of the workloads. The operation
may then not choose the machine it stood on for a random tenure, unless that promises a new best.
"""

from ...model.arrays import Array
from ...model.flexible import FlexibleTables
from ...model.local_search import Pool
from ...model.tabu_search import (
    BEST,
    BEST_SCORE,
    CURRENT,
    FIELDS,
    ITERATION,
    RANDOM,
    SAMPLES,
    TENURE,
    TENURES,
    TabuSearches,
)
from ..dominance import covers, find_cover
from ..local_search import draw, offer
from ..objectives import measure
from ..orders import NO_MOVE
from ..portable import int64, portable, uint32
from .decoder import option_of
from .graph import BEFORE, HEAD, JOB_BEFORE, MACHINE, PATH, PLACE, TIME, Graph, load, move, store, update
from .moves import (
    NO_CHOICE,
    Choice,
    Setting,
    along_its_machine,
    length_score,
    load_score,
    to_other_machines,
)


@portable
def _score_parts(
    shop: FlexibleTables, graph: Graph, goal: Array, sinks: Array, start: int
) -> tuple[int, int, int]:
    """The length, the first job from `start` on that has it, and the score of the workloads."""
    n, length, critical, loads = len(shop.due), -1, 0, 0
    for i in range(n):
        job = start + i if start + i < n else start + i - n
        graph.jobs[job] = graph.spans[HEAD, shop.firsts[job + 1] - 1]
        if graph.jobs[job] + sinks[job] > length:
            length, critical = graph.jobs[job] + sinks[job], job
    for machine in range(graph.machines.shape[1]):
        loads += load_score(goal, graph.machines[1, machine])
    return length, critical, loads


@portable
def trace(shop: FlexibleTables, graph: Graph, state: Array, job: int) -> int:
    """A random critical path that ends with the job, backwards. Returns its number of operations."""
    v, coins = shop.firsts[job + 1] - 1, draw(state, RANDOM)
    links, spans, none, count = graph.links, graph.spans, graph.spans.shape[1] - 1, 0
    while v != none:
        links[PATH, count], start = v, spans[HEAD, v] - spans[TIME, v]
        by_job, by_machine = int64(links[JOB_BEFORE, v]), int64(links[BEFORE, v])
        by_job = by_job if spans[HEAD, by_job] == start else none
        by_machine = by_machine if spans[HEAD, by_machine] == start else none
        v = by_machine if by_job == none or (by_machine != none and coins >> count % 30 & 1) else by_job
        count += 1
    return count


@portable
def block_stop(graph: Graph, step: int, steps: int) -> int:
    """The first step of the path, after this one, that is not in its critical block."""
    links, stop = graph.links, step + 1
    while stop < steps and links[BEFORE, links[PATH, stop - 1]] == links[PATH, stop]:
        stop += 1
    return stop


@portable
def price_step(
    shop: FlexibleTables,
    graph: Graph,
    state: Array,
    goal: Array,
    step: int,
    block: tuple[int, int],
    setting: Setting,
    best: Choice,
) -> Choice:
    """The moves of the operation at one step of the path. `block` is the range of steps that holds it."""
    links, v = graph.links, graph.links[PATH, step]
    best = to_other_machines(shop, graph, state, goal, v, 0, setting, best)
    if block[1] - block[0] == 1:
        return best
    places = int64(links[PLACE, links[PATH, block[1] - 1]]), int64(links[PLACE, links[PATH, block[0]]])
    return along_its_machine(shop, graph, state, goal, v, places, setting, best)


@portable
def price_sample(
    shop: FlexibleTables, graph: Graph, state: Array, goal: Array, length: int, setting: Setting, best: Choice
) -> Choice:
    """The moves of the operation that the setting's random number picks."""
    v = uint32(setting[1] % len(shop.job_of))
    return to_other_machines(shop, graph, state, goal, v, length, setting, best)


@portable
def _choose(
    shop: FlexibleTables, graph: Graph, state: Array, goal: Array, steps: int, length: int, loads: int
) -> Choice:
    best, first = (NO_CHOICE, 0, 0, 0), 0
    while first < steps:
        stop = block_stop(graph, first, steps)
        for step in range(first, stop):
            best = price_step(shop, graph, state, goal, step, (first, stop), (loads, state[RANDOM]), best)
        first = stop
    for _ in range(state[SAMPLES]):
        best = price_sample(shop, graph, state, goal, length, (loads, draw(state, RANDOM)), best)
    return best


@portable
def review(
    shop: FlexibleTables, graph: Graph, searches: TabuSearches, own: int, front: Array, pool: Pool, hint: int
) -> tuple[int, int, int, int]:
    """Keep the schedule if it is the best, and offer it. Returns `_score_parts`, and the next hint for the front."""
    state, goal = searches.state[own], searches.goals[own]
    # The generator advances only with a move, so that a search can be cut anywhere.
    length, job, loads = _score_parts(shop, graph, goal, searches.sinks[own], state[RANDOM] % len(shop.due))
    if length_score(goal, length) + loads < state[BEST_SCORE]:
        state[BEST_SCORE] = length_score(goal, length) + loads
        store(shop, graph, searches.solutions[own, BEST])
    measure(shop, graph.jobs, graph.machines[1], 0, graph.point)
    hint = find_cover(front, graph.point, hint)
    if hint < 0 and not _is_pooled(pool, own, graph.point):
        store(shop, graph, graph.row)
        offer(pool, own, state[ITERATION], graph.point, graph.row, NO_MOVE)
    return length, job, loads, hint


@portable
def take(shop: FlexibleTables, graph: Graph, state: Array, steps: int, choice: Choice) -> tuple[int, int]:
    """Make the move, if there is one, and forbid its return. Returns the ranks for `update`."""
    score, v, machine, place = choice
    state[ITERATION] += 1
    if score == NO_CHOICE:
        return len(shop.job_of), -1
    spread = state[TENURE] * (steps + TENURES.padding) // TENURES.unit
    tenure = TENURES.least + draw(state, RANDOM) % (1 + spread)
    state[FIELDS + option_of(shop, v, graph.links[MACHINE, v])] = state[ITERATION] + tenure
    return move(shop, graph, v, machine, place)


@portable
def search(
    shop: FlexibleTables, graph: Graph, searches: TabuSearches, own: int, moves: int, front: Array, pool: Pool
) -> None:
    state, goal, hint = searches.state[own], searches.goals[own], -1
    load(shop, graph, searches.solutions[own, CURRENT], searches.sinks[own])
    for done in range(moves + 1):
        length, job, loads, hint = review(shop, graph, searches, own, front, pool, hint)
        if done < moves:
            steps = trace(shop, graph, state, job)
            choice = _choose(shop, graph, state, goal, steps, length, loads)
            low, high = take(shop, graph, state, steps, choice)
            update(graph, low, high)
    store(shop, graph, searches.solutions[own, CURRENT])


@portable
def _is_pooled(pool: Pool, own: int, point: Array) -> bool:
    for slot in range(pool.count[own]):  # noqa: SIM110 (Numba compiles no generator)
        if covers(pool.values[own], slot, point):
            return True
    return False
