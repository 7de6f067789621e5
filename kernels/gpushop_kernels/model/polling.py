"""Lets long work ask whether it is still wanted. The one who listens ends it by raising.

No result may depend on a poll, and what the work has changed by then must be safe to drop.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

import numpy as np

POLL_SECONDS = 0.02  # between two polls in a loop: they then cost nothing, and are little of any time limit

Item = TypeVar("Item")
_listener: ContextVar[Callable[[], None] | None] = ContextVar("listener", default=None)


@contextmanager
def polling(listener: Callable[[], None] | None) -> Iterator[None]:
    """Within it, this thread's polls go to the listener."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def is_polled() -> bool:
    return _listener.get() is not None


def poll() -> None:
    if (listener := _listener.get()) is not None:
        listener()


def polled(items: Iterable[Item]) -> Iterator[Item]:
    """For a loop that can take long."""
    clock = time.perf_counter
    due = clock() + POLL_SECONDS
    for item in items:
        if clock() >= due:
            poll()
            due = clock() + POLL_SECONDS
        yield item


def polled_copy(table: np.ndarray, dtype: type | None = None) -> np.ndarray:
    """Contiguous, a row at a time. A table of setups can take seconds to transpose."""
    copy = np.empty(table.shape, dtype or table.dtype)
    for row in polled(range(len(table))):
        copy[row] = table[row]
    return copy
