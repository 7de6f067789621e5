"""Heads and tails (Taillard 1990): all insertions of a job in O(nm), where the objectives are longest paths."""

from ...model.arrays import Array
from ...model.flow import BLOCKING
from ...model.polling import polled
from .recurrence import chain, costs, machine_ends, predecessors
from .tables import FlowTables
from .unbuffered import blocking_lengths


def _tails(shop: FlowTables, previous: Array, jobs: Array, sinks: Array) -> tuple[Array, Array]:
    """For each position and two beyond: the longest paths from each machine being free, and from a release date."""
    xp, from_start = shop.xp, sinks[jobs]
    tails = xp.zeros((len(shop.times), len(jobs) + 2, jobs.shape[1]), xp.int64)
    for k in polled(reversed(range(len(tails)))):
        lead, spans = costs(shop, k, previous, jobs)
        tails[k, :-2] = chain(xp, from_start[::-1], (lead + spans)[::-1].astype(xp.int64), 0)[::-1]
        from_start = tails[k, :-2] - lead
    later = xp.zeros_like(tails[0])
    later[:-2] = _running_maximum(shop, (shop.release[jobs] + from_start)[::-1])[::-1]
    return tails, later


def _running_maximum(shop: FlowTables, rows: Array) -> Array:
    return chain(shop.xp, rows, 0 * rows, 0)


def _lengths(shop: FlowTables, jobs: Array, own: Array, sinks: Array) -> Array:
    """[position, order]: the longest path into `sinks`, with the order's own job before that position."""
    xp, previous = shop.xp, predecessors(shop, jobs)
    tails, later = _tails(shop, previous[:-1], jobs, sinks)
    ends = behind = shop.release[jobs]
    inserted, through, free = shop.release[own], later[1:-1], xp.zeros(previous.shape, xp.int64)
    for k, tail in polled(enumerate(tails)):
        free[1:] = ends = machine_ends(shop, k, previous[:-1], jobs, ends)
        lead, spans = costs(shop, k, previous, own)
        inserted = xp.maximum(inserted, free + lead) + spans
        lead, spans = costs(
            shop, k, own, jobs
        )  # the next job's setup changes, so the heads run one job further
        behind = xp.maximum(behind, inserted[:-1] + lead) + spans
        through = xp.maximum(through, behind + tail[1:-1])
    lengths = inserted + sinks[own]
    lengths[:-1] = xp.maximum(lengths[:-1], xp.maximum(through, behind + sinks[jobs]))
    lengths[1:] = xp.maximum(lengths[1:], _running_maximum(shop, ends + sinks[jobs]))
    return lengths


def insertions(shop: FlowTables, orders: Array, sinks: Array, offsets: Array) -> Array:
    """[order, position, objective] for the last job of each order."""
    xp, jobs = shop.xp, shop.xp.ascontiguousarray(orders.T, shop.xp.int64)
    lengths_into = blocking_lengths if shop.transfer == BLOCKING else _lengths
    lengths = xp.stack([lengths_into(shop, jobs[:-1], jobs[-1], row).T for row in sinks], axis=2)
    return xp.maximum(lengths - offsets, 0)
