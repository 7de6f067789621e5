"""Neighbours of one order in a plain shop, a vector of consecutive positions at a time (see `neighbours`).

Each lane runs one position ahead of the one before. So a step takes a window of the order's `layout`, and no lane
waits for another: one that has no job to take takes a blank.
"""

from ...model.arrays import Array
from ...shared.portable import int64
from ..jit import inline, routine
from ..objectives import TERM_ROWS, tally, write_values
from ..simd import Vec, bits, convert, excess, get, lanes_of, maximum, put, registers, splat, window
from .layout import Layout, blank_window, find_heads, lay_out
from .neighbours import evaluate_adjacent_swaps, evaluate_insertions, evaluate_swaps
from .recurrence import clear, copy, follow_last_lane
from .tables import FlowScratch, Lanes, PlainTables

LONG_PASS = 8  # windows in one pass over the machines: their end times take half of AVX2's registers
SHORT_PASS = 4  # for end times of more than 16 bits, and for the last of a run
BYTE_BITS = 8
BYTES_IN_A_SUM = 256  # that 16 bits hold


@inline
def _sum_excess(totals: Array, ends: Array, offsets: Array, first: int, stop: int) -> Vec:
    """In 16 bits, by a sum that wraps and a sum of the high bytes. Those two give that of the low bytes."""
    shift, total = splat(ends, BYTE_BITS), splat(totals, 0)
    for start in range(first, stop, BYTES_IN_A_SUM):
        wrapped = high = splat(ends, 0)
        for column in range(start, min(start + BYTES_IN_A_SUM, stop)):
            part = excess(get(ends, column), window(offsets, column))
            wrapped, high = wrapped + part, high + (part >> shift)
        low = wrapped - (high << shift)
        total = total + (convert(totals, high) << splat(totals, BYTE_BITS)) + convert(totals, low)
    return total


@inline
def _tally_excesses(layout: Layout, lanes: Lanes, first: int, stop: int) -> None:
    totals = lanes.totals
    for term in range(len(layout.excesses)):
        row = TERM_ROWS + layout.excesses[term]
        put(
            totals,
            row,
            get(totals, row) + _sum_excess(totals, layout.ends, layout.offsets[term], first, stop),
        )


@routine
def _tally_others(layout: Layout, lanes: Lanes, first: int, stop: int) -> None:
    for column in range(first, stop):
        put(layout.ends, column, get(layout.ends, column) & window(layout.present, column))
    tally(layout, lanes, layout.ends, None, first, stop)


@routine
def _tally(layout: Layout, lanes: Lanes, first: int, stop: int) -> None:
    """Add the windows from `first` to `stop` to the totals, except perhaps to the makespan."""
    _tally_excesses(layout, lanes, first, stop)
    if layout.has_job_terms:
        _tally_others(layout, lanes, first, stop)


@routine
def _follow_order(layout: Layout, head: Lanes, lanes: Lanes, first: int, stop: int) -> None:
    """Leave the unchanged order's windows before `stop` in the lanes. The head's totals have those before `first`."""
    heads, row = layout.heads, layout.heads.shape[1]
    for column in range(first, stop):
        put(layout.ends, column, window(heads, (layout.machines - 1) * row + column))
    _tally(layout, head, first, stop)
    for term in range(len(head.totals)):
        put(lanes.totals, term, get(head.totals, term))
    for k in range(layout.machines):
        put(lanes.free_at, k, window(heads, k * row + stop - 1))


@inline
def _pass(layout: Layout, free_at: Array, first: int, steps: int) -> None:
    """`steps` is a constant, so that their end times stay in registers."""
    ends, row = registers(free_at), layout.times.shape[1]
    for step in range(steps):
        put(ends, step, window(layout.release, first + step))
    for k in range(layout.machines):
        free = get(free_at, k)
        for step in range(steps):
            free = maximum(free, get(ends, step)) + window(layout.times, k * row + first + step)
            put(ends, step, free)
        put(free_at, k, free)
    for step in range(steps):
        put(layout.ends, first + step, get(ends, step))


@routine
def _step(layout: Layout, lanes: Lanes, column: int) -> None:
    """Append one window."""
    _pass(layout, lanes.free_at, column, 1)
    _tally(layout, lanes, column, column + 1)


@routine
def _run(layout: Layout, lanes: Lanes, first: int, stop: int) -> None:
    """Append the windows from `first` to `stop`, and those that fill the last pass."""
    column, is_narrow = first, lanes.free_at.itemsize == 2
    while is_narrow and stop - column > SHORT_PASS:
        _pass(layout, lanes.free_at, column, LONG_PASS)
        column += LONG_PASS
    while column < stop:
        _pass(layout, lanes.free_at, column, SHORT_PASS)
        column += SHORT_PASS
    _tally(layout, lanes, first, stop)


@routine
def _write(layout: Layout, lanes: Lanes, values: Array, first: int, stop: int) -> None:
    _tally_others(layout, lanes, 0, 0)  # for the makespan
    write_values(lanes, values, first, min(lanes_of(lanes.totals), stop - first))


@inline
def _is_too_late(layout: Layout, limit: int, count: int) -> bool:
    """Whether an insertion's end times could wrap. The first head beyond the limit cannot have wrapped itself."""
    ends = layout.heads[layout.machines - 1]
    latest, width = splat(ends, 0), lanes_of(ends)
    for column in range(width, width + count, width):
        latest = maximum(latest, window(ends, column))
    return bits(splat(ends, limit) < latest) != 0


@evaluate_insertions.register(PlainTables)
@routine
def _insertions(
    shop: PlainTables, work: FlowScratch, order: Array, low: int, high: int, values: Array
) -> bool:
    layout, head, lanes = work.skewed.layout, work.skewed.head, work.skewed.lanes
    width, last, followed = lanes_of(layout.times), len(order) - 1, 0
    moved = lay_out(shop.rows, layout, order[:last], int64(order[last]))
    find_heads(layout, high)
    clear(shop, head)
    for first in range(low, high, width):
        column = width + first
        _follow_order(layout, head, lanes, followed, column)
        followed = column
        _step(layout, lanes, moved)
        _run(layout, lanes, column, width + last)
        _write(layout, lanes, values, first, high)
    return not _is_too_late(layout, shop.limit, high)


@evaluate_swaps.register(PlainTables)
@routine
def _swaps(shop: PlainTables, work: FlowScratch, order: Array, pivot: int, high: int, values: Array) -> None:
    layout, head, lanes = work.skewed.layout, work.skewed.head, work.skewed.lanes
    width = lanes_of(layout.times)
    moved = lay_out(shop.rows, layout, order, int64(order[pivot]))
    find_heads(layout, pivot)
    clear(shop, head)
    passed = pivot + 1  # the window whose last lane has the pivot
    _follow_order(layout, head, head, 0, passed)
    follow_last_lane(head)
    blank_window(layout, passed)  # for the lanes that have fewer jobs before their target than the last
    for first in range(pivot + 1, high, width):
        column = width + first
        copy(head, lanes)
        _step(layout, lanes, column)
        _run(layout, lanes, passed, column)
        _step(layout, lanes, moved)
        _run(layout, lanes, column + 1, width + len(order))
        _write(layout, lanes, values, first, high)


@evaluate_adjacent_swaps.register(PlainTables)
@routine
def _adjacent_swaps(shop: PlainTables, work: FlowScratch, order: Array, values: Array) -> None:
    layout, head, lanes = work.skewed.layout, work.skewed.head, work.skewed.lanes
    width = lanes_of(layout.times)
    lay_out(shop.rows, layout, order, 0)
    find_heads(layout, len(order))
    clear(shop, head)
    for first in range(0, len(values), width):
        column = width + first
        _follow_order(layout, head, lanes, first, column)
        _step(layout, lanes, column + 1)
        _step(layout, lanes, column)
        _run(layout, lanes, column + 2, width + len(order))
        _write(layout, lanes, values, first, len(values))
