"""What the CUDA kernels of every shop kind have in common: launch sizes and the sieve."""

from typing import Any

import numpy as np

from ..array.engine import ArrayEngine
from ..interface import Array
from . import sieve
from .device import Device

WARP, BLOCK = 32, 128
# A display driver ends a kernel after 2 s, so a launch gets at most this much work a multiprocessor.
CELLS_PER_LAUNCH = 500_000_000
BYTES_PER_CALL = 256 << 20


class CudaEngine(ArrayEngine):
    def __init__(self) -> None:
        self.device = Device()
        super().__init__(self.device.xp)

    def capacity(self, cells: int, size: int) -> int:
        # Sifting and transposing make copies, and other programs may need the device too.
        room = min(self.device.free_bytes() // 8, BYTES_PER_CALL)
        return max(1, min(self.device.multiprocessors * CELLS_PER_LAUNCH // cells, room // size))

    def launch(self, function: Any, count: int, shared_bytes: int, *arguments: Any) -> None:
        """Run at least `count` threads."""
        threads = min(BLOCK, -(-count // WARP) * WARP)
        self.device.launch(function, -(-count // threads), threads, shared_bytes, *arguments)

    def _score(self, values: Array, weights: Array, front: Array) -> tuple[Array, Array]:
        scores = self.device.buffer("scores", values.shape[:2], np.int64)
        fresh = self.device.buffer("fresh", values.shape[:2], np.bool_)
        weights, front = self.xp.ascontiguousarray(weights), self.xp.ascontiguousarray(front)
        self.launch(sieve.sift, scores.size, 0, values, weights, front, scores, fresh)
        return scores, fresh
