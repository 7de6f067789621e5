"""The offspring of Taguchi crossover, for each run of the orthogonal array.

A thread first works out which jobs of each parent its run passes on, as masks with a bit for each position. The next
job of a parent is then the highest bit that is left, so no thread keeps its warp waiting while it searches.
"""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array
from ...shared.portable import portable, uint32
from ..device import Device
from ..words import HALF_BITS, LOW_HALF, highest_bit
from . import nothing_to_prepare

# A mask is the high half of a word, with the first position on top. The low half numbers it within its pair.
BITS = HALF_BITS
# The candidate; its run; the place that bit 0 of its first mask would have; and what is left of a mask of each parent.
Cursor = tuple[int, int, int, int, int]
TILE, prepare = (1, 1), nothing_to_prepare


class Trials(NamedTuple):
    """The arrays are flat. A pair's places are both parents in a row, each filled up to whole masks."""

    candidates: int
    length: int
    width: int
    masks_per_pair: int
    jobs: Array  # [pair, place]
    factors: Array  # [pair, place]: that of the job there
    levels: Array  # [factor, run]
    masks: Array  # [mask, candidate]: the next that is not empty


def stage(device: Device, jobs: int, parents: np.ndarray, columns: np.ndarray, levels: np.ndarray) -> Trials:
    pairs, runs = len(parents), levels.shape[1]
    padded = np.pad(parents, ((0, 0), (0, 0), (0, -jobs % BITS))).reshape(pairs, -1)
    factors, masks = np.take_along_axis(columns, padded, axis=1), padded.shape[1] // BITS
    places = device.upload(padded.ravel(), np.uint16), device.upload(factors.ravel(), np.uint16)
    scratch = device.xp.empty(masks * pairs * runs, np.uint32)
    return Trials(pairs * runs, jobs, runs, masks, *places, device.upload(levels.ravel(), np.uint8), scratch)


@portable
def _level(batch: Trials, factor: int, run: int) -> int:
    return uint32(batch.levels[uint32(uint32(factor) * uint32(batch.width) + run)])


@portable
def _link(batch: Trials, number: int, candidate: int) -> int:
    return uint32(uint32(number) * uint32(batch.candidates) + uint32(candidate))


@portable
def start(batch: Trials, candidate: int) -> tuple[int, Cursor]:
    """Bits beyond a parent's last job come last, so they are never reached."""
    pair, run = uint32(candidate) // uint32(batch.width), uint32(uint32(candidate) % uint32(batch.width))
    first_place, first, second = uint32(pair * uint32(batch.masks_per_pair * BITS)), uint32(0), uint32(0)
    for number in range(batch.masks_per_pair - 1, -1, -1):
        places, mask, is_second = (
            np.uint64(first_place + number * BITS),
            uint32(0),
            2 * number >= batch.masks_per_pair,
        )
        for place in range(BITS):
            mask = uint32(mask + mask + _level(batch, batch.factors[places + np.uint64(place)], run))
        mask = uint32((mask if is_second else ~mask) << uint32(BITS))
        batch.masks[_link(batch, number, candidate)] = first
        first = uint32(mask | uint32(number)) if mask else first
        second = first if is_second else second
    return candidate, (uint32(candidate), run, uint32(first_place + uint32(2 * BITS - 1)), first, second)


@portable
def next_job(batch: Trials, cursor: Cursor, position: int) -> tuple[int, Cursor]:
    candidate, run, origin, first, second = cursor
    is_second = _level(batch, position, run) != 0
    mask = second if is_second else first
    number, bit = uint32(mask & uint32(LOW_HALF)), highest_bit(mask)
    job = uint32(batch.jobs[uint32(uint32(origin + number * uint32(BITS)) - bit)])
    mask = uint32(mask ^ uint32(uint32(1) << bit))
    mask = batch.masks[_link(batch, number, candidate)] if mask == number else mask
    return job, (candidate, run, origin, first if is_second else mask, mask if is_second else second)
