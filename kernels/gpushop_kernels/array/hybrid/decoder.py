"""The decoder (see `model.hybrid`) on a batch of orders, a job at a time."""

from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.hybrid import REVERSED, HybridData
from ...model.polling import polled

_NEVER = 1 << 62


class HybridTables(NamedTuple):
    data: HybridData
    counts: list[int]
    times: Array  # [stage, job]
    setups: Array  # [previous, next, stage]
    ranks: Array
    release: Array
    due: Array
    weights: Array


def make_tables(xp: Any, data: HybridData) -> HybridTables:
    times, counts = data.stages
    arrays = times, data.pair_setups(np.int64), data.ranks, data.release, data.due, data.weights
    return HybridTables(data, counts.tolist(), *map(xp.asarray, arrays))


def decode(xp: Any, shop: HybridTables, orders: Array) -> tuple[Array, Array, Array]:
    """The jobs and their ends, both [position, order], and each order's setup time. The orders may leave jobs out."""
    data, rows = shop.data, xp.arange(len(orders))
    orders = orders[:, ::-1] if data.decoder == REVERSED else orders
    arrivals, setup_time = shop.release[orders], xp.zeros(len(orders), xp.int64)
    for stage, machines in polled(enumerate(shop.counts)):
        free, last = xp.zeros((len(rows), machines), xp.int64), xp.full((len(rows), machines), data.jobs)
        queue = (arrivals * (stage > 0) << data.bits | xp.arange(orders.shape[1])).argsort(axis=1)
        ranked, pending = stage > 0 and len(shop.ranks), arrivals.copy()
        ranks = shop.ranks[stage][orders] if ranked else None
        for position in polled(queue.T):
            if ranked:
                now = xp.maximum(free.min(axis=1), pending.min(axis=1))
                position = xp.where(pending <= now[:, None], ranks, _NEVER).argmin(axis=1)
                pending[rows, position] = _NEVER
            job, arrival = orders[rows, position], arrivals[rows, position]
            span = shop.times[stage][job]
            setup = 0 * free if data.setups is None else shop.setups[last, job[:, None], stage]
            ready = xp.maximum(free + setup, arrival[:, None] + (0 if data.anticipatory else setup))
            cell = rows, ready.argmin(axis=1)
            arrivals[rows, position] = end = xp.where(span > 0, ready[cell] + span, arrival)
            free[cell], last[cell] = xp.where(span > 0, end, free[cell]), xp.where(span > 0, job, last[cell])
            setup_time += setup[cell] * (span > 0)
    return orders.T, arrivals.T, setup_time
