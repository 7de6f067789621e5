"""What the array code of every shop kind has in common."""

import itertools
import math
from typing import Any

import numpy as np

from ..model.arrays import Array
from ..model.local_search import Pool, PoolSolutions
from ..model.polling import is_polled, polled
from ..shared.pooling import GrowingPool
from . import dominance
from .blocks import BlockEvaluation

HOST_CELLS, DEVICE_CELLS = 20_000_000, 500_000_000  # in one call
# In a shop. From so many on, one move of the shared code as plain Python may take a second.
POLLED_TIMES = 1 << 9


class _PolledTables:
    """The shared code cannot poll, since it must compile too. But all its loops read the shop's tables."""

    def __init__(self, tables: Any) -> None:
        self._tables, self._reads = tables, polled(itertools.count())

    def __getattr__(self, name: str) -> Any:
        next(self._reads)
        return getattr(self._tables, name)


class ArrayEngine(BlockEvaluation):
    def __init__(self, xp: Any) -> None:
        self.xp = xp

    def capacity(self, width: int, length: int, ends: int = 0) -> int:
        return max(1, self.items_within(HOST_CELLS if self.xp is np else DEVICE_CELLS, width, length, ends))

    def search_capacity(self) -> int:
        return max(1, (2000 if self.xp is np else 100_000) // math.prod(self.data.shape) * 8)

    def download(self, array: Array) -> np.ndarray:
        return array if isinstance(array, np.ndarray) else array.get()

    def for_shared_code(self, tables: Any) -> Any:
        return _PolledTables(tables) if self.data.times.size >= POLLED_TIMES and is_polled() else tables

    def run_on_host(
        self, search: Any, shop: Any, work: Any, searches: Any, moves: int, front: np.ndarray
    ) -> PoolSolutions:
        """A search that follows pointers has no array form, so this runs the shared code on the host."""

        def launch(trial: Any, pool: Pool) -> None:
            for own in polled(range(len(trial.state))):
                search(shop, work, trial, own, moves, front, pool)

        return GrowingPool().run(searches, front.shape[1], launch)

    def filter_values(self, block: Array, weights: np.ndarray, front: np.ndarray) -> tuple[Array, Array]:
        xp = self.xp
        scores, is_uncovered = dominance.score(xp, block, xp.asarray(weights), xp.asarray(front))
        return scores.argmin(axis=1), is_uncovered
