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
from .workers import Workers, own_backend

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

    def prepare(run: Run) -> None:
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
        prepare=prepare,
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


def solve_on_islands(
    settings: RunSettings, pool: Workers, count: int, backend: str, callback: Callable[[Progress], Any]
) -> Result:
    each_island, archive, scale = (
        _island_settings(settings, count),
        Archive(len(settings.objectives)),
        scales(settings.shop, settings.objectives),
    )
    islands: dict[int, tuple[Result, Snapshot | None]] = {}
    active, seconds, history, stopped = list(range(count)), 0.0, [], None
    try:
        for number in range(1, EPOCHS + 1):
            began, migrants = time.perf_counter(), (archive.solutions, archive.values) if islands else None
            snapshots = [islands[i][1] if islands else None for i in active]
            epochs = [
                Epoch(each_island[i], backend, pool.threads, s, migrants, number / EPOCHS, seconds)
                for i, s in zip(active, snapshots, strict=True)
            ]
            for task, outcome in sorted(pool.map(run_epoch, epochs), key=lambda pair: pair[0]):
                if isinstance(outcome, BaseException):
                    raise outcome
                islands[active[task]] = outcome
                solutions = solutions_of(outcome[0], settings.shop, "An island")
                archive.offer(np.rint(outcome[0].front * scale).astype(np.int64), solutions.__getitem__)
            archive.thin()
            results = [result for result, _ in islands.values()]
            # The first epoch's wall time holds the workers' compilation.
            seconds = (
                max(r.seconds for r in results) if number == 1 else seconds + time.perf_counter() - began
            )
            front, evaluations = (
                settings.in_units(archive.values),
                sum(result.evaluations for result in results),
            )
            history.append([round(seconds, 6), evaluations, len(front), *front.min(axis=0).tolist()])
            callback(Progress(seconds, results[0].generations, evaluations, number / EPOCHS, front))
            active = [i for i in active if islands[i][0].stopped == "paused"]
            if not active or any(result.proved for result in results):
                break
    except KeyboardInterrupt:
        if not history:
            raise
        stopped = "interrupt"
    results = [result for result, _ in islands.values()]
    described = results[0].settings | {"evaluations": settings.budget.evaluations, "islands": count}
    return replace(
        results[0],
        front=settings.in_units(archive.values),
        _solutions=archive.solutions,
        seed=settings.seed,
        settings=described,
        seconds=seconds,
        evaluations=sum(result.evaluations for result in results),
        stopped=stopped or ("proved" if any(result.proved for result in results) else results[0].stopped),
        history=history,
    )
