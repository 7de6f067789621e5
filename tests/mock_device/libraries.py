"""Connects this process's CuPy and numba-cuda to the mock."""

import atexit
import ctypes
import math
import mmap
import struct
import subprocess
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from .driver import cubin_at
from .record import Launch


def _redirect_bindings(driver):
    """From 14.3 on, CuPy takes the runtime's functions from a table of cuda-bindings, when it is imported."""
    from cuda.bindings import cyruntime

    set_pointer = ctypes.PYFUNCTYPE(ctypes.c_int, ctypes.py_object, ctypes.c_void_p)(
        ("PyCapsule_SetPointer", ctypes.pythonapi)
    )
    for name, capsule in cyruntime.__pyx_capi__.items():
        if address := driver.address_of(name):
            set_pointer(capsule, address)


def _redirect_linked_runtime(driver):
    """Before 14.3, CuPy links CUDA's runtime statically. Each entry point, in this process's memory, becomes a jump."""
    folder = Path(find_spec("cupy_backends").submodule_search_locations[0])
    library = next(folder.glob("cuda/api/runtime.*.so")).resolve()
    ctypes.CDLL(str(library))
    regions = [line for line in Path("/proc/self/maps").read_text().splitlines() if str(library) in line]
    origin, known = min(int(line.split("-")[0], 16) for line in regions), set(driver.names)
    for *offset, kind, name in map(
        str.split, subprocess.check_output(["nm", library], text=True).splitlines()
    ):
        if kind == "t" and name.startswith("cuda") and name in known:
            entry = origin + int(offset[0], 16)
            pages = ctypes.c_void_p(entry - entry % mmap.PAGESIZE), ctypes.c_size_t(2 * mmap.PAGESIZE)
            ctypes.CDLL(None).mprotect(*pages, mmap.PROT_READ | mmap.PROT_WRITE | mmap.PROT_EXEC)
            jump = b"\x48\xb8" + struct.pack("Q", driver.address_of(name)) + b"\xff\xe0"  # mov rax; jmp rax
            ctypes.memmove(entry, jump, len(jump))


def _require_devices(driver):
    import cupy

    with driver.recording() as record, suppress(Exception):
        cupy.cuda.runtime.getDeviceCount()
    if not record.calls["cudaGetDeviceCount"]:
        raise RuntimeError(
            f"CuPy {cupy.__version__} reaches CUDA's runtime in a way that the mock does not know"
        )


def _replace_machine_code(driver):
    """Thrust and CUB come without PTX. NumPy sorts in their place, and CuPy's own kernels reduce."""
    import cupy
    from cupy._core import _accelerator as accelerators

    def array_at(address, dtype, shape):
        driver.finish_uploads()
        memory = (ctypes.c_char * (math.prod(shape) * np.dtype(dtype).itemsize)).from_address(address)
        return np.frombuffer(memory, dtype).reshape(shape)

    def argsort(dtype, out, data, keys, shape, *_):
        array_at(out, np.int64, shape)[:] = array_at(data, dtype, shape).argsort(kind="stable")
        driver.record.launches.append(Launch("thrust", None, cupy.cuda.Device().id, *[0] * 5, None))

    def sort(dtype, data, keys, shape, *_):
        array_at(data, dtype, shape).sort()
        driver.record.launches.append(Launch("thrust", None, cupy.cuda.Device().id, *[0] * 5, None))

    cupy.cuda.thrust.sort, cupy.cuda.thrust.argsort = sort, argsort
    accelerators.set_routine_accelerators([])
    accelerators.set_reduction_accelerators([])


def _allocate_exactly():
    """CuPy's pool would hand out parts of larger allocations, and so hide an access beyond an array."""
    import cupy

    cupy.cuda.set_allocator(None)


def _note_ptx(driver):
    """The mock cannot run a cubin, so it keeps the PTX from which each was linked."""
    from numba.cuda.codegen import CUDACodeLibrary

    link = CUDACodeLibrary.get_cubin

    def get_cubin(library, cc=None):
        cubin = link(library, cc)
        image = ctypes.create_string_buffer(bytes(cubin.code))
        driver.ptx_of[cubin_at(ctypes.addressof(image))] = library.get_asm_str(cc)
        return cubin

    CUDACodeLibrary.get_cubin = get_cubin


def connect(driver):
    atexit.register(driver.answer_calls, False)
    _redirect_bindings(driver)
    _redirect_linked_runtime(driver)
    _require_devices(driver)
    _replace_machine_code(driver)
    _allocate_exactly()
    _note_ptx(driver)
