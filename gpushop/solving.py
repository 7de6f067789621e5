"""`solve`: one shop, one algorithm, one budget."""

import logging
import secrets
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from gpushop_kernels.compilation import Watch, watching

from . import algorithms
from .algorithms.base import State
from .algorithms.budget import DEFAULT_SECONDS, Budget
from .algorithms.loop import Snapshot, restore, run
from .algorithms.search import Progress, Search
from .errors import InputError, whole_number
from .evaluation.pricer import Pricer
from .io.checkpoint import Checkpoint, load_checkpoint
from .io.documents import fingerprint
from .io.files import PathLike, require_writable
from .io.result import Result
from .io.starts import starting_solutions
from .pareto.dominance import front_indices
from .shops.feasibility import measure
from .shops.hybrid import rule_code
from .shops.objectives import resolve, scales
from .shops.shop import Shop, require_shop
from .shops.ticks import from_ticks

_log = logging.getLogger("gpushop")


def _announce_compilation() -> None:
    _log.warning(
        "Compiling kernels for this machine. They are cached, and the time limit does not count this."
    )


class Job:
    """The checked settings of a run. It holds no back end, so it can travel to another machine."""

    def __init__(
        self,
        shop: Shop,
        objectives: Any,
        algorithm: str,
        params: Mapping[str, Any] | None,
        budget: Budget,
        seed: int | None,
    ) -> None:
        self.shop, self.algorithm = require_shop(shop), algorithm
        self.method = algorithms.create(algorithm, shop, params)
        self.objectives = resolve(
            shop, self.method.default_objectives(shop) if objectives is None else objectives
        )
        self.decoder = rule_code(shop, getattr(self.method, "dispatch", "fifo"))
        own = Budget(DEFAULT_SECONDS, self.method.generations, self.method.evaluations)
        self.budget = own if budget == Budget() else budget
        self.seed = secrets.randbits(32) if seed is None else whole_number("The seed", seed, 0)
        self.starts: np.ndarray | None = None  # solutions, as a result holds them
        self.start_front: list[list[float]] | None = None

    def identity(self) -> dict[str, Any]:
        names = {"shop": fingerprint(self.shop), "objectives": self.objectives, "algorithm": self.algorithm}
        return names | {"params": asdict(self.method), "seed": self.seed, "budget": asdict(self.budget)}

    def in_units(self, ticks: np.ndarray) -> np.ndarray:
        return from_ticks(ticks, scales(self.shop, self.objectives))

    def start_from(self, source: Any) -> None:
        self.starts = starting_solutions(self.shop, source)
        self._start_values = np.array(
            [measure(self.shop, self.shop._decode(row), self.objectives) for row in self.starts]
        )
        self.start_front = self.in_units(self._start_values[front_indices(self._start_values)]).tolist()

    def run(
        self,
        backend: str,
        threads: int | None,
        callback: Callable[[Progress], Any] | None = None,
        snapshot: Snapshot | None = None,
        save: Callable[[Snapshot], None] | None = None,
        prepare: Callable[[Search], None] | None = None,
    ) -> Result:
        """`prepare` sees the search before its first step."""
        with watching(Watch(_announce_compilation)) as watch:
            pricer = Pricer(self.shop, self.objectives, backend, threads, self.decoder)
            search = Search(pricer, self.budget, self.seed, watch, callback)
            state: State | None = None if snapshot is None else restore(search, snapshot)
            if self.starts is not None and snapshot is None:
                search.adopt(self.starts, self._start_values)
            if prepare is not None:
                prepare(search)
            stopped = run(self.method, search, state, save)
        settings = {"algorithm": self.algorithm, "params": asdict(self.method), **asdict(self.budget)}
        return Result(
            shop=self.shop,
            objectives=self.objectives,
            front=search.front,
            _solutions=self.shop._pack(search.archive.solutions, search.archive.tags),
            seed=self.seed,
            settings=settings | {"backend": pricer.backend, "threads": pricer.threads},
            seconds=search.seconds,
            generations=search.generations,
            evaluations=search.evaluations,
            stopped=stopped,
            history=[[*row[:3], *self.in_units(np.array(row[3:])).tolist()] for row in search.history],
            start_front=None if self.start_front is None else np.array(self.start_front),
        )


def _earlier(checkpoint: PathLike | None, resume: bool) -> Checkpoint | None:
    if checkpoint is None:
        if resume:
            raise InputError("--resume needs --checkpoint FILE.")
        return None
    require_writable(checkpoint)
    if not Path(checkpoint).exists():
        if resume:
            _log.warning(f"There is no checkpoint {checkpoint} yet, so the run starts from the beginning.")
        return None
    if not resume:
        raise InputError(f"The checkpoint {checkpoint} exists. Pass --resume to go on from it, or delete it.")
    return load_checkpoint(checkpoint)


def solve(
    shop: Shop,
    objectives: str | Iterable[str] | None = None,
    algorithm: str = "auto",
    time_limit: float | None = None,
    generations: int | None = None,
    evaluations: int | None = None,
    seed: int | None = None,
    backend: str = "auto",
    threads: int | None = None,
    params: Mapping[str, Any] | None = None,
    *,
    callback: Callable[[Progress], Any] | None = None,
    start_from: Any = None,
    checkpoint: PathLike | None = None,
    resume: bool = False,
) -> Result:
    """Find the trade-offs between one to four objectives.

    The run ends at the first budget it reaches; with none, after 10 seconds at most. A seed with a
    budget of generations or evaluations gives the same front on every back end and thread count.

    `callback` gets a `Progress` about ten times a second, and stops the run by returning True.
    Ctrl-C also returns the front so far; `Result.stopped` tells which it was.
    `start_from` is a result, a job order by index or name, or a file with either.
    `checkpoint` is saved as the run goes. With `resume` the run goes on from it, under the saved seed
    and budget unless others are given; a budget counts what was spent before.

    >>> import gpushop
    >>> solve(gpushop.read("ho5x4"), ["makespan"]).front.tolist()
    [[213]]
    """
    budget, earlier = Budget(time_limit, generations, evaluations), _earlier(checkpoint, resume)
    if earlier is not None:
        budget = Budget(**earlier.run["budget"]) if budget == Budget() else budget
        seed = earlier.run["seed"] if seed is None else seed
    job = Job(shop, objectives, algorithm, params, budget, seed)
    if start_from is not None:
        job.start_from(start_from)
    if checkpoint is None:
        return job.run(backend, threads, callback)
    if earlier is not None:
        earlier.require_same_run(checkpoint, job.identity())
        job.start_front = earlier.run["start_front"]
        _log.info(f"Resuming {checkpoint} after {earlier.snapshot.counters['generations']:,} generations.")
    identity = job.identity() | {"start_front": job.start_front}

    def save(snapshot: Snapshot) -> None:
        try:
            Checkpoint(identity, snapshot).save(checkpoint)
        except InputError as error:  # a full disk must not end the search
            _log.warning(f"{error} The run goes on.")

    return job.run(backend, threads, callback, earlier and earlier.snapshot, save)
