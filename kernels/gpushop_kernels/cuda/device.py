"""Memory and launches on one GPU, in the order of CuPy's current stream.

All memory comes from CuPy's pool, call by call, so threads and streams share nothing that changes.
"""

import threading
from collections import deque
from collections.abc import Hashable
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from ..array.transfer import to_host
from ..model.arrays import Array
from ..shared import compilation
from .arguments import Resident, stand_in, take_apart
from .compiler import SIMULATED, machine_code


class Grid(NamedTuple):
    blocks: int
    threads: int  # in a block
    shared_bytes: int = 0


class Device:
    def __init__(self, xp: Any) -> None:
        self.xp, self._functions = xp, dict[Hashable, Any]()
        self._uploads: deque[tuple[Any, Any]] = (
            deque()
        )  # the event and the buffer of each that may be under way
        self._uploads_lock = threading.Lock()
        self.multiprocessors = xp.cuda.Device().attributes["MultiProcessorCount"]
        self.architecture = int(xp.cuda.Device().compute_capability)
        self.free_bytes = (
            xp.cuda.runtime.memGetInfo()[0] + xp.get_default_memory_pool().free_bytes()
        )  # at first

    def resident(self, argument: Any) -> Any:
        return Resident(argument)

    def upload(self, array: np.ndarray, dtype: Any = None) -> Array:
        """Copy an array to the device without waiting for it. The caller may change or drop the array at once.

        CUDA does not promise that an asynchronous copy has read pageable memory when it returns, and CuPy asks for
        pinned memory. So the bytes go through a pinned buffer, which is kept until an event says that they are there.
        """
        copy = self.xp.empty(array.shape or 1, dtype or array.dtype)
        if copy.size:
            buffer, stream = self.xp.cuda.alloc_pinned_memory(copy.nbytes), self.xp.cuda.get_current_stream()
            np.ndarray(copy.shape, copy.dtype, buffer)[...] = array
            copy.data.copy_from_host_async(buffer.ptr, copy.nbytes, stream)
            with self._uploads_lock:
                while self._uploads and self._uploads[0][0].done:
                    self._uploads.popleft()
                self._uploads.append((stream.record(), buffer))
        return copy

    def upload_all(self, parts: Any) -> Any:
        """A named tuple of arrays and integers."""
        return parts._make(part if isinstance(part, int) else self.upload(part) for part in parts)

    def download(self, array: Array) -> np.ndarray:
        return array if isinstance(array, np.ndarray) else array.get()

    def download_all(self, *arrays: Array) -> list[np.ndarray]:
        return to_host(*arrays)

    def clear(self, array: Array) -> None:
        """Of a contiguous array, without a kernel."""
        array.data.memset_async(0, array.nbytes)

    def _load(self, kernel: Any, arguments: tuple) -> Any:
        with compilation.preparing():
            name, cubin = machine_code(kernel, stand_in(arguments))
            module = self.xp.cuda.function.Module()
            module.load(cubin)
            return module.get_function(name)

    def launch(self, kernel: Any, grid: Grid, *arguments: Any) -> None:
        words: list[int] = []
        kinds: list[Hashable] = [kernel]
        take_apart(arguments, words, kinds)
        key = tuple(kinds)
        if key not in self._functions:
            self._functions[key] = self._load(kernel, arguments)
        values = np.array(words, np.int64)
        addresses = np.arange(values.ctypes.data, values.ctypes.data + values.nbytes, values.itemsize)
        sizes, stream = (grid.blocks, 1, 1, grid.threads, 1, 1), self.xp.cuda.get_current_stream()
        function = self._functions[key].ptr
        self.xp.cuda.driver.launchKernel(
            function, *sizes, grid.shared_bytes, stream.ptr, addresses.ctypes.data, 0
        )


class Simulator(Device):
    """Numba's, on NumPy arrays. Its barriers are far too slow, so one thread does all the work."""

    def __init__(self) -> None:
        self.xp, self.multiprocessors, self.architecture, self.free_bytes = np, 1, 80, 256 << 20
        self._lock = threading.Lock()  # it runs one kernel at a time

    def resident(self, argument: Any) -> Any:
        return argument

    def upload(self, array: np.ndarray, dtype: Any = None) -> Array:
        return np.array(array, dtype, order="C")

    def clear(self, array: Array) -> None:
        array.fill(0)

    def launch(self, kernel: Any, grid: Grid, *arguments: Any) -> None:
        with self._lock:
            kernel[1, 1, 0, grid.shared_bytes](*arguments)


@cache
def _opened(number: int | None) -> Device:
    return Simulator() if number is None else Device(import_module("cupy"))


def current_device() -> Device:
    return _opened(None if SIMULATED else import_module("cupy").cuda.Device().id)
