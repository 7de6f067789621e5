"""A run between two generations: all that it needs to go on. The keys here are those of checkpoint files."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .algorithm import State
from .context import Run

SAVE_SECONDS = 2.0  # between two saves, at least
SEARCH_PER_SAVE = 20  # and so many times as long as a save takes, which keeps saving below 5% of a run
_METER = "generations", "evaluations", "cells", "seconds"
_ARCHIVE = {
    "archive values": "values",
    "archive solutions": "solutions",
    "archive marks": "explored",
    "archive tags": "decoders",
}


class Snapshot(NamedTuple):
    counters: dict[str, Any]
    arrays: dict[str, np.ndarray]


Save = Callable[[Snapshot], None]


def capture(run: Run, state: State) -> Snapshot:
    counters = {name: getattr(run.meter, name) for name in _METER}
    counters |= {
        "history": run.monitor.history.copy(),
        "rng": run.rng.bit_generator.state,
        "thinned": run.archive.thinned,
    }
    arrays = {key: getattr(run.archive, name) for key, name in _ARCHIVE.items()}
    arrays |= {f"state {name}": array for name, array in state.items()}
    if run.warm_start.chromosomes is not None:
        arrays["seeds"] = run.warm_start.chromosomes
    return Snapshot(counters, {key: array.copy() for key, array in arrays.items()})


def restore(run: Run, snapshot: Snapshot) -> State:
    counters, arrays = snapshot
    for name in _METER:  # its own seconds so far are those of setting it up
        setattr(run.meter, name, getattr(run.meter, name) + counters[name])
    run.monitor.history = counters["history"]
    run.rng.bit_generator.state = counters["rng"]
    run.archive.thinned = counters["thinned"]
    for key, name in _ARCHIVE.items():
        setattr(run.archive, name, arrays[key].copy())
    run.warm_start.chromosomes = arrays.get("seeds")
    return {
        key.removeprefix("state "): array.copy() for key, array in arrays.items() if key.startswith("state ")
    }


def with_decoder(snapshot: Snapshot, decoder: int) -> Snapshot:
    """The snapshot with every solution of its archive marked as this decoder's."""
    tags = np.full_like(snapshot.arrays["archive tags"], decoder)
    return snapshot._replace(arrays=snapshot.arrays | {"archive tags": tags})


class Saver:
    """Holds the run as it was after its last whole generation, and saves that at intervals."""

    def __init__(self, run: Run, save: Save) -> None:
        self._run, self._save = run, save
        self._due, self._first_generation = 0.0, run.meter.generations
        self._latest: Snapshot | None = None

    def note(self, state: State) -> None:
        meter = self._run.meter
        self._latest, began = capture(self._run, state), meter.seconds
        if began >= self._due or meter.generations <= self._first_generation + 1:
            self._save(self._latest)
            self._due = meter.seconds + max(SAVE_SECONDS, SEARCH_PER_SAVE * (meter.seconds - began))

    def close(self) -> None:
        """A timed run need not repeat itself exactly, so it also keeps what its unfinished generation found."""
        if self._latest is None:
            return
        if self._run.meter.is_timed:
            now = capture(self._run, {})
            self._latest = Snapshot(now.counters, self._latest.arrays | now.arrays)
        self._save(self._latest)
