"""Lets a caller hear of compilation, and keep it off its clock."""

import hashlib
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

DIGEST_LENGTH = 12  # short enough for file names, and still 48 bits


@dataclass
class Watch:
    """Seconds spent compiling or loading kernels. `announce` is called once, if any is compiled."""

    announce: Callable[[], None] | None = None
    seconds: float = 0.0


_watch: ContextVar[Watch | None] = ContextVar("watch", default=None)


@contextmanager
def watching(watch: Watch) -> Iterator[Watch]:
    token = _watch.set(watch)
    try:
        yield watch
    finally:
        _watch.reset(token)


@contextmanager
def preparing() -> Iterator[None]:
    """Wraps the first call of a kernel, which compiles it or loads it from the disk cache."""
    watch = _watch.get()
    if watch is None:
        yield
        return
    start, before = time.perf_counter(), watch.seconds
    try:
        yield
    finally:
        watch.seconds = before + time.perf_counter() - start


def announce() -> None:
    """Tell the current watch that the cache missed."""
    watch = _watch.get()
    if watch is not None and watch.announce is not None:
        callback, watch.announce = watch.announce, None
        callback()


def announce_on(events: Any, kind: str) -> None:
    """`events` is the event module of Numba or of numba-cuda, which has a copy of its own."""

    class Announcer(events.Listener):
        def on_start(self, _: Any) -> None:
            announce()

        def on_end(self, _: Any) -> None:
            pass

    events.register(kind, Announcer())


@cache
def source_digest(backend: str) -> str:
    """Of all that a kernel of this back end can compile in."""
    root = Path(__file__).parents[1]
    sources = sorted(
        path for folder in ("model", "shared", backend) for path in (root / folder).rglob("*.py")
    )
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:DIGEST_LENGTH]


def cached(jit: Callable[..., Any], function: Any, variant: Any = None, **options: Any) -> Any:
    """Apply a Numba decorator with its disk cache, or without where no folder is writable.

    Numba notices a change only in the kernel's own file. It names cache files after the function,
    so a digest of the sources in that name covers the functions that the kernel calls as well.
    Closures of one function each name their `variant`, so that processes that compile at once keep apart.
    """
    backend = function.__module__.split(".")[1]
    function.__qualname__ += f"_{source_digest(backend)}"
    if variant is not None:
        function.__qualname__ += "_" + hashlib.sha256(repr(variant).encode()).hexdigest()[:DIGEST_LENGTH]
    try:
        return jit(cache=True, **options)(function)
    except RuntimeError:
        return jit(**options)(function)
