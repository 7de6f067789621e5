"""Lower bounds of a flow shop's makespan, in ticks."""

import numpy as np

from gpushop_kernels.model.flow import BUFFERED, FlowData
from gpushop_kernels.model.polling import poll, polled

from .ticks import LIMIT

MOST_TOUR_CELLS = 1 << 28  # for the delays of the bound by tours: about half a second


def _by_loads(data: FlowData, heads: np.ndarray, tails: np.ndarray) -> int:
    """A machine's load between the head of one job and the tail of another."""
    if data.jobs == 1:
        return 0
    loads = data.times.sum(axis=0)
    if data.setups is not None:  # each job but the first follows at least its shortest setup
        others = ~np.eye(data.jobs, dtype=bool)
        shortest = np.array([table.min(axis=0, initial=LIMIT, where=others) for table in polled(data.setups)])
        loads, heads = loads + shortest.sum(axis=1), heads - shortest.T
    least, second = np.partition(tails, 1, axis=0)[:2]
    tails_of_others = np.where(tails == least, second, least)
    return int((loads + (heads + tails_of_others).min(axis=0)).max())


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
    poll()
    if data.transfer != BUFFERED:
        bounds.append(_by_machine_pairs(data, heads, tails))
    if data.by_delays and data.first_cells <= MOST_TOUR_CELLS:
        bounds.append(data.as_tour.tours.bound)
    return max(bounds)
