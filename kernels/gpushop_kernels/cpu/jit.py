"""How CPU code is compiled: by stock Numba, or sooner by `pipeline.py` where that fits the installed version.

Reference counting is off (`_nrt=False`): its atomic updates would make threads fight over the shared
tables. Kernels therefore allocate nothing, and get their scratch arrays from the caller.
"""

import warnings
from collections.abc import Callable
from functools import singledispatch
from importlib import import_module
from typing import Any, TypeVar

from numba import njit
from numba.core import event
from numba.extending import overload, register_jitable

from ..shared import compilation, disk_cache, known_numba
from ..shared.portable import ROUTINES, Inlining

F = TypeVar("F", bound=Callable[..., Any])

compilation.announce_on(event, "numba:compile")


def _if_offered(**options: Any) -> dict[str, Any]:
    """Those of these undocumented options that the installed Numba has. They change the speed, and no value."""
    try:
        offered = import_module("numba.core.cpu").CPUTargetOptions
    except (ImportError, AttributeError):
        return {}
    return {name: value for name, value in options.items() if hasattr(offered, name)}


_OPTIONS = {"error_model": "numpy", **_if_offered(_nrt=False, no_cfunc_wrapper=True)}


class _QuickCompiler:
    """Stands in for Numba's compiler. It tries our pipeline, and Numba's own if ours fails, as on a missing hook."""

    def __init__(self, *arguments: Any) -> None:
        self._arguments = arguments

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        try:
            from .pipeline import Pipeline

            return Pipeline(*self._arguments).compile_extra(function)
        except Exception as error:  # a changed private part can fail in any way
            cause = f"{type(error).__name__}: {error}"
            warnings.warn(f"Compiling with stock Numba, which takes longer ({cause})", RuntimeWarning, 1)
        return import_module("numba.core.compiler").Compiler(*self._arguments).compile_extra(function)


def kernel(function: Callable[..., Any]) -> Any:
    """Make a function an entry point, which Python calls without the GIL, and which is cached on disk."""
    compiler = {"pipeline_class": _QuickCompiler} if known_numba.is_known() else {}
    return disk_cache.cached(njit, function, nogil=True, **_OPTIONS, **compiler)


def routine(function: F) -> F:
    """Make a function callable from compiled code, with all its arguments and by position."""
    ROUTINES[function] = Inlining.AS_LLVM_SEES_FIT
    return register_jitable(**_OPTIONS)(function)


def inline(function: F) -> F:
    """Make a function a routine that is always inlined, because it is too short to pay for a call."""
    ROUTINES[function] = Inlining.ALWAYS
    return register_jitable(forceinline=True, **_OPTIONS)(function)


def by_tables(default: Callable[..., Any]) -> Any:
    """`functools.singledispatch` for routines, decided at compile time by the class of the first argument.

    That is a named tuple of tables. `@name.register(Tables)` above a routine makes it the one for that class and
    its subclasses, and no other is compiled for them. It must be registered before a kernel meets such tables.
    """
    choice = singledispatch(default)
    ROUTINES[choice] = ROUTINES[default]

    @overload(choice, {"forceinline": ROUTINES[default] is Inlining.ALWAYS, **_OPTIONS}, strict=False)
    def _(*arguments: Any) -> Any:
        return choice.dispatch(arguments[0].instance_class)

    return choice
