"""The state of iterated greedy walks, which the host sets up and every back end advances alike.

A walk makes one move at a time. While jobs are pending (they wait behind the first LENGTH of the
order), a move inserts the next one at its best position. Otherwise it takes the job at the CURSOR, or
a window of jobs, and makes their best move unless that is worse. After PATIENCE moves without gain,
it keeps the order or returns to the one it kept, and kicks KICK random jobs out of it.

Nothing depends on the archive or on where a call ends, so a walk may be sliced or repeated freely.
"""

from typing import NamedTuple

import numpy as np

from .interface import Array

WORK, KEPT, BEST = range(3)  # the orders of a walk, and the columns of their scores
(
    LENGTH,
    IDLE,
    CURSOR,
    RANDOM,  # the state of a Lehmer generator, from 1 to MODULUS - 1
    CLOCK,  # moves so far
    EVALUATIONS,
    KICK,  # 0 only looks at the neighbours, and never moves
    PATIENCE,
    REACH,  # how far an insertion may take a job, except by heads and tails
    SWAPS,  # 1 follows each insertion by the swaps of the same job, except by heads and tails
    FIELDS,
) = range(3, 14)

MODULUS, MULTIPLIER = 2**31 - 1, 48271
WORST = 1 << 62
WINDOW = 16  # jobs in one move by heads and tails
PATH_WEIGHTS = 1 << 14  # the most that weights may add up to there, so that scores fit 32 bits


class Walks(NamedTuple):
    orders: Array  # [walk, 3, position]
    state: Array  # [walk, FIELDS]
    weights: Array  # [walk, objective]
    slack: Array  # [walk, draw]: a result is kept if it is no more than a random one of these worse


class Pool(NamedTuple):
    """For each walk, the complete neighbours that neither the front nor each other dominate."""

    count: Array  # [walk]; -1 once the pool has overflowed
    values: Array  # [walk, slot, objective]
    clocks: Array  # [walk, slot]
    orders: Array  # [walk, slot, position]


class Finds(NamedTuple):
    """Neighbours that may enter the archive. Of equal ones, the earlier clock wins, then the lower walk."""

    values: np.ndarray
    orders: np.ndarray
    clocks: np.ndarray
    walks: np.ndarray
