"""The one run loop of all algorithms."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .base import Algorithm
from .budget import Stop
from .search import Search


@contextmanager
def _deferred_interrupt(search: Search) -> Iterator[None]:
    """Ctrl-C stops the search at its next poll, with the archive whole. A second one does not wait."""

    def note(*_: Any) -> None:
        if search.interrupted or not len(search.archive):
            raise KeyboardInterrupt
        search.interrupted = True

    ours = threading.current_thread() is threading.main_thread()
    ours = ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if ours:
        signal.signal(signal.SIGINT, note)
    try:
        yield
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def run(algorithm: Algorithm, search: Search) -> str:
    """Fill the search's archive, and return why the run ended."""
    reason = "generations"
    with _deferred_interrupt(search):
        try:
            state = algorithm.start(search)
            while search.generations != search.budget.generations:
                search.archive.thin()
                search.poll()
                state = algorithm.step(search, state)
                search.generations += 1
        except Stop as stop:
            reason = stop.args[0]
        except KeyboardInterrupt:
            if not len(search.archive):
                raise
            search.interrupted = True
        search.archive.thin()
    return "interrupt" if search.interrupted else reason
