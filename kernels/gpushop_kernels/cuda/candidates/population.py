"""Solutions as the user has them, a row each. A block checks its rows and transposes them through shared memory.

So a warp reads neighbouring addresses both times: along one row at first, and later one position of many rows.
"""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array
from ...shared.portable import portable, uint32
from .. import team
from ..device import Device
from ..report import FAULTY
from ..team import BLOCK, WARP
from ..words import following

TILE = BLOCK, WARP + 2  # rows of an odd number of words, so that a column meets every bank
ROWS_AT_ONCE = 2 * BLOCK  # the most of one block
MARKS_PER_WORD = min(WARP, 8)  # so that the rows of a warp have whole words
ALL_MARKED = int.from_bytes(bytes([1] * MARKS_PER_WORD))


class Population(NamedTuple):
    candidates: int
    length: int
    width: int
    rows: Array  # [candidate, position], of any integers
    limit: int  # above every entry
    by_position: Array  # [position * stride + candidate], both filled up
    stride: int
    marks: Array  # [candidate * length + job]: whether it is in the order; none, unless that is to be checked
    mark_words: Array  # the same memory


def stage(device: Device, limit: int, rows: Array, are_permutations: bool) -> Population:
    count, length = rows.shape
    padded = -(-count // ROWS_AT_ONCE) * ROWS_AT_ONCE
    rows = device.upload(rows, np.uint16) if isinstance(rows, np.ndarray) else rows
    marks = device.xp.empty(padded * length * are_permutations, np.uint8)
    by_position = device.xp.empty(-(-length // WARP) * WARP * padded, np.uint16)
    return Population(
        count, length, 1, rows, limit, by_position, padded, marks, marks.view(f"i{MARKS_PER_WORD}")
    )


@portable
def _transpose(batch: Population, tile: Array, first: int) -> bool:
    """As many rows as the block has threads; the last row fills them up. Returns whether an entry is too large."""
    thread, length, top, last = (
        uint32(team.rank()),
        uint32(batch.length),
        uint32(batch.limit - 1),
        uint32(batch.candidates - 1),
    )
    lane, largest = uint32(thread % uint32(WARP)), np.uint64(0)
    for start in range(0, batch.length, WARP):
        at, own = uint32(min(start + lane, batch.length - 1)), uint32(thread - lane)
        while own < uint32(thread - lane + uint32(WARP)):  # the rows of this warp
            row = uint32(uint32(first) + own)
            entry = np.uint64(batch.rows[min(row, last), at])
            largest, job = max(largest, entry), min(uint32(entry), top)
            tile[own, lane], own = job, following(own)
            if len(batch.marks):
                batch.marks[uint32(row * length + job)] = 1
        team.sync()
        place, stride = uint32(start * batch.stride + first + thread), uint32(batch.stride)
        for column in range(WARP):
            batch.by_position[place], place = tile[thread, column], uint32(place + stride)
        team.sync()
    return largest > top


@portable
def prepare(batch: Population, tile: Array, counters: Array, first: int, stop: int) -> None:
    """A row is a permutation if it marks every job."""
    words = batch.mark_words[first * batch.length // MARKS_PER_WORD : stop * batch.length // MARKS_PER_WORD]
    for word in team.shares(0, len(words)):
        words[word] = 0
    team.sync()
    is_faulty = False
    for rows in range(first, stop, team.size()):
        is_faulty |= _transpose(batch, tile, rows)
    for word in team.shares(0, len(words)):
        is_faulty |= words[word] != ALL_MARKED
    if is_faulty:
        counters[FAULTY] = 1


@portable
def start(batch: Population, candidate: int) -> tuple[int, int]:
    return candidate, uint32(candidate)


@portable
def next_job(batch: Population, place: int, position: int) -> tuple[int, int]:
    return uint32(batch.by_position[place]), uint32(place + uint32(batch.stride))
