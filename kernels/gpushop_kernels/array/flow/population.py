"""Whole populations: a machine at a time, or without buffers a job at a time."""

from ...model.arrays import Array
from ...model.flow import BUFFERED
from ...model.polling import polled
from . import unbuffered
from .recurrence import machine_ends, predecessors
from .tables import FlowTables


def schedule(shop: FlowTables, orders: Array) -> tuple[Array, Array, Array]:
    """The jobs and their ends, both [position, order], and each order's setup time. The orders may leave jobs out."""
    xp, jobs = shop.xp, shop.xp.ascontiguousarray(orders.T, shop.xp.int64)
    previous = predecessors(shop, jobs)[:-1]
    if shop.transfer == BUFFERED:
        ends = shop.release[jobs]
        for k in polled(range(len(shop.times))):
            ends = machine_ends(shop, k, previous, jobs, ends)
    else:
        ends = unbuffered.job_ends(shop, jobs)
    if shop.changeovers is None:
        return jobs, ends, xp.zeros(len(orders), xp.int64)
    return jobs, ends, shop.changeovers[previous, jobs].sum(axis=0)
