"""Compiled kernels on disk: never stale, and safe against damaged files and processes that compile at once."""

# ruff: noqa: SLF001 (Numba has no public way to change how a cache is stored)

import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from . import known_numba
from .fingerprint import Ingredients, digest, source_digest


class CheckedFiles:
    """Stands in for the files of one function's cache in Numba. An entry that is not whole counts as missing.

    Numba numbers a function's signatures in one index, so two processes can give the same number to different
    ones, and a later process would run the wrong code. Here each signature has an index of its own.

    Numba drops an entry when any byte of the function's own file changes, and overlooks all other files. Here an entry
    is named after the fingerprint of all that the kernel is compiled from.
    """

    def __init__(self, numba_cache: Any, function: Any) -> None:
        """Raises `AttributeError` if Numba lacks a private part that this builds on."""
        self.function, self._folder = function, numba_cache.cache_path
        self._file_type, self._dump = type(numba_cache._cache_file), numba_cache._cache_file._dump

    def _entry(self, key: tuple) -> tuple[tuple, Any]:
        """Our key for one of Numba's, and its files. The fingerprint replaces Numba's digest of the bytecode."""
        signature, processor, _, *rest = key
        own = signature, processor, Ingredients(self.function, signature).fingerprint(), *rest
        name = f"{self.function.__module__.rpartition('.')[2]}.{self.function.__name__}"
        return own, self._file_type(
            self._folder, f"{name}-{digest(repr(own).encode())}.{sys.implementation.cache_tag}", 0
        )

    def load(self, key: tuple) -> Any:
        key, files = self._entry(key)
        with suppress(Exception):  # unpickling damaged bytes fails in many ways
            checksum, content = files.load(key)
            if checksum == digest(content):  # damaged machine code would crash, or give wrong values
                saved_key, compiled = pickle.loads(content)
                return compiled if saved_key == key else None
        return None

    def save(self, key: tuple, compiled: Any) -> None:
        key, files = self._entry(key)
        content = self._dump((key, compiled))
        with suppress(OSError):  # on a full disk, the next process compiles again
            files.flush()  # the old index may be damaged
            files.save(key, (digest(content), content))


def cached(jit: Callable[..., Any], function: Any, variant: Any = None, **options: Any) -> Any:
    """Apply a Numba decorator with a disk cache, or without one where no folder is writable.

    Closures of one function each name their `variant`. A Numba whose private parts we do not know keeps its own cache.
    That is named after the function, so a digest of all sources in that name keeps it from going stale.
    """
    if variant is not None:
        function.__qualname__ += f"_{digest(repr(variant).encode())}"
    try:
        if known_numba.is_known():
            dispatcher = jit(cache=True, **options)(function)
            with suppress(
                AttributeError
            ):  # a hook is missing, or NUMBA_DISABLE_JIT has left a plain function
                dispatcher._cache._cache_file = CheckedFiles(dispatcher._cache, function)
                return dispatcher
        function.__qualname__ += f"_{source_digest(function.__module__.split('.')[1])}"
        return jit(cache=True, **options)(function)
    except RuntimeError:
        return jit(**options)(function)


def call_first(kernel: Any, *arguments: Any) -> None:
    """Call a CPU kernel that may have to be compiled, and get over what Numba's own cache does not."""
    try:
        kernel(*arguments)
    except OSError:  # it is compiled, but could not be saved
        kernel(*arguments)
    except (
        Exception
    ):  # a damaged file fails in many ways. This empties the index, and any other error comes again
        kernel.recompile()
        kernel(*arguments)
