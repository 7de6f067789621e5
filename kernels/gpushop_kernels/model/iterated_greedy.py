"""The state of iterated greedy searches on job orders (Ruiz and Stützle 2007).

A search makes one move at a time. While jobs are pending (they wait behind the first LENGTH of the
order), a move inserts the next one at its best position. Otherwise it takes the job at the CURSOR, or
a window of jobs, and makes their best move unless that is worse. After PATIENCE moves without gain,
it keeps the order or returns to the one it kept, and removes REMOVALS random jobs from it.
"""

from typing import NamedTuple

from .arrays import Array

WORK, KEPT, BEST = range(3)  # the orders of a search, and the columns of their scores
(
    LENGTH,
    STALLED,  # moves since the last gain
    CURSOR,
    RANDOM,
    ITERATION,  # moves so far
    EVALUATIONS,
    REMOVALS,  # 0 only looks at the neighbours, and never moves
    PATIENCE,
    REACH,  # how far an insertion may take a job, except by heads and tails
    SWAPS,  # 1 follows each insertion by the swaps of the same job, except by heads and tails
    FIELDS,
) = range(3, 14)

WINDOW = 16  # jobs in one move by heads and tails
PATH_WEIGHTS = 1 << 14  # the most that weights may add up to there, so that scores fit 32 bits


class GreedySearches(NamedTuple):
    solutions: Array  # [search, WORK or KEPT or BEST, position]
    state: Array  # [search, FIELDS]
    weights: Array  # [search, objective]
    thresholds: Array  # [search, draw]: a result is kept if it is no more than a random one of these worse
