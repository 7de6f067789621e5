"""Heads and tails (Taillard 1990): all insertions of a job in O(nm), where the objectives are longest paths."""

from ...interface import Array
from .recurrence import chain, costs, step
from .tables import Tables


def _lengths(shop: Tables, jobs: Array, own: Array, sinks: Array) -> Array:
    """[position, order]: the longest path into `sinks`, with the order's own job before that position."""
    xp, count = shop.xp, len(own)
    previous = xp.concatenate([xp.full((1, count), shop.jobs, jobs.dtype), jobs])
    tails = xp.zeros((len(jobs) + 1, len(shop.times), count), xp.int64)  # from when the machine is free
    later = xp.zeros((len(jobs) + 1, count), xp.int64)  # from a release date
    for at in range(len(jobs) - 1, 0, -1):
        lead, spans = costs(shop, previous[at], jobs[at])
        from_start = chain(xp, tails[at + 1, ::-1], spans[::-1], sinks[jobs[at]])[::-1]
        tails[at], later[at] = (
            from_start + lead,
            xp.maximum(later[at + 1], shop.release[jobs[at]] + from_start[0]),
        )
    lengths, earlier, front = xp.empty_like(later), later[0], tails[0]
    for at in range(len(jobs) + 1):
        inserted = step(shop, front, previous[at], own)
        lengths[at] = xp.maximum(earlier, inserted[-1] + sinks[own])
        if at < len(jobs):  # the next job's setup changes, so the heads run one job further
            behind, front = step(shop, inserted, own, jobs[at]), step(shop, front, previous[at], jobs[at])
            through = xp.maximum((behind + tails[at + 1]).max(axis=0), behind[-1] + sinks[jobs[at]])
            lengths[at] = xp.maximum(lengths[at], xp.maximum(through, later[at + 1]))
            earlier = xp.maximum(earlier, front[-1] + sinks[jobs[at]])
    return lengths


def insertions(shop: Tables, orders: Array, sinks: Array, offsets: Array) -> Array:
    """[order, position, objective] for the last job of each order."""
    xp, jobs = shop.xp, orders.T
    lengths = xp.stack([_lengths(shop, jobs[:-1], jobs[-1], row).T for row in sinks], axis=2)
    return xp.maximum(lengths - offsets, 0)
