"""Whole populations, a machine at a time."""

from ...model.arrays import Array
from ..objectives import measure
from .recurrence import machine_ends, predecessors
from .tables import FlowTables


def population(shop: FlowTables, orders: Array) -> Array:
    """[order, objective]. The orders may leave jobs out."""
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
    return measure(xp, shop.objectives, shop, jobs, ends, setup_time)
