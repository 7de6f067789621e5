"""Lets a caller hear of compilation, and keep it off its clock."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from ..model.polling import polling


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
        with polling(None):  # the caller's clock is wrong until this ends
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
