"""The decoder (see `hybriddata`) for one thread.

The machines of a stage live in registers: `front` holds when each is free, then its last job. The
queue is a column of `keys`, in global memory, so that a warp touches consecutive words.
"""

from typing import Any, NamedTuple

import numpy as np

from ...hybriddata import REVERSED, HybridData
from ...interface import Array
from ...shared import int64, portable
from ...shared.objectives import NO_TOTALS, add_job, objective
from ...shared.orders import SWAP, origin
from ..flowshop.tables import ANTICIPATORY, NO_SETUPS, WAITING
from ..shells import SHARED_BYTES, Layout
from ..walk import Context, price_targets


class Plan(NamedTuple):
    machines: int  # the length of `front`: twice the machines of the widest stage
    setups: int
    ranked: bool
    backwards: bool
    objectives: tuple[int, ...]


class Tables(NamedTuple):
    times: Array  # [stage * jobs + job]
    counts: Array
    setups: Array  # [previous, next, stage]
    ranks: Array
    release: Array
    due: Array
    weights: Array
    bits: int
    keys: Array  # [position, thread]


def make_layout(data: HybridData) -> Layout:
    cell = np.uint16 if data.times.max() < 2**16 else data.lane
    setups = NO_SETUPS if data.setups is None else ANTICIPATORY if data.anticipatory else WAITING
    plan = Plan(
        2 * int(data.stages[1].max()), setups, len(data.ranks) > 0, data.decoder == REVERSED, data.objectives
    )
    return Layout(plan, data.lane, cell, data.times.size * np.dtype(cell).itemsize <= SHARED_BYTES)


def make_tables(xp: Any, data: HybridData, layout: Layout) -> Tables:
    times, counts = data.stages
    setups = np.zeros((1, 1, 1), layout.lane) if data.setups is None else data.pair_setups(layout.lane)
    ranks = np.ascontiguousarray(data.ranks if len(data.ranks) else [[0]], np.int32)
    arrays = times.ravel().astype(layout.cell), counts, setups, ranks, data.release, data.due, data.weights
    return Tables._make([*map(xp.array, arrays), data.bits, None])


@portable
def _job(plan: Plan, order: Array, move: tuple[int, int, int], position: int) -> int:
    return int64(order[origin(move, len(order) - 1 - position if plan.backwards else position)])


@portable
def _dispatch(
    plan: Plan,
    shop: Tables,
    keys: Array,
    order: Array,
    move: tuple[int, int, int],
    stage: int,
    at: int,
    now: int,
) -> None:
    """Bring the waiting job of the least rank to position `at`."""
    places, best, least = (1 << shop.bits) - 1, at, 1 << 62
    for other in range(at, len(order)):
        if keys[other] >> shop.bits > now:
            break
        position = int64(keys[other] & places)
        rank = int64(shop.ranks[stage, _job(plan, order, move, position)]) << shop.bits | position
        if rank < least:
            best, least = other, rank
    keys[at], keys[best] = keys[best], keys[at]


@portable
def decode(
    plan: Plan,
    shop: Tables,
    times: Array,
    front: Array,
    order: Array,
    move: tuple[int, int, int],
    point: Array,
) -> None:
    """`shop.keys` is this thread's column."""
    lane, keys, n, widest = front.dtype.type, shop.keys, len(shop.due), plan.machines // 2
    places, setup_time = (1 << shop.bits) - 1, 0
    for at in range(len(order)):
        keys[at] = shop.release[_job(plan, order, move, at)] << shop.bits | at
    for stage in range(len(shop.counts)):
        machines, now = shop.counts[stage], 0
        for k in range(widest):
            front[k], front[widest + k] = 0, n
        for at in range(1, len(order) if stage else 0):
            key, slot = keys[at], at
            while slot and key < keys[slot - 1]:
                keys[slot] = keys[slot - 1]
                slot -= 1
            keys[slot] = key
        for at in range(len(order)):
            if plan.ranked and stage:
                earliest = front[0]
                for k in range(widest):
                    earliest = min(earliest, front[k]) if k < machines else earliest
                now = max(now, int64(earliest), int64(keys[at] >> shop.bits))
                _dispatch(plan, shop, keys, order, move, stage, at, now)
            position, arrival = int64(keys[at] & places), lane(keys[at] >> shop.bits)
            job = _job(plan, order, move, position)
            span, start, chosen, spent = lane(times[stage * n + job]), lane(0), 0, lane(0)
            if span == 0:
                continue
            for k in range(widest):
                setup = lane(0) if plan.setups == NO_SETUPS else shop.setups[front[widest + k], job, stage]
                ready = max(
                    lane(front[k] + setup), lane(arrival + setup) if plan.setups == WAITING else arrival
                )
                if k == 0 or (k < machines and ready < start):
                    start, chosen, spent = ready, k, setup
            for k in range(widest):  # an index that varies would send the front to local memory
                front[k] = lane(start + span) if k == chosen else front[k]
                front[widest + k] = lane(job) if k == chosen else front[widest + k]
            keys[at], setup_time = int64(start + span) << shop.bits | position, setup_time + int64(spent)
    totals = NO_TOTALS
    for at in range(len(order)):
        job, end = _job(plan, order, move, int64(keys[at] & places)), int64(keys[at] >> shop.bits)
        totals = add_job(
            totals, end, shop.release[job], shop.due[job], shop.weights[job], 0 if at else setup_time
        )
    for o in range(len(plan.objectives)):
        point[o] = objective(totals, plan.objectives[o])


@portable
def _own(shop: Tables, thread: int) -> Tables:
    return Tables(
        shop.times,
        shop.counts,
        shop.setups,
        shop.ranks,
        shop.release,
        shop.due,
        shop.weights,
        shop.bits,
        shop.keys[:, thread],
    )


@portable
def population(
    plan: Plan, shop: Tables, times: Array, front: Array, thread: int, batch: tuple, values: Array
) -> None:
    """The batch is [position, order]."""
    decode(plan, _own(shop, thread), times, front, batch[0][:, thread], (SWAP, 0, 0), values[thread])


@portable
def by_pricing(
    plan: Plan, shop: Tables, times: Array, front: Array, context: Context, walk: int, thread: int
) -> None:
    column = walk * context[1].bests.shape[1] + thread
    price_targets(decode, plan, _own(shop, column), times, front, context, walk, thread)
