"""The end of an iterated greedy move (see `model.iterated_greedy`), once the targets of one job are evaluated."""

from ..model.arrays import Array
from ..model.iterated_greedy import EVALUATIONS, ITERATION, LENGTH, RANDOM, WORK, GreedySearches
from ..model.local_search import WORST, Pool
from ..shared.dominance import find_cover
from ..shared.iterated_greedy import commit
from ..shared.local_search import draw, offer
from ..shared.portable import int64, uint32
from .jit import inline, routine

PAIR = 2  # objectives. Passed as a constant, this usual count leaves no loop over them
NO_KEY = 2**63 - 1  # above twice any score


@inline
def _best_target(values: Array, weights: Array, objectives: int, own: int, offset: int) -> tuple[int, int]:
    """Its row and score, or -1 and WORST. Ties go to the first from the offset on, as by `tie_rank`."""
    best, least = -1, NO_KEY
    for row in range(len(values)):
        score = 0
        for o in range(objectives):
            score += weights[o] * values[row, o]
        key = 2 * score + (row < offset)
        is_better = (key < least) & (row != own)
        best, least = row if is_better else best, key if is_better else least
    return best, least >> 1 if best >= 0 else WORST


@inline
def _next_uncovered(values: Array, objectives: int, first: int, cover: Array) -> int:
    """The first row from this one on that one point does not cover, or else their number."""
    for row in range(first, len(values)):
        is_covered = True
        for o in range(objectives):
            is_covered &= cover[o] <= values[uint32(row), o]
        if not is_covered:
            return row
    return len(values)


@routine
def _offer_targets(
    searches: GreedySearches, search: int, move: tuple, values: Array, front: Array, hint: int, pool: Pool
) -> int:
    """`move` is the kind, the source, the target of the first row of values, and the row to leave out."""
    (kind, source, low, own), row, objectives = move, 0, values.shape[1]
    while True:
        if hint >= 0 and objectives == PAIR:
            row = _next_uncovered(values, PAIR, row, front[hint])
        if row == len(values):
            return hint
        if row != own:
            hint = find_cover(front, values[row], hint)
            if hint < 0:
                order, iteration = searches.solutions[search, WORK], searches.state[search, ITERATION]
                offer(pool, search, iteration, values[row], order, (kind, source, low + row))
        row += 1


@inline
def take_best(
    searches: GreedySearches, search: int, move: tuple, values: Array, front: Array, hint: int, pool: Pool
) -> int:
    """`move` is what `next_move` gave, and values[target] its values. Returns the next hint for `find_cover`."""
    orders, state, weights = searches.solutions[search], searches.state[search], searches.weights[search]
    n, (kind, source, low, high, length) = orders.shape[1], move
    own = source - low if state[LENGTH] == n else -1
    targets, offset = values[low:high], int64(uint32(draw(state, RANDOM)) % uint32(length)) - low
    if len(weights) == PAIR:
        best, least = _best_target(targets, weights, PAIR, own, offset)
    else:
        best, least = _best_target(targets, weights, len(weights), own, offset)
    if length == n:
        hint = _offer_targets(searches, search, (kind, source, low, own), targets, front, hint, pool)
    state[EVALUATIONS] += len(targets) - (0 <= own < len(targets))
    commit(
        orders,
        state,
        searches.thresholds[search],
        (kind, source, source if best < 0 else low + best),
        least,
        1,
    )
    return hint
