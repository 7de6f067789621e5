"""What the array code of every shop kind has in common."""

from typing import Any

import numpy as np

from ..interface import Array, Sifted
from . import sieve

HOST_CELLS, DEVICE_CELLS = 20_000_000, 500_000_000  # in one call
BYTES_PER_CALL = 32 << 20


class ArrayEngine:
    def __init__(self, xp: Any) -> None:
        self.xp = xp

    def capacity(self, cells: int, size: int) -> int:
        return max(1, min((HOST_CELLS if self.xp is np else DEVICE_CELLS) // cells, BYTES_PER_CALL // size))

    def download(self, array: Array) -> np.ndarray:
        return array if isinstance(array, np.ndarray) else array.get()

    def sift(self, values: Array, weights: np.ndarray, front: np.ndarray) -> Sifted:
        xp = self.xp
        scores, fresh = self._score(values, xp.asarray(weights), xp.asarray(front))
        best, passed = scores.argmin(axis=1), xp.flatnonzero(fresh)
        parts = best, values[xp.arange(len(best)), best], passed, values.reshape(fresh.size, -1)[passed]
        return Sifted(*map(self.download, parts))

    def _score(self, values: Array, weights: Array, front: Array) -> tuple[Array, Array]:
        return sieve.sift(self.xp, values, weights, front)
