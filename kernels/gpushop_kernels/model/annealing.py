"""The state of annealing searches on whole hybrid flow shop schedules.

A solution has a job order for each stage. Each job takes the machine that finishes it first; of
equals, the one that has been free longest, and then the lower number.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Array
from .hybrid import HybridData
from .polling import polled_copy

CURRENT, BEST = range(2)
RANDOM, ITERATION, BEST_MAKESPAN, FIELDS = range(4)


class MoveParams(NamedTuple):
    """How a move is drawn. Chances are whole quarters, eighths or sixteenths, so that a few random bits decide each."""

    near_per_machine: int = 2  # positions: jobs this close run at about the same time
    at_an_end_eighths: int = 3  # the first and last jobs decide the heads and tails, so they move more often
    far_quarters: int = 1  # a partner from anywhere, so that every order can be reached
    trade_eighths: int = 3  # two jobs trade places; otherwise one shifts
    some_stages_eighths: int = 1  # only up to or from one stage, which lets jobs overtake each other


class SweepParams(NamedTuple):
    """How a move is repaired. With setups a sweep reshuffles far more, so there are fewer and milder ones."""

    backwards_sixteenths: int = 8  # both ends of the schedule deserve the same care
    greedy_sixteenths: int = 8  # sweeps in which an idle machine may take a later job
    greedy_sixteenths_with_setups: int = 3
    patience: tuple[int, int] = 3, 13  # the least and the most; the less, the greedier
    patience_with_setups: tuple[int, int] = 1, 3
    forward_sweeps: int = 3  # there, back and there again closes the gaps at both ends
    forward_sweeps_with_setups: int = 1
    backward_sweeps: int = 2  # the last sweep must run forwards
    lookahead: int = 8  # jobs that a greedy sweep chooses from; each costs time at every step


MOVES, SWEEPS = MoveParams(), SweepParams()


class AnnealingSearches(NamedTuple):
    solutions: Array  # [search, CURRENT or BEST, stage * jobs + position]
    state: Array  # [search, FIELDS]
    thresholds: Array  # [search, draw]: a move is kept if it is no more than a random one of these worse


class AnnealingTables(NamedTuple):
    times: Array  # [stage, job]
    counts: Array
    setups: Array  # [stage, previous, next]; no rows without setups
    release: Array
    due: Array
    weights: Array
    terms: Array
    waits: int  # 1 if a setup waits for its job
    bits: int


class AnnealingScratch(NamedTuple):
    keys: Array  # [2, stage, position]: a time shifted left by `bits`, plus the job; kept, and on trial
    arrivals: Array  # [job]
    machines: Array  # [2, machine]: when each is free, and its last job
    row: Array
    point: Array


def make_annealing_tables(data: HybridData) -> AnnealingTables:
    setups = np.zeros((0, 1, 1)) if data.setups is None else data.setups
    times, counts = polled_copy(data.times.T), np.minimum(data.counts, data.jobs)
    of_jobs = data.release.copy(), data.due.copy(), data.weights.copy()
    waits = int(not data.anticipatory)
    return AnnealingTables(
        times, counts, polled_copy(setups, np.int64), *of_jobs, data.terms, waits, data.bits
    )


def scratch_parts(shop: AnnealingTables) -> list[tuple[tuple[int, ...], type]]:
    """The shape and type of each scratch array."""
    shapes = (2, *shop.times.shape), shop.due.shape, (2, int(shop.counts.max()))
    return [
        *((shape, np.int64) for shape in shapes),
        ((shop.times.size,), np.uint16),
        ((len(shop.terms),), np.int64),
    ]
