"""Heads and tails in a blocking shop (see `flow.paths`).

A job's entry into a machine frees the one before. So a path goes from there to the next job on that earlier
machine, and the tail of a machine is the longest path from its being free.
"""

from ...model.arrays import Array
from ..flow.paths import PathScratch, PathTables, measure_slots, predecessors, start_tails
from ..jit import routine
from ..simd import LANES, get, maximum, put, splat, spread, where, window
from .general import enter


class BlockingPathTables(PathTables):
    """Of a shop without setups."""


class BlockingSetupPathTables(PathTables):
    """Of a shop with setups."""


@routine
def _trace_tails(shop: BlockingPathTables, work: PathScratch, order: Array, o: int) -> None:
    m, times, tails, sinks = shop.machines, shop.times, work.tails, shop.sinks[o]
    later = zero = splat(work.free_at, 0)
    start_tails(shop, work, len(order))
    for q in range(len(order) - 1, -1, -1):
        job, present = order[q], get(work.present, q) != zero
        behind = get(tails, (q + 2) * m - 1)
        tail = maximum(splat(zero, sinks[job]), behind)
        for k in range(m - 1, 0, -1):
            freed = get(tails, (q + 1) * m + k - 1)
            tail = maximum(tail + spread(times, job * m + k), freed)
            put(tails, q * m + k, where(present, tail, behind))
            behind = freed
        tail = tail + spread(times, job * m)
        put(tails, q * m, where(present, tail, behind))
        later = where(present, maximum(later, splat(zero, shop.release[job]) + tail), later)
        put(work.later, q, later)


@measure_slots.register(BlockingPathTables)
@routine
def _measure_slots(shop: BlockingPathTables, work: PathScratch, order: Array, first: int, o: int) -> None:
    m, length, times, tails, free_at = shop.machines, len(order), shop.times, work.tails, work.free_at
    sinks, row = shop.sinks[o], shop.jobs + LANES
    _trace_tails(shop, work, order, o)
    earlier = zero = splat(free_at, 0)  # the longest path that ends before the slot
    for q in range(length + 1):
        job, present = order[min(q, length - 1)] if length else 0, get(work.present, q) != zero
        before, longest = get(free_at, 0), maximum(earlier, get(work.later, q))
        own = maximum(window(shop.release, first), before) + window(shop.lane_times, first)
        end = maximum(splat(zero, shop.release[job]), before) + spread(times, job * m)
        for k in range(1, m):
            free = get(free_at, k)
            own_entry, entry = maximum(own, free), maximum(end, free)
            longest = maximum(longest, own_entry + get(tails, q * m + k - 1))
            put(free_at, k - 1, where(present, entry, before))
            own = own_entry + window(shop.lane_times, k * row + first)
            end, before = entry + spread(times, job * m + k), free
        put(free_at, m - 1, where(present, end, before))
        rest = maximum(get(tails, (q + 1) * m - 1), window(sinks, first))
        put(work.lengths[o], q, maximum(longest, own + rest))
        earlier = where(present, maximum(earlier, end + splat(zero, sinks[job])), earlier)


@routine
def _trace_tails_with_setups(shop: BlockingSetupPathTables, work: PathScratch, order: Array, o: int) -> None:
    m, times, tails, sinks = shop.machines, shop.times, work.tails, shop.sinks[o]
    later = zero = splat(work.free_at, 0)
    start_tails(shop, work, len(order))
    for q in range(len(order) - 1, 0, -1):
        job, present = order[q], get(work.present, q) != zero
        usual, other, lacking = predecessors(shop, work, order, q)
        tail = maximum(splat(zero, sinks[job]), get(tails, (q + 2) * m - 1))
        for k in range(m - 1, -1, -1):
            setup = where(lacking, spread(shop.setups, other + k), spread(shop.setups, usual + k))
            waiting = setup & splat(zero, shop.waits)
            tail = tail + waiting + spread(times, job * m + k)
            if k:
                tail = maximum(tail, get(tails, (q + 1) * m + k - 1))
            put(tails, q * m + k, where(present, tail + setup - waiting, get(tails, (q + 1) * m + k)))
        later = where(present, maximum(later, splat(zero, shop.release[job]) + tail), later)
        put(work.later, q, later)


@measure_slots.register(BlockingSetupPathTables)
@routine
def _measure_slots_with_setups(
    shop: BlockingSetupPathTables, work: PathScratch, order: Array, first: int, o: int
) -> None:
    """The setup of the job after the slot changes too, so the heads run one job further than the slot."""
    m, length, times, tails, free_at = shop.machines, len(order), shop.times, work.tails, work.free_at
    sinks, row, waits = shop.sinks[o], shop.jobs + LANES, splat(free_at, shop.waits)
    own_leaves = (
        length + 1
    )  # a row of the tails that no position needs: when the lane's job leaves each machine
    _trace_tails_with_setups(shop, work, order, o)
    earlier = zero = splat(free_at, 0)
    for q in range(length + 1):
        into, own = (order[q - 1] if q else shop.jobs) * m * row + first, window(shop.release, first)
        for k in range(m):
            setup, time = window(shop.setups_into, into + k * row), window(shop.lane_times, k * row + first)
            entry, span = enter(get(free_at, k), own, setup, time, waits)
            put(tails, own_leaves * m + max(k - 1, 0), entry)
            own = entry + span
        put(tails, own_leaves * m + m - 1, own)
        longest = maximum(earlier, own + window(sinks, first))
        if q == length:
            put(work.lengths[o], q, longest)
            break
        job, present = order[q], get(work.present, q) != zero
        usual, other, lacking = predecessors(shop, work, order, q)
        end = behind = splat(zero, shop.release[job])
        for k in range(m):
            time, setup = spread(times, job * m + k), window(shop.setups_out_of, (job * m + k) * row + first)
            behind_entry, behind_span = enter(get(tails, own_leaves * m + k), behind, setup, time, waits)
            setup = where(lacking, spread(shop.setups, other + k), spread(shop.setups, usual + k))
            entry, span = enter(get(free_at, k), end, setup, time, waits)
            if k:
                longest = maximum(longest, behind_entry + get(tails, (q + 1) * m + k - 1))
                put(free_at, k - 1, where(present, entry, get(free_at, k - 1)))
            behind, end = behind_entry + behind_span, entry + span
        put(free_at, m - 1, where(present, end, get(free_at, m - 1)))
        sink = splat(zero, sinks[job])
        longest = maximum(longest, behind + maximum(sink, get(tails, (q + 2) * m - 1)))
        put(work.lengths[o], q, maximum(longest, get(work.later, q + 1)))
        earlier = where(present, maximum(earlier, end + sink), earlier)
