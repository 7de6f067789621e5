"""The memory and the multiprocessors of all mock devices."""

import ctypes
import math
import threading
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from . import toolchain
from .operands import c_name
from .ptx import Module
from .record import Launch

ARENA_BYTES, GARBAGE = 1 << 36, 0xCD  # as in threads.c
GUARD = 512  # bytes between allocations, and their alignment
MOST_THREADS, MOST_SHARED_BYTES, MOST_PARAMETER_BYTES = 1024, 48 << 10, 4096


class DeviceFault(Exception):
    pass


class Function(NamedTuple):
    name: str
    ptx: str
    cubin: bytes | None
    device: int


class Processor:
    def __init__(self):
        source = (toolchain.HERE / "threads.c").read_text()
        self._native = toolchain.load_c(source, "-O2", mode=ctypes.RTLD_GLOBAL)
        self._native.prepare()
        self._arena, self._owners = (self._variable(name).value for name in ("arena", "owners"))
        self._top, self._sizes, self._freed = self._arena + GUARD, {}, defaultdict(list)
        self._translated, self._lock = {}, threading.RLock()
        self.backwards = (
            False  # whether blocks and threads run from the last to the first, which exposes races
        )
        self.executes = True  # if not, launches are only recorded
        self.traced_loads = 0  # the most that a launch records

    def _variable(self, name, kind=ctypes.c_uint64):
        return kind.in_dll(self._native, name)

    @property
    def used_bytes(self):
        return sum(list(self._sizes.values()))

    def owner(self, address):
        """The device that has this address, or None."""
        offset = address - self._arena
        mark = ctypes.c_uint8.from_address(self._owners + offset).value if 0 <= offset < ARENA_BYTES else 0
        return mark - 1 if mark else None

    def allocate(self, size, device):
        with self._lock:
            if not self._freed[size]:
                self._freed[size].append(self._top)
                self._top += -(-size // GUARD) * GUARD + GUARD
            address = self._freed[size].pop()
            self._sizes[address] = size
        ctypes.memset(address, GARBAGE, size)
        ctypes.memset(self._owners + address - self._arena, device + 1, size)
        return address

    def free(self, address):
        size = self._sizes.pop(address)
        ctypes.memset(self._owners + address - self._arena, 0, size)
        self._freed[size].append(address)

    def _execute(self, function, sizes, shared_bytes, arguments):
        if function.ptx not in self._translated:
            module = Module(function.ptx)
            self._translated[function.ptx] = module, toolchain.load_c(module.source, *toolchain.KERNEL_FLAGS)
        module, library = self._translated[function.ptx]
        if module.shared_bytes + shared_bytes > MOST_SHARED_BYTES:
            raise DeviceFault(f"too much shared memory for {function.name}")
        if module.parameter_bytes[function.name] > MOST_PARAMETER_BYTES:
            raise DeviceFault(f"too many parameters for {function.name}")
        self._variable("device", ctypes.c_int).value = function.device
        self._variable("backwards", ctypes.c_int).value = self.backwards
        loads = np.empty((self.traced_loads, 5), np.int64)
        self._variable("trace").value, self._variable("trace_room").value = loads.ctypes.data, len(loads)
        entry, sizes = library[c_name(function.name)], (ctypes.c_uint32 * 6)(*sizes)
        self._native.run(entry, ctypes.c_void_p(arguments), sizes, module.shared_bytes, shared_bytes)
        if message := self._variable("message", ctypes.c_char * 200).value:
            raise DeviceFault(f"{message.decode()} of {function.name}")
        return *self._variable("counts", ctypes.c_uint64 * 3), loads[: self._variable("trace_length").value]

    def launch(self, function, sizes, shared_bytes, arguments):
        """`sizes` are those of the grid and then of a block."""
        blocks, threads = math.prod(sizes[:3]), math.prod(sizes[3:])
        if not blocks or not 0 < threads <= MOST_THREADS:
            raise DeviceFault(f"{function.name} cannot run as {blocks} blocks of {threads} threads")
        with self._lock:
            counts = (
                self._execute(function, sizes, shared_bytes, arguments) if self.executes else [0, 0, 0, None]
            )
        return Launch(function.name, function.cubin, function.device, blocks, threads, *counts)
