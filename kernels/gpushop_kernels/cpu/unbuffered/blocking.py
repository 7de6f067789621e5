"""The recurrence of a blocking shop without setups (see `flow.recurrence`).

A job frees a machine as it enters the next. So even a job of zero times changes a schedule, and the lanes that sit
out a step keep their free times by a blend.
"""

from ...model.arrays import Array
from ..flow.recurrence import ALL, advance, lanes_taking, note_end, step_each
from ..flow.tables import FlowScratch, FlowTables, Lanes
from ..jit import inline, routine
from ..simd import Vec, get, maximum, pick, put, splat, spread, where
from ..transposes import addresses, transposed


class BlockingTables(FlowTables):
    """The padding of a row acts as machines of zero times, which block nothing."""


@step_each.register(BlockingTables)
@inline
def _step_each(shop: BlockingTables, lanes: Lanes, starts: Array, jobs: Array, row: int) -> Vec:
    free_at = lanes.free_at
    end, k = pick(shop.release, jobs, row) if shop.released else splat(free_at, 0), 0
    put(starts, 0, addresses(shop.rows, get(jobs, row)))
    while k < len(free_at):
        times = transposed(shop.rows, starts, k)
        for r in range(len(times)):
            entry = maximum(end, get(free_at, k + r))
            put(free_at, max(k + r - 1, 0), entry)  # the next machine overwrites what the first puts
            end = entry + times[r]
        k += len(times)
    put(free_at, k - 1, end)
    return end


@inline
def append(times: Array, row: int, machines: int, free_at: Array, release: Vec, active: Vec) -> Vec:
    """Give the active lanes the job whose times start at `row`, and return its end."""
    before = get(free_at, 0)
    end = maximum(release, before) + spread(times, row)
    for k in range(1, machines):
        free = get(free_at, k)
        entry = maximum(end, free)
        put(free_at, k - 1, where(active, entry, before))
        end, before = entry + spread(times, row + k), free
    put(free_at, machines - 1, where(active, end, before))
    return end


@advance.register(BlockingTables)
@routine
def _advance(
    shop: BlockingTables, work: FlowScratch, lanes: Lanes, order: Array, first: int, stop: int, who: int
) -> None:
    m, zero = shop.machines, splat(lanes.free_at, 0)
    for at in range(first, stop):
        row, release = order[at] * m, pick(shop.release, order, at)
        if who == ALL:  # a constant mask, so that the blends drop out
            put(work.ends, at, append(shop.times, row, m, lanes.free_at, release, zero == zero))
        else:
            mask = lanes_taking(shop, who, at)
            note_end(work.ends, at, append(shop.times, row, m, lanes.free_at, release, mask != zero), mask)
