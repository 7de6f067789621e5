"""Whole populations, a machine at a time."""

from ...model.arrays import Array
from .recurrence import machine_ends, predecessors
from .tables import FlowTables


def schedule(shop: FlowTables, orders: Array) -> tuple[Array, Array, Array]:
    """The jobs and their ends, both [position, order], and each order's setup time. The orders may leave jobs out."""
    xp, jobs = shop.xp, shop.xp.ascontiguousarray(orders.T, shop.xp.int64)
    previous, ends, setup_time = (
        predecessors(shop, jobs)[:-1],
        shop.release[jobs],
        xp.zeros(len(orders), xp.int64),
    )
    for k in range(len(shop.times)):
        ends = machine_ends(shop, k, previous, jobs, ends)
        if shop.setups is not None:
            setup_time += shop.setups[k, previous, jobs].sum(axis=0, dtype=xp.int64)
    return jobs, ends, setup_time
