"""The recurrence of any shop without buffers (see `flow.recurrence`), for those that have no faster one.

A job first passes the machines as if it could wait, which gives its end, and leaves a mark in place of each free
time: in a blocking shop when it enters the machine, and in a no-wait shop the sum of its spans up to there.
A second pass turns the marks into the times at which it leaves.
"""

from collections import namedtuple
from typing import Any, cast

from ...model.arrays import Array
from ...model.flow import BLOCKING, FlowData
from ..flow import tables
from ..flow.recurrence import advance, lanes_taking, note_end, step_each
from ..flow.tables import FlowScratch, FlowTables, Lanes
from ..jit import inline, routine
from ..objectives import SETUP_ROW
from ..simd import Vec, bits, convert, get, maximum, pick, put, splat, spread, where
from ..transposes import addresses, transposed

_OneMoreField: Any = cast(Any, namedtuple("_OneMoreField", [*FlowTables._fields, "blocks"]))


class GeneralTables(_OneMoreField, FlowTables):
    """Both transfers share this class, and so their compiled kernels: testing `blocks` costs little beside setups."""


def make_tables(data: FlowData) -> GeneralTables:
    """Without setups, `setups` and `changeovers` get one row of zeros, for all pairs of jobs."""
    shop = tables.make_tables(data)
    if data.setups is None:
        shop = shop._replace(setups=0 * shop.rows[:1], changeovers=0 * shop.due[:1])
    return GeneralTables._make([*shop, data.transfer == BLOCKING])


@inline
def _leave(shop: GeneralTables, free_at: Array, end: Vec, active: Vec) -> None:
    last = shop.machines - 1
    if shop.blocks:
        for k in range(last):
            put(free_at, k, where(active, get(free_at, k + 1), get(free_at, k)))
        put(free_at, last, where(active, end, get(free_at, last)))
    else:
        start = where(active, end - get(free_at, last), splat(free_at, 0))
        for k in range(last + 1):
            put(free_at, k, start + get(free_at, k))


@inline
def enter(free: Vec, arrival: Vec, setup: Vec, time: Vec, waits: Vec) -> tuple[Vec, Vec]:
    """When a job enters a machine, and its span there (see `model.flow`)."""
    waiting = setup & waits
    return maximum(arrival, free + setup - waiting), time + waiting


@inline
def _visit(
    shop: GeneralTables, free_at: Array, k: int, so_far: tuple[Vec, Vec], setup: Vec, time: Vec, active: Vec
) -> tuple[Vec, Vec]:
    """Carry the job's end and the sum of its spans over one machine."""
    (arrival, passed), free = so_far, get(free_at, k)
    entry, span = enter(free, arrival, setup, time, splat(free_at, shop.waits))
    put(free_at, k, where(active, entry if shop.blocks else passed + span, free))
    return entry + span, passed + span


@inline
def _has_setups(shop: GeneralTables) -> int:
    return int(len(shop.setups) > 1)


@inline
def _pass_each(shop: GeneralTables, lanes: Lanes, starts: Array, job: Vec, release: Vec, mask: Vec) -> Vec:
    """The first pass, with a job or a previous job of its own in each lane."""
    free_at, totals, active = lanes.free_at, lanes.totals, mask != splat(mask, 0)
    pair = convert(starts, get(lanes.last, 0)) * splat(starts, shop.jobs) + convert(starts, job)
    pair = pair & splat(starts, -_has_setups(shop))
    put(starts, 0, addresses(shop.rows, job))
    put(starts, 1, addresses(shop.setups, pair))
    put(starts, 2, pair)
    changeover = where(active, pick(shop.changeovers, starts, 2), splat(totals, 0))
    put(totals, SETUP_ROW, get(totals, SETUP_ROW) + changeover)
    so_far, k = (release, splat(free_at, 0)), 0
    while k < len(free_at):
        times, setups = transposed(shop.rows, starts[0], k), transposed(shop.setups, starts[1], k)
        for r in range(len(times)):
            so_far = _visit(shop, free_at, k + r, so_far, setups[r], times[r], active)
        k += len(times)
    return so_far[0]


@inline
def _pass_alike(shop: GeneralTables, lanes: Lanes, previous: int, job: int, release: Vec, active: Vec) -> Vec:
    """The first pass, with the same two jobs in all active lanes."""
    free_at, totals, m = lanes.free_at, lanes.totals, shop.machines
    pair, so_far = (previous * shop.jobs + job) * _has_setups(shop), (release, splat(free_at, 0))
    changeover = where(active, splat(totals, shop.changeovers[pair]), splat(totals, 0))
    put(totals, SETUP_ROW, get(totals, SETUP_ROW) + changeover)
    for k in range(m):
        setup, time = splat(free_at, shop.setups[pair, k]), spread(shop.times, job * m + k)
        so_far = _visit(shop, free_at, k, so_far, setup, time, active)
    return so_far[0]


@step_each.register(GeneralTables)
@inline
def _step_each(shop: GeneralTables, lanes: Lanes, starts: Array, jobs: Array, row: int) -> Vec:
    release = pick(shop.release, jobs, row) if shop.released else splat(lanes.free_at, 0)
    end = _pass_each(shop, lanes, starts, get(jobs, row), release, splat(lanes.free_at, -1))
    _leave(shop, lanes.free_at, end, end == end)
    put(lanes.last, 0, get(jobs, row))
    return end


@advance.register(GeneralTables)
@routine
def _advance(
    shop: GeneralTables, work: FlowScratch, lanes: Lanes, order: Array, first: int, stop: int, who: int
) -> None:
    for at in range(first, stop):
        job, previous, mask = order[at], order[at - 1] if at else shop.jobs, lanes_taking(shop, who, at)
        active, last, release = mask != splat(mask, 0), get(lanes.last, 0), pick(shop.release, order, at)
        if _has_setups(shop) and bits(active & (last != splat(last, previous))):
            end = _pass_each(shop, lanes, work.starts, splat(last, job), release, mask)
        else:
            end = _pass_alike(shop, lanes, previous, job, release, active)
        _leave(shop, lanes.free_at, end, active)
        put(lanes.last, 0, where(active, splat(last, job), last))
        note_end(work.ends, at, end, mask)
