"""The end of an iterated greedy move (see `model.iterated_greedy`), once the targets of one job are evaluated."""

from ..model.arrays import Array
from ..model.iterated_greedy import EVALUATIONS, ITERATION, LENGTH, RANDOM, WORK, GreedySearches
from ..model.local_search import WORST, Pool
from ..shared.dominance import find_cover, weighted
from ..shared.iterated_greedy import commit, tie_rank
from ..shared.local_search import draw, offer
from .jit import inline


@inline
def take_best(
    searches: GreedySearches, search: int, move: tuple, values: Array, front: Array, hint: int, pool: Pool
) -> int:
    """`move` is what `next_move` gave, and values[target] its values. Returns the next hint for `find_cover`."""
    orders, state, weights = searches.solutions[search], searches.state[search], searches.weights[search]
    order, (kind, source, low, high, length) = orders[WORK], move
    own = source if state[LENGTH] == len(order) else -1
    offset, least, best = draw(state, RANDOM) % length, WORST, source
    for target in range(low, high):
        if target == own:
            continue
        score = weighted(weights, values[target])
        if score < least or (
            score == least and tie_rank(target, offset, length) < tie_rank(best, offset, length)
        ):
            least, best = score, target
        if length == len(order):
            hint = find_cover(front, values[target], hint)
            if hint < 0:
                offer(pool, search, state[ITERATION], values[target], order, (kind, source, target))
    state[EVALUATIONS] += high - low - (low <= own < high)
    commit(orders, state, searches.thresholds[search], (kind, source, best), least, 1)
    return hint
