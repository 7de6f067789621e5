"""The flow shop recurrence on sixteen schedules at once.

`step_each` gives each lane a job of its own, by loading sixteen rows and transposing them. `advance` gives all lanes
the same jobs, whose times are broadcast, and is several times faster. It can leave lanes out.

Each recurrence has a subclass of `FlowTables`, and registers its own `step_each`, `advance` and, if need be, `clear`
for it, as `setups.py` does. All kernels then serve it. A plain shop takes the `step_each` here, and needs no `advance`:
`skewed.py` evaluates its neighbours.
"""

from ...model.arrays import Array
from ..jit import by_tables, inline
from ..simd import LANES, Vec, get, lanes_of, maximum, pick, put, splat, window
from ..transposes import addresses, transposed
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
    last = lanes_of(lanes.last) - 1
    for k in range(len(lanes.free_at)):
        put(lanes.free_at, k, splat(lanes.free_at, lanes.free_at[k, last]))
    for row in range(len(lanes.totals)):
        put(lanes.totals, row, splat(lanes.totals, lanes.totals[row, last]))
    put(lanes.last, 0, splat(lanes.last, lanes.last[0, last]))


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
    raise NotImplementedError
