"""Carries out a study: one result file and one row of runs.csv for each run."""

import json
import logging
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .. import interrupts
from ..errors import InputError
from ..io.saving import make_folder, require_writable, write_atomically
from ..report.export import to_csv
from ..run.result import Result, made_by
from ..run.settings import RunSettings
from ..version import this_version
from .compare import MEASURES, measure
from .definition import Study, StudyRun
from .folder import RESULTS, SavedRuns
from .workers import workers
from .workers.tasks import run_task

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
TABLE_FILE, REPORT_FILE = "runs.csv", "report.html"
_log = logging.getLogger("gpushop")


class Record(NamedTuple):
    """A row of runs.csv, and the front if the run has one."""

    row: dict[str, Any]
    front: np.ndarray | None = None
    objectives: tuple[str, ...] = ()


def _result_file(name: str) -> str:
    return f"{RESULTS}/{name}.json"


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
    row |= {"status": "done", "seconds": round(outcome.seconds, 3), "result": _result_file(run.name)}
    row |= {
        "generations": outcome.generations,
        "evaluations": outcome.evaluations,
        "points": len(outcome.front),
        "version": str(made_by(outcome)),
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


def notice_of_versions(records: list[Record]) -> str | None:
    """If other versions made some of the finished runs."""
    versions = (record.row["version"] for record in records if "version" in record.row)
    counts = Counter(version for version in versions if version != str(this_version()))
    if not counts:
        return None
    made = " and ".join(f"gpushop {version} made {count:,}" for version, count in counts.items())
    return (
        f"Of the finished runs, {made}, and this is {this_version()}. They are kept, and {TABLE_FILE} has the version "
        "of each. To compare runs of one version alone, give --output a new folder."
    )


def _write_table(records: list[Record], folder: Path) -> None:
    bests = dict.fromkeys(f"best_{name}" for record in records for name in record.objectives)
    columns = [*_COLUMNS, *bests, *MEASURES, "result", "error", "version"]
    write_atomically(
        folder / TABLE_FILE, to_csv([columns, *([r.row.get(c, "") for c in columns] for r in records)])
    )


def _saved_records(study: Study, folder: Path) -> list[Record]:
    saved, records = SavedRuns(folder, study.runs), []
    for run in study.runs:
        if isinstance(run.settings, InputError):
            records.append(_record(run, run.settings))
        else:
            name, result = saved.find(run, run.settings)
            records.append(_record(run._replace(name=name), result))
    return records


def _run_waiting(
    study: Study,
    records: list[Record],
    folder: Path,
    scheduler: str | None,
    progress: Callable[[int, int], None],
) -> None:
    """Each result is saved, and replaces its record, as it finishes."""
    waiting, written = [i for i, record in enumerate(records) if record.row["status"] == "waiting"], 0.0
    progress(0, len(waiting))
    if not waiting:
        return
    is_timed = any(isinstance(s := run.settings, RunSettings) and s.budget.time_limit for run in study.runs)
    with workers(scheduler, study.backend, study.threads, is_timed) as pool:
        tasks = [(study.runs[i].settings, study.backend, pool.threads) for i in waiting]
        for finished, (task, outcome) in enumerate(pool.map(run_task, tasks), 1):
            run = study.runs[waiting[task]]
            if isinstance(outcome, Result):
                if outcome.stopped == "interrupt":  # it has not had its budget, and must not count
                    continue
                outcome.save(folder / _result_file(run.name))
            records[waiting[task]] = _record(run, outcome)
            progress(finished, len(waiting))
            if time.monotonic() > written + TABLE_SECONDS:
                _write_table(records, folder)
                written = time.monotonic()


def run_study(
    study: Study, folder: Path, scheduler: str | None, progress: Callable[[int, int], None]
) -> list[Record]:
    """`progress` gets how many of how many new runs are finished."""
    make_folder(folder / RESULTS)
    require_writable(folder / TABLE_FILE)
    require_writable(folder / REPORT_FILE)
    records = _saved_records(study, folder)
    if notice := notice_of_versions(records):
        _log.warning(notice)
    with interrupts.deferred():
        try:
            _run_waiting(study, records, folder, scheduler, progress)
            for group in comparable(records).values():
                interrupts.raise_if_requested()
                fronts = [record.front for record in group if record.front is not None]
                for record, measures in zip(group, measure(fronts), strict=True):
                    record.row.update(measures)
        except KeyboardInterrupt:
            done = sum(record.row["status"] == "done" for record in records)
            _log.warning(
                f"Interrupted: {done:,} of {len(records):,} runs are saved. The same command goes on."
            )
            raise
        finally:
            _write_table(records, folder)
    return records
