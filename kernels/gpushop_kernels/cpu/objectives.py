"""Objectives from the end times of sixteen schedules, in lanes twice as wide."""

from typing import Any

from .. import shopdata
from ..interface import Array
from .jit import inline
from .simd import convert, get, maximum, pick, put, splat

SETUP_ROW = 0  # of the totals, which then have two rows for each objective


@inline
def tally(shop: Any, lanes: Any, ends: Array, jobs: Array, first: int, stop: int) -> None:
    """Add jobs[first:stop], which end at ends[first:stop], to the totals.

    `jobs` is one order for all lanes, or [position, lane]. The makespan is the last machine's `lanes.front`.
    """
    totals, due = lanes.totals, shop.due
    zero = splat(totals, 0)
    for o in range(len(shop.objectives)):
        code, total = shop.objectives[o], get(totals, 2 * o + 1)
        if code == shopdata.MAKESPAN:
            total = convert(totals, get(lanes.front, shop.machines - 1))
        elif code == shopdata.TOTAL_SETUP_TIME:
            total = get(totals, SETUP_ROW)
        elif code == shopdata.TOTAL_FLOW_TIME:
            for at in range(first, stop):
                end = get(ends, at) - pick(shop.release, jobs, at) if shop.released else get(ends, at)
                total = total + convert(totals, end)
        elif code == shopdata.TOTAL_TARDINESS:
            for at in range(first, stop):
                total = total + maximum(convert(totals, get(ends, at)) - pick(due, jobs, at), zero)
        elif code == shopdata.WEIGHTED_TARDINESS:
            for at in range(first, stop):
                tardiness = maximum(convert(totals, get(ends, at)) - pick(due, jobs, at), zero)
                total = total + tardiness * pick(shop.weights, jobs, at)
        elif code == shopdata.TARDY_JOBS:
            for at in range(first, stop):
                total = total + convert(totals, pick(due, jobs, at) < convert(totals, get(ends, at)))
        else:
            earliness = get(totals, 2 * o + 2)
            for at in range(first, stop):
                lateness = convert(totals, get(ends, at)) - pick(due, jobs, at)
                total, earliness = maximum(total, lateness), maximum(earliness, zero - lateness)
            if code == shopdata.MAX_EARLINESS_TARDINESS:
                put(totals, 2 * o + 2, earliness)
        put(totals, 2 * o + 1, total)


@inline
def write_values(lanes: Any, values: Array, first: int, count: int) -> None:
    """The objectives of the first `count` lanes, into values[first:]."""
    for o in range(values.shape[1]):
        for lane in range(count):
            values[first + lane, o] = lanes.totals[2 * o + 1, lane] + lanes.totals[2 * o + 2, lane]
