"""The objectives of sixteen schedules (see `model.objectives`), in lanes twice as wide as their end times."""

from typing import Any

from ..model.arrays import Array
from ..model.objectives import (
    EARLINESS,
    FLOW_TIME,
    IS_TARDY,
    MAKESPAN,
    MAX_TERMS,
    NO_TERM,
    QUANTITY,
    SETUP_TIME,
    SUMMED,
    TARDINESS,
    WEIGHTED,
)
from .jit import inline
from .simd import Vec, convert, get, maximum, pick, put, splat

# Of the totals: the setup time, an objective on its way out, and from there on a row for each term.
SETUP_ROW, SUM_ROW, TERM_ROWS = 0, 1, 2


@inline
def _job_quantity(shop: Any, totals: Array, ends: Array, jobs: Array, at: int, quantity: int) -> Vec:
    end = convert(totals, get(ends, at))
    if quantity == TARDINESS:
        return maximum(end - pick(shop.due, jobs, at), splat(totals, 0))
    if quantity == FLOW_TIME and shop.released:
        return convert(totals, get(ends, at) - pick(shop.release, jobs, at))
    if quantity == EARLINESS:
        return maximum(pick(shop.due, jobs, at) - end, splat(totals, 0))
    if quantity == IS_TARDY:
        return convert(totals, pick(shop.due, jobs, at) < end)
    return end


@inline
def _add_jobs(
    shop: Any, totals: Array, ends: Array, jobs: Array, span: tuple[int, int], term: int, so_far: Vec
) -> Vec:
    for at in range(span[0], span[1]):
        value = _job_quantity(shop, totals, ends, jobs, at, term & QUANTITY)
        if term & WEIGHTED:
            value = value * pick(shop.weights, jobs, at)
        so_far = so_far + value if term & SUMMED else maximum(so_far, value)
    return so_far


@inline
def tally(shop: Any, lanes: Any, ends: Array, jobs: Array, first: int, stop: int) -> None:
    """Add jobs[first:stop], which end at ends[first:stop], to the totals.

    `jobs` is one order for all lanes, or [position, lane], or None if the shop's dates and weights are by position and
    each lane is one further. The makespan is when the last machine is free.
    """
    totals, span = lanes.totals, (first, stop)
    for slot in range(len(shop.terms)):
        term = shop.terms[slot]
        if term == NO_TERM:
            continue
        so_far = get(totals, TERM_ROWS + slot)
        if term == MAKESPAN:
            so_far = convert(totals, get(lanes.free_at, shop.machines - 1))
        elif term & QUANTITY == SETUP_TIME:
            so_far = get(totals, SETUP_ROW)
        # The usual terms are passed as constants, which gives each a loop without tests.
        elif term == TARDINESS:
            so_far = _add_jobs(shop, totals, ends, jobs, span, TARDINESS, so_far)
        elif term == TARDINESS | SUMMED:
            so_far = _add_jobs(shop, totals, ends, jobs, span, TARDINESS | SUMMED, so_far)
        elif term == TARDINESS | SUMMED | WEIGHTED:
            so_far = _add_jobs(shop, totals, ends, jobs, span, TARDINESS | SUMMED | WEIGHTED, so_far)
        elif term == FLOW_TIME | SUMMED:
            so_far = _add_jobs(shop, totals, ends, jobs, span, FLOW_TIME | SUMMED, so_far)
        else:
            so_far = _add_jobs(shop, totals, ends, jobs, span, term, so_far)
        put(totals, TERM_ROWS + slot, so_far)


@inline
def write_values(lanes: Any, values: Array, first: int, count: int) -> None:
    """The objectives of the first `count` lanes, into values[first:]."""
    totals, rows = lanes.totals, values[first:]
    for o in range(values.shape[1]):
        row = TERM_ROWS + MAX_TERMS * o
        put(totals, SUM_ROW, get(totals, row) + get(totals, row + 1))
        for lane in range(count):
            rows[lane, o] = totals[SUM_ROW, lane]
