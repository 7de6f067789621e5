"""Runs a local search kernel, and again with a larger pool if that overflows."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..model.local_search import Pool, PoolSolutions


class GrowingPool:
    def __init__(self, xp: Any, download: Callable[[Any], np.ndarray]) -> None:
        self.xp, self.download, self.slots = xp, download, 16

    def run(self, searches: Any, objectives: int, launch: Callable[[Any, Pool], None]) -> PoolSolutions:
        """`searches` is a named tuple of host arrays, whose `solutions` and `state` are advanced in place."""
        xp, (count, _, n) = self.xp, searches.solutions.shape
        while True:
            trial = type(searches)(*(xp.array(part) for part in searches))
            pool = Pool(
                count=xp.zeros(count, np.int64),
                values=xp.empty((count, self.slots, objectives), np.int64),
                iterations=xp.empty((count, self.slots), np.int64),
                solutions=xp.empty((count, self.slots, n), np.uint16),
            )
            launch(trial, pool)
            if pool.count.min() >= 0:
                break
            self.slots *= 4
        searches.solutions[:], searches.state[:] = self.download(trial.solutions), self.download(trial.state)
        owners, slots = xp.nonzero(xp.arange(self.slots) < pool.count[:, None])
        parts = (
            pool.values[owners, slots],
            pool.solutions[owners, slots],
            pool.iterations[owners, slots],
            owners,
        )
        return PoolSolutions(*map(self.download, parts))
