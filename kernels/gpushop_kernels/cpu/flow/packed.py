"""Unrelated orders of a shop whose times fit a byte and that has no setups, which is nearly every benchmark.

A job's times are stored two to a word, so one transposition serves sixteen machines. Each such block of machines
takes all the jobs in one pass, with its free times in registers. The last block has the due date in place of its
first two machines. End times saturate at 16 bits, and an order that gets there is left to the general kernel.
A job's place is where its row of a block starts, in bytes.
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
from ..counter import FAULTY, TOO_LATE, report
from ..jit import inline, kernel, routine
from ..orders import are_all_seen, evaluate_lanes, load_lanes
from ..simd import (
    LANES,
    Vec,
    aligned,
    bits,
    claim,
    convert,
    excess,
    get,
    maximum,
    pick,
    put,
    registers,
    saturated_sum,
    splat,
)
from ..transposes import ROW_BYTES, transposed_short
from ..trials import TrialScratch, make_trial_scratch
from .tables import suits_16_bits

WORDS, FEW_WORDS = ROW_BYTES // 2, ROW_BYTES // 4  # in a block; a last block with few needs half the shuffles
BYTE_BITS, LONGEST, SATURATED = 8, 255, 2**16 - 1
QUANTITIES = {COMPLETION, FLOW_TIME, TARDINESS, EARLINESS, IS_TARDY, SETUP_TIME}  # that it knows
ROWS_PER_CLAIM = 4 * LANES


class PackedTables(NamedTuple):
    blocks: np.ndarray  # [block, job, word]
    has_few: bool  # words in the last block
    released: bool
    release: np.ndarray  # [place]
    weights: np.ndarray  # [place]
    terms: np.ndarray


class PackedScratch(NamedTuple):
    """With the members that `cpu.orders` and `cpu.trials` use."""

    jobs: np.ndarray  # [position, lane]: once they are checked, as places
    ends: np.ndarray  # [position, lane]: when the job leaves the last block so far
    dues: np.ndarray
    seen: np.ndarray  # [job, lane]: all zero between checks
    starts: np.ndarray
    trial: TrialScratch
    totals: np.ndarray  # [low or high word, lane]
    wide_totals: np.ndarray  # [1, lane], of a weighted term


def applies(data: FlowData) -> bool:
    if not suits_16_bits(data) or data.times.max() > LONGEST or data.jobs * ROW_BYTES > SATURATED:
        return False
    quantities = set().union(*(objective.quantities for objective in data.objectives))
    dues_fit = data.due.min() >= 0 and not (EARLINESS in quantities and data.due.max() > SATURATED)
    needs_dues = any(objective.needs_due_dates for objective in data.objectives)
    return quantities <= QUANTITIES and (dues_fit or not needs_dues)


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
        release=data.release.astype(np.uint16).repeat(ROW_BYTES),
        weights=data.weights.repeat(ROW_BYTES),
        terms=data.terms,
    )


def make_scratch(shop: PackedTables) -> PackedScratch:
    n = shop.blocks.shape[1]
    return PackedScratch(
        jobs=aligned((n, LANES), np.uint16),
        ends=aligned((n, LANES), np.uint16),
        dues=aligned((n, LANES), np.uint16),
        seen=aligned((n, LANES), np.uint8),
        starts=aligned((1, LANES), np.int64),
        trial=make_trial_scratch(n, len(shop.terms), job_scale=ROW_BYTES),
        totals=aligned((2, LANES), np.uint16),
        wide_totals=aligned((1, LANES), np.int64),
    )


@inline
def _pass(block: Array, work: PackedScratch, first: int, stop: int, marks: Array) -> None:
    """Over the machines in the block's words from `first` to `stop`."""
    ends = work.ends
    free_at, low, shift = registers(ends), splat(ends, LONGEST), splat(ends, BYTE_BITS)
    for at in range(len(ends)):
        words, end = transposed_short(block, work.jobs, at, marks), get(ends, at)
        for word in range(first, stop):
            end = saturated_sum(maximum(end, get(free_at, 2 * word)), words[word] & low)
            put(free_at, 2 * word, end)
            end = saturated_sum(maximum(end, get(free_at, 2 * word + 1)), words[word] >> shift)
            put(free_at, 2 * word + 1, end)
        put(ends, at, end)
        if first:
            put(work.dues, at, words[0])


@inline
def _to_places(jobs: Array) -> bool:
    """Returns whether all jobs are known."""
    highest = splat(jobs, 0)
    for at in range(len(jobs)):
        highest = maximum(highest, get(jobs, at))
        put(jobs, at, get(jobs, at) * splat(jobs, ROW_BYTES))
    return not bits(splat(jobs, len(jobs) - 1) < highest)


@inline
def _schedule(shop: PackedTables, work: PackedScratch, marks: Array) -> None:
    """The orders in `work.jobs`. Each job is marked in its lane, unless `marks` is None."""
    jobs, ends, last = work.jobs, work.ends, len(shop.blocks) - 1
    for at in range(len(jobs)):
        put(ends, at, pick(shop.release, jobs, at) if shop.released else splat(ends, 0))
    for block in range(last):
        _pass(shop.blocks[block], work, 0, WORDS, None)
    if shop.has_few:
        _pass(shop.blocks[last], work, 1, FEW_WORDS, marks)
    else:
        _pass(shop.blocks[last], work, 1, WORDS, marks)


@inline
def _job_quantity(shop: PackedTables, work: PackedScratch, quantity: int, at: int) -> Vec:
    end = get(work.ends, at)
    if quantity == COMPLETION:
        return end
    if quantity == FLOW_TIME:
        return end - pick(shop.release, work.jobs, at)
    due = get(work.dues, at)
    if quantity == EARLINESS:
        return excess(due, end)
    return convert(end, due < end) if quantity == IS_TARDY else excess(end, due)


@inline
def _add_weighted(shop: PackedTables, work: PackedScratch, term: int, values: Array, objective: int) -> None:
    wide = work.wide_totals
    total = splat(wide, 0)
    for at in range(len(work.ends)):
        part = convert(wide, _job_quantity(shop, work, term & QUANTITY, at)) * pick(
            shop.weights, work.jobs, at
        )
        total = total + part if term & SUMMED else maximum(total, part)
    put(wide, 0, total)
    for lane in range(len(values)):
        values[lane, objective] += wide[0, lane]


@inline
def _total(shop: PackedTables, work: PackedScratch, term: int) -> None:
    """Of an unweighted term, into `work.totals`."""
    low = high = splat(work.totals, 0)
    for at in range(len(work.ends)):
        part = _job_quantity(shop, work, term & QUANTITY, at)
        if term & SUMMED:
            low = low + part
            high = high + convert(high, low < part)
        else:
            low = maximum(low, part)
    put(work.totals, 0, low)
    put(work.totals, 1, high)


@inline
def _add_term(shop: PackedTables, work: PackedScratch, term: int, values: Array, objective: int) -> None:
    totals = work.totals
    if term & QUANTITY == FLOW_TIME and not shop.released:
        term += COMPLETION - FLOW_TIME
    if term & WEIGHTED:
        _add_weighted(shop, work, term, values, objective)
        return
    if term == MAKESPAN:
        put(totals, 0, get(work.ends, len(work.ends) - 1))
        put(totals, 1, splat(totals, 0))
    # The usual terms are passed as constants, which gives each a loop without tests.
    elif term == TARDINESS:
        _total(shop, work, TARDINESS)
    elif term == TARDINESS | SUMMED:
        _total(shop, work, TARDINESS | SUMMED)
    elif term == COMPLETION | SUMMED:
        _total(shop, work, COMPLETION | SUMMED)
    else:
        _total(shop, work, term)
    for lane in range(len(values)):
        values[lane, objective] += np.int64(totals[1, lane]) * (SATURATED + 1) + np.int64(totals[0, lane])


@routine
def _write(shop: PackedTables, work: PackedScratch, values: Array) -> bool:
    """Returns whether they are exact."""
    for objective in range(len(shop.terms)):
        for lane in range(len(values)):
            values[lane, objective] = 0
        for slot in range(shop.terms.shape[1]):
            term = shop.terms[objective, slot]
            if term != NO_TERM and term & QUANTITY != SETUP_TIME:
                _add_term(shop, work, term, values, objective)
    return not bits(get(work.ends, len(work.ends) - 1) == splat(work.ends, SATURATED))


@evaluate_lanes.register(PackedTables)
@inline
def _evaluate_lanes(shop: PackedTables, work: PackedScratch, values: Array) -> bool:
    _schedule(shop, work, None)
    return _write(shop, work, values)


@inline
def _schedule_checked(shop: PackedTables, work: PackedScratch) -> bool:
    """Returns whether the orders are permutations."""
    if not _to_places(work.jobs):
        return False
    _schedule(shop, work, work.seen)
    return are_all_seen(work.seen)


@kernel
def population(counter: Array, shop: PackedTables, work: PackedScratch, orders: Array, values: Array) -> None:
    """It always checks."""
    start = claim(counter, ROWS_PER_CLAIM)
    while start < len(orders):
        for first in range(start, min(start + ROWS_PER_CLAIM, len(orders)), LANES):
            load_lanes(work.starts, orders[first : first + LANES], work.jobs)
            if not _schedule_checked(shop, work):
                report(counter, FAULTY)
            elif not _write(shop, work, values[first : first + LANES]):
                report(counter, TOO_LATE)
        start = claim(counter, ROWS_PER_CLAIM)
