"""The flow shop recurrence on a batch of schedules."""

from typing import Any

import numpy as np

from ...interface import Array
from .tables import Tables

WIDE = 512  # from this batch size on, a NumPy call for each machine beats one scan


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


def costs(shop: Tables, previous: Array, jobs: Array) -> tuple[Array, Array]:
    """On each machine: the time that can pass before the job arrives, and the time that needs the job."""
    times = shop.times.take(jobs, axis=1)
    if shop.setups is None:
        return 0, times
    setups = shop.setups[:, previous, jobs]
    return (setups, times) if shop.anticipatory else (0, setups + times)


def step(shop: Tables, front: Array, previous: Array, jobs: Array) -> Array:
    """The front [machine, schedule] after one more job each. `previous` is shop.jobs for a first job."""
    lead, spans = costs(shop, previous, jobs)
    return chain(shop.xp, front + lead, spans, shop.release[jobs])
