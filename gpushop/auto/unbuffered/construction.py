"""A first order for a no-wait shop of any size: each next job is the one that leaves the machines least idle."""

from dataclasses import dataclass

import numpy as np

from gpushop_kernels.model.polling import polled

from ...run.context import Run


@dataclass(frozen=True)
class NearestParams:
    candidates: int = 1024  # jobs to choose from at each step, by release date, which keeps the work linear


NEAREST = NearestParams()


def nearest_neighbours(run: Run) -> np.ndarray:
    """It looks at processing times alone."""
    times = run.data.times.T
    ends = times.cumsum(axis=0)  # [machine, job], from the job's start
    starts = ends - times
    queue = np.argsort(run.data.release, kind="stable")
    size = min(NEAREST.candidates, run.jobs)
    candidates, own_starts = queue[:size].copy(), starts[:, queue[:size]].copy()
    order, free_at = np.empty(run.jobs, np.uint16), np.zeros(len(times), np.int64)
    for position in polled(range(run.jobs)):
        gaps = own_starts[:, :size] - free_at[:, None]
        idle = gaps.mean(axis=0) - gaps.min(axis=0)  # the job starts as soon as its least gap closes
        slot = idle.argmin()
        order[position], free_at = candidates[slot], ends[:, candidates[slot]]
        if position + size < run.jobs:
            candidates[slot] = queue[position + size]
        else:
            size -= 1
            candidates[slot] = candidates[size]
        own_starts[:, slot] = starts[:, candidates[slot]]
    return order
