"""Finds out which back ends can run here, and builds their kernels for a shop."""

import ctypes
import os
import sys
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

from gpushop_kernels.model.flow import FlowData
from gpushop_kernels.model.objectives import OBJECTIVES
from gpushop_kernels.model.shop import ShopData
from gpushop_kernels.shared.compilation import preparing

from ..errors import BackendError, unknown, whole_number

NAMES = ("cuda", "cupy", "cpu", "numpy")  # in the order that `auto` prefers them
ON_DEVICE = ("cuda", "cupy")
_CUDA_CURE = (
    'It needs an NVIDIA GPU and an extra. In the gpushop source folder run: pip install ".[cuda13]" '
    '(or ".[cuda12]" for a CUDA 12 driver).'
)
CURES = {
    "cuda": _CUDA_CURE,
    "cupy": _CUDA_CURE,
    "cpu": "It needs a working Numba: pip install --upgrade numba",
}


def simulated() -> bool:
    return os.environ.get("NUMBA_ENABLE_CUDASIM", "0") not in ("", "0")


def count_threads(threads: int | None) -> int:
    if threads is not None:
        return whole_number("threads", threads, 1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def build(name: str, data: ShopData, threads: int) -> Any:
    """The kernels of one back end for one shop."""
    folder = "array" if name in ("numpy", "cupy") else name
    kernels = import_module(f"gpushop_kernels.{folder}.{data.folder}").Kernels
    if folder == "array":
        return kernels(data, import_module(name))
    return kernels(data, threads) if name == "cpu" else kernels(data)


def _require(module: str, title: str) -> None:
    if find_spec(module) is None:
        raise RuntimeError(f"{title} is not installed")


def _require_device() -> None:
    """Looks for the driver before it imports CuPy, which is slow and succeeds without one."""
    _require("cupy", "CuPy")
    try:
        ctypes.CDLL("nvcuda.dll" if sys.platform == "win32" else "libcuda.so.1")
    except OSError:
        raise RuntimeError("no NVIDIA driver was found") from None
    import_module("cupy").cuda.runtime.getDeviceCount()


def _compare_with_host(name: str) -> None:
    rng = np.random.default_rng(0)
    times, (due, release, weights) = rng.integers(0, 99, (9, 3)), rng.integers(0, 300, (3, 9))
    names = "total_flow_time", "weighted_tardiness", "max_earliness_tardiness", "total_setup_time"
    objectives = tuple(OBJECTIVES[each] for each in names)
    data = FlowData(times, due, release, weights, rng.integers(0, 9, (3, 9, 9)), True, objectives)
    orders = rng.permuted(np.tile(np.arange(9, dtype=np.uint16), (40, 1)), axis=1)
    device, host = build(name, data, 1), build("numpy", data, 1)
    if not np.array_equal(device.download(device.population(orders, True)), host.population(orders, True)):
        raise RuntimeError("a test batch gave other values on the device than on the CPU")


@cache
def obstacle(name: str) -> str | None:
    """Why the back end cannot run here, or None if it can."""
    try:
        with preparing():
            if name == "cpu":
                _require("numba", "Numba")
                import_module("gpushop_kernels.cpu.engine").verify()
            elif name == "cupy" or (name == "cuda" and not simulated()):
                _require_device()
                if name == "cuda":
                    _require("numba_cuda", "numba-cuda")
                _compare_with_host(name)
    except Exception as error:  # drivers and compilers fail in many ways, and each is a reason to report
        return (str(error).strip() or type(error).__name__).splitlines()[0].rstrip(".")
    return None


def first_working(names: tuple[str, ...]) -> str:
    return next(name for name in names if not (name == "cuda" and simulated()) and obstacle(name) is None)


def choose(backend: str) -> str:
    """The back end to use. `auto` never takes the simulator."""
    if backend == "auto":
        return first_working(NAMES)
    if backend not in NAMES:
        raise unknown("back end", backend, ("auto", *NAMES))
    if reason := obstacle(backend):
        raise BackendError(f"The {backend} back end cannot run: {reason}. {CURES[backend]}")
    return backend
