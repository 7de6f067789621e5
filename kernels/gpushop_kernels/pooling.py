"""Runs a compiled walk kernel, and again with a larger pool if that overflows."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .walkdata import Finds, Pool


class Pooling:
    def __init__(self, xp: Any, download: Callable[[Any], np.ndarray]) -> None:
        self.xp, self.download, self.slots = xp, download, 16

    def run(self, walks: Any, objectives: int, launch: Callable[[Any, Pool], None]) -> Finds:
        """`walks` is a named tuple of host arrays, whose `orders` and `state` are advanced in place."""
        xp, (count, _, n) = self.xp, walks.orders.shape
        while True:
            trial = type(walks)(*(xp.array(part) for part in walks))
            pool = Pool(
                count=xp.zeros(count, np.int64),
                values=xp.empty((count, self.slots, objectives), np.int64),
                clocks=xp.empty((count, self.slots), np.int64),
                orders=xp.empty((count, self.slots, n), np.uint16),
            )
            launch(trial, pool)
            if pool.count.min() >= 0:
                break
            self.slots *= 4
        walks.orders[:], walks.state[:] = self.download(trial.orders), self.download(trial.state)
        owners, slots = xp.nonzero(xp.arange(self.slots) < pool.count[:, None])
        parts = pool.values[owners, slots], pool.orders[owners, slots], pool.clocks[owners, slots], owners
        return Finds(*map(self.download, parts))
