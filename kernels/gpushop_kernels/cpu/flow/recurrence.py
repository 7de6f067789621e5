"""The flow shop recurrence on sixteen schedules at once.

`step_each` gives each lane a job of its own, by loading sixteen rows and transposing them. `advance`
gives all lanes the same jobs, whose times are broadcast, and is several times faster. It can leave
lanes out: without setups, a job of zero times changes nothing.

These are for a shop without setups. Another recurrence has a subclass of `FlowTables`, and registers its own
`step_each`, `advance` and, if need be, `clear` for it, as `setups.py` does. All kernels then serve it.
"""

from ...model.arrays import Array
from ..jit import by_tables, inline
from ..simd import (
    LANES,
    Vec,
    addresses,
    get,
    maximum,
    pick,
    put,
    splat,
    spread,
    transposed,
    window,
)
from .tables import FlowScratch, FlowTables, Lanes

ALL = 0


@inline
def above(origin: int) -> int:
    """For `advance`: the job at position p goes to the lanes above p - origin."""
    return 2 * LANES - 1 + origin


@inline
def below(origin: int) -> int:
    """For `advance`: the job at position p goes to the lanes below p - origin."""
    return 4 * LANES + origin


@by_tables
@inline
def clear(shop: FlowTables, lanes: Lanes) -> None:
    for k in range(len(lanes.free_at)):
        put(lanes.free_at, k, splat(lanes.free_at, 0))
    for row in range(len(lanes.totals)):
        put(lanes.totals, row, splat(lanes.totals, 0))
    put(lanes.last, 0, splat(lanes.last, shop.jobs))


@inline
def copy(source: Lanes, target: Lanes) -> None:
    for k in range(len(source.free_at)):
        put(target.free_at, k, get(source.free_at, k))
    for row in range(len(source.totals)):
        put(target.totals, row, get(source.totals, row))
    put(target.last, 0, get(source.last, 0))


@inline
def follow_last_lane(lanes: Lanes) -> None:
    """Make every lane a copy of the last."""
    for k in range(len(lanes.free_at)):
        put(lanes.free_at, k, splat(lanes.free_at, lanes.free_at[k, LANES - 1]))
    for row in range(len(lanes.totals)):
        put(lanes.totals, row, splat(lanes.totals, lanes.totals[row, LANES - 1]))
    put(lanes.last, 0, splat(lanes.last, lanes.last[0, LANES - 1]))


@by_tables
@inline
def step_each(shop: FlowTables, lanes: Lanes, starts: Array, jobs: Array, row: int) -> Vec:
    """Append jobs[row, lane] to each lane, and return their end times."""
    free_at = lanes.free_at
    end, k = pick(shop.release, jobs, row) if shop.released else splat(free_at, 0), 0
    put(starts, 0, addresses(shop.rows, get(jobs, row)))
    while k < len(free_at):
        times = transposed(shop.rows, starts, k)
        for r in range(len(times)):
            end = maximum(end, get(free_at, k + r)) + times[r]
            put(free_at, k + r, end)
        k += len(times)
    return end


@inline
def lanes_taking(shop: FlowTables, who: int, at: int) -> Vec:
    """All ones in the lanes that take the job at this position."""
    return splat(shop.masks, -1) if who == ALL else window(shop.masks, who - at)


@inline
def note_end(ends: Array, at: int, end: Vec, mask: Vec) -> None:
    put(ends, at, (end & mask) | (get(ends, at) & (splat(mask, -1) - mask)))


@by_tables
@inline
def advance(
    shop: FlowTables, work: FlowScratch, lanes: Lanes, order: Array, first: int, stop: int, who: int
) -> None:
    """Append order[first:stop] to ALL lanes, or those `above` or `below`, and note the end times."""
    free_at, times, release, m, at = lanes.free_at, shop.times, shop.release, shop.machines, first
    while at + 4 <= stop:  # four jobs a pass: a quarter of the loads and stores, and four chains in flight
        a, b, c, d = order[at] * m, order[at + 1] * m, order[at + 2] * m, order[at + 3] * m
        in_a, in_b = lanes_taking(shop, who, at), lanes_taking(shop, who, at + 1)
        in_c, in_d = lanes_taking(shop, who, at + 2), lanes_taking(shop, who, at + 3)
        end_a = end_b = end_c = end_d = splat(free_at, 0)
        if shop.released:
            end_a, end_b = pick(release, order, at) & in_a, pick(release, order, at + 1) & in_b
            end_c, end_d = pick(release, order, at + 2) & in_c, pick(release, order, at + 3) & in_d
        for k in range(m):
            end_a = maximum(end_a, get(free_at, k)) + (spread(times, a + k) & in_a)
            end_b = maximum(end_b, end_a) + (spread(times, b + k) & in_b)
            end_c = maximum(end_c, end_b) + (spread(times, c + k) & in_c)
            end_d = maximum(end_d, end_c) + (spread(times, d + k) & in_d)
            put(free_at, k, end_d)
        note_end(work.ends, at, end_a, in_a)
        note_end(work.ends, at + 1, end_b, in_b)
        note_end(work.ends, at + 2, end_c, in_c)
        note_end(work.ends, at + 3, end_d, in_d)
        at += 4
    while at < stop:
        a, in_a = order[at] * m, lanes_taking(shop, who, at)
        end_a = pick(release, order, at) & in_a
        for k in range(m):
            end_a = maximum(end_a, get(free_at, k)) + (spread(times, a + k) & in_a)
            put(free_at, k, end_a)
        note_end(work.ends, at, end_a, in_a)
        at += 1
