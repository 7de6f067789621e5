"""The rounds of one search."""

from ....model.arrays import Array
from ....model.flexible import FlexibleTables
from ....model.local_search import WORST, Pool
from ....model.sequencing import (
    BEST,
    BEST_LENGTH,
    CURRENT,
    EVALUATIONS,
    FIRST,
    ITERATION,
    MOVES,
    STOP,
    TEMPERATURE,
    WINDOW,
    SequencingSearches,
)
from ...dominance import find_cover
from ...local_search import copy_row, offer
from ...orders import NO_MOVE
from ...portable import portable
from ..decoder import Partial, decode
from .graph import (
    TABU_SLOTS,
    Sequences,
    load,
    move,
    sort_by_time,
    update,
)
from .moves import accepted_move, best_move, forbid_return, trace


@portable
def _make_moves(graph: Sequences, state: Array, first: int, stop: int) -> int:
    """If the window is the whole sequence, leave its best order in `best_order`, and return that length."""
    path, best_length = graph.path, WORST
    length, critical = update(graph, first, first, stop - 1, stop)
    for slot in range(TABU_SLOTS):
        graph.tabu[slot] = 0
    for now in range(state[MOVES] + 1):
        if length < best_length and stop - first == len(path):
            best_length = length
            copy_row(graph.order, graph.best_order)
        if now == state[MOVES]:
            break
        state[EVALUATIONS] += 1
        steps = trace(graph, state, critical, first, stop)
        if state[TEMPERATURE]:
            source, target = accepted_move(graph, state, steps, length)
        else:
            source, target = best_move(graph, state, steps, best_length, now)
            forbid_return(graph, state, source, target, now)
        if source != target:
            low, high = move(graph, path[source], path[target], source < target)
            length, critical = update(graph, first, low, high, stop)
    return best_length


@portable
def _store(shop: FlexibleTables, order: Array, first: int, stop: int, solution: Array) -> None:
    for rank in range(first, stop):
        solution[len(order) + rank] = shop.job_of[order[rank]]


@portable
def sequence(
    shop: FlexibleTables,
    work: tuple[Partial, Sequences, Array],
    searches: SequencingSearches,
    own: int,
    rounds: int,
    front: Array,
    pool: Pool,
) -> None:
    (partial, graph, point), state, count = work, searches.state[own], len(shop.job_of)
    current, best = searches.solutions[own, CURRENT], searches.solutions[own, BEST]
    for _ in range(rounds):
        load(shop, graph, current)
        update(graph, 0, 0, count - 1, count)
        if state[ITERATION] == 0:
            sort_by_time(graph)
            _store(shop, graph.order, 0, count, current)
        state[ITERATION] += 1
        first = max(min(state[FIRST], state[STOP] - state[WINDOW]), 0)
        stop = min(first + state[WINDOW], state[STOP])
        length = _make_moves(graph, state, first, stop)
        _store(shop, graph.order, first, stop, current)
        if stop - first < count:
            state[FIRST] += state[WINDOW] // 2
        elif length < state[BEST_LENGTH]:
            state[BEST_LENGTH] = length
            _store(shop, graph.best_order, 0, count, best)
            decode(shop, partial, best, point)
            if find_cover(front, point, -1) < 0:
                offer(pool, own, state[ITERATION], point, best, NO_MOVE)
