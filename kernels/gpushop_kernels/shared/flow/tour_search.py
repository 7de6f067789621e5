"""One search on tours (see `model.tour_search`). A tour is cyclic, so it may start anywhere in its row."""

from ...model.arrays import Array
from ...model.local_search import Pool
from ...model.tour_search import (
    AFTER_FIRST,
    AFTER_SECOND,
    BEST,
    EVALUATIONS,
    FIRST,
    IS_QUEUED,
    ITERATION,
    KEPT,
    LINKS,
    POSITIONS,
    QUEUE,
    QUEUED,
    RANDOM,
    SECOND,
    STRETCH,
    THIRD,
    WORK,
    TourScratch,
    TourSearches,
    TourTables,
)
from ..dominance import find_cover
from ..local_search import copy_row, draw_below, offer
from ..orders import NO_MOVE
from ..portable import int64, portable, uint32

NONE = -1


@portable
def _wrapped(position: int, size: int) -> int:
    """For a position below twice the size."""
    return uint32(position - size if position >= size else position)


@portable
def _city_ahead(rows: Array, city: int, steps: int) -> int:
    return int64(rows[WORK, _wrapped(int64(rows[POSITIONS, city]) + steps, rows.shape[1])])


@portable
def _before(rows: Array, city: int) -> int:
    return _city_ahead(rows, city, rows.shape[1] - 1)


@portable
def _steps(rows: Array, origin: int, city: int) -> int:
    """From one city to another, along the tour."""
    steps = int64(rows[POSITIONS, city]) - int64(rows[POSITIONS, origin])
    return steps if steps >= 0 else steps + rows.shape[1]


@portable
def _cost(tours: TourTables, source: int, target: int) -> int:
    return int64(tours.costs[uint32(source), uint32(target)])


@portable
def _enqueue(rows: Array, state: Array, city: int) -> None:
    if not rows[IS_QUEUED, city]:
        rows[IS_QUEUED, city], rows[QUEUE, state[QUEUED]] = 1, city
        state[QUEUED] += 1


@portable
def _dequeue(rows: Array, state: Array) -> int:
    """A random one."""
    place = draw_below(state, RANDOM, state[QUEUED])
    city = int64(rows[QUEUE, place])
    state[QUEUED] -= 1
    rows[IS_QUEUED, city], rows[QUEUE, place] = 0, rows[QUEUE, state[QUEUED]]
    return city


@portable
def _swap_stretches(rows: Array, spare: Array, a: int, b: int, c: int) -> None:
    """Cut the tour before three cities, named in its order, and join the stretches the other way round.

    Swapping any two of the three gives that tour, so the longest stays where it is.
    """
    size, from_a, from_b = rows.shape[1], _steps(rows, a, b), _steps(rows, b, c)
    from_c = size - from_a - from_b
    first, leading, both = a, from_a, from_a + from_b
    if from_a >= max(from_b, from_c):
        first, leading, both = b, from_b, from_b + from_c
    elif from_b >= from_c:
        first, leading, both = c, from_c, from_c + from_a
    start = int64(rows[POSITIONS, first])
    for at in range(both):
        spare[uint32(at)] = rows[WORK, _wrapped(start + at, size)]
    for at in range(both):
        city, position = spare[_wrapped(leading + at, both)], _wrapped(start + at, size)
        rows[WORK, position], rows[POSITIONS, city] = city, position


@portable
def _is_fixed(links: Array, count: int, city: int) -> bool:
    """Whether the chain has added the arc into this city. Were it replaced again, the chain could go in circles."""
    is_fixed = False
    for link in range(count):
        is_fixed |= city == links[link, AFTER_FIRST] or city == links[link, AFTER_SECOND]
    return is_fixed


@portable
def _best_link(
    tours: TourTables, rows: Array, links: Array, count: int, first: int, gain: int
) -> tuple[int, int, int, int]:
    """The new successors of the link's first and second city, the gain before it closes the tour, and after.

    `gain` is that of the chain without the arc out of `first`, and must stay positive. The best link shortens
    the tour most, and if none does, leaves the most gain for the next.
    """
    head = _city_ahead(rows, first, 1)
    best_b, best_c, best_open, best_closed = NONE, NONE, 0, 0
    for i in range(tours.neighbours.shape[1]):
        b = int64(tours.neighbours[first, i])
        gain_at_b = gain - _cost(tours, first, b)
        if gain_at_b <= 0:
            break
        if b == head or _is_fixed(links, count, b):
            continue
        second, steps_to_b = _before(rows, b), _steps(rows, head, b)
        for j in range(tours.neighbours.shape[1]):
            c = int64(tours.neighbours[second, j])
            gain_at_c = gain_at_b + _cost(tours, second, b) - _cost(tours, second, c)
            if gain_at_c <= 0:
                break
            if _steps(rows, head, c) <= steps_to_b:  # the arcs would form two circles
                continue
            third = _before(rows, c)
            open_gain = gain_at_c + _cost(tours, third, c)
            closed_gain = max(open_gain - _cost(tours, third, head), 0)
            is_better = closed_gain > best_closed or (closed_gain == best_closed and open_gain > best_open)
            if is_better and not _is_fixed(links, count, c):
                best_b, best_c, best_open, best_closed = b, c, open_gain, closed_gain
    return best_b, best_c, best_open, best_closed


@portable
def _try_chain(tours: TourTables, work: TourScratch, rows: Array, state: Array, first: int) -> None:
    links, head = work.links, _city_ahead(rows, first, 1)
    count, gain, saved = 0, _cost(tours, first, head), 0
    while not saved:
        b, c, gain, saved = _best_link(tours, rows, links, count, first, gain)
        state[EVALUATIONS] += 1
        if b == NONE or (count == LINKS - 1 and not saved):
            break
        link = links[count]
        link[FIRST], link[SECOND], link[THIRD] = first, _before(rows, b), _before(rows, c)
        link[AFTER_FIRST], link[AFTER_SECOND] = b, c
        _swap_stretches(rows, work.cities, head, b, c)
        count, first = count + 1, int64(link[THIRD])
    state[WORK] -= saved
    for at in range(count - 1, -1, -1):
        if saved:
            for field in range(FIRST, THIRD + 1):
                _enqueue(rows, state, links[at, field])
        else:
            _swap_stretches(rows, work.cities, head, links[at, AFTER_SECOND], links[at, AFTER_FIRST])


@portable
def _rejoin(tours: TourTables, rows: Array, state: Array, old: int, new: int) -> None:
    """Account for the city before `old` leading to `new` instead."""
    city = _before(rows, old)
    state[WORK] += _cost(tours, city, new) - _cost(tours, city, old)
    _enqueue(rows, state, city)


@portable
def _kick(tours: TourTables, work: TourScratch, rows: Array, state: Array) -> None:
    """The stretches from a, b and c on come as c, b and a. The rest of the tour starts at d."""
    size = rows.shape[1]
    longest = min(STRETCH, (size - 1) // 3)
    a = draw_below(state, RANDOM, size)
    b = _city_ahead(rows, a, 1 + draw_below(state, RANDOM, longest))
    c = _city_ahead(rows, b, 1 + draw_below(state, RANDOM, longest))
    d = _city_ahead(rows, c, 1 + draw_below(state, RANDOM, longest))
    _rejoin(tours, rows, state, a, c)
    _rejoin(tours, rows, state, b, d)
    _rejoin(tours, rows, state, c, a)
    _rejoin(tours, rows, state, d, b)
    _swap_stretches(rows, work.cities, a, b, c)
    _swap_stretches(rows, work.cities, b, c, d)
    state[EVALUATIONS] += 1


@portable
def _keep_or_return(rows: Array, state: Array) -> None:
    if state[WORK] <= state[KEPT]:
        copy_row(rows[WORK], rows[KEPT])
        state[KEPT] = state[WORK]
        return
    for position in range(rows.shape[1]):
        city = rows[KEPT, position]
        rows[WORK, position], rows[POSITIONS, city] = city, position
    state[WORK] = state[KEPT]


@portable
def _note_best(rows: Array, state: Array) -> None:
    depot = rows.shape[1] - 1
    for position in range(rows.shape[1]):
        rows[BEST, position] = _city_ahead(rows, depot, position + 1)
    state[BEST] = state[WORK]


@portable
def search(
    tours: TourTables,
    work: TourScratch,
    searches: TourSearches,
    own: int,
    moves: int,
    front: Array,
    pool: Pool,
) -> None:
    rows, state = searches.solutions[own], searches.state[own]
    for _ in range(moves):
        if state[QUEUED]:
            _try_chain(tours, work, rows, state, _dequeue(rows, state))
        else:
            _keep_or_return(rows, state)
            _kick(tours, work, rows, state)
        if state[WORK] < state[BEST]:
            _note_best(rows, state)
            work.point[0] = state[BEST] + tours.bound
            if find_cover(front, work.point, -1) < 0:
                offer(pool, own, state[ITERATION], work.point, rows[BEST], NO_MOVE)
        state[ITERATION] += 1
