"""What one thread of a walk's group prices."""

from ...interface import Array
from ...shared import portable
from ...shared.walk import position_of, turn
from ...walkdata import CURSOR, LENGTH, WORK
from ..walk import Context, begin, price_targets, record
from .neighbours import price_move
from .paths import longest_paths
from .tables import Plan, Tables


@portable
def by_pricing(
    plan: Plan, shop: Tables, times: Array, front: Array, context: Context, walk: int, thread: int
) -> None:
    price_targets(price_move, plan, shop, times, front, context, walk, thread)


@portable
def by_paths(
    plan: Plan, shop: Tables, times: Array, front: Array, context: Context, walk: int, lane: int
) -> None:
    """All insertions of one job of the window."""
    walks, work, archive, sinks, offsets, tails = context
    state, order, best = walks.state[walk], walks.orders[walk, WORK], work.bests[walk, lane]
    n, slots, building = len(order), state[LENGTH] + 1, state[LENGTH] < len(order)
    source = state[LENGTH] if building else position_of(order, (state[CURSOR] + lane) % n)
    offset, size, values = begin(best, state, source) % slots, min(slots, n), work.values[walk, lane]
    if lane >= (1 if building else n):
        return
    for o in range(len(offsets)):
        longest_paths(
            plan, shop, times, front, order[:size], source, sinks[o], tails[:, :, walk, lane], values[:, o]
        )
    for target in range(size):
        if building or target != source:
            for o in range(len(offsets)):
                values[target, o] = max(values[target, o] - offsets[o], 0)
            rank = lane * slots + turn(target + (target > source), offset, slots)
            fresh = record(best, walks.weights[walk], values[target], target, rank, archive, size == n)
            work.fresh[walk, lane, target] = fresh
