"""What a piece of work costs on a back end: a model of three numbers, and how to measure them."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

# From kernels, a count and steps: the count that they can take, and a call of that size on throwaway copies.
Rehearsal = Callable[[Any, int, int], tuple[int, Callable[[], Any]]]


def repeated(rows: np.ndarray, count: int) -> np.ndarray:
    """A copy with so many rows, for a rehearsal."""
    return rows[np.arange(count) % len(rows)]


class Unrepresentative(Exception):
    """A rehearsal did not do the work that was to be timed."""


class Work(NamedTuple):
    method: str  # of the kernels
    items: int  # or searches, rules or nodes, which can be worked on side by side
    cells: int  # of one of them, or of one of its moves
    rehearsal: Rehearsal | None = None  # None for work that never repays a device
    moves: int = 0  # one after another, if it is a search
    calls: int = 1  # of this size

    @property
    def depth(self) -> int:
        """The cells of one item or search in one call."""
        return self.cells * max(self.moves, 1)


class Cost(NamedTuple):
    """In seconds."""

    per_call: float
    alone: float  # for each cell of a search that has the hardware to itself
    busy: float  # for each cell, once the hardware is full

    def seconds(self, work: Work) -> float:
        return work.calls * (self.per_call + work.depth * max(self.alone, work.items * self.busy))


class Comparison(NamedTuple):
    host: Cost
    device: Cost

    def saving(self, work: Work) -> float:
        """The seconds that the device saves; negative if it is slower."""
        return self.host.seconds(work) - self.device.seconds(work)

    def break_even(self, work: Work) -> int | None:
        """The fewest items from which the device is faster, if there is one."""
        if self.device.busy >= self.host.busy:
            return None
        least_time = self.device.per_call - self.host.per_call + work.depth * self.device.alone
        gain = self.host.busy - self.device.busy
        return max(
            1,
            math.floor(least_time / (work.depth * self.host.busy)) + 1,
            math.floor((self.device.per_call - self.host.per_call) / (work.depth * gain)) + 1,
        )


@dataclass(frozen=True)
class TimingParams:
    long_enough: float = (
        0.02  # seconds: far above the clock's noise, and long enough for all threads to join in
    )
    repeats: int = 3  # of a shorter call, whose best counts
    growth: int = 8  # of the size, from one rehearsal to the next
    slower: float = 3  # than the smallest call, before the hardware counts as full
    most_growth: int = 1 << 24  # so that work that costs nothing ends too


TIMING = TimingParams()


def _time(work: Work, kernels: Any, count: int, moves: int) -> tuple[int, float]:
    assert work.rehearsal is not None
    least = math.inf
    for _ in range(TIMING.repeats):
        count, call = work.rehearsal(kernels, count, moves)
        began = time.perf_counter()
        call()
        least = min(least, time.perf_counter() - began)
        if least >= TIMING.long_enough:
            break
    return count, least


def _grow(timed: Callable[[int], tuple[int, float]], first: float) -> tuple[int, float]:
    """A size at which the time has risen clearly from that of size 1, or else the largest, with its time."""
    size, seconds = 1, first
    while seconds < max(TIMING.long_enough, TIMING.slower * first) and size < TIMING.most_growth:
        asked = size * TIMING.growth
        size, seconds = timed(asked)
        if size < asked:
            break
    return size, seconds


def measure(work: Work, kernels: Any) -> Cost:
    """By rehearsals of the work at growing sizes."""
    _time(work, kernels, 1, 1)  # compiles
    smallest = _time(work, kernels, 1, 1)[1]
    if not work.moves:
        count, seconds = _grow(lambda count: _time(work, kernels, count, 1), smallest)
        per_item = (seconds - smallest) / (count - 1) if seconds > smallest and count > 1 else seconds / count
        return Cost(max(smallest - per_item, 0), 0, per_item / work.cells)
    moves, alone, per_call = 1, smallest, 0.0
    if smallest < TIMING.long_enough:
        moves, alone = _grow(lambda moves: (moves, _time(work, kernels, 1, moves)[1]), smallest)
        if alone > smallest:  # which noise can undo
            per_call = max(smallest - (alone - smallest) / (moves - 1), 0)
    count, busy = _grow(lambda count: _time(work, kernels, count, moves), alone)
    depth = moves * work.cells
    return Cost(per_call, (alone - per_call) / depth, (max(busy, alone) - per_call) / (count * depth))
