"""Builds the offspring of Taguchi crossover for sixteen runs, eight positions at a time.

A mask has a bit for each of eight positions. It picks the shuffle that packs the jobs which a parent passes on, and
later the one that deals the two packed shares out to the offspring's positions.
"""

from typing import Any, NamedTuple

import numpy as np

from ..model.arrays import Array
from .jit import inline
from .orders import load_lanes
from .shuffles import copy_shuffled, merge_shuffled
from .simd import LANES, aligned, put, splat, window
from .transposes import ROW_BYTES

GROUP = ROW_BYTES // 2  # positions
FULL = (1 << GROUP) - 1
OF_POSITIONS = 2  # the masks that follow those of the two parents


def _as_bytes(places: np.ndarray) -> np.ndarray:
    return (2 * places[:, :, None] + np.arange(2)).reshape(len(places), ROW_BYTES).astype(np.uint8)


_BITS = np.arange(FULL + 1)[:, None] >> np.arange(GROUP) & 1
COUNTS = _BITS.sum(axis=1)
PACKING = _as_bytes(np.argsort(-_BITS, axis=1, kind="stable"))
DEALING = _as_bytes(np.where(_BITS, _BITS.cumsum(axis=1), (1 - _BITS).cumsum(axis=1)) - 1)
SIDES = -_BITS.repeat(2, axis=1).astype(np.int8)


class TrialScratch(NamedTuple):
    """Rows are filled up to whole groups, and one more."""

    parents: np.ndarray  # [parent, position]
    shares: np.ndarray  # [parent, place]: the jobs that it passes on in one run
    masks: np.ndarray  # [parent or OF_POSITIONS, group, lane]: which are at the second level
    offspring: np.ndarray  # [lane, position]


def make_trial_scratch(jobs: int) -> TrialScratch:
    groups = -(-jobs // GROUP)
    parents, shares, offspring = (aligned((rows, (groups + 1) * GROUP), np.uint16) for rows in (2, 2, LANES))
    return TrialScratch(parents, shares, aligned((OF_POSITIONS + 1, groups, LANES), np.uint8), offspring)


@inline
def _make_masks(work: TrialScratch, columns: Array, levels: Array, first: int) -> None:
    """Positions beyond the last stand for job 0. What they pass on comes last, and is never dealt out."""
    masks, (n, runs), groups = work.masks, levels.shape, work.masks.shape[1]
    for group in range(groups):
        of_first = of_second = of_positions = splat(masks, 0)
        for bit in range(GROUP):
            at = np.uint64(GROUP * group + GROUP - 1 - bit)
            of_first = of_first + of_first + window(levels, columns[work.parents[0, at]] * runs + first)
            of_second = of_second + of_second + window(levels, columns[work.parents[1, at]] * runs + first)
            of_positions = (
                of_positions + of_positions + window(levels, min(np.int64(at), n - 1) * runs + first)
            )
        put(masks, group, of_first)
        put(masks, groups + group, of_second)
        put(masks, OF_POSITIONS * groups + group, of_positions)


@inline
def _cross(work: TrialScratch, lane: int) -> None:
    parents, shares, masks, offspring = work.parents, work.shares, work.masks, work.offspring
    row = parents.shape[1]
    first, second = 0, row
    for group in range(masks.shape[1]):
        kept, taken = masks[0, group, lane] ^ FULL, masks[1, group, lane]
        copy_shuffled(parents, GROUP * group, PACKING, kept, shares, first)
        copy_shuffled(parents, row + GROUP * group, PACKING, taken, shares, second)
        first, second = first + COUNTS[np.uint64(kept)], second + COUNTS[taken]
    first, second = 0, row
    for group in range(masks.shape[1]):
        mask = masks[OF_POSITIONS, group, lane]
        merge_shuffled(shares, (first, second), DEALING, mask, SIDES, offspring, lane * row + GROUP * group)
        first, second = first + GROUP - COUNTS[mask], second + COUNTS[mask]


@inline
def build_trials(work: Any, parents: Array, columns: Array, levels: Array, first: int) -> None:
    """Put the offspring of the runs from `first` on into `work.jobs`."""
    trial, n = work.trial, parents.shape[1]
    for parent in range(2):
        for at in range(n):
            trial.parents[parent, at] = parents[parent, at]
    _make_masks(trial, columns, levels, first)
    for lane in range(LANES):
        _cross(trial, lane)
    load_lanes(work, trial.offspring[:, :n])
