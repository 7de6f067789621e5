"""What the local searches have in common: iterated greedy, annealing and tabu search.

The host sets up a named tuple of arrays with a row for each search, among them `solutions` and `state`,
and a kernel advances those two by so many moves. Nothing depends on the archive or on where a call
ends, so the moves may be sliced or repeated freely.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Array

MODULUS, MULTIPLIER = 2**31 - 1, 48271  # of each search's Lehmer generator, whose state is never 0
WORST = 1 << 62  # above every score


class Pool(NamedTuple):
    """For each search, the complete solutions it met that neither the front nor each other cover."""

    count: Array  # [search]; -1 once the pool has overflowed
    values: Array  # [search, slot, objective]
    iterations: Array  # [search, slot]
    solutions: Array  # [search, slot, position]


class PoolSolutions(NamedTuple):
    """The filled slots of a pool, on the host. Of equal ones the earlier iteration wins, then the lower search."""

    values: np.ndarray
    solutions: np.ndarray
    iterations: np.ndarray
    searches: np.ndarray
