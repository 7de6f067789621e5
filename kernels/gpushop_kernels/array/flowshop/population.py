"""Whole populations, a position at a time."""

from ...interface import Array
from ..objectives import objectives
from .recurrence import step
from .tables import Tables


def population(shop: Tables, orders: Array) -> Array:
    """[order, objective]. The orders may leave jobs out."""
    xp = shop.xp
    jobs = xp.ascontiguousarray(orders.T)
    front = xp.zeros((len(shop.times), len(orders)), shop.times.dtype)
    ends, setup_time = xp.empty(jobs.shape, front.dtype), xp.zeros(len(orders), xp.int64)
    previous = xp.full(len(orders), shop.jobs)
    for at, job in enumerate(jobs):
        front = step(shop, front, previous, job)
        if shop.setups is not None:
            setup_time += shop.setups[:, previous, job].sum(axis=0, dtype=xp.int64)
        ends[at], previous = front[-1], job
    return objectives(xp, shop, jobs, ends, setup_time)
