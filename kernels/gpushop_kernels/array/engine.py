"""What the array code of every shop kind has in common."""

from typing import Any

import numpy as np

from ..interface import Array, Sifted
from ..pooling import Pooling
from ..walkdata import Finds, Pool
from . import sieve

HOST_CELLS, DEVICE_CELLS = 20_000_000, 500_000_000  # in one call
BYTES_PER_CALL = 32 << 20


class ArrayEngine:
    def __init__(self, xp: Any) -> None:
        self.xp = xp

    def capacity(self, cells: int, size: int) -> int:
        return max(1, min((HOST_CELLS if self.xp is np else DEVICE_CELLS) // cells, BYTES_PER_CALL // size))

    def walk_capacity(self, jobs: int, machines: int) -> int:
        return max(1, (2000 if self.xp is np else 100_000) // (jobs * machines) * 8)

    def download(self, array: Array) -> np.ndarray:
        return array if isinstance(array, np.ndarray) else array.get()

    def run_plainly(
        self, search: Any, shop: Any, work: Any, runs: Any, moves: int, front: np.ndarray
    ) -> Finds:
        """A search that follows pointers has no array form, so this runs the shared code on the host."""

        def launch(trial: Any, pool: Pool) -> None:
            for own in range(len(trial.state)):
                search(shop, work, trial, own, moves, front, pool)

        return Pooling(np, np.asarray).run(runs, front.shape[1], launch)

    def sift(self, values: Array, weights: np.ndarray, front: np.ndarray) -> Sifted:
        xp = self.xp
        scores, fresh = self._score(values, xp.asarray(weights), xp.asarray(front))
        best, passed = scores.argmin(axis=1), xp.flatnonzero(fresh)
        parts = best, values[xp.arange(len(best)), best], passed, values.reshape(fresh.size, -1)[passed]
        return Sifted(*map(self.download, parts))

    def _score(self, values: Array, weights: Array, front: Array) -> tuple[Array, Array]:
        return sieve.sift(self.xp, values, weights, front)
