"""The flow shop laid out for SIMD, and the scratch memory of one thread."""

from typing import NamedTuple

import numpy as np

from ...model.flow import FlowData
from ...model.objectives import MAX_TERMS
from ..objectives import TERM_ROWS
from ..simd import LANES, ROW_BYTES, aligned, doubled
from ..trials import TrialScratch, make_trial_scratch


class FlowTables(NamedTuple):
    jobs: int
    machines: int
    rows: np.ndarray  # times [job, machine], padded with zeros to whole transposed loads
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


class SetupTables(FlowTables):
    """Of a shop that has setups. The class of the tables picks the recurrence."""


class Lanes(NamedTuple):
    """Sixteen partial schedules."""

    free_at: np.ndarray  # [machine, lane]: when the machine is free
    last: np.ndarray  # [1, lane]: the job scheduled last, kept only where there are setups
    totals: np.ndarray  # [row, lane]: see `cpu.objectives`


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


def lane_types(latest: int, bound: int) -> tuple[type, type]:
    """The narrowest types that hold end times up to `latest` and totals up to `bound`."""
    if latest < 2**16 and bound < 2**31:
        return np.uint16, np.int32
    return (np.uint32 if latest < 2**32 else np.uint64), np.int64


def make_tables(data: FlowData) -> FlowTables:
    lane, wide = lane_types(data.horizon, data.bound)
    padding = (0, 0), (0, -data.machines % (ROW_BYTES // np.dtype(lane).itemsize))
    times: np.ndarray = np.ascontiguousarray(data.times, lane)
    setups = data.pair_setups(lane).reshape(-1, data.machines)
    return (FlowTables if data.setups is None else SetupTables)(
        jobs=data.jobs,
        machines=data.machines,
        rows=np.pad(times, padding),
        times=doubled(times),
        setups=np.pad(setups, padding),
        changeovers=setups.sum(axis=1, dtype=wide),
        waits=0 if data.anticipatory else -1,
        released=bool(data.release.any()),
        release=data.release.astype(lane),
        due=data.due.astype(wide),
        weights=data.weights.astype(wide),
        terms=data.terms.ravel(),
        masks=np.repeat([0, -1, 0], 2 * LANES).astype(lane),
    )


def make_scratch(shop: FlowTables) -> FlowScratch:
    def lanes() -> Lanes:
        return Lanes(
            free_at=aligned((shop.rows.shape[1], LANES), shop.rows.dtype.type),
            last=aligned((1, LANES), np.uint16),
            totals=aligned((TERM_ROWS + len(shop.terms), LANES), shop.due.dtype.type),
        )

    return FlowScratch(
        head=lanes(),
        lanes=lanes(),
        ends=aligned((shop.jobs, LANES), shop.rows.dtype.type),
        moved=aligned((2, LANES), shop.rows.dtype.type),
        jobs=aligned((shop.jobs, LANES), np.uint16),
        starts=aligned((3, LANES), np.int64),
        seen=aligned((shop.jobs, LANES), np.uint8),
        probe=aligned((shop.jobs,), np.uint16),
        values=aligned((shop.jobs, len(shop.terms) // MAX_TERMS), np.int64),
        trial=make_trial_scratch(shop.jobs),
    )
