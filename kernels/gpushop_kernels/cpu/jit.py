"""How CPU code is compiled.

Reference counting is off (`_nrt=False`): its atomic updates would make threads fight over the shared
tables. Kernels therefore allocate nothing, and get their scratch arrays from the caller.
"""

from collections.abc import Callable
from functools import singledispatch
from typing import Any, TypeVar, cast

from numba import njit
from numba.core import event

from ..shared import compilation, disk_cache
from .pipeline import Pipeline, Routine

F = TypeVar("F", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

compilation.announce_on(event, "numba:compile")


def kernel(function: Callable[..., Any]) -> Any:
    """An entry point: called from Python without the GIL, and cached on disk."""
    return disk_cache.cached(njit, function, pipeline_class=Pipeline, **_OPTIONS)


def routine(function: F) -> F:
    """A function that only compiled code calls."""
    return cast(F, Routine(function, is_inline=False))


def inline(function: F) -> F:
    """A routine too short to pay for a call."""
    return cast(F, Routine(function, is_inline=True))


class _ByTables(Routine):
    def __init__(self, default: Any) -> None:
        super().__init__(default.function, default.is_inline)
        self._choice = singledispatch(default)
        self.register = self._choice.register

    def compiled(self, arguments: tuple) -> Any:
        chosen: Any = self._choice.dispatch(arguments[0].instance_class)
        return chosen.compiled(arguments)


def by_tables(default: Callable[..., Any]) -> Any:
    """`functools.singledispatch` for routines, decided at compile time by the class of the first argument.

    That is a named tuple of tables. `@name.register(Tables)` above a routine makes it the one for that class and
    its subclasses, and no other is compiled for them. It must be registered before a kernel meets such tables.
    """
    return _ByTables(default)
