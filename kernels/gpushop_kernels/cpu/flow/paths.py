"""Heads and tails (Taillard 1990) for sixteen jobs at once: all their insertions in O(nm).

Each lane takes one job out of the order, by sitting out its step, so the times of the order are
broadcasts. The lanes' jobs have consecutive indices, so their own times and setups are plain loads.
Slot q is the place before position q of the unchanged order.
"""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.flow import FlowData
from ...model.polling import polled
from ..jit import by_tables, inline, routine
from ..simd import LANES, Vec, aligned, doubled, get, maximum, put, splat, spread, where, window
from .tables import lane_types


class PathTables(NamedTuple):
    """Axes over the lanes' jobs run on cyclically for another LANES entries."""

    jobs: int
    machines: int
    times: np.ndarray  # [job, machine] for `spread`
    lane_times: np.ndarray  # [machine, lane job]
    setups: np.ndarray  # [previous, next, machine] for `spread`; empty without setups
    setups_into: np.ndarray  # [previous, machine, lane job]
    setups_out_of: np.ndarray  # [next, machine, lane job]
    waits: int  # all ones if a setup waits for its job, else zero
    release: np.ndarray  # [lane job]
    sinks: np.ndarray  # [objective, lane job]
    offsets: np.ndarray  # [objective]


class SetupPathTables(PathTables):
    """Of a shop that has setups. The class of the tables picks how `measure_slots` does its work."""


class PathScratch(NamedTuple):
    present: np.ndarray  # [position, lane]: all ones, but zero where the job is the lane's own
    free_at: np.ndarray  # [machine, lane]
    tails: np.ndarray  # [position, machine, lane]
    later: np.ndarray  # [position, lane]: the longest path that starts at a release date from here on
    lengths: np.ndarray  # [objective, slot, lane]
    sources: np.ndarray  # [lane]
    positions: np.ndarray  # [job]
    scores: np.ndarray  # [2, lane]: each lane's best score, and its slot
    point: np.ndarray  # [objective]


def make_tables(data: FlowData) -> PathTables:
    sinks, offsets = data.path_ends()
    latest = data.horizon + int(sinks.max())
    lane, _ = lane_types(latest, latest)
    cyclic = np.arange(data.jobs + LANES) % data.jobs
    times: np.ndarray = np.ascontiguousarray(data.times, lane)
    setups = data.pair_setups(lane)
    into: np.ndarray = np.empty((len(setups), data.machines, len(cyclic)), lane)
    out_of: np.ndarray = np.empty((data.jobs if len(setups) else 0, *into.shape[1:]), lane)
    for job in polled(range(len(into))):
        into[job] = setups[job].take(cyclic, axis=0).T
    for job in polled(range(len(out_of))):
        out_of[job] = setups[cyclic, job].T
    return (PathTables if data.setups is None else SetupPathTables)(
        jobs=data.jobs,
        machines=data.machines,
        times=doubled(times),
        lane_times=times[cyclic].T.copy(),
        setups=doubled(setups),
        setups_into=into,
        setups_out_of=out_of,
        waits=0 if data.anticipatory else -1,
        release=data.release[cyclic].astype(lane),
        sinks=np.ascontiguousarray(sinks[:, cyclic], lane),
        offsets=offsets,
    )


def make_scratch(shop: PathTables) -> PathScratch:
    n, m, lane = shop.jobs, shop.machines, shop.times.dtype.type
    return PathScratch(
        present=aligned((n + 1, LANES), lane),
        free_at=aligned((m, LANES), lane),
        tails=aligned((n + 2, m, LANES), lane),
        later=aligned((n + 2, LANES), lane),
        lengths=aligned((len(shop.offsets), n + 1, LANES), lane),
        sources=aligned((LANES,), np.int64),
        positions=aligned((n,), np.int64),
        scores=aligned((2, LANES), np.int32 if lane is np.uint16 else np.int64),
        point=aligned((len(shop.offsets),), np.int64),
    )


@inline
def start_tails(shop: PathTables, work: PathScratch, length: int) -> None:
    zero = splat(work.free_at, 0)
    for k in range(shop.machines):
        put(work.free_at, k, zero)
        put(work.tails, length * shop.machines + k, zero)
    put(work.later, length, zero)


@by_tables
@routine
def measure_slots(shop: PathTables, work: PathScratch, order: Array, first: int, o: int) -> None:
    """work.lengths[o] for the jobs from `first` on."""
    m, length, times, tails, free_at = shop.machines, len(order), shop.times, work.tails, work.free_at
    sinks, row = shop.sinks[o], shop.jobs + LANES
    start_tails(shop, work, length)
    later = splat(free_at, 0)
    for q in range(length - 1, -1, -1):
        job, present = order[q], get(work.present, q)
        tail = splat(free_at, sinks[job]) & present
        for k in range(m - 1, -1, -1):
            tail = maximum(tail, get(tails, (q + 1) * m + k)) + (spread(times, job * m + k) & present)
            put(tails, q * m + k, tail)
        later = maximum(later, (splat(free_at, shop.release[job]) + tail) & present)
        put(work.later, q, later)
    earlier = splat(free_at, 0)  # the longest path that ends before the slot
    for q in range(length + 1):
        job, present = order[min(q, length - 1)] if length else 0, get(work.present, q)
        own, end = window(shop.release, first), splat(free_at, shop.release[job]) & present
        longest = maximum(earlier, get(work.later, q))
        for k in range(m):
            free = get(free_at, k)
            own = maximum(own, free) + window(shop.lane_times, k * row + first)
            longest = maximum(longest, own + get(tails, q * m + k))
            end = maximum(end, free) + (spread(times, job * m + k) & present)
            put(free_at, k, end)
        put(work.lengths[o], q, maximum(longest, own + window(sinks, first)))
        earlier = maximum(earlier, (end + splat(free_at, sinks[job])) & present)


@inline
def predecessors(shop: PathTables, work: PathScratch, order: Array, q: int) -> tuple[int, int, Vec]:
    """Where the setups into position q start: after the job before, and for the lane that lacks that job."""
    before, further = order[q - 1] if q > 0 else shop.jobs, order[q - 2] if q > 1 else shop.jobs
    lacking = get(work.present, max(q - 1, 0)) == splat(work.free_at, 0)
    return (
        (before * shop.jobs + order[q]) * shop.machines,
        (further * shop.jobs + order[q]) * shop.machines,
        lacking,
    )


@measure_slots.register(SetupPathTables)
@routine
def _with_setups(shop: PathTables, work: PathScratch, order: Array, first: int, o: int) -> None:
    """The setup of the job after the slot changes too, so the heads run one job further than the slot."""
    m, length, times, tails, free_at = shop.machines, len(order), shop.times, work.tails, work.free_at
    sinks, row, waits = shop.sinks[o], shop.jobs + LANES, splat(work.free_at, shop.waits)
    start_tails(shop, work, length)
    later = splat(free_at, 0)
    for q in range(length - 1, 0, -1):
        job, present = order[q], get(work.present, q)
        usual, other, lacking = predecessors(shop, work, order, q)
        tail = splat(free_at, sinks[job]) & present  # from the job's arrival at a machine
        for k in range(m - 1, -1, -1):
            setup = where(lacking, spread(shop.setups, other + k), spread(shop.setups, usual + k)) & present
            tail = maximum(tail, get(tails, (q + 1) * m + k)) + (spread(times, job * m + k) & present)
            put(tails, q * m + k, tail + setup)
            tail = tail + (setup & waits)
        later = maximum(later, (splat(free_at, shop.release[job]) + tail) & present)
        put(work.later, q, later)
    earlier = splat(free_at, 0)
    for q in range(length + 1):
        into, own = (order[q - 1] if q else shop.jobs) * m * row + first, window(shop.release, first)
        if q == length:
            for k in range(m):
                setup = window(shop.setups_into, into + k * row)
                own = maximum(get(free_at, k) + setup, own + (setup & waits)) + window(
                    shop.lane_times, k * row + first
                )
            put(work.lengths[o], q, maximum(earlier, own + window(sinks, first)))
            break
        job, present = order[q], get(work.present, q)
        usual, other, lacking = predecessors(shop, work, order, q)
        end = behind = splat(free_at, shop.release[job])
        longest = maximum(earlier, get(work.later, q + 1))
        for k in range(m):
            free, time = get(free_at, k), spread(times, job * m + k)
            setup = window(shop.setups_into, into + k * row)
            own = maximum(free + setup, own + (setup & waits)) + window(shop.lane_times, k * row + first)
            setup = window(shop.setups_out_of, (job * m + k) * row + first)
            behind = maximum(own + setup, behind + (setup & waits)) + time
            longest = maximum(longest, behind + get(tails, (q + 1) * m + k))
            setup = where(lacking, spread(shop.setups, other + k), spread(shop.setups, usual + k))
            end = maximum(free + setup, end + (setup & waits)) + time
            put(free_at, k, maximum(free, end & present))
        sink = splat(free_at, sinks[job])
        put(work.lengths[o], q, maximum(maximum(longest, behind + sink), own + window(sinks, first)))
        earlier = maximum(earlier, (end + sink) & present)
