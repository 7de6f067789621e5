"""Chooses a move on a critical path."""

from ....model.arrays import Array
from ....model.local_search import WORST
from ....model.sequencing import (
    LEAST_TENURE,
    MORE_TENURE,
    RANDOM,
    TEMPERATURE,
    UNIT,
)
from ...local_search import draw, draw_below
from ...portable import int64, portable, uint32
from .graph import (
    TABU_SLOTS,
    Sequences,
)

NOISE_BITS = 6  # of a move's score, which break ties at random
TABU_MARK = 1 << 60  # the score of a tabu move, which is taken only if there is no other
PAIR_HASH = 40503  # 2**16 over the golden ratio
DRAWS_PER_STEP = 8  # of the path, before annealing gives up on finding a move that it accepts
# A back end may price all moves at once, as estimates[row, place on the path]. Each of these is a pair of rows,
# for moves to an earlier and to a later place: the ends of the place's block, the move from the place to that
# end, and the move to the place from the other end.
BLOCK_ENDS, TO_END, FROM_END, ESTIMATE_ROWS = range(0, 8, 2)


@portable
def _slot(earlier: int, later: int) -> int:
    return uint32((int64(earlier) * PAIR_HASH + int64(later)) & (TABU_SLOTS - 1))


@portable
def _critical_neighbour(graph: Sequences, state: Array, v: int, first: int, stop: int, later: bool) -> int:
    """The operation before or after v on a critical path within the window, or -1."""
    spans, row = graph.tails if later else graph.heads, uint32(v)
    by_job = graph.job_after[row] if later else graph.job_before[row]
    by_machine = graph.after[row] if later else graph.before[row]
    rest = spans[row] - graph.times[row]
    job_fits = spans[by_job] == rest and first <= graph.ranks[by_job] < stop
    machine_fits = spans[by_machine] == rest and first <= graph.ranks[by_machine] < stop
    if job_fits and machine_fits:
        job_fits = draw_below(state, RANDOM, 2) == 0
    return int64(by_job) if job_fits else int64(by_machine) if machine_fits else -1


@portable
def trace(graph: Sequences, state: Array, critical: int, first: int, stop: int) -> int:
    """A critical path through the window, into `path`. Returns its number of operations."""
    v = before = critical
    while before >= 0:
        v, before = before, _critical_neighbour(graph, state, before, first, stop, False)
    count = 0
    while v >= 0:
        graph.path[uint32(count)] = v
        v, count = _critical_neighbour(graph, state, v, first, stop, True), count + 1
    return count


@portable
def estimate(graph: Sequences, source: int, target: int) -> int:
    """The longest path through the operations that the move shifts (Balas and Vazacopoulos 1998).

    -1 unless heads and tails show that it closes no cycle.
    """
    heads, tails, times, path = graph.heads, graph.tails, graph.times, graph.path
    u, v, low, high = path[uint32(source)], path[uint32(target)], min(source, target), max(source, target)
    x = graph.job_after[u] if source < target else graph.job_before[u]
    earlier, later = (x, v) if source < target else (v, x)
    leads_on = heads[earlier] <= heads[later] - times[later]
    leads_on &= tails[earlier] - times[earlier] >= tails[later]
    if x == v or (leads_on and x < len(path)):
        return -1
    end, length = heads[graph.before[path[uint32(low)]]], 0
    for place in range(low, high + 1):
        w = u if place == target else path[uint32(place + 1 if source < target else place - 1)]
        end = max(end, heads[graph.job_before[w]]) + times[w]
        length = max(length, end + tails[graph.job_after[w]])
    return max(length, end + tails[graph.after[path[uint32(high)]]])


@portable
def _look_up(graph: Sequences, estimates: Array, source: int, target: int) -> int:
    """`estimate`, from the table if there is one."""
    if estimates is None:
        return estimate(graph, source, target)
    later = int64(source < target)
    if estimates[BLOCK_ENDS + later, source] == target:
        return estimates[TO_END + later, source]
    return estimates[FROM_END + later, target]


@portable
def _is_tabu(graph: Sequences, source: int, target: int, now: int) -> bool:
    path, is_tabu = graph.path, False
    for place in range(source + 1, target + 1):
        is_tabu |= graph.tabu[_slot(path[uint32(place)], path[uint32(source)])] > now
    for place in range(target, source):
        is_tabu |= graph.tabu[_slot(path[uint32(source)], path[uint32(place)])] > now
    return is_tabu


@portable
def forbid_return(graph: Sequences, state: Array, source: int, target: int, now: int) -> None:
    path = graph.path
    until = now + state[LEAST_TENURE] + draw_below(state, RANDOM, state[MORE_TENURE] + 1)
    for place in range(source + 1, target + 1):
        graph.tabu[_slot(path[source], path[place])] = until
    for place in range(target, source):
        graph.tabu[_slot(path[place], path[source])] = until


@portable
def block_end(graph: Sequences, place: int, steps: int) -> int:
    path = graph.path
    while place + 1 < steps and graph.after[path[uint32(place)]] == path[uint32(place + 1)]:
        place += 1
    return place


@portable
def block_start(graph: Sequences, place: int) -> int:
    path = graph.path
    while place > 0 and graph.before[path[uint32(place)]] == path[uint32(place - 1)]:
        place -= 1
    return place


@portable
def best_move(
    graph: Sequences, estimates: Array, state: Array, steps: int, best_length: int, now: int
) -> tuple[int, int]:
    """Places on the path: of the operation to move, and where to. Both are 0 if there is no move."""
    least, chosen, first = WORST, (0, 0), 0
    while first < steps:
        last = block_end(graph, first, steps)
        size = last - first
        # To the last place, to the first, the first inside, and the last inside; no swap is listed twice.
        for index in range(size if size < 2 else 4 * size - 4):
            if index < size:
                source, target = first + index, last
            elif index < 2 * size:
                source, target = first + 1 + index - size, first
            elif index < 3 * size - 2:
                source, target = first, first + 2 + index - 2 * size
            else:
                source, target = last, first + 3 + index - 3 * size
            length = _look_up(graph, estimates, source, target)
            if length < 0 or length << NOISE_BITS >= least:
                continue
            if length >= best_length and _is_tabu(graph, source, target, now):
                score = TABU_MARK + draw(state, RANDOM)
            else:
                score = (length << NOISE_BITS) + draw_below(state, RANDOM, 1 << NOISE_BITS)
            if score < least:
                least, chosen = score, (source, target)
        first = last + 1
    return chosen


@portable
def _threshold(state: Array) -> int:
    """Each further temperature is half as likely, which is near enough to an exponential distribution."""
    temperatures = draw_below(state, RANDOM, UNIT)
    while draw_below(state, RANDOM, 2):
        temperatures += UNIT
    return state[TEMPERATURE] * temperatures // (UNIT * UNIT)


@portable
def accepted_move(
    graph: Sequences, estimates: Array, state: Array, steps: int, length: int
) -> tuple[int, int]:
    """As `best_move`, but a random one that does not lengthen the path by too much."""
    for _ in range(DRAWS_PER_STEP * steps):
        source = draw_below(state, RANDOM, steps)
        first, last = block_start(graph, source), block_end(graph, source, steps)
        if first < source < last:
            target = first if draw_below(state, RANDOM, 2) else last
        else:
            target = first + draw_below(state, RANDOM, last - first + 1)
        if target != source and 0 <= _look_up(graph, estimates, source, target) <= length + _threshold(state):
            return source, target
    return 0, 0
