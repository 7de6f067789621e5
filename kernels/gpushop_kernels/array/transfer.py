"""Brings CuPy arrays to the host with one wait for the device, and no launch."""

import sys

import numpy as np

from ..model.arrays import Array


def _fetch(array: Array, stream: object) -> np.ndarray:
    """Filled once the stream is done. It copies the array's whole span, since packing it would take a kernel."""
    if not array.size:
        return np.empty(array.shape, array.dtype)
    cuda = sys.modules["cupy"].cuda
    reaches = [(size - 1) * stride for size, stride in zip(array.shape, array.strides, strict=True)]
    before = -sum(reach for reach in reaches if reach < 0)
    span = sum(map(abs, reaches)) + array.itemsize
    memory = cuda.alloc_pinned_memory(span)  # a copy to any other would wait by itself
    (array.data - before).copy_to_host_async(memory.ptr, span, stream)
    return np.ndarray(array.shape, array.dtype, memory, before, array.strides)


def to_host(*arrays: Array) -> list[np.ndarray]:
    """NumPy arrays stay as they are."""
    on_device = [array for array in arrays if not isinstance(array, np.ndarray)]
    if not on_device:
        return list(arrays)
    if len({array.device.id for array in on_device}) > 1:
        return [to_host(array)[0] for array in arrays]
    with on_device[0].device:
        stream = sys.modules["cupy"].cuda.get_current_stream()
        fetched = [array if isinstance(array, np.ndarray) else _fetch(array, stream) for array in arrays]
        stream.synchronize()
    return [np.array(array) for array in fetched]
