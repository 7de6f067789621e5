"""All insertions for many orders of a plain shop, an order in each lane.

Lanes that insert at the same position have equally many jobs left, so none idles, as those of `skewed` do near an
order's end. A stretch of jobs is transposed once, and stays in the first cache while the schedules of all earlier
positions take it. End times have 16 bits, and the objectives are those that need no more.
"""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.flow import FlowData
from ...model.objectives import FLOW_TIME, MAKESPAN, SUMMED, TARDINESS
from ...shared.portable import int64, uint32
from ..counter import FAULTY, TOO_LATE, report
from ..jit import inline, kernel, routine
from ..orders import are_distinct, load_lanes
from ..simd import (
    aligned,
    bits,
    claim,
    convert,
    excess,
    for_lanes,
    get,
    lanes_of,
    maximum,
    most_lanes,
    put,
    registers,
    splat,
)
from ..transposes import ROW_BYTES, addresses, transposed
from .tables import LATEST_16_BITS, latest_before_insertion, suits_16_bits

STRETCH = (
    6  # jobs in one pass over the machines. More would crowd the first cache, and fewer load more free times
)
STRETCH_BYTES = 30 << 10  # with more machines than that holds, `skewed` is faster
MOVED = STRETCH  # the row of the moved job, behind those of a stretch
SCHEDULE_BYTES = (
    384 << 10
)  # for the positions that are under way at once, so that they stay in the second cache
LANES = most_lanes(np.dtype(np.uint16))
LEAST_FILLED = 0.7  # the share of lanes that must have an order, or else `skewed` is faster


class AbreastTables(NamedTuple):
    """Each objective is the sum or the largest of how much each job ends after an offset of its own."""

    machines: int
    rows: np.ndarray  # [job]: its times, its release date and its offsets, padded to whole transposed loads
    are_summed: np.ndarray  # [objective]
    limit: int  # if no job of an order ends later, the lanes hold the end times after any insertion


class AbreastScratch(NamedTuple):
    """A schedule is each machine's free time, followed by the low and the high word of each objective."""

    jobs: np.ndarray  # [position, lane]
    stretch: np.ndarray  # [column of a job's row, job of the stretch or MOVED, lane]
    head: np.ndarray  # [entry, lane]: the schedule of the jobs before the next position
    schedules: np.ndarray  # [position, entry, lane]
    starts: np.ndarray  # [1, lane]: row addresses
    seen: np.ndarray  # [job]: all zero between checks


def _offsets(data: FlowData) -> dict[tuple[int, ...], np.ndarray]:
    """For the terms of each objective that it can measure."""
    offsets: dict[tuple[int, ...], np.ndarray] = {(MAKESPAN,): 0 * data.release}
    offsets[FLOW_TIME | SUMMED,] = data.release
    if data.due.min() >= 0:
        offsets[TARDINESS,] = offsets[TARDINESS | SUMMED,] = data.due.clip(max=LATEST_16_BITS)
    return offsets


def applies(data: FlowData) -> bool:
    is_measured = {objective.terms for objective in data.objectives} <= _offsets(data).keys()
    return is_measured and suits_16_bits(data) and (STRETCH + 1) * data.machines * 2 * LANES <= STRETCH_BYTES


def pays(orders: int, threads: int) -> bool:
    at_once = LANES * threads
    return orders >= LEAST_FILLED * -(-orders // at_once) * at_once


def make_tables(data: FlowData) -> AbreastTables:
    offsets = _offsets(data)
    rows = np.column_stack([data.times, data.release, *(offsets[each.terms] for each in data.objectives)])
    return AbreastTables(
        machines=data.machines,
        rows=np.pad(rows.astype(np.uint16), ((0, 0), (0, -rows.shape[1] % (ROW_BYTES // 2)))).copy("C"),
        are_summed=data.terms[:, 0] & SUMMED,
        limit=latest_before_insertion(data, LATEST_16_BITS),
    )


def make_scratch(shop: AbreastTables) -> AbreastScratch:
    (jobs, columns), entries = shop.rows.shape, shop.machines + 2 * len(shop.are_summed)
    stretches = min(SCHEDULE_BYTES // (2 * LANES * entries), jobs) // STRETCH + 2
    return AbreastScratch(
        jobs=for_lanes(LANES, (jobs, LANES), np.uint16),
        stretch=for_lanes(LANES, (columns, STRETCH + 1, LANES), np.uint16),
        head=for_lanes(LANES, (entries, LANES), np.uint16),
        schedules=for_lanes(LANES, (stretches * STRETCH, entries, LANES), np.uint16),
        starts=for_lanes(LANES, (1, LANES), np.int64),
        seen=aligned((jobs,), np.uint8),
    )


@routine
def _load_job(shop: AbreastTables, work: AbreastScratch, position: int, row: int) -> None:
    put(work.starts, 0, addresses(shop.rows, get(work.jobs, position)))
    column = 0
    while column < shop.rows.shape[1]:
        columns = transposed(shop.rows, work.starts, column)
        for r in range(len(columns)):
            put(work.stretch, (column + r) * (STRETCH + 1) + row, columns[r])
        column += len(columns)


@inline
def _append(shop: AbreastTables, stretch: Array, before: Array, after: Array, first: int, count: int) -> None:
    """So many rows of the stretch, to a schedule. `count` is a constant, so that their ends stay in registers."""
    m, ends = shop.machines, registers(stretch)
    for job in range(count):
        put(ends, job, get(stretch, m * (STRETCH + 1) + first + job))
    for k in range(m):
        free = get(before, k)
        for job in range(count):
            free = maximum(free, get(ends, job)) + get(stretch, k * (STRETCH + 1) + first + job)
            put(ends, job, free)
        put(after, k, free)
    for o in range(len(shop.are_summed)):
        low, high = get(before, m + 2 * o), get(before, m + 2 * o + 1)
        offsets = (m + 1 + o) * (STRETCH + 1) + first
        if shop.are_summed[o]:
            for job in range(count):
                part = excess(get(ends, job), get(stretch, offsets + job))
                low = low + part
                high = high + convert(high, low < part)
        else:
            for job in range(count):
                low = maximum(low, excess(get(ends, job), get(stretch, offsets + job)))
        put(after, m + 2 * o, low)
        put(after, m + 2 * o + 1, high)


@routine
def _append_job(shop: AbreastTables, stretch: Array, before: Array, after: Array, row: int) -> None:
    _append(shop, stretch, before, after, row, 1)


@inline
def _write(shop: AbreastTables, schedule: Array, values: Array, position: int) -> None:
    for o in range(values.shape[2]):
        low, high = schedule[uint32(shop.machines + 2 * o)], schedule[uint32(shop.machines + 2 * o + 1)]
        for lane in range(len(values)):
            values[lane, uint32(position), o] = int64(high[lane]) << 16 | low[lane]


@inline
def _insert(shop: AbreastTables, work: AbreastScratch, values: Array) -> bool:
    """For the orders in `work.jobs`. Returns whether the lanes held their end times.

    Stretches are counted from the order's end, so the first may start before position 0.
    """
    stretch, head, schedules, last = work.stretch, work.head, work.schedules, values.shape[1] - 1
    _load_job(shop, work, last, MOVED)
    for entry in range(len(head)):
        put(head, entry, splat(head, 0))
    latest = splat(head, 0)
    for low in range(-(-last % STRETCH), last + 1, len(schedules)):
        high = min(low + len(schedules), last + 1)
        for first in range(low, last + 1, STRETCH):
            stop = min(first + STRETCH, last)
            for position in range(max(first, 0), stop):
                _load_job(shop, work, position, position - first)
            for position in range(max(low, 0), min(first, high) if first < last else 0):
                _append(shop, stretch, schedules[position - low], schedules[position - low], 0, STRETCH)
            for position in range(max(first, 0), min(first + STRETCH, high)):
                own = schedules[position - low]
                _append_job(shop, stretch, head, own, MOVED)
                for later in range(position, stop):
                    _append_job(shop, stretch, own, own, later - first)
                if position < last:
                    _append_job(shop, stretch, head, head, position - first)
                    latest = maximum(latest, get(head, shop.machines - 1))
        for position in range(max(low, 0), high):
            _write(shop, schedules[position - low], values, position)
    return not bits(splat(head, shop.limit) < latest)


@kernel
def insertions(
    counter: Array, shop: AbreastTables, work: AbreastScratch, orders: Array, check: bool, values: Array
) -> None:
    lanes = lanes_of(work.jobs)
    first = claim(counter, lanes)
    while first < len(orders):
        own, is_valid = orders[first : first + lanes], True
        for row in range(len(own) if check else 0):
            is_valid &= are_distinct(own[row], work.seen)
        if not is_valid:
            report(counter, FAULTY)
        else:
            load_lanes(work.starts, own, work.jobs[: orders.shape[1]])
            if not _insert(shop, work, values[first : first + lanes]):
                report(counter, TOO_LATE)
        first = claim(counter, lanes)
