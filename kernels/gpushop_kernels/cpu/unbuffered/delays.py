"""The recurrence of a no-wait shop by its delays (see `flow.recurrence`): one look-up for a job."""

from dataclasses import replace

import numpy as np

from ...model.arrays import Array
from ...model.flow import FlowData
from ..flow import tables
from ..flow.recurrence import ALL, advance, lanes_taking, note_end, step_each
from ..flow.tables import FlowScratch, FlowTables, Lanes
from ..jit import inline, routine
from ..objectives import SETUP_ROW
from ..simd import Vec, bits, convert, get, maximum, pick, put, splat, where


class DelayTables(FlowTables):
    """Of one machine, which is free at the end of the last job.

    `setups` has the delays [previous * jobs + next], and `times` the earliest end of each job by its release date.
    """


def make_tables(data: FlowData) -> DelayTables:
    machine = data.simplest()
    shop, passages = tables.make_tables(replace(machine, setups=None)), machine.times[:, 0]
    delays = machine.pair_setups(np.int64)[..., 0] + passages
    return DelayTables(*shop)._replace(
        rows=shop.rows[:, :1].copy(),
        times=(data.release + passages).astype(shop.rows.dtype),
        setups=delays.ravel().astype(shop.rows.dtype),
        changeovers=data.changeovers().ravel().astype(shop.due.dtype),
    )


@inline
def _add_changeovers(lanes: Lanes, changeovers: Vec, active: Vec) -> None:
    totals = lanes.totals
    put(totals, SETUP_ROW, get(totals, SETUP_ROW) + where(active, changeovers, splat(totals, 0)))


@inline
def _delay_each(shop: DelayTables, lanes: Lanes, starts: Array, last: Vec, job: Vec, active: Vec) -> Vec:
    put(starts, 0, convert(starts, last) * splat(starts, shop.jobs) + convert(starts, job))
    if len(shop.changeovers):
        _add_changeovers(lanes, pick(shop.changeovers, starts, 0), active)
    return pick(shop.setups, starts, 0)


@step_each.register(DelayTables)
@inline
def _step_each(shop: DelayTables, lanes: Lanes, starts: Array, jobs: Array, row: int) -> Vec:
    job, end = get(jobs, row), get(lanes.free_at, 0)
    end = end + _delay_each(shop, lanes, starts, get(lanes.last, 0), job, job == job)
    if shop.released:
        end = maximum(end, pick(shop.times, jobs, row))
    put(lanes.free_at, 0, end)
    put(lanes.last, 0, job)
    return end


@advance.register(DelayTables)
@routine
def _advance(
    shop: DelayTables, work: FlowScratch, lanes: Lanes, order: Array, first: int, stop: int, who: int
) -> None:
    end, last = get(lanes.free_at, 0), get(lanes.last, 0)
    # After one job, all lanes have the same last one.
    alike = min(first + 1, stop) if who == ALL and not len(shop.changeovers) else stop
    for at in range(first, alike):
        job, previous, mask = order[at], order[at - 1] if at else shop.jobs, lanes_taking(shop, who, at)
        active, pair = mask != splat(mask, 0), previous * shop.jobs + job
        if bits(active & (last != splat(last, previous))):
            delay = _delay_each(shop, lanes, work.starts, last, splat(last, job), active)
        else:
            delay = splat(end, shop.setups[pair])
            if len(shop.changeovers):
                _add_changeovers(lanes, splat(lanes.totals, shop.changeovers[pair]), active)
        end = where(active, maximum(end + delay, pick(shop.times, order, at)), end)
        last = where(active, splat(last, job), last)
        note_end(work.ends, at, end, mask)
    for at in range(alike, stop):
        delay = splat(end, shop.setups[order[at - 1] * shop.jobs + order[at]])
        end, last = maximum(end + delay, pick(shop.times, order, at)), splat(last, order[at])
        put(work.ends, at, end)
    put(lanes.free_at, 0, end)
    put(lanes.last, 0, last)
