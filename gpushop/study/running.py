"""Carries out a study: one result file and one row of runs.csv for each run."""

import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..io.files import require_writable, write_atomically
from ..report.export import to_csv
from ..run.result import Result, load
from ..run.settings import RunSettings
from .compare import MEASURES, measure
from .definition import Study, StudyRun
from .workers import run_task, workers

_COLUMNS = (
    "instance",
    "algorithm",
    "label",
    "params",
    "seed",
    "status",
    "seconds",
    "generations",
    "evaluations",
)
TABLE_SECONDS = 5  # between two writes of runs.csv while runs finish


class Record(NamedTuple):
    """A row of runs.csv, and the front if the run has one."""

    row: dict[str, Any]
    front: np.ndarray | None = None
    objectives: tuple[str, ...] = ()


def _record(run: StudyRun, outcome: Result | BaseException | None) -> Record:
    row: dict[str, Any] = {
        "instance": run.instance,
        "algorithm": run.label.split()[0],
        "label": run.label,
        "seed": run.seed,
    }
    if isinstance(run.settings, RunSettings):
        row |= {
            "algorithm": run.settings.algorithm_name,
            "params": json.dumps(run.settings.identity()["params"]),
        }
    if outcome is None:
        return Record(row | {"status": "waiting"})
    if isinstance(outcome, BaseException):
        cause = str(outcome) if isinstance(outcome, InputError) else f"{type(outcome).__name__}: {outcome}"
        return Record(row | {"status": "failed", "error": cause})
    row |= {"status": "done", "seconds": round(outcome.seconds, 3), "result": f"results/{run.name}.json"}
    row |= {
        "generations": outcome.generations,
        "evaluations": outcome.evaluations,
        "points": len(outcome.front),
    }
    best = zip(outcome.objectives, outcome.front.min(axis=0).tolist(), strict=True)
    return Record(row | {f"best_{name}": value for name, value in best}, outcome.front, outcome.objectives)


def comparable(records: list[Record]) -> dict[str, list[Record]]:
    """The finished runs, by instance; and by objectives too, where those differ on one instance."""
    groups: dict[tuple[str, tuple[str, ...]], list[Record]] = {}
    for record in records:
        if record.front is not None:
            groups.setdefault((record.row["instance"], record.objectives), []).append(record)
    instances = [instance for instance, _ in groups]
    return {
        i if instances.count(i) == 1 else f"{i} ({', '.join(names)})": group
        for (i, names), group in groups.items()
    }


def _write_table(records: list[Record], folder: Path) -> None:
    bests = dict.fromkeys(f"best_{name}" for record in records for name in record.objectives)
    columns = [*_COLUMNS, *bests, *MEASURES, "result", "error"]
    write_atomically(
        folder / "runs.csv", to_csv([columns, *([r.row.get(c, "") for c in columns] for r in records)])
    )


def _saved(run: StudyRun, folder: Path) -> Result | InputError | None:
    if isinstance(run.settings, InputError):
        return run.settings
    try:
        return load(folder / f"results/{run.name}.json")
    except InputError:  # missing or damaged
        return None


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from None


def run_study(
    study: Study, folder: Path, scheduler: str | None, progress: Callable[[int, int], None]
) -> list[Record]:
    """`progress` gets how many of how many new runs are finished."""
    make_folder(folder / "results")
    require_writable(folder / "runs.csv")
    records = [_record(run, _saved(run, folder)) for run in study.runs]
    waiting, written = [i for i, record in enumerate(records) if record.row["status"] == "waiting"], 0.0
    progress(0, len(waiting))
    try:
        if waiting:
            is_timed = any(
                isinstance(s := run.settings, RunSettings) and s.budget.time_limit for run in study.runs
            )
            with workers(scheduler, study.backend, study.threads, is_timed) as pool:
                tasks = [(study.runs[i].settings, study.backend, pool.threads) for i in waiting]
                for finished, (task, outcome) in enumerate(pool.map(run_task, tasks), 1):
                    run = study.runs[waiting[task]]
                    if isinstance(outcome, Result):
                        outcome.save(folder / f"results/{run.name}.json")
                    records[waiting[task]] = _record(run, outcome)
                    progress(finished, len(waiting))
                    if time.monotonic() > written + TABLE_SECONDS:
                        _write_table(records, folder)
                        written = time.monotonic()
        for group in comparable(records).values():
            for record, measures in zip(
                group, measure([r.front for r in group if r.front is not None]), strict=True
            ):
                record.row.update(measures)
    finally:
        _write_table(records, folder)
    return records
