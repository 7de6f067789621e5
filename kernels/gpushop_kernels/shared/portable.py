"""Marks scalar code that compiles for the CPU and for CUDA, and runs as plain Python in the simulator."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

try:
    from numba.extending import register_jitable
except ImportError:  # the array back end runs some of this code as it stands
    register_jitable = None

F = TypeVar("F", bound=Callable[..., Any])
uint32: Any = np.uint32  # as an index, it spares the test for a negative one
int32: Any = np.int32
int64: Any = np.int64  # in the simulator, narrower NumPy integers would wrap
PORTABLE: set[Callable[..., Any]] = set()  # for the CPU's compiler, which has a quicker way to compile them


def portable(function: F) -> F:
    """Make a plain function callable from both kinds of kernel, inlined."""
    PORTABLE.add(function)
    return register_jitable(forceinline=True)(function) if register_jitable else function
