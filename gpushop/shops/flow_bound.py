"""Lower bounds of a flow shop's makespan, in ticks."""

import numpy as np

from gpushop_kernels.model.flow import BUFFERED, FlowData

from .ticks import LIMIT


def _by_loads(data: FlowData, heads: np.ndarray, tails: np.ndarray) -> int:
    """A machine's load between the head of one job and the tail of another."""
    bound, n = 0, data.jobs
    for k in range(data.machines if n > 1 else 0):
        load, first = data.times[:, k].sum(), heads[:, k]
        if data.setups is not None:  # each job but the first follows at least its shortest setup
            shortest = (data.setups[k] + LIMIT * np.eye(n, dtype=np.int64)).min(axis=0)
            load, first = load + shortest.sum(), first - shortest
        pairs = [(a, b) for a in np.argsort(first)[:2] for b in np.argsort(tails[:, k])[:2] if a != b]
        bound = max(bound, int(load + min(first[a] + tails[b, k] for a, b in pairs)))
    return bound


def _by_machine_pairs(data: FlowData, heads: np.ndarray, tails: np.ndarray) -> int:
    """Without a buffer, two machines take new jobs only once both are done. At best, like times meet there."""
    ascending = np.sort(data.times, axis=0)
    in_step = np.maximum(ascending[:, :-1], ascending[:, 1:]).sum(axis=0)
    return int((heads.min(axis=0)[:-1] + in_step + tails.min(axis=0)[1:]).max(initial=0))


def lower_bound(data: FlowData) -> int:
    """The longest job, or the best of the bounds that hold for the shop's transfer."""
    times = data.times
    heads = data.release[:, None] + times.cumsum(axis=1) - times
    tails = times.sum(axis=1, keepdims=True) - times.cumsum(axis=1)
    bounds = [int((heads + times + tails).max()), _by_loads(data, heads, tails)]
    if data.transfer != BUFFERED:
        bounds.append(_by_machine_pairs(data, heads, tails))
    if data.by_delays:
        bounds.append(data.as_tour.tours.bound)
    return max(bounds)
