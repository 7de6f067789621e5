"""The recurrence of a flow shop with setups (see `recurrence`)."""

from ...model.arrays import Array
from ..jit import inline, routine
from ..objectives import SETUP_ROW
from ..simd import Vec, bits, convert, get, maximum, pick, put, splat, spread, where
from ..transposes import addresses, transposed
from .recurrence import advance, lanes_taking, note_end, step_each
from .tables import FlowScratch, Lanes, SetupTables


@inline
def end_with_setup(free: Vec, arrival: Vec, setup: Vec, time: Vec, waits: Vec) -> Vec:
    return maximum(free + setup, arrival + (setup & waits)) + time


@inline
def _step(shop: SetupTables, lanes: Lanes, starts: Array, job: Vec, end: Vec, active: Vec) -> Vec:
    free_at, totals, waits = lanes.free_at, lanes.totals, splat(lanes.free_at, shop.waits)
    pair = convert(starts, get(lanes.last, 0)) * splat(starts, shop.jobs) + convert(starts, job)
    put(starts, 0, addresses(shop.rows, job))
    put(starts, 1, addresses(shop.setups, pair))
    put(starts, 2, pair)
    put(lanes.last, 0, where(active, job, get(lanes.last, 0)))
    changeover = where(active, pick(shop.changeovers, starts, 2), splat(totals, 0))
    put(totals, SETUP_ROW, get(totals, SETUP_ROW) + changeover)
    k = 0
    while k < len(free_at):
        times, setups = transposed(shop.rows, starts[0], k), transposed(shop.setups, starts[1], k)
        for r in range(len(times)):
            free = get(free_at, k + r)
            end = end_with_setup(free, end, setups[r], times[r], waits)
            put(free_at, k + r, where(active, end, free))
        k += len(times)
    return end


@step_each.register(SetupTables)
@inline
def _step_each(shop: SetupTables, lanes: Lanes, starts: Array, jobs: Array, row: int) -> Vec:
    end = pick(shop.release, jobs, row) if shop.released else splat(lanes.free_at, 0)
    return _step(shop, lanes, starts, get(jobs, row), end, end == end)


@advance.register(SetupTables)
@routine
def _advance(
    shop: SetupTables, work: FlowScratch, lanes: Lanes, order: Array, first: int, stop: int, who: int
) -> None:
    free_at, totals, m = lanes.free_at, lanes.totals, shop.machines
    waits = splat(free_at, shop.waits)
    for at in range(first, stop):
        job, previous, mask = order[at], order[at - 1] if at else shop.jobs, lanes_taking(shop, who, at)
        active, last, end = mask != splat(mask, 0), get(lanes.last, 0), pick(shop.release, order, at)
        if bits(active & (last != splat(last, previous))):
            end = _step(shop, lanes, work.starts, splat(last, job), end, active)
        else:
            pair = previous * shop.jobs + job
            for k in range(m):
                free, setup = get(free_at, k), splat(free_at, shop.setups[pair, k])
                end = end_with_setup(free, end, setup, spread(shop.times, job * m + k), waits)
                put(free_at, k, maximum(free, end & mask))
            changeover = where(active, splat(totals, shop.changeovers[pair]), splat(totals, 0))
            put(totals, SETUP_ROW, get(totals, SETUP_ROW) + changeover)
            put(lanes.last, 0, where(active, splat(last, job), last))
        note_end(work.ends, at, end, mask)
