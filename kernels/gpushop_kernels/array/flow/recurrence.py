"""The flow shop recurrence on a batch of schedules."""

from typing import Any

import numpy as np

from ...model.arrays import Array
from .tables import FlowTables

WIDE = 256  # from this batch size on, a NumPy call for each row beats one scan


def _running_maximum(xp: Any, rows: Array) -> Array:
    if xp is np:
        return np.maximum.accumulate(rows, axis=0)
    step = 1
    while step < len(rows):  # CuPy has no accumulate
        rows[step:] = xp.maximum(rows[step:], rows[:-step])
        step *= 2
    return rows


def chain(xp: Any, ready: Array, spans: Array, start: Array) -> Array:
    """end[k] = max(end[k - 1], ready[k]) + spans[k], where end[-1] is `start`."""
    if xp is np and ready.shape[1] >= WIDE:
        ends = np.empty_like(ready)
        for k in range(len(ready)):
            start = np.add(np.maximum(start, ready[k]), spans[k], out=ends[k])
        return ends
    through = spans.cumsum(axis=0, dtype=spans.dtype)
    return _running_maximum(xp, xp.maximum(ready - (through - spans), start)) + through


def predecessors(shop: FlowTables, jobs: Array) -> Array:
    """The job before each position and one beyond, where shop.jobs stands for none."""
    return shop.xp.concatenate([shop.xp.full((1, jobs.shape[1]), shop.jobs, jobs.dtype), jobs])


def costs(shop: FlowTables, k: int, previous: Array, jobs: Array) -> tuple[Array, Array]:
    """On machine k: the time that can pass before each job arrives, and the time that needs the job."""
    times = shop.times[k].take(jobs)
    if shop.setups is None:
        return 0, times
    setups = shop.setups[k, previous, jobs]
    return (setups, times) if shop.anticipatory else (0, setups + times)


def machine_ends(shop: FlowTables, k: int, previous: Array, jobs: Array, arrivals: Array) -> Array:
    """When the jobs [position, schedule] leave machine k."""
    lead, spans = costs(shop, k, previous, jobs)
    if shop.anticipatory:
        arrivals, spans = arrivals - lead, spans + lead
    return chain(shop.xp, arrivals, spans, 0)
