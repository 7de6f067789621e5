"""A warp for each tabu search (see `shared.flexible.tabu`). Each thread prices the moves of some operations."""

from ...model.arrays import Array
from ...model.flexible import FlexibleTables
from ...model.local_search import MODULUS, MULTIPLIER, Pool
from ...model.tabu_search import CURRENT, RANDOM, SAMPLES, TabuSearches
from ...shared.flexible.graph import (
    AFTER,
    BEFORE,
    HEAD,
    JOB_AFTER,
    JOB_BEFORE,
    ORDER,
    PATH,
    RELEASE,
    SINK,
    TAIL,
    TIME,
    Graph,
    load,
    store,
)
from ...shared.flexible.moves import NO_CHOICE, Choice
from ...shared.flexible.tabu import block_stop, price_sample, price_step, review, take, trace
from ...shared.portable import portable
from .. import team
from ..compiler import kernel
from ..words import keep_loops_rolled
from .paths import settle


@portable
def _block(graph: Graph, step: int, steps: int) -> tuple[int, int]:
    links, first = graph.links, step
    while first > 0 and links[BEFORE, links[PATH, first - 1]] == links[PATH, first]:
        first -= 1
    return first, block_stop(graph, step, steps)


@portable
def _choose(
    shop: FlexibleTables, graph: Graph, state: Array, goal: Array, steps: int, length: int, loads: int
) -> tuple[Choice, bool, int]:
    """This thread's best move, whether that is the first best of all, and the generator's state afterwards."""
    best, found_at, number = (NO_CHOICE, 0, 0, 0), team.rank(), state[RANDOM]
    for step in team.shares(0, steps):
        key = best[0]
        best = price_step(shop, graph, state, goal, step, _block(graph, step, steps), (loads, number), best)
        found_at = step if best[0] < key else found_at
    for first in range(0, state[SAMPLES], team.size()):
        own, key = -1, best[0]
        for sample in range(min(team.size(), state[SAMPLES] - first)):
            number = number * MULTIPLIER % MODULUS
            own = number if sample == team.rank() else own
        if own >= 0:
            best = price_sample(shop, graph, state, goal, length, (loads, own), best)
            found_at = steps + first + team.rank() if best[0] < key else found_at
    is_least = best[0] == team.least(best[0])
    return best, found_at == team.least(found_at if is_least else NO_CHOICE) and is_least, number


@portable
def _update(graph: Graph, low: int, high: int) -> None:
    links, spans = graph.links, graph.spans
    order = links[ORDER, :-1]
    settle(order[low:], (links[JOB_BEFORE], links[BEFORE]), spans[RELEASE], spans[TIME], spans[HEAD])
    settle(order[: high + 1][::-1], (links[JOB_AFTER], links[AFTER]), spans[SINK], spans[TIME], spans[TAIL])


@portable
def _search(
    shop: FlexibleTables, graph: Graph, searches: TabuSearches, own: int, moves: int, front: Array, pool: Pool
) -> None:
    state, hint = searches.state[own], -1
    if team.leads():
        load(shop, graph, searches.solutions[own, CURRENT], searches.sinks[own])
    for done in range(moves + 1):
        length = loads = steps = low = high = 0
        if team.leads():
            length, job, loads, hint = review(shop, graph, searches, own, front, pool, hint)
            steps = trace(shop, graph, state, job) if done < moves else 0
        team.sync()
        if done == moves:
            break
        steps, length, loads = team.value_of(steps, 0), team.value_of(length, 0), team.value_of(loads, 0)
        choice, wins, number = _choose(shop, graph, state, searches.goals[own], steps, length, loads)
        team.sync()
        if wins:
            state[RANDOM] = number
            low, high = take(shop, graph, state, steps, choice)
        team.sync()
        winner = team.least(team.rank() if wins else team.size())
        _update(graph, team.value_of(low, winner), team.value_of(high, winner))
    if team.leads():
        store(shop, graph, searches.solutions[own, CURRENT])


@kernel
def tabu(
    shop: FlexibleTables, graphs: Graph, searches: TabuSearches, moves: int, front: Array, pool: Pool
) -> None:
    keep_loops_rolled()
    links, spans, queues, machines, jobs, row, point = graphs
    for own in team.turns(len(searches.state), 1):
        graph = Graph(links[own], spans[own], queues[own], machines[own], jobs[own], row[own], point[own])
        _search(shop, graph, searches, own, moves, front, pool)
