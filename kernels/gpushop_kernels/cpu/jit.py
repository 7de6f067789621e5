"""How CPU code is compiled.

Reference counting is off (`_nrt=False`): its atomic updates would make threads fight over the shared
tables. Kernels therefore allocate nothing, and get their scratch arrays from the caller.
"""

from collections.abc import Callable
from functools import singledispatch
from typing import Any, TypeVar

from numba import njit, types
from numba.core import event
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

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


def by_tables(default: Callable[..., Any]) -> Any:
    """`functools.singledispatch` for routines, decided at compile time by the class of the first argument.

    That is a named tuple of tables. `@name.register(Tables)` above a routine makes it the one for that class and
    its subclasses, and no other is compiled for them. It must be registered before a kernel meets such tables.
    """
    choice = singledispatch(default)

    def chosen(arguments: tuple) -> Any:
        return types.Dispatcher(choice.dispatch(arguments[0].instance_class))

    class Template(AbstractTemplate):
        key = choice

        def generic(self, arguments: tuple, keywords: dict) -> Any:
            plain = tuple(map(types.unliteral, arguments))
            return self.context.resolve_function_type(chosen(plain), plain, keywords)

    @lower_builtin(choice, types.VarArg(types.Any))
    def _call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return context.get_function(chosen(signature.args), signature)(builder, values)

    infer_global(choice, types.Function(Template))
    return choice


class _Announcer(event.Listener):
    def on_start(self, _: Any) -> None:
        compilation.announce()

    def on_end(self, _: Any) -> None:
        pass


event.register("numba:compile", _Announcer())
