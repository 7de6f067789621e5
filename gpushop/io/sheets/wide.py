"""Wide tables: a row for each job, and a column for each machine or stage."""

from collections import Counter

import numpy as np

from ...errors import InputError
from ...shops.flexible import FlexibleJobShop
from ...shops.flow import FlowShop
from ...shops.hybrid import HybridFlowShop
from ...shops.titles import key, role_of, words
from ..rounding import build
from ..routes import without_barred
from ..tables.cells import is_barred, is_value
from ..tables.header import stem
from ..tables.table import Table
from .columns import job_column, machine_columns, names_work, setup_owner
from .reading import Found, Reading
from .summaries import leave_summary_rows, without_total_column
from .values import numbers, require_filled

EMPTY_TIME = (
    "the time is missing. Fill it in; or pass --empty skip if the job skips this machine, "
    "or --empty zero if it passes through in no time"
)
_SAMPLE_NAMES = 100
_OF_MACHINES = "speed", "cost", "rate", "efficiency", "availability"
_JOB_STEMS, _MACHINE_STEMS = ("j", "job"), ("m", "machine", "mach", "stage", "station")


def _sides(names: list[str]) -> int:
    """1 if these look like the names of jobs, -1 if like those of machines, and else 0."""
    usual = Counter(map(stem, names)).most_common(1)
    if usual and usual[0][0] in _JOB_STEMS:
        return 1
    is_machines = (usual and usual[0][0] in _MACHINE_STEMS) or 2 * sum(map(names_work, names)) > len(names)
    return -1 if is_machines else 0


def _has_machine_rows(table: Table) -> bool:
    if table.options.format in ("job-rows", "machine-rows"):
        return table.options.format == "machine-rows"
    first, rows = table.texts(0), len(table.indices)
    has_labels = not all(map(is_value, first))
    if not table.has_header and not has_labels and rows == len(table.titles) > 1 and not table.options.format:
        raise InputError(
            f"{table.grid.name}: a square table without titles does not tell whether a row is a job or a machine. "
            "Pass --format job-rows or --format machine-rows."
        )
    across = _sides(
        [title for title in table.titles[has_labels:_SAMPLE_NAMES] if title and not role_of(title)]
    )
    down = _sides(first[:_SAMPLE_NAMES]) if has_labels else 0
    if (across > 0 >= down) or (table.roles[0] == "machine" and "job" not in table.roles and has_labels):
        return True
    if table.having("job", "due", "release", "weight") or table.options.format or table.stated:
        return False
    if across >= down <= 0 <= across and rows > 1 and len(table.titles) > 1:
        taken, other = ("machine", "job") if down else ("job", "machine")
        table.page.guess(f"took each row for a {taken}. If each is a {other}, pass --format {other}-rows")
    return down < 0 <= across


def with_job_rows(table: Table) -> Table:
    """The table, or its transpose if its rows are the machines."""
    if table.grid.is_transposed or not _has_machine_rows(table):
        return table
    table.report_skipped()
    grid = table.grid.part([table.top] * table.has_header + table.indices)
    has_labels = table.roles[0] in (None, "step", "time") and not is_value(table.texts(0)[0])
    if table.has_header and (has_labels or table.roles[0] == "machine"):
        grid.rows[0][0] = "job"
    return Table(grid.transposed(), table.options)


def _take_counts(table: Table, names: int | None, machines: list[int]) -> dict[int, float] | None:
    """The row of parallel machine counts, if there is one: by column."""
    labels = [] if names is None else table.texts(names)
    rows = [
        row
        for row, label in enumerate(labels)
        if not label[-1:].isdigit() and role_of(label) in ("machine", "count")
    ]
    if not rows:
        return None
    if len(rows) > 1:
        raise table.error(rows[1], names or 0, "an earlier row gives the numbers of parallel machines too")
    row = table.of_rows(table.remove_rows(rows))
    if key(labels[rows[0]]) == "capacity":
        table.page.guess(
            "took the row of capacities for the numbers of parallel machines. If it is not, remove it"
        )
    table.page.use(table.grid.row_label(row.indices[0]), "numbers of parallel machines")
    return {column: np.nan_to_num(numbers(row, column), nan=1).item() for column in machines}


def _leave_rows_about_machines(table: Table, names: int | None) -> None:
    """Such as Speed or Cost per hour, which are no jobs."""
    labels = [] if names is None else table.texts(names)

    def is_about_machines(label: str) -> bool:
        parts = words(label)
        return bool(parts) and (
            role_of(label) == "setup" or (parts[0] in _OF_MACHINES and parts[1:2] in ([], ["per"]))
        )

    rows = [row for row, label in enumerate(labels) if not label[-1:].isdigit() and is_about_machines(label)]
    table.leave_rows(rows, "it seems to be about the machines. If it is a job, give it another name")


def _with_fixed_setups(table: Table, reading: Reading, machines: list[int], times: np.ndarray) -> np.ndarray:
    for column in table.having("setup"):
        if (owner := setup_owner(table, column)) in machines:
            times[:, machines.index(owner)] += np.nan_to_num(reading.clock.times(table, [column])[:, 0])
            take_fixed_setup(table, column)
    return times


def take_fixed_setup(table: Table, column: int) -> None:
    table.take(column, "setups, added to the times")
    cure = f"Setups that depend on the sequence go in --setups, with {table.flag(column, 'ignore')}"
    table.page.guess(f"added {table.label(column)} to the time of each operation. {cure}")


def machine_names(table: Table, machines: list[int]) -> list[str] | None:
    if not table.has_header:
        return None
    names = [table.titles[column] or str(table.grid.column_numbers[column]) for column in machines]
    for name, count in Counter(names).most_common(1):
        if count > 1:
            column = machines[names.index(name, names.index(name) + 1)]
            raise InputError(f"{table.grid.place(table.top, column)}: the machine {name!r} is a duplicate.")
    return names


def time_columns(table: Table) -> list[int]:
    if not (machines := machine_columns(table)):
        found = ", ".join(map(table.label, table.columns))
        raise InputError(
            f"{table.grid.name} has no column of processing times among {found}. "
            "Name one with --column TITLE=machine or --column TITLE=time."
        )
    return machines


def _read_parallel(table: Table, reading: Reading, names: int | None, machines: list[int]) -> Found:
    """Each job needs any one of the machines."""
    jobs = reading.jobs_in_rows(table, names)
    times = without_barred(reading.clock.times(table, machines, is_barred), table.page)
    times = jobs.for_all_pieces(machines, times)
    for row in np.flatnonzero(np.isnan(times).all(axis=1))[:1].tolist():
        raise table.error(row, machines[0], "no machine has a time for this job")
    routes = [[{k: time for k, time in enumerate(row) if not np.isnan(time)}] for row in times.tolist()]
    arguments = jobs.arguments() | {
        "machine_names": machine_names(table, machines) or range(1, len(machines) + 1)
    }
    table.take(machines, f"{len(machines)} parallel machines")
    return Found(build(FlexibleJobShop, table.page, jobs=routes, name=reading.name, **arguments), jobs)


def read_wide(table: Table, reading: Reading) -> Found:
    """The table has a row for each job: see `with_job_rows`."""
    table.page.layout = "a column for each job" if table.grid.is_transposed else "a row for each job"
    names, empty = job_column(table), table.options.empty
    machines = time_columns(table)
    if table.options.format == "parallel":
        return _read_parallel(table, reading, names, machines)
    counts = _take_counts(table, names, machines)
    _leave_rows_about_machines(table, names)
    if not table.indices:
        raise InputError(f"{table.grid.name} has no jobs.")
    leave_summary_rows(table, names, machines)
    times = reading.clock.times(table, machines)
    if not empty:
        require_filled(table, machines, times, EMPTY_TIME)
    skips, times = empty == "skip" and np.isnan(times).any(), np.nan_to_num(times)
    machines = without_total_column(table, machines, times)
    jobs = reading.jobs_in_rows(table, names)
    times = _with_fixed_setups(
        table, reading, machines, jobs.for_all_pieces(machines, times[:, : len(machines)])
    )
    arguments = {"times": times, **jobs.arguments()}
    titles = machine_names(table, machines)
    table.take(machines, f"{len(machines)} machine{'s' * (len(machines) > 1)}")
    if counts is None and not skips:
        return Found(build(FlowShop, table.page, machine_names=titles, name=reading.name, **arguments), jobs)
    arguments["machines"] = [counts[column] if counts else 1 for column in machines]
    return Found(build(HybridFlowShop, table.page, stage_names=titles, name=reading.name, **arguments), jobs)
