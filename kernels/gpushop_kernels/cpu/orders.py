"""Job orders in lanes, for any shop. `work` is a thread's scratch memory, with `jobs` as [position, lane]."""

from typing import Any

from ..model.arrays import Array
from .counter import FAULTY, report
from .jit import by_tables, inline, kernel, routine
from .simd import bits, claim, get, lanes_of, maximum, put, scatter, splat
from .transposes import transposed


@by_tables
@routine
def evaluate_lanes(shop: Any, work: Any, values: Array) -> bool:
    """The orders in `work.jobs`, as many as `values` has room for. Returns whether the lanes held their end times.

    Each kind of tables registers its own.
    """
    raise NotImplementedError


@inline
def load_lanes(starts: Array, orders: Array, jobs: Array) -> None:
    """Fill each lane of jobs[position, lane] from an order. Spare lanes repeat the last. `starts` is scratch."""
    n, lanes = len(jobs), lanes_of(jobs)
    if n < 8:
        for at in range(n):
            for lane in range(lanes):
                jobs[at, lane] = orders[min(lane, len(orders) - 1), at]
        return
    for lane in range(lanes):
        starts[0, lane] = orders.ctypes.data + min(lane, len(orders) - 1) * orders.strides[0]
    for block in range(0, n, 8):
        first = min(block, n - 8)
        columns = transposed(orders, starts, first)
        for r in range(8):
            put(jobs, first + r, columns[r])


@inline
def are_all_seen(seen: Array) -> bool:
    """Whether every lane has marked every job. It clears the marks."""
    all_seen = splat(seen, 1)
    for job in range(len(seen)):
        all_seen = all_seen & get(seen, job)
        put(seen, job, splat(seen, 0))
    return not bits(all_seen == splat(seen, 0))


@inline
def are_permutations(jobs: Array, seen: Array) -> bool:
    highest = splat(jobs, 0)
    for at in range(len(jobs)):
        highest = maximum(highest, get(jobs, at))
    if bits(splat(jobs, len(jobs) - 1) < highest):
        return False
    for at in range(len(jobs)):
        scatter(seen, jobs, at, 1)
    return are_all_seen(seen)


@inline
def are_distinct(order: Array, seen: Array) -> bool:
    """Whether the jobs are known and distinct."""
    marks, highest, count = seen.flat, 0, 0
    for at in range(len(order)):
        highest = max(highest, order[at])
    if highest >= len(seen):
        return False
    for at in range(len(order)):
        marks[order[at]] = 1
    for job in range(len(seen)):
        count, marks[job] = count + marks[job], 0
    return count == len(order)


@kernel
def invert(counter: Array, orders: Array, inverses: Array) -> None:
    """Where each job stands in its order. Each is checked."""
    n = orders.shape[1]
    for row in range(claim(counter, len(orders)), len(orders)):
        order, inverse, highest = orders[row], inverses[row], 0
        for at in range(n):
            inverse[at], highest = n, max(highest, order[at])
        for at in range(n if highest < n else 0):
            inverse[order[at]] = at
        for job in range(n):
            highest = max(highest, inverse[job])
        if highest >= n:
            report(counter, FAULTY)


@inline
def write_completions(jobs: Array, ends: Array, rows: Array) -> None:
    """From [position, lane] to a row for each lane, by job."""
    for lane in range(len(rows)):
        for at in range(len(jobs)):
            rows[lane, jobs[at, lane]] = ends[at, lane]
