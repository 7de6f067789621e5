"""CuPy compiles a kernel whenever an operation first meets a type or a shape. This keeps that off a run's clock."""

import functools
from collections.abc import Callable
from importlib import import_module
from typing import Any

from ..shared import compilation


def _before_each(function: Callable[..., Any], announces: bool) -> Callable[..., Any]:
    @functools.wraps(function)
    def watched(*arguments: Any, **options: Any) -> Any:
        if announces:
            compilation.announce()
        with compilation.preparing():
            return function(*arguments, **options)

    return watched


@functools.cache
def watch_compilation() -> None:
    """CuPy has no hook for it, so this wraps the function that finds any kernel, and the one that builds it."""
    compiler = import_module("cupy.cuda.compiler")
    for name, announces in ("_compile_module_with_cache", False), ("_compile_using_nvrtc_no_warning", True):
        if hasattr(compiler, name):
            setattr(compiler, name, _before_each(getattr(compiler, name), announces))
