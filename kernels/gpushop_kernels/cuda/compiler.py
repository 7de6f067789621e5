"""The one place that imports numba.cuda. It turns a kernel into machine code, which `device` then launches."""

from collections.abc import Callable
from typing import Any

from numba import config, cuda

from ..shared import compilation, disk_cache

__all__ = ["SIMULATED", "cuda", "kernel", "machine_code"]

SIMULATED = bool(config.ENABLE_CUDASIM)

if not SIMULATED:
    from numba.cuda.core import event

    compilation.announce_on(event, "numba-cuda:run_pass")


def kernel(function: Callable[..., None], variant: Any = None) -> Any:
    """Compile on first use, and keep the result on disk. `variant` is all that a closure has compiled in."""
    if SIMULATED:
        return cuda.jit(function)
    return disk_cache.cached(cuda.jit, function, variant, lto=False)  # a kernel is one module anyway


def machine_code(function: Any, arguments: tuple) -> tuple[str, bytes]:
    """The name and the linked cubin, for the current device and for host arguments of these types."""
    signature = tuple(map(function.typeof_pyval, arguments))
    compiled = function.compile(signature)
    return compiled.entry_name, bytes(compiled.library.get_cubin().code)
