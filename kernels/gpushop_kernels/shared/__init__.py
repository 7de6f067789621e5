"""Scalar code that compiles for the CPU and for CUDA, and runs as plain Python in the simulator."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])
int64: Any = np.int64  # in the simulator, narrower NumPy integers would wrap


def portable(function: F) -> F:
    """Make a plain function callable from both kinds of kernel, inlined."""
    return register_jitable(forceinline=True)(function)
