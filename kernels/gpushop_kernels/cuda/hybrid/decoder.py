"""The decoder (see `model.hybrid`) for one thread.

The machines of a stage live in registers, if they fit: `free_at` holds when each is free, then its last job. The
queue is a column of `keys`, in global memory, so that a warp touches consecutive words.
"""

from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.hybrid import REVERSED, HybridData
from ...shared.portable import int32, int64, portable, uint32
from ..device import Device
from ..iterated_greedy import Context, evaluate_targets
from ..layout import NO_SETUPS, WAITING, Constants, Layout, Own, make_layout
from ..objectives import Totals, add_to_totals, no_totals
from ..words import QUAD

IS_RANKED, IS_BACKWARDS = range(2)  # the details of its constants


class HybridTables(NamedTuple):
    times: Array  # [stage * jobs + job], in whole quads
    counts: Array
    setups: Array  # [previous, next, stage]
    ranks: Array
    release: Array
    due: Array
    weights: Array
    bits: int


class Scratch(NamedTuple):
    """With the thread as the last axis."""

    free_at: Array  # unless they are in registers
    ends: Array  # [job, thread], if they are kept
    orders: Array  # [position, thread], as the first stage meets the jobs
    keys: Array  # [position, thread]


def hybrid_layout(data: HybridData) -> Layout:
    details = int(len(data.ranks) > 0), int(data.decoder == REVERSED)
    return make_layout(data, data.lane, 2 * int(data.stages[1].max()), 1, data.times.size + QUAD, *details)


def make_tables(device: Device, data: HybridData) -> HybridTables:
    (times, counts), word = data.stages, data.lane
    times = np.pad(times.ravel(), (0, -times.size % QUAD)).astype(word)
    setups = np.zeros((1, 1, 1), word) if data.setups is None else data.pair_setups(word)
    ranks = np.array(data.ranks if len(data.ranks) else [[0]], np.int32)
    arrays = times, counts, setups, ranks, data.release, data.due, data.weights
    return HybridTables._make([*map(device.upload, arrays), data.bits])


@portable
def _dispatch(shop: HybridTables, keys: Array, order: Array, stage: int, at: int, now: int) -> None:
    """Bring the waiting job of the least rank to position `at`."""
    places, best, least = (1 << shop.bits) - 1, at, 1 << 62
    for other in range(at, len(order)):
        if keys[other] >> shop.bits > now:
            break
        position = int64(keys[other] & places)
        rank = int64(shop.ranks[stage, order[uint32(position)]]) << shop.bits | position
        if rank < least:
            best, least = other, rank
    keys[at], keys[best] = keys[best], keys[at]


@portable
def _decode(constants: Constants, shop: HybridTables, own: Own, order: Array, keys: Array) -> Totals:
    times, free_at = own.times, own.free_at
    lane, n, widest = times.dtype.type, len(shop.due), constants.machines // 2
    places, setup_time = (1 << shop.bits) - 1, 0
    for at in range(len(order)):
        keys[at] = shop.release[order[at]] << shop.bits | at
    for stage in range(len(shop.counts)):
        machines, now = shop.counts[stage], 0
        for k in range(widest):
            free_at[k], free_at[widest + k] = 0, n
        for at in range(1, len(order) if stage else 0):
            key, slot = keys[at], at
            while slot and key < keys[slot - 1]:
                keys[slot] = keys[slot - 1]
                slot -= 1
            keys[slot] = key
        for at in range(len(order)):
            if constants.details[IS_RANKED] and stage:
                earliest = free_at[0]
                for k in range(widest):
                    earliest = min(earliest, free_at[k]) if k < machines else earliest
                now = max(now, int64(earliest), int64(keys[at] >> shop.bits))
                _dispatch(shop, keys, order, stage, at, now)
            position, arrival = int64(keys[at] & places), lane(keys[at] >> shop.bits)
            job = int64(order[uint32(position)])
            span, start, chosen, spent = lane(times[stage * n + job]), lane(0), 0, lane(0)
            if span == 0:
                continue
            for k in range(widest):
                setup = (
                    lane(0) if constants.setups == NO_SETUPS else shop.setups[free_at[widest + k], job, stage]
                )
                ready = max(
                    lane(free_at[k] + setup),
                    lane(arrival + setup) if constants.setups == WAITING else arrival,
                )
                if k == 0 or (k < machines and ready < start):
                    start, chosen, spent = ready, k, setup
            for k in range(widest):  # an index that varies would send `free_at` to local memory
                free_at[k] = lane(start + span) if k == chosen else free_at[k]
                free_at[widest + k] = lane(job) if k == chosen else free_at[widest + k]
            keys[at], setup_time = int64(start + span) << shop.bits | position, setup_time + int64(spent)
    totals = no_totals(own.point.dtype.type)
    for at in range(len(order)):
        job, end = order[uint32(keys[at] & places)], int64(keys[at] >> shop.bits)
        finished = end, shop.release[job], shop.due[job], shop.weights[job], 0 if at else setup_time
        totals = add_to_totals(constants.terms, totals, finished, own.point.dtype.type, False)
    return totals


@portable
def price(
    constants: Constants,
    shop: HybridTables,
    scratch: Scratch,
    own: Own,
    next_job: Any,
    batch: Any,
    length: int,
    cursors: tuple,
) -> tuple[Totals, Totals]:
    """As the flow shop's, for one lane. Later stages meet the jobs in other orders, so the stream is stored."""
    order, cursor = scratch.orders[:length, own.column], cursors[0]
    for position in range(int32(length)):
        job, cursor = next_job(batch, cursor, uint32(position))
        order[length - 1 - position if constants.details[IS_BACKWARDS] else position] = job
    keys = scratch.keys[:, own.column]
    totals = _decode(constants, shop, own, order, keys)
    for at in range(length if constants.keeps_ends else 0):
        scratch.ends[order[keys[at] & (1 << shop.bits) - 1], own.column] = keys[at] >> shop.bits
    return totals, totals


@portable
def in_full(
    constants: Constants,
    shop: HybridTables,
    scratch: Scratch,
    own: Own,
    context: Context,
    search: int,
    thread: int,
) -> None:
    evaluate_targets(price, constants, shop, scratch, own, context, search, thread)
