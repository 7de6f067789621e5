"""What one thread of a search's group evaluates."""

from ...model.arrays import Array
from ...model.iterated_greedy import CURSOR, LENGTH, WORK
from ...shared.iterated_greedy import position_of, tie_rank
from ...shared.portable import portable
from ..iterated_greedy import Context, begin, evaluate_targets, record
from .neighbours import evaluate_move
from .paths import longest_paths
from .tables import Constants, FlowTables


@portable
def in_full(
    constants: Constants,
    shop: FlowTables,
    times: Array,
    free_at: Array,
    context: Context,
    search: int,
    thread: int,
) -> None:
    evaluate_targets(evaluate_move, constants, shop, times, free_at, context, search, thread)


@portable
def by_paths(
    constants: Constants,
    shop: FlowTables,
    times: Array,
    free_at: Array,
    context: Context,
    search: int,
    lane: int,
) -> None:
    """All insertions of one job of the window."""
    searches, work, front, sinks, offsets, tails = context
    state, order, best = searches.state[search], searches.solutions[search, WORK], work.bests[search, lane]
    n, slots, building = len(order), state[LENGTH] + 1, state[LENGTH] < len(order)
    source = state[LENGTH] if building else position_of(order, (state[CURSOR] + lane) % n)
    offset, size, values = begin(best, state, source) % slots, min(slots, n), work.values[search, lane]
    if lane >= (1 if building else n):
        return
    for o in range(len(offsets)):
        longest_paths(
            constants,
            shop,
            times,
            free_at,
            order[:size],
            source,
            sinks[o],
            tails[:, :, search, lane],
            values[:, o],
        )
    for target in range(size):
        if building or target != source:
            for o in range(len(offsets)):
                values[target, o] = max(values[target, o] - offsets[o], 0)
            rank = lane * slots + tie_rank(target + (target > source), offset, slots)
            is_uncovered = record(
                best, searches.weights[search], values[target], target, rank, front, size == n
            )
            work.is_uncovered[search, lane, target] = is_uncovered
