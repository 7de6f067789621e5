"""Marks scalar code that compiles for the CPU and for CUDA, and runs as plain Python in the simulator."""

from collections.abc import Callable
from enum import Enum, auto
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


class Inlining(Enum):
    """How `cpu/pipeline.py` treats the calls of a function."""

    ALWAYS = auto()
    UNLESS_LARGE = auto()
    AS_LLVM_SEES_FIT = auto()


ROUTINES: dict[Callable[..., Any], Inlining] = {}  # every function that compiled code may call


def portable(function: F) -> F:
    """Make a plain function callable from both kinds of kernel, inlined."""
    ROUTINES[function] = Inlining.UNLESS_LARGE
    return register_jitable(forceinline=True)(function) if register_jitable else function
