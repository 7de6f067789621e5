"""The flow shop recurrence for one thread.

Where end times are small, a word holds those of two candidates, and one instruction serves both. So jobs come in
pairs, for the low and the high half. With one lane, the second is ignored. Without the casts to `word`, Numba
would compute in 64 bits.
"""

from typing import Any

import numpy as np

from ...model.arrays import Array
from ...shared.portable import int64, portable, uint32
from ..layout import ANTICIPATORY, NO_SETUPS, Constants, Own
from ..objectives import Totals, add_to_totals, no_totals
from ..words import HALF_BITS, LOW_HALF, QUAD, following, in_quad, larger_halves
from .tables import (
    BY_DELAYS,
    CHANGEOVER,
    DUE,
    QUADS,
    RECURRENCE,
    RELEASE,
    STRIDE,
    WEIGHT,
    WITH_BLOCKING,
    WITHOUT_WAITING,
    FlowTables,
)

Pair = tuple[int, int]


@portable
def larger(constants: Constants, word: Any, a: int, b: int) -> int:
    return word(larger_halves(a, b)) if constants.lanes > 1 else max(word(a), word(b))


@portable
def joined(constants: Constants, word: Any, low: int, high: int) -> int:
    return word(low + word(high << HALF_BITS)) if constants.lanes > 1 else word(low)


@portable
def in_lane(constants: Constants, word: Any, both: int, lane: int) -> int:
    if constants.lanes == 1:
        return word(both)
    return word(uint32(both) >> uint32(HALF_BITS)) if lane else word(both & LOW_HALF)


@portable
def word_at(constants: Constants, words: Array, quad: int, k: int, step: int) -> int:
    """The k-th of a row whose quads lie `step` apart. A loop that is not unrolled loads them one by one."""
    quad += (k >> 2) * step
    return in_quad(words, quad, k & 3) if constants.in_registers else words[np.uint64(quad * QUAD + (k & 3))]


@portable
def _row(constants: Constants, job: int) -> int:
    return int64(uint32(job)) * constants.details[STRIDE]


@portable
def of_job(constants: Constants, own: Own, job: int, field: int) -> int:
    return in_quad(own.times, _row(constants, job) + constants.details[QUADS], field)


@portable
def releases(constants: Constants, own: Own, jobs: Pair) -> int:
    low, high = of_job(constants, own, jobs[0], RELEASE), of_job(constants, own, jobs[1], RELEASE)
    return joined(constants, own.times.dtype.type, low, high)


@portable
def pair_row(constants: Constants, shop: FlowTables, previous: int, job: int) -> int:
    """The first quad of the setups between two jobs. `previous` is the number of jobs for a first job."""
    return (int64(previous) * shop.jobs + int64(job)) * constants.details[QUADS]


@portable
def costs(constants: Constants, shop: FlowTables, own: Own, pair: int, jobs: Pair, k: int) -> Pair:
    """On one machine: the time that can pass before the job arrives, and the time that needs the job."""
    word = own.times.dtype.type
    time = word_at(constants, own.times, _row(constants, jobs[0]), k, 1)
    if constants.lanes > 1:
        high_row = _row(constants, jobs[1]) + constants.details[QUADS] + 1
        time = word(time + word_at(constants, own.times, high_row, k, 1))
    if constants.setups == NO_SETUPS:
        return word(0), time
    setup = word_at(constants, shop.setups, pair, k, 1)
    return (setup, time) if constants.setups == ANTICIPATORY else (word(0), word(setup + time))


@portable
def clear(constants: Constants, free_at: Array) -> None:
    for k in range(constants.machines):
        free_at[k] = 0


@portable
def blocks(constants: Constants) -> bool:
    return constants.details[RECURRENCE] == WITH_BLOCKING


@portable
def _close_up(constants: Constants, own: Own, end: int) -> None:
    """Turn the sums of a job's spans into its ends, which in a no-wait shop lie just so far apart."""
    word, free_at = own.times.dtype.type, own.free_at
    start = word(end - free_at[constants.machines - 1])
    for k in range(constants.machines):
        free_at[k] = word(start + free_at[k])


@portable
def step(constants: Constants, shop: FlowTables, own: Own, pair: int, jobs: Pair) -> Pair:
    """Append a job in each lane. Returns their end times, and the time of the setups."""
    word, width, free_at = own.times.dtype.type, own.point.dtype.type, own.free_at
    end, passed, setup_time = releases(constants, own, jobs), word(0), width(0)
    recurrence = constants.details[RECURRENCE]
    for k in range(constants.machines):
        lead, span = costs(constants, shop, own, pair, jobs, k)
        entry = larger(constants, word, end, word(free_at[k] + lead))
        end, passed = word(entry + span), word(passed + span)
        free_at[k] = passed if recurrence == WITHOUT_WAITING else end
        if recurrence == WITH_BLOCKING and k:
            free_at[k - 1] = entry
        if constants.setups != NO_SETUPS:
            place = CHANGEOVER if recurrence == BY_DELAYS else k
            setup_time = width(setup_time + word_at(constants, shop.setups, pair, place, 1))
    if recurrence == WITHOUT_WAITING:
        _close_up(constants, own, end)
    return end, setup_time


@portable
def _finish(constants: Constants, own: Own, totals: Totals, job: int, end: int, setup_time: int) -> Totals:
    width = own.point.dtype.type
    release, due = width(of_job(constants, own, job, RELEASE)), width(of_job(constants, own, job, DUE))
    finished = width(end), release, due, width(of_job(constants, own, job, WEIGHT)), width(setup_time)
    return add_to_totals(constants.terms, totals, finished, width, True)


@portable
def _shift_to_zero(constants: Constants, free_at: Array) -> int:
    """Count from the first machine's free time, which is the least, and return that."""
    shift = free_at[0]
    for k in range(constants.machines):
        free_at[k] -= shift
    return shift


@portable
def price(
    constants: Constants,
    shop: FlowTables,
    scratch: Any,
    own: Own,
    next_job: Any,
    batch: Any,
    length: int,
    cursors: tuple,
) -> tuple[Totals, Totals]:
    """The totals of the candidates that the cursors stream."""
    word, (cursor, high_cursor), previous = own.times.dtype.type, cursors, uint32(shop.jobs)
    totals = high_totals = no_totals(own.point.dtype.type)
    clear(constants, own.free_at)
    position, stop, base, high_base = uint32(0), uint32(0), word(0), word(0)
    while position < uint32(length):
        stop = (
            min(uint32(stop + uint32(shop.stretch)), uint32(length))
            if constants.lanes > 1
            else uint32(length)
        )
        while position < stop:
            job, cursor = next_job(batch, cursor, position)
            high_job = job
            if constants.lanes > 1:
                high_job, high_cursor = next_job(batch, high_cursor, position)
            pair, previous, position = pair_row(constants, shop, previous, job), job, following(position)
            ends, setup_time = step(constants, shop, own, pair, (job, high_job))
            end, high_end = (
                base + in_lane(constants, word, ends, 0),
                high_base + in_lane(constants, word, ends, 1),
            )
            totals = _finish(constants, own, totals, job, end, setup_time)
            if constants.keeps_ends:
                scratch.ends[job, own.column] = end
            if constants.lanes > 1:
                high_totals = _finish(constants, own, high_totals, high_job, high_end, 0)
        if constants.lanes > 1:
            shift = _shift_to_zero(constants, own.free_at)
            base = word(base + in_lane(constants, word, shift, 0))
            high_base = word(high_base + in_lane(constants, word, shift, 1))
    return totals, high_totals
