"""The flow shop laid out for SIMD, and the scratch memory of one thread."""

from typing import NamedTuple

import numpy as np

from ...model.flow import BUFFERED, FlowData
from ...model.objectives import MAX_TERMS
from ...model.polling import polled
from ..objectives import TERM_ROWS
from ..simd import LANES, WIDE_LANES, aligned, doubled, for_lanes, most_lanes
from ..transposes import ROW_BYTES
from ..trials import TrialScratch, make_trial_scratch
from .layout import Layout, make_layout

LATEST_16_BITS = 2**16 - 1


class FlowTables(NamedTuple):
    jobs: int
    machines: int
    rows: np.ndarray  # times [job, machine], padded with zeros to whole transposed loads, and by a blank job
    times: np.ndarray  # times for `spread`
    setups: np.ndarray  # [previous * jobs + next, machine], padded like `rows`; empty without setups
    changeovers: np.ndarray  # the same, summed over the machines
    waits: int  # all ones if a setup waits for its job, else zero
    released: bool
    release: np.ndarray
    due: np.ndarray
    weights: np.ndarray
    terms: np.ndarray  # [objective * MAX_TERMS + slot]
    masks: np.ndarray  # zeros, all ones and zeros again: a sliding window gives the lanes that take a step
    limit: int  # if no job of an order ends later, its lanes hold the end times after any insertion


class PlainTables(FlowTables):
    """Of a shop with buffers and without setups. The class of the tables picks the recurrence."""


class SetupTables(FlowTables):
    """Of a shop with buffers and setups."""


class Lanes(NamedTuple):
    """A partial schedule in each lane."""

    free_at: np.ndarray  # [machine, lane]: when the machine is free
    last: np.ndarray  # [1, lane]: the job scheduled last, kept only where there are setups
    totals: np.ndarray  # [row, lane]: see `cpu.objectives`


class SkewedScratch(NamedTuple):
    layout: Layout
    head: Lanes
    lanes: Lanes


class FlowScratch(NamedTuple):
    head: Lanes  # the prefix that all lanes share
    lanes: Lanes
    ends: np.ndarray  # [position, lane]: when the job leaves the last machine
    moved: np.ndarray  # [2, lane]: the same for jobs that are out of place
    jobs: np.ndarray  # [position, lane]
    starts: np.ndarray  # [3, lane]: row addresses in `rows` and `setups`, and indices into `changeovers`
    seen: np.ndarray  # [job, lane]: all zero between checks
    probe: np.ndarray  # [position]: an iterated greedy order with the job in hand at the end
    values: np.ndarray  # [position, objective]: what its moves give
    trial: TrialScratch
    skewed: SkewedScratch


def lane_types(latest: int, bound: int) -> tuple[type, type]:
    """The narrowest types that hold end times up to `latest` and totals up to `bound`."""
    if latest < 2**16 and bound < 2**31:
        return np.uint16, np.int32
    return (np.uint32 if latest < 2**32 else np.uint64), np.int64


def suits_16_bits(data: FlowData) -> bool:
    """Whether it is plain, and nearly all its orders end in time: machines idle for less than a fifth of it."""
    typical = int(data.release.max()) + 1.2 * data.times.sum(axis=0).max() + data.times.sum(axis=1).max()
    return data.setups is None and data.transfer == BUFFERED and typical < LATEST_16_BITS


def latest_before_insertion(data: FlowData, latest: int) -> int:
    """If no job of an order in a plain shop ends later than this, none ends after `latest` once another is put in."""
    longest_delay = int(data.release.max()) + int(data.times.sum(axis=1).max())
    return data.horizon if data.horizon <= latest else latest - longest_delay


def make_tables(data: FlowData, latest: int | None = None) -> FlowTables:
    """`latest` asks for lanes that hold end times only that far. Just a plain shop's insertions notice later ones."""
    lane, wide = lane_types(latest or data.horizon, data.bound)
    padding = 0, -data.machines % (ROW_BYTES // np.dtype(lane).itemsize)
    times: np.ndarray = np.ascontiguousarray(data.times, lane)
    setups = data.pair_setups(lane, padding[1])
    changeovers: np.ndarray = np.array([row.sum(axis=1, dtype=wide) for row in polled(setups)], wide)
    return (PlainTables if data.setups is None else SetupTables)(
        jobs=data.jobs,
        machines=data.machines,
        rows=np.pad(times, ((0, 1), padding)),
        times=doubled(times),
        setups=setups.reshape(-1, setups.shape[2]),
        changeovers=changeovers.ravel(),
        waits=0 if data.anticipatory else -1,
        released=bool(data.release.any()),
        release=data.release.astype(lane),
        due=data.due.astype(wide),
        weights=data.weights.astype(wide),
        terms=data.terms.ravel(),
        masks=np.repeat([0, -1, 0], 2 * LANES).astype(lane),
        limit=latest_before_insertion(data, latest or data.horizon),
    )


def _make_lanes(shop: FlowTables, count: int = LANES) -> Lanes:
    return Lanes(
        free_at=for_lanes(count, (shop.rows.shape[1], count), shop.rows.dtype.type),
        last=for_lanes(count, (1, count), np.uint16),
        totals=for_lanes(count, (TERM_ROWS + len(shop.terms), count), shop.due.dtype.type),
    )


def _make_skewed(shop: FlowTables) -> SkewedScratch:
    """Other recurrences never use it, and get the least. Few jobs would leave wide lanes empty."""
    jobs = shop.jobs if isinstance(shop, PlainTables) else 0
    count = most_lanes(shop.rows.dtype) if jobs > WIDE_LANES else LANES
    return SkewedScratch(make_layout(shop, jobs, count), _make_lanes(shop, count), _make_lanes(shop, count))


def make_scratch(shop: FlowTables) -> FlowScratch:
    return FlowScratch(
        head=_make_lanes(shop),
        lanes=_make_lanes(shop),
        ends=aligned((shop.jobs, LANES), shop.rows.dtype.type),
        moved=aligned((2, LANES), shop.rows.dtype.type),
        jobs=aligned((shop.jobs, LANES), np.uint16),
        starts=aligned((3, LANES), np.int64),
        seen=aligned((shop.jobs, LANES), np.uint8),
        probe=aligned((shop.jobs,), np.uint16),
        values=aligned((shop.jobs, len(shop.terms) // MAX_TERMS), np.int64),
        trial=make_trial_scratch(shop.jobs, len(shop.terms) // MAX_TERMS),
        skewed=_make_skewed(shop),
    )
