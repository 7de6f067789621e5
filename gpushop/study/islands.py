"""One run spread over workers as islands, which exchange their archives after each epoch.

An island is only its snapshot, and that comes back after every epoch. So any worker can run any
island's next epoch, and a lost worker costs no more than the time to repeat one.
"""

import copy
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..pareto.archive import Archive
from ..run.budget import Budget
from ..run.context import Run
from ..run.loop import execute
from ..run.monitor import Progress
from ..run.result import Result
from ..run.settings import RunSettings
from ..run.snapshot import Snapshot
from ..run.start_files import solutions_of
from ..shops.objectives import scales
from .workers import Workers
from .workers.tasks import own_backend

EPOCHS = 10


class Epoch(NamedTuple):
    settings: RunSettings
    backend: str
    threads: int | None
    snapshot: Snapshot | None
    migrants: tuple[np.ndarray, np.ndarray] | None  # solutions and their values
    until: float  # the share of the budget
    seconds: float  # spent by the whole run so far


def run_epoch(epoch: Epoch) -> tuple[Result, Snapshot | None]:
    snapshots: list[Snapshot | None] = [None]

    def adjust(run: Run) -> None:
        run.meter.seconds = epoch.seconds
        if epoch.migrants is not None:
            run.warm_start.adopt(*epoch.migrants)

    def keep(snapshot: Snapshot) -> None:
        snapshots[0] = snapshot

    result = execute(
        epoch.settings,
        own_backend(epoch.backend),
        epoch.threads,
        snapshot=epoch.snapshot,
        save=keep,
        adjust=adjust,
        pause_at=epoch.until if epoch.until < 1 else None,
    )
    return result, snapshots[0]


def _island_settings(settings: RunSettings, count: int) -> list[RunSettings]:
    """Each island has the whole time and all generations, and an equal share of the evaluations."""
    budget = settings.budget
    if budget.evaluations is not None and budget.evaluations < count:
        raise InputError(f"{count} islands need at least as many evaluations.")
    each_island = [copy.copy(settings) for _ in range(count)]
    for own, seed in zip(
        each_island, np.random.SeedSequence(settings.seed).generate_state(count).tolist(), strict=True
    ):
        own.seed = seed
        own.budget = Budget(
            budget.time_limit, budget.generations, budget.evaluations and budget.evaluations // count
        )
    return each_island


class _Archipelago:
    """The islands after their last epochs, and the front of all."""

    def __init__(self, settings: RunSettings, count: int) -> None:
        self._settings, self._each_island = settings, _island_settings(settings, count)
        self._archive = Archive(len(settings.objectives))
        self._results: dict[int, Result] = {}
        self._snapshots: dict[int, Snapshot | None] = {}
        self._seconds, self._history = 0.0, list[list[float]]()

    @property
    def active(self) -> list[int]:
        """The islands that go on."""
        if any(result.proved for result in self._results.values()):
            return []
        everyone = range(len(self._each_island))
        return [i for i in everyone if i not in self._results or self._results[i].stopped == "paused"]

    def advance(self, pool: Workers, backend: str, until: float) -> None:
        """It keeps what the islands hand in even if it is interrupted."""
        active, began, outcomes = self.active, time.perf_counter(), {}
        migrants = (self._archive.solutions, self._archive.values) if self._results else None
        epochs = [
            Epoch(
                self._each_island[i],
                backend,
                pool.threads,
                self._snapshots.get(i),
                migrants,
                until,
                self._seconds,
            )
            for i in active
        ]
        try:
            for task, outcome in pool.map(run_epoch, epochs):
                if isinstance(outcome, BaseException):
                    raise outcome
                outcomes[active[task]] = outcome
        finally:
            if outcomes:
                self._take_in(outcomes, time.perf_counter() - began)

    def _take_in(self, outcomes: dict[int, tuple[Result, Snapshot | None]], wall_seconds: float) -> None:
        settings, scale = self._settings, scales(self._settings.shop, self._settings.objectives)
        for island in sorted(outcomes):
            result, self._snapshots[island] = outcomes[island]
            self._results[island], solutions = result, solutions_of(result, settings.shop, "An island")
            self._archive.offer(np.rint(result.front * scale).astype(np.int64), solutions.__getitem__)
        self._archive.thin()
        if self._history:
            self._seconds += wall_seconds
        else:  # the first epoch's wall time holds the workers' start and their compilation
            self._seconds = max(result.seconds for result in self._results.values())
        whole = self.result()
        best = whole.front.min(axis=0).tolist()
        self._history.append([round(self._seconds, 6), whole.evaluations, len(whole.front), *best])

    @property
    def has_front(self) -> bool:
        return bool(self._results)

    def result(self) -> Result:
        settings, results = self._settings, list(self._results.values())
        whole_run = {"evaluations": settings.budget.evaluations, "islands": len(self._each_island)}
        return replace(
            results[0],
            front=settings.in_units(self._archive.values),
            _solutions=self._archive.solutions,
            seed=settings.seed,
            settings=results[0].settings | whole_run,
            seconds=self._seconds,
            evaluations=sum(result.evaluations for result in results),
            stopped="proved" if any(result.proved for result in results) else results[0].stopped,
            history=self._history,
        )


def solve_on_islands(
    settings: RunSettings, pool: Workers, count: int, backend: str, callback: Callable[[Progress], Any]
) -> tuple[Result, Exception | None]:
    """Also the error that ended it early, if one did once there was a front to keep."""
    islands = _Archipelago(settings, count)
    try:
        for number in range(1, EPOCHS + 1):
            islands.advance(pool, backend, number / EPOCHS)
            whole = islands.result()
            callback(
                Progress(whole.seconds, whole.generations, whole.evaluations, number / EPOCHS, whole.front)
            )
            if not islands.active:
                break
    except (KeyboardInterrupt, Exception) as error:
        if not islands.has_front:
            raise
        return replace(islands.result(), stopped="interrupt"), error if isinstance(error, Exception) else None
    return islands.result(), None
