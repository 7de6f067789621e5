"""How CPU code is compiled.

Reference counting is off (`_nrt=False`): its atomic updates would make threads fight over the shared
tables. Kernels therefore allocate nothing, and get their scratch arrays from the caller.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from numba import njit
from numba.core import event

from ..shared import compilation

F = TypeVar("F", bound=Callable[..., Any])
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Callable[..., Any]) -> Any:
    """An entry point: called from Python without the GIL, and cached on disk."""
    return compilation.cached(njit, function, nogil=True, **_OPTIONS)


def routine(function: F) -> F:
    """A function that only compiled code calls."""
    return njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def inline(function: F) -> F:
    """A routine too short to pay for passing its tables."""
    return njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)


class _Announcer(event.Listener):
    def on_start(self, _: Any) -> None:
        compilation.announce()

    def on_end(self, _: Any) -> None:
        pass


event.register("numba:compile", _Announcer())
