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

Work = tuple[Partial, Sequences, Array]  # the last is room for a point


@portable
def make_move(
    graph: Sequences, estimates: Array, state: Array, steps: int, lengths: tuple[int, int], now: int
) -> tuple[int, int]:
    """`lengths` are the present one and the best. Returns the ranks for `update`; the second is -1 without a move."""
    state[EVALUATIONS] += 1
    if state[TEMPERATURE]:
        source, target = accepted_move(graph, estimates, state, steps, lengths[0])
    else:
        source, target = best_move(graph, estimates, state, steps, lengths[1], now)
        forbid_return(graph, state, source, target, now)
    if source == target:
        return 0, -1
    return move(graph, graph.path[source], graph.path[target], source < target)


@portable
def _make_moves(graph: Sequences, state: Array, first: int, stop: int) -> int:
    """If the window is the whole sequence, leave its best order in `best_order`, and return that length."""
    best_length = WORST
    length, critical = update(graph, first, first, stop - 1, stop)
    for slot in range(TABU_SLOTS):
        graph.tabu[slot] = 0
    for now in range(state[MOVES] + 1):
        if length < best_length and stop - first == len(graph.order):
            best_length = length
            copy_row(graph.order, graph.best_order)
        if now == state[MOVES]:
            break
        steps = trace(graph, state, critical, first, stop)
        low, high = make_move(graph, None, state, steps, (length, best_length), now)
        if high >= 0:
            length, critical = update(graph, first, low, high, stop)
    return best_length


@portable
def _store(shop: FlexibleTables, order: Array, first: int, stop: int, solution: Array) -> None:
    for rank in range(first, stop):
        solution[len(order) + rank] = shop.job_of[order[rank]]


@portable
def open_round(
    shop: FlexibleTables, graph: Sequences, searches: SequencingSearches, own: int
) -> tuple[int, int]:
    """Load the solution, and return the window."""
    state, current, count = searches.state[own], searches.solutions[own, CURRENT], len(shop.job_of)
    load(shop, graph, current)
    update(graph, 0, 0, count - 1, count)
    if state[ITERATION] == 0:
        sort_by_time(graph)
        _store(shop, graph.order, 0, count, current)
    state[ITERATION] += 1
    first = max(min(state[FIRST], state[STOP] - state[WINDOW]), 0)
    return first, min(first + state[WINDOW], state[STOP])


@portable
def close_round(
    shop: FlexibleTables,
    work: Work,
    searches: SequencingSearches,
    own: int,
    outcome: tuple[int, int, int],
    front: Array,
    pool: Pool,
) -> None:
    """`outcome` is the window, and the least length of the round."""
    (partial, graph, point), (first, stop, length), count = work, outcome, len(shop.job_of)
    state, best = searches.state[own], searches.solutions[own, BEST]
    _store(shop, graph.order, first, stop, searches.solutions[own, CURRENT])
    if stop - first < count:
        state[FIRST] += state[WINDOW] // 2
    elif length < state[BEST_LENGTH]:
        state[BEST_LENGTH] = length
        _store(shop, graph.best_order, 0, count, best)
        decode(shop, partial, best, point)
        if find_cover(front, point, -1) < 0:
            offer(pool, own, state[ITERATION], point, best, NO_MOVE)


@portable
def sequence(
    shop: FlexibleTables,
    work: Work,
    searches: SequencingSearches,
    own: int,
    rounds: int,
    front: Array,
    pool: Pool,
) -> None:
    for _ in range(rounds):
        first, stop = open_round(shop, work[1], searches, own)
        length = _make_moves(work[1], searches.state[own], first, stop)
        close_round(shop, work, searches, own, (first, stop, length), front, pool)
