"""Unrelated orders of a shop whose times fit a byte and that has no setups, which is nearly every benchmark.

A job's times are stored two to a word, so one transposition serves sixteen machines. Each such block of machines
takes all the jobs in one pass, with its free times in registers. The last block has the due date in place of its
first two machines. End times saturate at 16 bits, and an order that gets there is left to the general kernel.

No vector here is wider than 256 bits, since even a few of 512 slow some processors down by a fifth.
"""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.flow import FlowData
from ...model.objectives import (
    COMPLETION,
    EARLINESS,
    FLOW_TIME,
    IS_TARDY,
    MAKESPAN,
    NO_TERM,
    QUANTITY,
    SETUP_TIME,
    SUMMED,
    TARDINESS,
    WEIGHTED,
)
from ...shared.objectives import combine
from ..counter import FAULTY, TOO_LATE, report
from ..jit import inline, kernel, routine
from ..orders import are_all_seen, load_lanes
from ..simd import (
    LANES,
    aligned,
    bits,
    claim,
    convert,
    get,
    maximum,
    minimum,
    pick,
    put,
    registers,
    saturated_sum,
    splat,
)
from ..transposes import ROW_BYTES, transposed_short
from ..trials import TrialScratch, build_trials, make_trial_scratch
from .tables import typical_makespan

WORDS, FEW_WORDS = ROW_BYTES // 2, ROW_BYTES // 4  # in a block; a last block with few needs half the shuffles
BYTE_BITS, LONGEST, SATURATED = 8, 255, 2**16 - 1
QUANTITIES = {COMPLETION, FLOW_TIME, TARDINESS, EARLINESS, IS_TARDY, SETUP_TIME}  # that it knows
ROWS_PER_CLAIM = 4 * LANES


class PackedTables(NamedTuple):
    blocks: np.ndarray  # [block, job, word]
    has_few: bool  # words in the last block
    released: bool
    release: np.ndarray
    weights: np.ndarray
    terms: np.ndarray


class PackedScratch(NamedTuple):
    """With the members that `cpu.orders` and `cpu.trials` use."""

    jobs: np.ndarray  # [position, lane]
    places: np.ndarray  # the same, for `transposed_short`
    ends: np.ndarray  # [position, lane]: when the job leaves the last block so far
    dues: np.ndarray
    seen: np.ndarray  # [job, lane]: all zero between checks
    starts: np.ndarray
    trial: TrialScratch
    totals: np.ndarray  # [low or high word, lane]


def applies(data: FlowData) -> bool:
    if data.setups is not None or data.times.max() > LONGEST or data.jobs * ROW_BYTES > SATURATED:
        return False
    quantities = set().union(*(objective.quantities for objective in data.objectives))
    dues_fit = data.due.min() >= 0 and not (EARLINESS in quantities and data.due.max() > SATURATED)
    needs_dues = any(objective.needs_due_dates for objective in data.objectives)
    return typical_makespan(data) < SATURATED and quantities <= QUANTITIES and (dues_fit or not needs_dues)


def make_tables(data: FlowData) -> PackedTables:
    whole = (data.machines + 1) // ROW_BYTES * ROW_BYTES  # machines before the last block
    rows = np.zeros((data.jobs, whole + ROW_BYTES), "u1")
    last = data.times[:, whole:]
    rows[:, : data.machines - last.shape[1]], rows[:, whole + 2 :][:, : last.shape[1]] = (
        data.times[:, :whole],
        last,
    )
    words = rows[:, ::2] | rows[:, 1::2].astype(np.uint16) << BYTE_BITS
    words[:, whole // 2] = data.due.clip(0, SATURATED)
    blocks = aligned((rows.shape[1] // ROW_BYTES, data.jobs, WORDS), np.uint16)
    blocks[:] = words.reshape(data.jobs, -1, WORDS).transpose(1, 0, 2)
    return PackedTables(
        blocks=blocks,
        has_few=last.shape[1] + 2 <= 2 * FEW_WORDS,
        released=bool(data.release.any()),
        release=data.release.astype(np.uint16),
        weights=np.array(data.weights, np.int64),
        terms=data.terms,
    )


def make_scratch(shop: PackedTables) -> PackedScratch:
    n = len(shop.release)
    return PackedScratch(
        jobs=aligned((n, LANES), np.uint16),
        places=aligned((n, LANES), np.uint16),
        ends=aligned((n, LANES), np.uint16),
        dues=aligned((n, LANES), np.uint16),
        seen=aligned((n, LANES), np.uint8),
        starts=aligned((1, LANES), np.int64),
        trial=make_trial_scratch(n),
        totals=aligned((2, LANES), np.uint16),
    )


@inline
def _pass(block: Array, work: PackedScratch, first: int, stop: int, marks: Array) -> None:
    """Over the machines in the block's words from `first` to `stop`."""
    ends = work.ends
    free_at, low, shift = registers(ends), splat(ends, LONGEST), splat(ends, BYTE_BITS)
    for at in range(len(ends)):
        words, end = transposed_short(block, work.places, at, marks), get(ends, at)
        for word in range(first, stop):
            end = saturated_sum(maximum(end, get(free_at, 2 * word)), words[word] & low)
            put(free_at, 2 * word, end)
            end = saturated_sum(maximum(end, get(free_at, 2 * word + 1)), words[word] >> shift)
            put(free_at, 2 * word + 1, end)
        put(ends, at, end)
        if first:
            put(work.dues, at, words[0])


@inline
def _schedule(shop: PackedTables, work: PackedScratch, marks: Array) -> bool:
    """The orders in `work.jobs`, unless a job is unknown. Each job is marked in its lane."""
    jobs, ends, last = work.jobs, work.ends, len(shop.blocks) - 1
    highest = splat(jobs, 0)
    for at in range(len(jobs)):
        highest = maximum(highest, get(jobs, at))
        put(work.places, at, get(jobs, at) * splat(jobs, ROW_BYTES))
        put(ends, at, splat(ends, 0))
    if bits(splat(jobs, len(jobs) - 1) < highest):
        return False
    for at in range(len(jobs) if shop.released else 0):
        put(ends, at, pick(shop.release, jobs, at))
    for block in range(last):
        _pass(shop.blocks[block], work, 0, WORDS, None)
    if shop.has_few:
        _pass(shop.blocks[last], work, 1, FEW_WORDS, marks)
    else:
        _pass(shop.blocks[last], work, 1, WORDS, marks)
    return True


@inline
def _job_quantities(shop: PackedTables, work: PackedScratch, quantity: int, first: int) -> None:
    """Into the memory of the places, which are no longer needed."""
    ends, dues, out = work.ends, work.dues, work.places
    if quantity == COMPLETION or (quantity == FLOW_TIME and not shop.released):
        for at in range(first, len(ends)):
            put(out, at, get(ends, at))
    elif quantity == FLOW_TIME:
        for at in range(len(ends)):
            put(out, at, get(ends, at) - pick(shop.release, work.jobs, at))
    else:
        earlier, most = (
            ends if quantity == EARLINESS else dues,
            splat(out, 1 if quantity == IS_TARDY else SATURATED),
        )
        for at in range(len(ends)):
            put(out, at, minimum(maximum(get(ends, at), get(dues, at)) - get(earlier, at), most))


@inline
def _add_term(shop: PackedTables, work: PackedScratch, term: int, values: Array, objective: int) -> None:
    rows, totals = work.places, work.totals
    first = len(rows) - 1 if term == MAKESPAN else 0  # the last job ends last
    _job_quantities(shop, work, term & QUANTITY, first)
    low = high = splat(totals, 0)
    if term & WEIGHTED:
        for lane in range(len(values)):
            so_far = 0
            for at in range(len(rows)):
                so_far = combine(term, so_far, rows[at, lane] * shop.weights[work.jobs[at, lane]])
            values[lane, objective] += so_far
    elif term & SUMMED:
        for at in range(len(rows)):
            low = low + get(rows, at)
            high = high + convert(totals, low < get(rows, at))
    else:
        for at in range(first, len(rows)):
            low = maximum(low, get(rows, at))
    put(totals, 0, low)
    put(totals, 1, high)
    for lane in range(len(values)):
        values[lane, objective] += np.int64(totals[1, lane]) * (SATURATED + 1) + np.int64(totals[0, lane])


@routine
def _write(counter: Array, shop: PackedTables, work: PackedScratch, values: Array) -> None:
    for objective in range(len(shop.terms)):
        for lane in range(len(values)):
            values[lane, objective] = 0
        for slot in range(shop.terms.shape[1]):
            term = shop.terms[objective, slot]
            if term != NO_TERM and term & QUANTITY != SETUP_TIME:
                _add_term(shop, work, term, values, objective)
    if bits(get(work.ends, len(work.ends) - 1) == splat(work.ends, SATURATED)):
        report(counter, TOO_LATE)


@kernel
def population(counter: Array, shop: PackedTables, work: PackedScratch, orders: Array, values: Array) -> None:
    """It always checks."""
    start = claim(counter, ROWS_PER_CLAIM)
    while start < len(orders):
        for first in range(start, min(start + ROWS_PER_CLAIM, len(orders)), LANES):
            load_lanes(work, orders[first : first + LANES])
            if _schedule(shop, work, work.seen) and are_all_seen(work.seen):
                _write(counter, shop, work, values[first : first + LANES])
            else:
                report(counter, FAULTY)
        start = claim(counter, ROWS_PER_CLAIM)


@kernel
def trials(
    counter: Array,
    shop: PackedTables,
    work: PackedScratch,
    parents: Array,
    columns: Array,
    levels: Array,
    values: Array,
) -> None:
    """As `population.trials`."""
    blocks = (values.shape[1] + LANES - 1) // LANES
    item = claim(counter, 1)
    while item < len(values) * blocks:
        pair, first = item // blocks, min(item % blocks * LANES, levels.shape[1] - LANES)
        build_trials(work, parents[pair], columns[pair], levels, first)
        _schedule(shop, work, None)
        _write(counter, shop, work, values[pair, first : first + LANES])
        item = claim(counter, 1)
