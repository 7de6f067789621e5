"""Does runs on several processes, and keeps each finished one in a file of its own."""

import hashlib
import json
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from gpushop.io.saving import make_folder, write_atomically
from gpushop.run.algorithm import Algorithm, State
from gpushop.run.budget import Budget, Stop
from gpushop.run.context import Run
from gpushop.run.loop import execute
from gpushop.solving import configure
from gpushop.version import this_version
from instances import shop_named

Key = TypeVar("Key")
Points = list[list[int]]
CLOCKED_RUNS = 2  # of a paper's algorithm, whose mean time `auto` gets
WARM_UP_SECONDS = 0.3  # before a timed run, so that it does not pay for loading kernels


@dataclass(frozen=True)
class Task:
    instance: str
    objectives: str
    algorithm: str
    params: dict[str, Any] = field(default_factory=dict)
    generations: int | None = None
    evaluations: int | None = None
    time_limit: float | None = None
    seed: int = 0
    exact_front: Points | None = None  # a run that has found it ends, since its front can change no more
    is_traced: bool = False
    is_timed: bool = False

    def using(self, **params: Any) -> "Task":
        return replace(self, params=self.params | params)

    def seeds(self, count: int) -> list["Task"]:
        return [replace(self, seed=seed) for seed in range(count)]


class Moment(NamedTuple):
    generations: int
    evaluations: int
    front: Points


class Outcome(NamedTuple):
    front: Points
    generations: int
    evaluations: int
    seconds: float
    processor_seconds: float
    trace: list[Moment]  # the front after each generation that changed it

    def front_after(self, generations: int) -> Points:
        if generations >= self.generations:
            return self.front
        return [moment.front for moment in self.trace if moment.generations <= generations][-1]

    def front_within(self, evaluations: float) -> Points:
        if evaluations >= self.evaluations:
            return self.front
        return [moment.front for moment in self.trace if moment.evaluations <= evaluations][-1]


class Postponed(Exception):
    """Timed runs are missing, and the machine is not quiet."""


class Runs:
    def __init__(self, folder: Path, data: Path, workers: int, is_untimed: bool) -> None:
        make_folder(folder)
        self._folder, self._data, self._is_untimed = folder, data, is_untimed
        self._versions = {str(this_version())}  # that need no notice, or have had one
        self._pool = ProcessPoolExecutor(workers, get_context("spawn"))

    def of(self, groups: dict[Key, list[Task]]) -> dict[Key, list[Outcome]]:
        """The outcomes of all these tasks. Those without a file are run first, seed by seed."""
        tasks = {self._path(task): task for group in groups.values() for task in group}
        missing = sorted((path for path in tasks if not path.exists()), key=lambda path: tasks[path].seed)
        if self._is_untimed and any(tasks[path].is_timed for path in missing):
            raise Postponed
        finished = self._pool.map(partial(_perform, self._data), [tasks[path] for path in missing], missing)
        for done, _ in enumerate(finished, 1):
            print(f"run {done} of {len(missing)}", end="\r" if done < len(missing) else "\n", file=sys.stderr)
        return {key: [self._load(self._path(task)) for task in group] for key, group in groups.items()}

    def auto_at_equal_time(self, tasks: list[Task], seeds: int) -> dict[str, tuple[float, list[Outcome]]]:
        """By instance: the seconds that each task's whole budget takes here and now, and `auto` in that time."""
        clocked = {
            task.instance: replace(task, exact_front=None, is_traced=False, is_timed=True) for task in tasks
        }
        timings = self.of({name: task.seeds(CLOCKED_RUNS) for name, task in clocked.items()})
        seconds = {
            name: round(float(np.mean([run.seconds for run in own])), 3) for name, own in timings.items()
        }
        auto = {
            task.instance: Task(
                task.instance,
                task.objectives,
                "auto",
                time_limit=seconds[task.instance],
                exact_front=task.exact_front,
                is_timed=True,
            ).seeds(seeds)
            for task in tasks
        }
        return {name: (seconds[name], outcomes) for name, outcomes in self.of(auto).items()}

    def _path(self, task: Task) -> Path:
        digest = hashlib.sha256(json.dumps(asdict(task), sort_keys=True).encode()).hexdigest()[:12]
        return self._folder / f"{task.instance}-{task.algorithm}-{task.seed}-{digest}.json"

    def _load(self, path: Path) -> Outcome:
        document = json.loads(path.read_text())
        version = document.get("version", "0.2.0")
        if version not in self._versions:
            self._versions.add(version)
            print(
                f"Note: runs of gpushop {version} are kept, and this is {this_version()}. "
                f"If an algorithm has changed, delete its runs in {self._folder}.",
                file=sys.stderr,
            )
        outcome = Outcome(**document["outcome"])
        return outcome._replace(trace=[Moment(*moment) for moment in outcome.trace])


_warm: set[tuple[str, str]] = set()


def _perform(data: Path, task: Task, path: Path) -> None:
    if task.is_timed and (task.instance, task.algorithm) not in _warm:
        _warm.add((task.instance, task.algorithm))
        _outcome(data, replace(task, time_limit=WARM_UP_SECONDS))
    document = {
        "version": str(this_version()),
        "task": asdict(task),
        "outcome": _outcome(data, task)._asdict(),
    }
    write_atomically(path, json.dumps(document).encode())


def _outcome(data: Path, task: Task) -> Outcome:
    budget, trace = Budget(task.time_limit, task.generations, task.evaluations), []
    shop = shop_named(task.instance, data)
    settings = configure(shop, task.objectives, task.algorithm, task.params, budget, task.seed)
    settings.algorithm = _watched(settings.algorithm, task, trace)
    began = time.process_time()
    result = execute(settings, "cpu", 1)
    spent = time.process_time() - began
    return Outcome(
        result.front.tolist(), result.generations, result.evaluations, result.seconds, spent, trace
    )


def _watched(algorithm: Algorithm, task: Task, trace: list[Moment]) -> Algorithm:
    """The same algorithm, with a look at its front before each generation. All these shops count in whole ticks."""
    if not task.is_traced and task.exact_front is None:
        return algorithm

    class Watched(type(algorithm)):
        def step(self, run: Run, state: State) -> State:
            front = run.archive.values.tolist()
            if task.is_traced and (not trace or front != trace[-1].front):
                trace.append(Moment(run.meter.generations, run.meter.evaluations, front))
            if front == task.exact_front:
                raise Stop("callback")
            return super().step(run, state)

    return Watched(**asdict(algorithm))
