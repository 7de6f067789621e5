"""The trials of Taguchi crossover, for any shop whose solutions are job orders.

An offspring's share is the jobs that its first parent passes on, followed by those of the second. It is packed eight
positions at a time, by the shuffle that a mask of eight bits picks. Where each place of the share then goes depends
on the run alone. So the lanes are as far as possible the same run of different pairs, and are dealt out together.
"""

from typing import Any, NamedTuple

import numpy as np

from ..model.arrays import Array
from .counter import TOO_LATE, report
from .jit import inline, kernel, routine
from .orders import evaluate_lanes, load_lanes
from .shuffles import GROUP, GROUPS_AT_ONCE, MASK_SCALE, PACKING, pack
from .simd import LANES, Vec, aligned, claim, convert, get, put, splat, where, window

# A thread claims a tile of so many pairs and runs. A word has a byte for each of two runs, which lie LANES apart.
TILE_PAIRS, TILE_RUNS = LANES, 2 * LANES
BYTE_BITS, LOW_BYTE, BOTH_BYTES = 8, 0xFF, 0x0101
LANE_NUMBERS = np.arange(LANES, dtype=np.uint16)


class TrialScratch(NamedTuple):
    """Of one tile. An entry is a position of the first parent or the second; blank ones fill the last groups."""

    job_scale: int  # the shop's kernels take each job times this
    parents: np.ndarray  # [pair, entry]: its job
    choices: np.ndarray  # [pair, entry]: where its row of `passes_on` starts
    passes_on: (
        np.ndarray
    )  # [parent * jobs + factor, run]: 1 if the level is that parent's. A last row of 0 follows
    masks: np.ndarray  # [half of the runs, pair, group, run]: the entries that are passed on
    sources: np.ndarray  # [half of the runs, position, run]: its place in the share
    shares: np.ndarray  # [lane, place], with room for a last group
    by_place: np.ndarray  # [place, lane]
    values: np.ndarray  # [lane, objective]


def make_trial_scratch(jobs: int, objectives: int, job_scale: int = 1) -> TrialScratch:
    groups = -(-2 * jobs // (GROUP * GROUPS_AT_ONCE)) * GROUPS_AT_ONCE
    return TrialScratch(
        job_scale=job_scale,
        parents=aligned((TILE_PAIRS, groups * GROUP), np.uint16),
        choices=aligned((TILE_PAIRS, groups * GROUP), np.uint32),
        passes_on=aligned((2 * jobs + 1, LANES), np.uint16),
        masks=aligned((2, TILE_PAIRS, groups, LANES), np.uint16),
        sources=aligned((2, jobs, LANES), np.uint16),
        shares=aligned((LANES, jobs + GROUP), np.uint16),
        by_place=aligned((jobs, LANES), np.uint16),
        values=aligned((LANES, objectives), np.int64),
    )


@inline
def _read_pair(trial: TrialScratch, pair: int, parents: Array, columns: Array) -> None:
    """Indices that could be negative would make LLVM scatter with 512 bits, and slow the whole kernel down."""
    n = len(columns)
    blanks = trial.choices[pair, 2 * n :]
    for entry in range(len(blanks)):
        blanks[entry] = 2 * n * LANES
    for parent in range(2):
        jobs, choices = trial.parents[pair, parent * n :], trial.choices[pair, parent * n :]
        for at in range(n):
            job = parents[parent, at]
            jobs[at], choices[at] = job * trial.job_scale, (parent * n + columns[job]) * LANES


@inline
def _levels_of(trial: TrialScratch, levels: Array, factor: int, first: int) -> Vec:
    return convert(trial.sources, window(levels, factor * levels.shape[1] + first))


@inline
def _read_runs(trial: TrialScratch, levels: Array, first: int) -> None:
    n, sources = len(levels), trial.sources
    zero, one = splat(sources, 0), splat(sources, 1)
    for factor in range(n):
        low, high = _levels_of(trial, levels, factor, first), _levels_of(trial, levels, factor, first + LANES)
        both = low | high << splat(sources, BYTE_BITS)
        put(trial.passes_on, factor, splat(sources, BOTH_BYTES) - both)
        put(trial.passes_on, n + factor, both)
    for half in range(2):
        of_first, of_second = zero, splat(sources, n)  # the next place of each parent's jobs
        for at in range(n):
            of_second = of_second - _levels_of(trial, levels, at, first + half * LANES)
        for at in range(n):
            level = _levels_of(trial, levels, at, first + half * LANES)
            put(sources, half * n + at, where(level == zero, of_first, of_second))
            of_first, of_second = of_first + one - level, of_second + level


@inline
def _make_masks(trial: TrialScratch, pair: int) -> None:
    masks, choices, groups = trial.masks, trial.choices[pair], trial.masks.shape[2]
    scale = splat(masks, MASK_SCALE)
    for group in range(groups):
        both = splat(masks, 0)
        for bit in range(GROUP):
            both = both + both + window(trial.passes_on, choices[np.uint64(GROUP * group + GROUP - 1 - bit)])
        put(masks, pair * groups + group, (both & splat(masks, LOW_BYTE)) * scale)
        put(masks, (TILE_PAIRS + pair) * groups + group, (both >> splat(masks, BYTE_BITS)) * scale)


@inline
def _pack(trial: TrialScratch, pair: int, run: int, lane: int) -> None:
    groups, row = trial.masks.shape[2], trial.parents.shape[1]
    first_mask = (run // LANES * TILE_PAIRS + pair) * groups * LANES + run % LANES
    start, place = pair * row, lane * trial.shares.shape[1]
    for group in range(0, groups, GROUPS_AT_ONCE):
        entry, mask = start + group * GROUP, first_mask + group * LANES
        place = pack(PACKING, trial.parents, entry, trial.masks, mask, trial.shares, place)


@inline
def _deal(trial: TrialScratch, run: int, first_lane: int, jobs: Array) -> None:
    """To the lanes from this one on."""
    sources, by_place = trial.sources[run // LANES, :, run % LANES], trial.by_place
    if first_lane == 0:
        for at in range(len(jobs)):
            put(jobs, at, get(by_place, sources[at]))
    else:
        is_earlier = get(LANE_NUMBERS, 0) < splat(jobs, first_lane)
        for at in range(len(jobs)):
            put(jobs, at, where(is_earlier, get(jobs, at), get(by_place, sources[at])))


@inline
def _next(pair: int, run: int, pairs: int) -> tuple[int, int]:
    return (pair + 1, run) if pair + 1 < pairs else (0, run + 1)


@routine
def _build(work: Any, pair: int, run: int, pairs: int, count: int) -> None:
    """Put so many offspring into `work.jobs`, from this one of the tile on. Spare lanes repeat the last."""
    trial, first_run, first_pair = work.trial, run, pair
    for lane in range(count):
        _pack(trial, pair, run, lane)
        pair, run = _next(pair, run, pairs)
    load_lanes(work.starts, trial.shares[:count], trial.by_place)
    for lane in range(-first_pair, count, pairs):
        _deal(trial, first_run, max(lane, 0), work.jobs)
        first_run += 1


@inline
def _evaluate_tile(shop: Any, work: Any, first_run: int, values: Array) -> bool:
    """values[pair, run] of the tile, from this run on. Returns whether they are exact."""
    (pairs, runs, objectives), own = values.shape, work.trial.values
    pair, run, is_exact = 0, first_run, True
    for left in range(pairs * (runs - first_run), 0, -LANES):
        count = min(left, LANES)
        _build(work, pair, run, pairs, count)
        is_exact &= evaluate_lanes(shop, work, own[:count])
        for lane in range(count):
            for objective in range(objectives):
                values[np.uint64(pair), np.uint64(run), objective] = own[lane, objective]
            pair, run = _next(pair, run, pairs)
    return is_exact


@kernel
def trials(
    counter: Array, shop: Any, work: Any, parents: Array, columns: Array, levels: Array, values: Array
) -> None:
    """`levels` has at least TILE_RUNS runs, though `values` may have fewer. The last tile may overlap another."""
    pairs, runs, _ = values.shape
    across = (runs + TILE_RUNS - 1) // TILE_RUNS
    tile, pairs_read = claim(counter, 1), -1
    while tile < across * ((pairs + TILE_PAIRS - 1) // TILE_PAIRS):
        first_pair, first_run = tile // across * TILE_PAIRS, tile % across * TILE_RUNS
        count, start = min(TILE_PAIRS, pairs - first_pair), min(first_run, levels.shape[1] - TILE_RUNS)
        _read_runs(work.trial, levels, start)
        for pair in range(count):
            if first_pair != pairs_read:
                _read_pair(work.trial, pair, parents[first_pair + pair], columns[first_pair + pair])
            _make_masks(work.trial, pair)
        own = values[first_pair : first_pair + count, start : start + TILE_RUNS]
        if not _evaluate_tile(shop, work, first_run - start, own):
            report(counter, TOO_LATE)
        tile, pairs_read = claim(counter, 1), first_pair
