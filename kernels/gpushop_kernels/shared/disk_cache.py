"""Compiled kernels on disk: never stale, and safe against damaged files and processes that compile at once."""

# ruff: noqa: SLF001 (Numba has no public way to change how a cache is stored)

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

DIGEST_LENGTH = 12  # short enough for file names, and still 48 bits


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:DIGEST_LENGTH]


@cache
def source_digest(backend: str) -> str:
    """Of all that a kernel of this back end can compile in."""
    root = Path(__file__).parents[1]
    sources = sorted(
        path for folder in ("model", "shared", backend) for path in (root / folder).rglob("*.py")
    )
    return _digest(b"".join(path.read_bytes() for path in sources))


class CheckedFiles:
    """Stands in for the files of one function's cache in Numba. An entry that is not whole counts as missing.

    Numba numbers a function's signatures in one index, so two processes can give the same number to different
    ones, and a later process would run the wrong code. Here each signature has an index of its own.
    """

    def __init__(self, numba_cache: Any) -> None:
        self._cache, self._original = numba_cache, numba_cache._cache_file

    def _files(self, key: Any) -> Any:
        name = f"{self._cache._impl.filename_base}.{_digest(repr(key).encode())}"
        return type(self._original)(self._cache.cache_path, name, self._original._source_stamp)

    def load(self, key: Any) -> Any:
        with suppress(Exception):  # unpickling damaged bytes fails in many ways
            checksum, content = self._files(key).load(key)
            if checksum == _digest(content):  # damaged machine code would crash, or give wrong values
                saved_key, compiled = pickle.loads(content)
                return compiled if saved_key == key else None
        return None

    def save(self, key: Any, compiled: Any) -> None:
        files = self._files(key)
        content = files._dump((key, compiled))
        with suppress(OSError):  # on a full disk, the next process compiles again
            files.flush()  # the old index may be damaged
            files.save(key, (_digest(content), content))


def cached(jit: Callable[..., Any], function: Any, variant: Any = None, **options: Any) -> Any:
    """Apply a Numba decorator with its disk cache, or without where no folder is writable.

    Numba notices a change only in the kernel's own file. It names cache files after the function,
    so a digest of the sources in that name covers the functions that the kernel calls as well.
    Closures of one function each name their `variant`.
    """
    backend = function.__module__.split(".")[1]
    function.__qualname__ += f"_{source_digest(backend)}"
    if variant is not None:
        function.__qualname__ += f"_{_digest(repr(variant).encode())}"
    try:
        dispatcher = jit(cache=True, **options)(function)
    except RuntimeError:
        return jit(**options)(function)
    if numba_cache := getattr(dispatcher, "_cache", None):  # NUMBA_DISABLE_JIT leaves a plain function
        numba_cache._cache_file = CheckedFiles(numba_cache)
    return dispatcher
