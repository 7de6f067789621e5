"""One order of a plain shop laid out by machine and position, so that consecutive jobs load as one vector.

A column holds a job, or else a blank: a job of zero times, which changes no schedule and adds nothing to an
objective. The first job's column is the number of lanes. A window is a vector of columns, named by its first.
"""

from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.objectives import FLOW_TIME, MAKESPAN, NO_TERM, SUMMED, TARDINESS
from ..jit import inline, routine
from ..simd import (
    excess,
    for_lanes,
    get,
    lanes_of,
    maximum,
    put,
    put_window,
    running_maximum,
    running_sum,
    splat,
)
from ..transposes import addresses, transposed

# Vectors of columns behind those that hold jobs. Blanks fill the window of the last job and the few more that
# complete a pass. The very last vector is for the moved job.
BLANK_VECTORS, MOVED_VECTORS = 2, 1


class ByJob(NamedTuple):
    """The last entry of each is the blank's."""

    offsets: np.ndarray  # [excess, job]
    present: np.ndarray  # all ones, but zero for the blank
    release: np.ndarray
    due: np.ndarray
    weights: np.ndarray


class Layout(NamedTuple):
    """With the members of a shop that `tally` reads.

    An excess is a term that sums by how much each job ends after an offset of its own. Total tardiness and flow time
    are, and need no wider lanes than the end times.
    """

    machines: int
    released: bool
    terms: np.ndarray  # without the excesses
    has_job_terms: bool  # whether any of those looks at each job
    excesses: np.ndarray  # their slots among all terms
    by_job: ByJob
    jobs: np.ndarray  # [column], as are `present`, `release`, `due` and `weights`
    offsets: np.ndarray  # [excess, column]
    present: np.ndarray
    release: np.ndarray
    due: np.ndarray
    weights: np.ndarray
    times: np.ndarray  # [machine, column]
    heads: np.ndarray  # [machine, column]: the end times of the unchanged order
    ends: np.ndarray  # [column, lane]: the end times of its window in the neighbours
    starts: np.ndarray  # [1, lane]: row addresses


def _excess_offsets(shop: Any) -> dict[int, np.ndarray]:
    """For the slot of each term that is an excess. Wider end times than 16 bits gain nothing by them."""
    if shop.rows.dtype != np.uint16:
        return {}
    dates, latest = {FLOW_TIME | SUMMED: shop.release}, np.iinfo(np.uint16).max
    if shop.due.min() >= 0:
        dates[TARDINESS | SUMMED] = shop.due
    terms = enumerate(shop.terms.tolist())
    return {slot: np.append(dates[term], latest).clip(max=latest) for slot, term in terms if term in dates}


def make_layout(shop: Any, jobs: int, lanes: int) -> Layout:
    """For orders of up to so many jobs."""
    lane, wide, offsets = shop.rows.dtype.type, shop.due.dtype.type, _excess_offsets(shop)
    vectors = 1 + -(-jobs // lanes) + BLANK_VECTORS + MOVED_VECTORS
    columns = (vectors | 1) * lanes  # an odd number spreads the machines over the sets of the cache
    terms, present = shop.terms.copy(), np.full(shop.jobs, -1).astype(lane)
    terms[list(offsets)] = NO_TERM
    return Layout(
        machines=shop.machines,
        released=shop.released,
        terms=terms,
        has_job_terms=not set(terms.tolist()) <= {NO_TERM, MAKESPAN},
        excesses=np.array(list(offsets), np.int64),
        by_job=ByJob(
            np.array(list(offsets.values()), lane).reshape(len(offsets), shop.jobs + 1),
            *(np.pad(table, (0, 1)) for table in (present, shop.release, shop.due, shop.weights)),
        ),
        jobs=for_lanes(lanes, (columns,), np.uint16),
        offsets=for_lanes(lanes, (len(offsets), columns), lane),
        present=for_lanes(lanes, (columns,), lane),
        release=for_lanes(lanes, (columns,), lane),
        due=for_lanes(lanes, (columns,), wide),
        weights=for_lanes(lanes, (columns,), wide),
        times=for_lanes(lanes, (shop.rows.shape[1], columns), lane),
        heads=for_lanes(lanes, (shop.machines, columns), lane),
        ends=for_lanes(lanes, (columns, lanes), lane),
        starts=for_lanes(lanes, (1, lanes), np.int64),
    )


@routine
def _gather(by_job: Array, order: Array, moved: int, by_column: Array) -> None:
    lanes, blank = lanes_of(by_column), splat(by_column, by_job[len(by_job) - 1])
    put(by_column, 0, blank)
    own = by_column[lanes:]
    for at in range(len(order)):
        own[at] = by_job[order[at]]
    for vector in range(BLANK_VECTORS):
        put_window(own, len(order) + vector * lanes, blank)
    put_window(by_column, len(by_column) - lanes, splat(by_column, by_job[moved]))


@inline
def _load_times(rows: Array, layout: Layout, order: Array, moved: int) -> None:
    times, jobs, lanes = layout.times, layout.jobs, lanes_of(layout.times)
    for at in range(len(order)):
        jobs[at] = order[at]
    put_window(jobs, len(order), splat(jobs, len(rows) - 1))
    row, stop = times.shape[1] // lanes, 1 + (len(order) + lanes - 1) // lanes  # in vectors
    for vector in range(1, stop):
        put(layout.starts, 0, addresses(rows, get(jobs, vector - 1)))
        k = 0
        while k < layout.machines:
            columns = transposed(rows, layout.starts, k)
            for r in range(len(columns)):
                put(times, (k + r) * row + vector, columns[r])
            k += len(columns)
    moved_times = rows[moved]
    for k in range(layout.machines):
        for blank in range(BLANK_VECTORS):
            put(times, k * row + stop + blank, splat(times, 0))
        put(times, (k + 1) * row - 1, splat(times, moved_times[k]))


@routine
def lay_out(rows: Array, layout: Layout, order: Array, moved: int) -> int:
    """The order, and a window full of the moved job, whose column it returns. `rows` has the blank's times last."""
    by_job = layout.by_job
    _load_times(rows, layout, order, moved)
    for term in range(len(layout.excesses)):
        _gather(by_job.offsets[term], order, moved, layout.offsets[term])
    if layout.released:
        _gather(by_job.release, order, moved, layout.release)
    if layout.has_job_terms:
        _gather(by_job.present, order, moved, layout.present)
        _gather(by_job.due, order, moved, layout.due)
        _gather(by_job.weights, order, moved, layout.weights)
    return len(layout.jobs) - lanes_of(layout.jobs)


@inline
def blank_window(layout: Layout, column: int) -> None:
    zero = splat(layout.times, 0)
    for k in range(layout.machines):
        put_window(layout.times, k * layout.times.shape[1] + column, zero)
    for term in range(len(layout.excesses)):
        put_window(layout.offsets[term], column, splat(zero, -1))
    put_window(layout.present, column, zero)
    put_window(layout.release, column, zero)
    put_window(layout.due, column, splat(layout.due, 0))


@routine
def find_heads(layout: Layout, count: int) -> None:
    """Of at least so many jobs.

    A job ends after all the work so far on its machine, plus the idle time so far: the most by which any job up to
    it has arrived later than the work before that job. So a vector takes a running sum and a running maximum.
    """
    arrivals, lanes = layout.release, lanes_of(layout.heads)
    for k in range(layout.machines):
        heads = layout.heads[k]
        for vector in range(1, 1 + (count + lanes - 1) // lanes):
            times, free = get(layout.times[k], vector), heads[np.uint64(vector * lanes - 1)]
            work = running_sum(times)
            before = work - times
            idle = running_maximum(excess(get(arrivals, vector), before))
            put(heads, vector, work + maximum(idle, splat(heads, free)))
        arrivals = heads
