"""The one place that imports CUDA and touches device memory.

Under Numba's simulator, device arrays are NumPy arrays.
"""

import math
import warnings
from typing import Any

import numpy as np
from numba import config, cuda

from ..model.arrays import Array
from ..shared import compilation

__all__ = ["SIMULATED", "Device", "cuda", "kernel"]

SIMULATED = bool(config.ENABLE_CUDASIM)


def kernel(function: Any) -> Any:
    """Compile on first use, and keep the result on disk."""
    return cuda.jit(function) if SIMULATED else compilation.cached(cuda.jit, function)


class Device:
    """Memory and launches on the GPU that is current now, ordered on CuPy's current stream."""

    def __init__(self) -> None:
        self._buffers: dict[str, Array] = {}
        self._launched: set[Any] = set()
        self.xp: Any = np
        self.multiprocessors = 1
        if not SIMULATED:
            import cupy

            self.xp = cupy
            self.multiprocessors = cupy.cuda.Device().attributes["MultiProcessorCount"]
            cuda.select_device(cupy.cuda.Device().id)

    def free_bytes(self) -> int:
        if SIMULATED:
            return 64 << 20
        return self.xp.cuda.runtime.memGetInfo()[0] + self.xp.get_default_memory_pool().free_bytes()

    def buffer(self, name: str, shape: tuple[int, ...], dtype: Any) -> Array:
        """Scratch memory that later calls reuse under the same name. It grows, and never shrinks."""
        size = math.prod(shape) * np.dtype(dtype).itemsize
        if name not in self._buffers or len(self._buffers[name]) < size:
            self._buffers[name] = self.xp.empty(size, np.uint8)
        return self._buffers[name][:size].view(dtype).reshape(shape)

    def stage(self, name: str, array: Array, dtype: Any) -> Array:
        """A contiguous array on the device. One from the host is copied into a reused buffer."""
        if SIMULATED or isinstance(array, self.xp.ndarray):
            return self.xp.ascontiguousarray(array, dtype)
        staged = self.buffer(name, array.shape, dtype)
        staged.set(np.ascontiguousarray(array, dtype))
        return staged

    def wrap(self, argument: Any) -> Any:
        """A kernel argument. Numba would synchronise at each launch for a bare CuPy array."""
        if isinstance(argument, tuple):
            parts = map(self.wrap, argument)
            return type(argument)(*parts) if hasattr(argument, "_fields") else tuple(parts)
        if not SIMULATED and isinstance(argument, self.xp.ndarray):
            return cuda.as_cuda_array(argument, sync=False)
        return argument

    def launch(self, function: Any, blocks: int, threads: int, shared_bytes: int, *arguments: Any) -> None:
        pointer = 0 if SIMULATED else self.xp.cuda.get_current_stream().ptr
        stream = cuda.external_stream(pointer) if pointer else 0
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", message=".*Grid size")  # small batches are expected
            configured = function[blocks, threads, stream, shared_bytes]
        if function in self._launched:
            configured(*self.wrap(arguments))
            return
        with compilation.preparing():
            configured(*self.wrap(arguments))
        self._launched.add(function)
