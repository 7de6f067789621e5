"""Unrelated orders, one in each lane: whole populations and the trials of Taguchi crossover."""

from ...interface import ABSENT, Array
from ..jit import inline, kernel, routine
from ..simd import (
    LANES,
    addresses,
    bits,
    claim,
    convert,
    get,
    lane_numbers,
    maximum,
    minimum,
    pick,
    put,
    scatter,
    splat,
    transposed,
    where,
    window,
)
from .objectives import tally, write_values
from .recurrence import clear, step_each
from .tables import Scratch, Tables


@inline
def _load_lanes(work: Scratch, orders: Array) -> None:
    """Put up to sixteen orders into `work.jobs`. Spare lanes repeat the last."""
    n, jobs = orders.shape[1], work.jobs
    if n < 8:
        for at in range(n):
            for lane in range(LANES):
                jobs[at, lane] = orders[min(lane, len(orders) - 1), at]
        return
    put(work.starts, 0, addresses(orders, minimum(lane_numbers(jobs), splat(jobs, len(orders) - 1))))
    for block in range(0, n, 8):
        first = min(block, n - 8)
        columns = transposed(orders, work.starts, first)
        for r in range(8):
            put(jobs, first + r, columns[r])


@inline
def _are_permutations(jobs: Array, seen: Array) -> bool:
    highest = splat(jobs, 0)
    for at in range(len(jobs)):
        highest = maximum(highest, get(jobs, at))
    if bits(splat(jobs, len(jobs) - 1) < highest):
        return False
    for at in range(len(jobs)):
        scatter(seen, jobs, at, 1)
    all_seen = splat(seen, 1)
    for job in range(len(seen)):
        all_seen = all_seen & get(seen, job)
        put(seen, job, splat(seen, 0))
    return not bits(all_seen == splat(seen, 0))


@routine
def _price_lanes(shop: Tables, work: Scratch, values: Array) -> None:
    """Evaluate the orders in `work.jobs`, as many as `values` has room for."""
    clear(shop, work.lanes)
    for at in range(shop.jobs):
        put(work.ends, at, step_each(shop, work.lanes, work.starts, work.jobs, at))
    tally(shop, work.lanes, work.ends, work.jobs, 0, shop.jobs)
    write_values(work.lanes, values, 0, len(values))


@kernel
def population(
    counter: Array, shop: Tables, work: Scratch, orders: Array, check: bool, values: Array
) -> None:
    start = claim(counter, 4 * LANES)
    while start < len(orders):
        for first in range(start, min(start + 4 * LANES, len(orders)), LANES):
            _load_lanes(work, orders[first : first + LANES])
            if check and not _are_permutations(work.jobs, work.seen):
                values[first, 0] = ABSENT
            else:
                _price_lanes(shop, work, values[first : first + LANES])
        start = claim(counter, 4 * LANES)


@inline
def _build_trials(work: Scratch, parents: Array, columns: Array, levels: Array, first: int) -> None:
    """Put the offspring of sixteen runs into `work.jobs`.

    Each lane lists its share of the first parent from the top of `work.shares` down, and its share of
    the second from the bottom up; a job it does not take is overwritten by the next one that it does.
    """
    jobs, shares, n, runs = work.jobs, work.shares, len(work.jobs), levels.shape[1]
    one = splat(jobs, 1)
    for parent in range(2):
        slot = splat(jobs, parent * (n + 1))
        for at in range(n):
            put(jobs, at, slot)
            level = convert(jobs, window(levels, columns[parents[parent, at]] * runs + first))
            slot = slot - level if parent else slot + one - level
        for at in range(n):
            scatter(shares, jobs, at, parents[parent, at])
    top, bottom = splat(jobs, 0), splat(jobs, n + 1)
    for at in range(n):
        level = convert(jobs, window(levels, at * runs + first))
        put(jobs, at, where(level == one, bottom, top))
        top, bottom = top + one - level, bottom - level
    for at in range(n):
        put(jobs, at, pick(shares, jobs, at))


@kernel
def trials(
    counter: Array, shop: Tables, work: Scratch, parents: Array, columns: Array, levels: Array, values: Array
) -> None:
    """`levels` has at least sixteen runs, though `values` may have fewer."""
    blocks = (values.shape[1] + LANES - 1) // LANES
    item = claim(counter, 1)
    while item < len(values) * blocks:
        pair, first = item // blocks, min(item % blocks * LANES, levels.shape[1] - LANES)
        _build_trials(work, parents[pair], columns[pair], levels, first)
        _price_lanes(shop, work, values[pair, first : first + LANES])
        item = claim(counter, 1)
