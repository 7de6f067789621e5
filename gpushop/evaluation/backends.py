"""Finds out which back ends can run here, and builds their kernels for a shop."""

import ctypes
import logging
import os
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np

from gpushop_kernels.array.cupy_clock import watch_compilation
from gpushop_kernels.model.calls import Call
from gpushop_kernels.model.flow import FlowData
from gpushop_kernels.model.network import Network
from gpushop_kernels.model.objectives import OBJECTIVES
from gpushop_kernels.model.shop import ShopData
from gpushop_kernels.shared.compilation import preparing

from ..errors import BackendError, InputError, unknown, whole_number

ON_DEVICE, ON_HOST = ("cuda", "cupy"), ("cpu", "numpy")  # of each pair, `auto` takes the first that works
NAMES = *ON_DEVICE, *ON_HOST
_CUDA_CURE = (
    'It needs an NVIDIA GPU and an extra. In the gpushop source folder run: pip install ".[cuda13]" '
    '(or ".[cuda12]" for a CUDA 12 driver, and with any driver for a GPU below sm_75, such as a GTX 1080 or a V100).'
)
_OLD_GPU_CURE = (
    "CUDA 13 has dropped the GPUs below sm_75, whatever the driver. In a new virtual environment, in the gpushop "
    'source folder run: pip install ".[cuda12]"'
)
OLDEST_FOR_CUDA_13 = 75  # an architecture, as in sm_75
_CAPABILITY_ATTRIBUTES = 75, 76  # the driver's numbers for the major and the minor part of an architecture
_CPU_CURE = (
    "The kernels need a working Numba. In the gpushop source folder run: pip install --force-reinstall ."
)
fallback_notices: set[str] = set()  # that this process has given


class Backend(NamedTuple):
    name: str  # or "auto"
    device: int | None = None  # the number of a GPU; otherwise CuPy's current one

    def __str__(self) -> str:
        return self.name if self.device is None else f"{self.name}:{self.device}"

    @property
    def has_device(self) -> bool:
        """The simulator has none."""
        return self.name in ON_DEVICE and not (self.name == "cuda" and simulated())


def parse(text: str) -> Backend:
    """
    >>> parse("cuda:1")
    Backend(name='cuda', device=1)
    """
    name, colon, number = str(text).partition(":")
    if name not in ("auto", *NAMES):
        raise unknown("back end", text, ("auto", *NAMES))
    if colon and name in ON_HOST:
        raise InputError(f"The back end {text!r} names a GPU, but {name} uses none.")
    if colon and not number.isdecimal():
        raise InputError(f"The back end {text!r} must end in the number of a GPU, as in {name}:0.")
    return Backend(name, int(number) if colon else None)


def simulated() -> bool:
    return os.environ.get("NUMBA_ENABLE_CUDASIM", "0") not in ("", "0")


def count_threads(threads: int | None) -> int:
    if threads is not None:
        return whole_number("threads", threads, 1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _driver() -> Any:
    """Loading the library starts no device. CuPy imports slowly, and succeeds without it."""
    try:
        return ctypes.CDLL("nvcuda.dll" if sys.platform == "win32" else "libcuda.so.1")
    except OSError:
        return None


@cache
def missing(name: str) -> str | None:
    """What a back end for a GPU lacks, as far as that shows without touching one."""
    if find_spec("cupy") is None:
        return "CuPy is not installed"
    if _driver() is None:
        return "no NVIDIA driver was found"
    return "numba-cuda is not installed" if name == "cuda" and find_spec("numba_cuda") is None else None


def count_devices() -> int:
    """The GPUs that a back end could use. It opens none of them."""
    count = ctypes.c_int(0)
    if missing("cupy") is None and _driver().cuInit(0) == 0:
        _driver().cuDeviceGetCount(ctypes.byref(count))
    return count.value


def architecture(device: int | None) -> int | None:
    """A GPU's compute capability, as 75 for sm_75, or None if there is no such GPU. It needs only the driver."""
    driver, handle, parts = _driver(), ctypes.c_int(0), (ctypes.c_int(0), ctypes.c_int(0))
    if driver is None or driver.cuInit(0) != 0 or driver.cuDeviceGet(ctypes.byref(handle), device or 0) != 0:
        return None
    for part, attribute in zip(parts, _CAPABILITY_ATTRIBUTES, strict=True):
        driver.cuDeviceGetAttribute(ctypes.byref(part), attribute, handle)
    return 10 * parts[0].value + parts[1].value


def _is_dropped_by_cuda_13(device: int | None) -> bool:
    return (architecture(device) or OLDEST_FOR_CUDA_13) < OLDEST_FOR_CUDA_13


def cure(backend: Backend) -> str:
    """What to install for a back end that cannot run."""
    if backend.name not in ON_DEVICE:
        return _CPU_CURE
    return _OLD_GPU_CURE if _is_dropped_by_cuda_13(backend.device) else _CUDA_CURE


def device_names() -> list[str]:
    if obstacle("cupy"):
        return []
    runtime = import_module("cupy").cuda.runtime
    return [runtime.getDeviceProperties(number)["name"].decode() for number in range(count_devices())]


def selected(backend: Backend) -> AbstractContextManager[Any]:
    """Makes its GPU the current one, on which its kernels are built and called."""
    return import_module("cupy").cuda.Device(backend.device) if backend.has_device else nullcontext()


def build(name: str, data: ShopData | Network, threads: int, on_host: Callable[[], Any] | None = None) -> Any:
    """The kernels of one back end for one shop or network. `on_host` gives those for work too long for a launch."""
    folder = "array" if name in ("numpy", "cupy") else name
    kernels = import_module(f"gpushop_kernels.{folder}.{data.folder}").Kernels
    if folder == "array":
        return kernels(data, import_module(name))
    if name == "cpu":
        return kernels(data, threads)
    return kernels(data, on_host or cache(lambda: build(host().name, data, threads)))


def _compare_with_host(backend: Backend) -> None:
    rng = np.random.default_rng(0)
    times, (due, release, weights) = rng.integers(0, 99, (9, 3)), rng.integers(0, 300, (3, 9))
    names = "total_flow_time", "weighted_tardiness", "max_earliness_tardiness", "total_setup_time"
    objectives = tuple(OBJECTIVES[each] for each in names)
    data = FlowData(times, due, release, weights, rng.integers(0, 9, (3, 9, 9)), True, objectives)
    call = Call("population", (rng.permuted(np.tile(np.arange(9, dtype=np.uint16), (40, 1)), axis=1), True))
    with selected(backend):
        if not np.array_equal(
            build(backend.name, data, 1).values(call), build("numpy", data, 1).values(call)
        ):
            raise RuntimeError("a test batch gave other values on the device than on the CPU")


@cache
def obstacle(name: str, device: int | None = None) -> str | None:
    """Why the back end cannot run here, or None if it can. This starts its GPU."""
    backend = Backend(name, device)
    if backend.has_device and (reason := missing(name)):
        return reason
    if name == "cpu" and find_spec("numba") is None:
        return "Numba is not installed"
    try:
        with preparing():
            if name == "cpu":
                import_module("gpushop_kernels.cpu.engine").verify()
            elif backend.has_device:
                cuda = import_module("cupy").cuda
                cuda.runtime.getDeviceCount()
                if _is_dropped_by_cuda_13(device) and cuda.nvrtc.getVersion()[0] >= 13:
                    return f"the GPU is an sm_{architecture(device)}, and the installed extra is cuda13"
                watch_compilation()
                _compare_with_host(backend)
    except Exception as error:  # drivers and compilers fail in many ways, and each is a reason to report
        return (str(error).strip() or type(error).__name__).splitlines()[0].rstrip(".")
    return None


def host() -> Backend:
    """What `auto` takes beside a GPU or without one."""
    if (reason := obstacle("cpu")) is None:
        return Backend("cpu")
    notice = (
        f"The cpu back end cannot run: {reason}. NumPy takes its place, and is many times slower. {_CPU_CURE}"
    )
    if notice not in fallback_notices:
        fallback_notices.add(notice)
        logging.getLogger("gpushop").warning(notice)
    return Backend("numpy")


def require(backend: Backend) -> None:
    """Raise unless it can run. `auto` always can, but not with a GPU that does not exist."""
    name, device = backend
    if device is not None and (name == "auto" or backend.has_device):
        count = count_devices()
        if device >= count > 0:
            known = "only GPU 0" if count == 1 else f"GPUs 0 to {count - 1}"
            raise BackendError(f"The back end {backend} names GPU {device}, but this machine has {known}.")
    if name != "auto" and (reason := obstacle(name, device)):
        raise BackendError(f"The {backend} back end cannot run: {reason}. {cure(backend)}")
