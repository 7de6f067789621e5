"""What the array code of every shop kind has in common."""

from typing import Any

import numpy as np

from ..model.arrays import Array
from ..model.interface import Filtered
from ..model.local_search import Pool, PoolSolutions
from ..shared.pooling import GrowingPool
from . import dominance

HOST_CELLS, DEVICE_CELLS = 20_000_000, 500_000_000  # in one call
BYTES_PER_CALL = 32 << 20


class ArrayEngine:
    def __init__(self, xp: Any) -> None:
        self.xp = xp

    def capacity(self, cells: int, size: int) -> int:
        return max(1, min((HOST_CELLS if self.xp is np else DEVICE_CELLS) // cells, BYTES_PER_CALL // size))

    def search_capacity(self, jobs: int, machines: int) -> int:
        return max(1, (2000 if self.xp is np else 100_000) // (jobs * machines) * 8)

    def download(self, array: Array) -> np.ndarray:
        return array if isinstance(array, np.ndarray) else array.get()

    def run_on_host(
        self, search: Any, shop: Any, work: Any, searches: Any, moves: int, front: np.ndarray
    ) -> PoolSolutions:
        """A search that follows pointers has no array form, so this runs the shared code on the host."""

        def launch(trial: Any, pool: Pool) -> None:
            for own in range(len(trial.state)):
                search(shop, work, trial, own, moves, front, pool)

        return GrowingPool(np, np.asarray).run(searches, front.shape[1], launch)

    def filter_values(self, values: Array, weights: np.ndarray, front: np.ndarray) -> Filtered:
        xp = self.xp
        scores, is_uncovered = self._score(values, xp.asarray(weights), xp.asarray(front))
        best, passed = scores.argmin(axis=1), xp.flatnonzero(is_uncovered)
        parts = (
            best,
            values[xp.arange(len(best)), best],
            passed,
            values.reshape(is_uncovered.size, -1)[passed],
        )
        return Filtered(*map(self.download, parts))

    def _score(self, values: Array, weights: Array, front: Array) -> tuple[Array, Array]:
        return dominance.score(self.xp, values, weights, front)
