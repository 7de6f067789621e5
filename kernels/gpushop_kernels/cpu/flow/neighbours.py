"""Neighbours of one order, sixteen consecutive positions at a time.

The lanes of a block fan out, each stopping at its own position; take the moved job; and fan in
again, each resuming where it stopped. So nearly every time is a broadcast. End times are filed under
the job's position in the unchanged order, which lets `tally` broadcast the due dates too.
This serves any recurrence. A plain shop has a faster way, in `skewed`.
"""

from ...model.arrays import ABSENT, Array
from ..counter import FAULTY, TOO_LATE, report
from ..jit import by_tables, inline, kernel, routine
from ..objectives import tally, write_values
from ..orders import are_distinct
from ..simd import LANES, claim, put
from .recurrence import ALL, above, advance, below, clear, copy, follow_last_lane, step_each
from .tables import FlowScratch, FlowTables


@routine
def _start_head(shop: FlowTables, work: FlowScratch, order: Array, stop: int) -> None:
    """Leave order[:stop] in every lane of the head."""
    clear(shop, work.head)
    advance(shop, work, work.head, order, 0, stop, ALL)
    tally(shop, work.head, work.ends, order, 0, stop)


@inline
def _fan_out(shop: FlowTables, work: FlowScratch, order: Array, first: int, count: int) -> int:
    """Leave order[:first + lane] in each lane, given order[:first - 1] in the last lane of the head.

    Returns the first position that the lanes' totals still lack.
    """
    start, stop = max(first - 1, 0), first + count - 1
    follow_last_lane(work.head)
    advance(shop, work, work.head, order, start, stop, above(first))
    copy(work.head, work.lanes)
    tally(shop, work.head, work.ends, order, start, stop)
    return start


@inline
def _step_along(shop: FlowTables, work: FlowScratch, order: Array, first: int, count: int, row: int) -> None:
    """Append order[first + lane] to each lane. `_file_ends` needs the same row."""
    for lane in range(LANES):
        work.jobs[0, lane] = order[first + min(lane, count - 1)]
    put(work.moved, row, step_each(shop, work.lanes, work.starts, work.jobs, 0))


@inline
def _file_ends(work: FlowScratch, first: int, count: int, row: int) -> None:
    for lane in range(count):
        work.ends[first + lane, lane] = work.moved[row, lane]


@by_tables
@routine
def evaluate_insertions(
    shop: FlowTables, work: FlowScratch, order: Array, low: int, high: int, values: Array
) -> bool:
    """values[position] for the last job of the order, moved to each position from `low` to `high`.

    Returns whether they are exact. They always are, unless the tables were made for narrower lanes than are safe.
    """
    last, lanes = len(order) - 1, work.lanes
    _start_head(shop, work, order, max(low - 1, 0))
    for first in range(low, high, LANES):
        count = min(LANES, high - first)
        start = _fan_out(shop, work, order, first, count)
        advance(shop, work, lanes, order, last, last + 1, ALL)
        joined = min(first + LANES, last)
        advance(shop, work, lanes, order, first, joined, below(first - 1))
        advance(shop, work, lanes, order, joined, last, ALL)
        tally(shop, lanes, work.ends, order, start, last + 1)
        write_values(lanes, values, first, count)
    return True


@by_tables
@routine
def evaluate_swaps(
    shop: FlowTables, work: FlowScratch, order: Array, pivot: int, high: int, values: Array
) -> None:
    """values[position] for the job at the pivot swapped with each later one below `high`."""
    n, lanes = len(order), work.lanes
    _start_head(shop, work, order, pivot)
    for first in range(pivot + 1, high, LANES):
        count = min(LANES, high - first)
        copy(work.head, lanes)
        _step_along(shop, work, order, first, count, 0)
        advance(shop, work, lanes, order, pivot + 1, first, ALL)
        advance(shop, work, lanes, order, first, first + count, above(first))
        advance(shop, work, lanes, order, pivot, pivot + 1, ALL)
        advance(shop, work, lanes, order, first, first + count, below(first))
        advance(shop, work, lanes, order, first + count, n, ALL)
        _file_ends(work, first, count, 0)
        tally(shop, lanes, work.ends, order, pivot, n)
        write_values(lanes, values, first, count)


@by_tables
@routine
def evaluate_adjacent_swaps(shop: FlowTables, work: FlowScratch, order: Array, values: Array) -> None:
    """values[position] for each job swapped with the next."""
    n, lanes = len(order), work.lanes
    clear(shop, work.head)
    for first in range(0, n - 1, LANES):
        count = min(LANES, n - 1 - first)
        start = _fan_out(shop, work, order, first, count)
        for later in range(1, -1, -1):
            _step_along(shop, work, order, first + later, count, later)
        advance(shop, work, lanes, order, first + 2, first + count + 1, below(first + 1))
        advance(shop, work, lanes, order, first + count + 1, n, ALL)
        for later in range(2):
            _file_ends(work, first + later, count, later)
        tally(shop, lanes, work.ends, order, start, n)
        write_values(lanes, values, first, count)


@kernel
def insertions(
    counter: Array, shop: FlowTables, work: FlowScratch, orders: Array, check: bool, values: Array
) -> None:
    grain = 1 + 256 // orders.shape[1]
    first = claim(counter, grain)
    while first < len(orders):
        for row in range(first, min(first + grain, len(orders))):
            if check and not are_distinct(orders[row], work.seen):
                report(counter, FAULTY)
            elif not evaluate_insertions(shop, work, orders[row], 0, orders.shape[1], values[row]):
                report(counter, TOO_LATE)
        first = claim(counter, grain)


@kernel
def swaps(
    counter: Array, shop: FlowTables, work: FlowScratch, orders: Array, pivots: Array, values: Array
) -> None:
    row = claim(counter, 1)
    while row < len(orders):
        pivot = pivots[row]
        values[row, : pivot + 1] = ABSENT
        evaluate_swaps(shop, work, orders[row], pivot, shop.jobs, values[row])
        row = claim(counter, 1)


@kernel
def adjacent_swaps(counter: Array, shop: FlowTables, work: FlowScratch, orders: Array, values: Array) -> None:
    row = claim(counter, 1)
    while row < len(orders):
        evaluate_adjacent_swaps(shop, work, orders[row], values[row])
        row = claim(counter, 1)
