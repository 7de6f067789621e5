"""The functions of CUDA's driver and runtime, under their own names. They get their arguments as 64-bit words."""

import ctypes
import itertools
import re
import struct
import threading
import time
import traceback
from contextlib import contextmanager

from . import toolchain
from .processor import MOST_SHARED_BYTES, MOST_THREADS, Function, Processor
from .record import Record

NAME, DRIVER_VERSION, MEMORY, MULTIPROCESSORS = b"Mock GPU", 13040, 8 << 30, 4
NOT_READY = 600
INVALID_DEVICE, INVALID_CONTEXT, NOT_SUPPORTED, UNKNOWN_ERROR = 101, 201, 801, 999
FIRST_CONTEXT, FIRST_HANDLE = 0x1000, 0x10000  # a device's context is the first plus its number
ATTRIBUTES = {
    "MAX_THREADS_PER_BLOCK": MOST_THREADS,
    "MAX_BLOCK_DIM_X": MOST_THREADS,
    "MAX_BLOCK_DIM_Y": MOST_THREADS,
    "MAX_BLOCK_DIM_Z": 64,
    "MAX_GRID_DIM_X": 2**31 - 1,
    "MAX_GRID_DIM_Y": 65535,
    "MAX_GRID_DIM_Z": 65535,
    "MAX_SHARED_MEMORY_PER_BLOCK": MOST_SHARED_BYTES,
    "SHARED_MEMORY_PER_BLOCK": MOST_SHARED_BYTES,
    "WARP_SIZE": 32,
    "MULTIPROCESSOR_COUNT": MULTIPROCESSORS,
    "UNIFIED_ADDRESSING": 1,
}
# Everything but an upload happens at once, so these have nothing to do.
IGNORED = {
    *("cuInit", "cuModuleUnload", "cuLibraryUnload", "cuDevicePrimaryCtxRelease", "cuStreamDestroy"),
    *("cudaEventRecord", "cudaEventDestroy", "cudaStreamWaitEvent", "cudaStreamDestroy"),
    "cudaGetLastError",
}
WITHOUT_CONTEXT = (
    "cudaGetDevice",
    "cudaGetDeviceCount",
    "cudaSetDevice",
)  # the runtime's others make one current


def _int(word):
    """An argument of 32 bits, whose upper half is undefined."""
    return ctypes.c_int32(word).value


def _put(address, layout, *values):
    packed = struct.pack(layout, *values)
    ctypes.memmove(address, packed, len(packed))


def cubin_at(address):
    """It ends with the later of its two tables of headers."""
    head = ctypes.string_at(address, 64)
    programs, sections = struct.unpack_from("QQ", head, 32)
    program_size, program_count, section_size, section_count = struct.unpack_from("4H", head, 54)
    return ctypes.string_at(
        address, max(programs + program_size * program_count, sections + section_size * section_count)
    )


class Contexts(threading.local):
    def __init__(self):
        self.stack = []


class Driver:
    def __init__(self, architectures):
        self.architectures, self.processor, self.record = architectures, Processor(), Record()
        self.ptx_of = {}  # by cubin
        # An asynchronous upload reads the host's memory as late as it may: when the device or the host needs its end.
        self._uploads, self._uploads_lock = [], threading.RLock()
        self._contexts, self._objects, self._pinned = Contexts(), {}, {}
        self._handles, self._error = (
            itertools.count(FIRST_HANDLE, 16),
            ctypes.create_string_buffer(b"mock error"),
        )
        numbered = re.findall(r"CU_DEVICE_ATTRIBUTE_(\w+)\s*=\s*(\d+)", toolchain.header("cuda.h"))
        self._attributes = {int(number): name for name, number in numbered}
        self.names = toolchain.function_names()
        self._plain_names = [re.sub(r"(_v\d)?(_pt[sd][sz])?$", "", name) for name in self.names]
        self._stubs = toolchain.load_stubs(self.names)
        self._hook = ctypes.CFUNCTYPE(ctypes.c_long, ctypes.c_long, ctypes.POINTER(ctypes.c_uint64))(
            self._answer
        )
        self.answer_calls(True)

    def answer_calls(self, answers):
        """If not, every call succeeds without Python, as those of a process that is ending must."""
        hook = ctypes.cast(self._hook, ctypes.c_void_p).value if answers else None
        ctypes.c_void_p.in_dll(self._stubs, "hook").value = hook

    def address_of(self, name):
        return ctypes.cast(self._stubs[name], ctypes.c_void_p).value if name in self.names else 0

    @contextmanager
    def recording(self, **settings):
        """With these attributes of the `Processor` for the time being."""
        before = {name: getattr(self.processor, name) for name in settings}
        vars(self.processor).update(settings)
        self.record = Record()
        try:
            yield self.record
        finally:
            self.record = Record()
            vars(self.processor).update(before)

    def _answer(self, number, arguments):
        began, name = time.perf_counter(), self._plain_names[number]
        self.record.calls[name] += 1
        try:
            if name.startswith("cuda") and name not in WITHOUT_CONTEXT and not self._contexts.stack:
                self.cudaSetDevice(0)
            return 0 if name in IGNORED else getattr(self, name)(*arguments[: toolchain.MOST_ARGUMENTS]) or 0
        except Exception:
            traceback.print_exc()
            return UNKNOWN_ERROR
        finally:
            self.record.seconds += time.perf_counter() - began

    @property
    def _device(self):
        return self._contexts.stack[-1] - FIRST_CONTEXT if self._contexts.stack else 0

    def _new(self, out, thing=None):
        handle = next(self._handles)
        self._objects[handle] = thing
        _put(out, "Q", handle)

    # The library.

    def cuGetProcAddress(self, name, out, version, flags, status, *_):
        _put(out, "Q", self.address_of(ctypes.string_at(name).decode()))
        if status:
            _put(status, "i", 0)

    def cuGetExportTable(self, *_):
        return NOT_SUPPORTED

    def cuDriverGetVersion(self, out, *_):
        _put(out, "i", DRIVER_VERSION)

    def cudaRuntimeGetVersion(self, out, *_):
        _put(out, "i", int(re.search(r"#define CUDA_VERSION (\d+)", toolchain.header("cuda.h"))[1]))

    def cuGetErrorName(self, error, out, *_):
        _put(out, "Q", ctypes.addressof(self._error))

    def cudaGetErrorName(self, *_):
        return ctypes.addressof(self._error)

    cudaDriverGetVersion = cuDriverGetVersion
    cuGetErrorString, cudaGetErrorString = cuGetErrorName, cudaGetErrorName

    # Devices and contexts.

    def cuDeviceGetCount(self, out, *_):
        _put(out, "i", len(self.architectures))

    def cuDeviceGet(self, out, device, *_):
        _put(out, "i", _int(device))

    def cuDeviceGetAttribute(self, out, attribute, device, *_):
        major, minor = divmod(self.architectures[_int(device)], 10)
        values = ATTRIBUTES | {"COMPUTE_CAPABILITY_MAJOR": major, "COMPUTE_CAPABILITY_MINOR": minor}
        _put(out, "i", values.get(self._attributes.get(_int(attribute)), 0))

    def cuDeviceGetName(self, out, *_):
        _put(out, f"{len(NAME) + 1}s", NAME)

    def cuDeviceGetUuid(self, out, device, *_):
        ctypes.memset(out, 1 + _int(device), 16)

    def cudaGetDeviceProperties(self, out, *_):
        _put(out, "308si288x", NAME, ATTRIBUTES["WARP_SIZE"])

    def cuDevicePrimaryCtxRetain(self, out, device, *_):
        _put(out, "Q", FIRST_CONTEXT + _int(device))

    def cuCtxGetCurrent(self, out, *_):
        _put(out, "Q", self._contexts.stack[-1] if self._contexts.stack else 0)

    def cuCtxSetCurrent(self, context, *_):
        self._contexts.stack[-1:] = [context] if context else []

    def cuCtxPushCurrent(self, context, *_):
        self._contexts.stack.append(context)

    def cuCtxPopCurrent(self, out, *_):
        context = self._contexts.stack.pop()
        if out:
            _put(out, "Q", context)

    def cuCtxGetDevice(self, out, *_):
        return self.cudaGetDevice(out) if self._contexts.stack else INVALID_CONTEXT

    def cudaGetDevice(self, out, *_):
        _put(out, "i", self._device)

    def cudaSetDevice(self, device, *_):
        exists = 0 <= _int(device) < len(self.architectures)
        return self.cuCtxSetCurrent(FIRST_CONTEXT + _int(device)) if exists else INVALID_DEVICE

    def cudaDeviceCanAccessPeer(self, out, *_):
        _put(out, "i", 0)

    cudaGetDeviceCount, cudaDeviceGetAttribute = cuDeviceGetCount, cuDeviceGetAttribute

    # Streams and events.

    def cudaStreamCreate(self, out, *_):
        self._new(out)

    def cuStreamGetCtx(self, stream, out, *_):
        _put(out, "Q", FIRST_CONTEXT + self._device)

    def cudaStreamIsCapturing(self, stream, out, *_):
        _put(out, "i", 0)

    def finish_uploads(self):
        with self._uploads_lock:
            for upload in self._uploads:
                ctypes.memmove(*upload)
            self._uploads.clear()

    def cudaEventQuery(self, *_):
        return NOT_READY if self._uploads else 0

    def cudaStreamSynchronize(self, *_):
        self.finish_uploads()
        self.record.waits += 1

    cudaStreamCreateWithFlags = cudaStreamCreateWithPriority = cudaStreamCreate
    cudaEventCreate = cudaEventCreateWithFlags = cudaStreamCreate
    cudaDeviceSynchronize = cudaEventSynchronize = cuCtxSynchronize = cuStreamSynchronize = (
        cudaStreamSynchronize
    )

    # Memory.

    def cuMemGetInfo(self, free, total, *_):
        _put(free, "Q", MEMORY - self.processor.used_bytes)
        _put(total, "Q", MEMORY)

    def cudaMalloc(self, out, size, *_):
        _put(out, "Q", self.processor.allocate(size, self._device))

    def cudaFree(self, address, *_):
        if address:
            self.finish_uploads()
            self.processor.free(address)

    def cudaHostAlloc(self, out, size, *_):
        memory = ctypes.create_string_buffer(size)
        self._pinned[ctypes.addressof(memory)] = memory
        _put(out, "Q", ctypes.addressof(memory))

    def cudaFreeHost(self, address, *_):
        self.finish_uploads()
        self._pinned.pop(address, None)

    def _is_pinned(self, address):
        return any(0 <= address - first < len(memory) for first, memory in list(self._pinned.items()))

    def _count_copy(self, target, source, size):
        """Returns whether it is an upload."""
        to_device, from_device = (self.processor.owner(at) is not None for at in (target, source))
        for at, is_on_device in (target, to_device), (source, from_device):
            if is_on_device and size and self.processor.owner(at + size - 1) is None:
                raise ValueError("a copy runs past its allocation")
        self.record.bytes_up += size * (to_device and not from_device)
        self.record.bytes_down += size * (from_device and not to_device)
        return to_device and not from_device

    def cudaMemcpyAsync(self, target, source, size, *_):
        is_upload = self._count_copy(target, source, size)
        if is_upload and not self._is_pinned(source):
            raise ValueError("an asynchronous upload from pageable memory")
        with self._uploads_lock:
            self._uploads.append((target, source, size))
        if not is_upload:
            self.finish_uploads()

    def cudaMemcpy(self, target, source, size, *_):
        self._count_copy(target, source, size)
        self.cudaStreamSynchronize()
        ctypes.memmove(target, source, size)

    def cudaMemset(self, address, value, size, *_):
        self.finish_uploads()
        ctypes.memset(address, _int(value), size)

    def cudaPointerGetAttributes(self, out, address, *_):
        device = self.processor.owner(address)
        _put(out, "iiQQ", *((0, 0, 0, address) if device is None else (2, device, address, 0)))

    cudaMemGetInfo, cudaMemsetAsync = cuMemGetInfo, cudaMemset

    # Kernels.

    def cuModuleLoadData(self, out, image, *_):
        cubin = cubin_at(image) if ctypes.string_at(image, 4) == b"\x7fELF" else None
        self._new(out, (self.ptx_of[cubin] if cubin else ctypes.string_at(image).decode(), cubin))

    def cuModuleGetFunction(self, out, module, name, *_):
        self._new(out, Function(ctypes.string_at(name).decode(), *self._objects[module], self._device))

    def cuKernelGetFunction(self, out, kernel, *_):
        _put(out, "Q", kernel)

    def cuKernelGetLibrary(self, out, *_):
        _put(out, "Q", FIRST_HANDLE)

    def cuFuncGetAttribute(self, out, attribute, *_):
        _put(out, "i", 0 if _int(attribute) else MOST_THREADS)

    def cuLaunchKernel(self, handle, *arguments):
        function, (*sizes, shared_bytes), pointers = (
            self._objects[handle],
            map(_int, arguments[:7]),
            arguments[8],
        )
        if not self._contexts.stack or function.device != self._device:
            return INVALID_CONTEXT
        self.finish_uploads()
        self.record.launches.append(self.processor.launch(function, sizes, shared_bytes, pointers))

    cuModuleLoadDataEx = cuLibraryLoadData = cuModuleLoadData
    cuLibraryGetKernel, cuKernelGetAttribute = cuModuleGetFunction, cuFuncGetAttribute
