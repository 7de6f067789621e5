"""The one run loop of all algorithms."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from .base import Algorithm, State
from .budget import Stop
from .search import Search

SAVE_SECONDS = 2.0  # between checkpoints, or twenty times as long as it takes to write one
_COUNTERS = "generations", "evaluations", "cells", "seconds", "history"
_ARCHIVE = "values", "solutions", "marks", "tags"


class Snapshot(NamedTuple):
    """All that a run needs to go on."""

    counters: dict[str, Any]
    arrays: dict[str, np.ndarray]


def _capture(search: Search, state: State) -> Snapshot:
    counters = {name: getattr(search, name) for name in _COUNTERS}
    counters |= {
        "history": search.history.copy(),
        "rng": search.rng.bit_generator.state,
        "thinned": search.archive.thinned,
    }
    arrays = {f"archive {name}": getattr(search.archive, name) for name in _ARCHIVE}
    arrays |= {f"state {name}": array for name, array in state.items()}
    arrays |= {} if search.seeds is None else {"seeds": search.seeds}
    return Snapshot(counters, {name: array.copy() for name, array in arrays.items()})


def restore(search: Search, snapshot: Snapshot) -> State:
    for name in _COUNTERS:
        setattr(search, name, snapshot.counters[name])
    for name in _ARCHIVE:
        setattr(search.archive, name, snapshot.arrays[f"archive {name}"].copy())
    search.rng.bit_generator.state, search.archive.thinned = (
        snapshot.counters["rng"],
        snapshot.counters["thinned"],
    )
    search.seeds, arrays = snapshot.arrays.get("seeds"), snapshot.arrays.items()
    return {name.removeprefix("state "): array.copy() for name, array in arrays if name.startswith("state ")}


class _Keeper:
    """Holds the run as it was after its last whole generation, and saves that at intervals."""

    def __init__(self, search: Search, save: Callable[[Snapshot], None]) -> None:
        self.search, self.save, self.due, self.first = search, save, 0.0, search.generations
        self.latest: Snapshot | None = None

    def note(self, state: State) -> None:
        self.latest, began = _capture(self.search, state), self.search.seconds
        if began >= self.due or self.search.generations <= self.first + 1:
            self.save(self.latest)
            self.due = self.search.seconds + max(SAVE_SECONDS, 20 * (self.search.seconds - began))

    def close(self) -> None:
        """A timed run need not repeat itself exactly, so it also keeps what its unfinished generation found."""
        if self.latest is not None:
            now = _capture(self.search, {})
            self.save(
                Snapshot(now.counters, self.latest.arrays | now.arrays)
                if self.search.is_timed
                else self.latest
            )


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


def run(
    algorithm: Algorithm, search: Search, state: State | None, save: Callable[[Snapshot], None] | None
) -> str:
    """Fill the search's archive, going on from `state` if there is one. Returns why the run ended."""
    reason, keeper = "generations", save and _Keeper(search, save)
    with _deferred_interrupt(search):
        try:
            state = algorithm.start(search) if state is None else state
            while True:
                search.archive.thin()
                if keeper:
                    keeper.note(state)
                if search.budget.generations is not None and search.generations >= search.budget.generations:
                    break
                search.poll()
                if search.pause(search):
                    raise Stop("paused")
                state = algorithm.step(search, state)
                search.generations += 1
        except Stop as stop:
            reason = stop.args[0]
        except KeyboardInterrupt:
            if not len(search.archive):
                raise
            search.interrupted = True
        search.archive.thin()
        search.record()
        if keeper:
            keeper.close()
    return "interrupt" if search.interrupted else reason
