"""The decoder (see `model.hybrid`) for one thread.

The machines of a stage live in registers: `free_at` holds when each is free, then its last job. The
queue is a column of `keys`, in global memory, so that a warp touches consecutive words.
"""

from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.hybrid import REVERSED, HybridData
from ...shared.orders import NO_MOVE, origin
from ...shared.portable import int64, portable
from ..flow.tables import ANTICIPATORY, NO_SETUPS, WAITING
from ..iterated_greedy import Context, evaluate_targets
from ..objectives import NO_TOTALS, add_to_totals, flat_terms, write_point
from ..wrappers import SHARED_BYTES, Layout


class Constants(NamedTuple):
    machines: int  # the length of `free_at`: twice the machines of the widest stage
    setups: int
    ranked: bool
    backwards: bool
    terms: tuple[int, ...]


class HybridTables(NamedTuple):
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
    constants = Constants(
        2 * int(data.stages[1].max()), setups, len(data.ranks) > 0, data.decoder == REVERSED, flat_terms(data)
    )
    return Layout(constants, data.lane, cell, data.times.size * np.dtype(cell).itemsize <= SHARED_BYTES)


def make_tables(xp: Any, data: HybridData, layout: Layout) -> HybridTables:
    times, counts = data.stages
    setups = np.zeros((1, 1, 1), layout.lane) if data.setups is None else data.pair_setups(layout.lane)
    ranks = np.ascontiguousarray(data.ranks if len(data.ranks) else [[0]], np.int32)
    arrays = times.ravel().astype(layout.cell), counts, setups, ranks, data.release, data.due, data.weights
    return HybridTables._make([*map(xp.array, arrays), data.bits, None])


@portable
def _job(constants: Constants, order: Array, move: tuple[int, int, int], position: int) -> int:
    return int64(order[origin(move, len(order) - 1 - position if constants.backwards else position)])


@portable
def _dispatch(
    constants: Constants,
    shop: HybridTables,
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
        rank = int64(shop.ranks[stage, _job(constants, order, move, position)]) << shop.bits | position
        if rank < least:
            best, least = other, rank
    keys[at], keys[best] = keys[best], keys[at]


@portable
def decode(
    constants: Constants,
    shop: HybridTables,
    times: Array,
    free_at: Array,
    order: Array,
    move: tuple[int, int, int],
    point: Array,
) -> None:
    """`shop.keys` is this thread's column."""
    lane, keys, n, widest = free_at.dtype.type, shop.keys, len(shop.due), constants.machines // 2
    places, setup_time = (1 << shop.bits) - 1, 0
    for at in range(len(order)):
        keys[at] = shop.release[_job(constants, order, move, at)] << shop.bits | at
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
            if constants.ranked and stage:
                earliest = free_at[0]
                for k in range(widest):
                    earliest = min(earliest, free_at[k]) if k < machines else earliest
                now = max(now, int64(earliest), int64(keys[at] >> shop.bits))
                _dispatch(constants, shop, keys, order, move, stage, at, now)
            position, arrival = int64(keys[at] & places), lane(keys[at] >> shop.bits)
            job = _job(constants, order, move, position)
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
    totals = NO_TOTALS
    for at in range(len(order)):
        job, end = _job(constants, order, move, int64(keys[at] & places)), int64(keys[at] >> shop.bits)
        finished = end, shop.release[job], shop.due[job], shop.weights[job], 0 if at else setup_time
        totals = add_to_totals(constants.terms, totals, finished)
    write_point(totals, point)


@portable
def _own(shop: HybridTables, thread: int) -> HybridTables:
    return HybridTables(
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
    constants: Constants,
    shop: HybridTables,
    times: Array,
    free_at: Array,
    thread: int,
    batch: tuple,
    values: Array,
) -> None:
    """The batch is [position, order]."""
    decode(constants, _own(shop, thread), times, free_at, batch[0][:, thread], NO_MOVE, values[thread])


@portable
def in_full(
    constants: Constants,
    shop: HybridTables,
    times: Array,
    free_at: Array,
    context: Context,
    search: int,
    thread: int,
) -> None:
    column = search * context[1].bests.shape[1] + thread
    evaluate_targets(decode, constants, _own(shop, column), times, free_at, context, search, thread)
