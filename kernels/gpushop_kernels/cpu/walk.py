"""The end of a walk's move (see `walkdata`), once the targets of one job are priced."""

from ..interface import Array
from ..shared.sieve import find_cover, weighted
from ..shared.walk import commit, draw, offer, turn
from ..walkdata import CLOCK, EVALUATIONS, LENGTH, WORK, WORST, Pool, Walks
from .jit import inline


@inline
def take_best(
    walks: Walks, walk: int, move: tuple, values: Array, front: Array, hint: int, pool: Pool
) -> int:
    """`move` is what `next_move` gave, and values[target] its prices. Returns the next hint for the sieve."""
    orders, state, weights = walks.orders[walk], walks.state[walk], walks.weights[walk]
    order, (kind, source, low, high, length) = orders[WORK], move
    own = source if state[LENGTH] == len(order) else -1
    offset, least, best = draw(state) % length, WORST, source
    for target in range(low, high):
        if target == own:
            continue
        score = weighted(weights, values[target])
        if score < least or (score == least and turn(target, offset, length) < turn(best, offset, length)):
            least, best = score, target
        if length == len(order):
            hint = find_cover(front, values[target], hint)
            if hint < 0:
                offer(pool, walk, state[CLOCK], values[target], order, (kind, source, target))
    state[EVALUATIONS] += high - low - (low <= own < high)
    commit(orders, state, walks.slack[walk], (kind, source, best), least, 1)
    return hint
