"""CUDA devices without a GPU: a mock of the driver, on which the real CuPy and numba-cuda run.

The PTX of each kernel is translated to C and runs on the CPU. Every access is checked against its allocation
and its device, and fresh memory is full of garbage. So the mock finds wrong types, races, wrong use of CuPy, and
needless launches and copies. It says nothing about time.

It needs x86-64 Linux, gcc and `pip install ".[dev]"`:

    gpu = mock_device.install()  # before anything of CUDA is imported
    with gpu.recording() as record:
        gpushop.Evaluator(shop, backend="cuda")(orders)
    print(len(record.launches), record.waits)
"""

import os
import platform
import shutil
from importlib.util import find_spec

ARCHITECTURES = 80, 75, 90, 120  # of the devices that the tests get
installed = None  # the driver, once there is one


def obstacle():
    """Why the mock cannot run here, or None."""
    if (platform.system(), platform.machine()) != ("Linux", "x86_64"):
        return "the mock device needs x86-64 Linux"
    if not (shutil.which("gcc") and shutil.which("nm")):
        return "the mock device needs gcc and binutils"
    if not (find_spec("cupy") and find_spec("numba_cuda")):
        return 'the mock device needs pip install ".[dev]"'
    return None


def install(architectures=(80,)):
    """Give this process a device for each architecture."""
    global installed
    if installed is None:
        from . import libraries, toolchain
        from .driver import Driver

        os.environ["CUPY_COMPILE_WITH_PTX"] = "1"
        os.environ["CUPY_CACHE_DIR"] = str(toolchain.BUILD / "cupy")
        installed = Driver(architectures)
        libraries.connect(installed)
    return installed
