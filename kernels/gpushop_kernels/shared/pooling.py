"""Runs a local search kernel, and again with a larger pool if that overflows."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..model.arrays import Array
from ..model.local_search import Pool, PoolSolutions

FIRST_SLOTS, GROWTH = 16, 4  # few searches meet more in one call, and a repeat costs the whole call


class GrowingPool:
    """In the host's memory. A back end with its own overrides the three ways to reach it."""

    def __init__(self) -> None:
        self.slots = FIRST_SLOTS

    def allocate(self, shape: tuple[int, ...], dtype: Any) -> Array:
        return np.empty(shape, dtype)

    def upload(self, array: np.ndarray) -> Array:
        return np.array(array)

    def download(self, *arrays: Array) -> list[np.ndarray]:
        return list(arrays)

    def run(self, searches: Any, objectives: int, launch: Callable[[Any, Pool], None]) -> PoolSolutions:
        """`searches` is a named tuple of host arrays, whose `solutions` and `state` are advanced in place."""
        count, _, length = searches.solutions.shape
        while True:
            trial, slots = searches._make(map(self.upload, searches)), self.slots
            pool = Pool(
                count=self.upload(np.zeros(count, np.int64)),
                values=self.allocate((count, slots, objectives), np.int64),
                iterations=self.allocate((count, slots), np.int64),
                solutions=self.allocate((count, slots, length), np.uint16),
            )
            launch(trial, pool)
            filled, solutions, state = self.download(pool.count, trial.solutions, trial.state)
            if filled.min() >= 0:
                break
            self.slots = slots * GROWTH
        searches.solutions[:], searches.state[:] = solutions, state
        owners, parts = np.flatnonzero(filled).tolist(), (pool.values, pool.solutions, pool.iterations)
        rows = self.download(*(part[own, : filled[own]] for own in owners or [0] for part in parts))
        values, solutions, iterations = (np.concatenate(rows[at :: len(parts)]) for at in range(len(parts)))
        return PoolSolutions(values, solutions, iterations, np.repeat(np.arange(count), filled))
