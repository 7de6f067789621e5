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

from ..algorithms.budget import Budget
from ..algorithms.loop import Snapshot
from ..algorithms.search import Progress, Search
from ..errors import InputError
from ..io.result import Result
from ..pareto.archive import Archive
from ..shops.objectives import scales
from ..solving import Job
from .workers import Workers

EPOCHS = 10


class Epoch(NamedTuple):
    job: Job
    backend: str
    threads: int | None
    snapshot: Snapshot | None
    migrants: tuple[np.ndarray, np.ndarray] | None  # solutions and their values
    until: float  # the share of the budget
    seconds: float  # spent by the whole run so far


def run_epoch(epoch: Epoch) -> tuple[Result, Snapshot | None]:
    snapshots: list[Snapshot | None] = [None]

    def prepare(search: Search) -> None:
        search.seconds = epoch.seconds
        search.pause = lambda s: (
            epoch.until < 1 and s.budget.share(s.seconds, s.generations, s.evaluations) >= epoch.until
        )
        if epoch.migrants is not None:
            search.adopt(*epoch.migrants)

    def keep(snapshot: Snapshot) -> None:
        snapshots[0] = snapshot

    return epoch.job.run(epoch.backend, epoch.threads, None, epoch.snapshot, keep, prepare), snapshots[0]


def _island_jobs(job: Job, count: int) -> list[Job]:
    """Each island has the whole time and all generations, and an equal share of the evaluations."""
    budget = job.budget
    if budget.evaluations is not None and budget.evaluations < count:
        raise InputError(f"{count} islands need at least as many evaluations.")
    jobs = [copy.copy(job) for _ in range(count)]
    for own, seed in zip(jobs, np.random.SeedSequence(job.seed).generate_state(count).tolist(), strict=True):
        own.seed = seed
        own.budget = Budget(
            budget.time_limit, budget.generations, budget.evaluations and budget.evaluations // count
        )
    return jobs


def solve_on_islands(
    job: Job, pool: Workers, count: int, backend: str, callback: Callable[[Progress], Any]
) -> Result:
    jobs, archive, scale = (
        _island_jobs(job, count),
        Archive(len(job.objectives)),
        scales(job.shop, job.objectives),
    )
    islands: dict[int, tuple[Result, Snapshot | None]] = {}
    active, seconds, history, stopped = list(range(count)), 0.0, [], None
    try:
        for number in range(1, EPOCHS + 1):
            began, migrants = time.perf_counter(), (archive.solutions, archive.values) if islands else None
            snapshots = [islands[i][1] if islands else None for i in active]
            epochs = [
                Epoch(jobs[i], backend, pool.threads, s, migrants, number / EPOCHS, seconds)
                for i, s in zip(active, snapshots, strict=True)
            ]
            for task, outcome in sorted(pool.map(run_epoch, epochs), key=lambda pair: pair[0]):
                if isinstance(outcome, BaseException):
                    raise outcome
                islands[active[task]] = outcome
                archive.offer(
                    np.rint(outcome[0].front * scale).astype(np.int64), outcome[0]._solutions.__getitem__
                )
            archive.thin()
            results = [result for result, _ in islands.values()]
            # The first epoch's wall time holds the workers' compilation.
            seconds = (
                max(r.seconds for r in results) if number == 1 else seconds + time.perf_counter() - began
            )
            front, evaluations = job.in_units(archive.values), sum(result.evaluations for result in results)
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
    settings = results[0].settings | {"evaluations": job.budget.evaluations, "islands": count}
    return replace(
        results[0],
        front=job.in_units(archive.values),
        _solutions=archive.solutions,
        seed=job.seed,
        settings=settings,
        seconds=seconds,
        evaluations=sum(result.evaluations for result in results),
        stopped=stopped or ("proved" if any(result.proved for result in results) else results[0].stopped),
        history=history,
    )
