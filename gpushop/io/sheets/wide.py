"""Wide tables: a row for each job, and a column for each machine or stage."""

from collections import Counter
from typing import Any

import numpy as np

from ...errors import InputError
from ...shops.flow import FlowShop
from ...shops.hybrid import HybridFlowShop
from ...shops.shop import Shop
from ...shops.titles import role_of
from .cells import is_value
from .options import note
from .table import Table, stem

EMPTY_TIME = (
    "the time is missing. Fill it in; or pass --empty skip if the job skips this machine, "
    "or --empty zero if it passes through in no time"
)


def _has_machine_rows(table: Table) -> bool:
    if table.options.layout in ("job-rows", "machine-rows"):
        return table.options.layout == "machine-rows"
    if (
        not table.has_header
        and len(table.indices) == len(table.titles) > 1
        and all(map(is_value, table.texts(0)))
    ):
        raise InputError(
            f"{table.grid.name}: a square table without titles does not tell whether a row is a job or a machine. "
            "Pass --format job-rows or --format machine-rows."
        )
    across = Counter(stem(title) for title in table.titles[1:]).most_common(1)
    down = Counter(map(stem, table.texts(0))).most_common(1)[0][0]
    jobs_across = bool(across) and across[0][0] in ("j", "job") and down not in ("j", "job")
    return jobs_across or (
        table.roles[0] == "machine" and "job" not in table.roles and not is_value(table.texts(0)[0])
    )


def _counts_up(cells: list[str], least: int = 1) -> bool:
    return len(cells) >= least and any(
        cells == [str(start + i) for i in range(len(cells))] for start in (0, 1)
    )


def _are_numbers_of_jobs(cells: list[str]) -> bool:
    """Rising, or all long and of one length."""
    if not all(cell.isdecimal() for cell in cells) or len(set(cells)) < max(len(cells), 2):
        return False
    return cells == sorted(cells, key=int) or (len(set(map(len, cells))) == 1 and len(cells[0]) > 3)


def _settle_roles(table: Table) -> None:
    """Find the columns that are no machines although their titles do not say so."""
    roles, titles = table.roles, table.titles
    stems = Counter(stem(title) for title, role in zip(titles, roles, strict=True) if role is None)
    family = next((name for name, count in stems.most_common() if name is not None and count > 1), None)
    for column, (title, cells) in enumerate(zip(titles, map(table.texts, range(len(titles))), strict=True)):
        if roles[column] in ("machine", "time", "step") or (
            column in table.stated and roles[column] == "machine"
        ):
            roles[column] = None
        if roles[column] or column in table.stated or (family is not None and stem(title) == family):
            continue
        leading = not any(role is None for role in roles[:column])
        untitled = table.has_header and not title
        numbered = _counts_up(cells, 8 if "job" in roles else 5)
        numbered |= bool(family) and "job" not in roles and _are_numbers_of_jobs(cells)
        if not any(map(is_value, cells)) and leading and "job" not in roles:
            roles[column] = "index"
        elif not any(is_value(cell) or cell[:1].isdigit() for cell in cells) and (len(cells) > 1 or untitled):
            roles[column] = "ignore"
        elif leading and len(titles) > 1 and (untitled or numbered):
            roles[column] = "index"
        elif untitled:
            raise table.error(
                next(r for r, cell in enumerate(cells) if cell), column, "this column has no title"
            )
    for column in [column for column, role in enumerate(roles) if role == "job"][1:]:
        roles[column] = "ignore"
    if "job" not in roles and "index" in roles:
        indices = [column for column, role in enumerate(roles) if role == "index"]
        roles[next((column for column in indices if not _counts_up(table.texts(column))), indices[-1])] = (
            "job"
        )


def _take_special_rows(table: Table, machines: list[int]) -> np.ndarray | None:
    """Drop a row of totals, and return the row of parallel machine counts if there is one."""
    column, counts = table.only("job"), None
    if column is None:
        return None
    for index, label in zip(table.indices.copy(), table.texts(column), strict=True):
        role = role_of(label) if not label[-1:].isdigit() else None
        if role in ("machine", "count"):
            others, table.indices = table.indices, [index]
            counts = np.concatenate([table.values(machine, "count", 1) for machine in machines])
            table.indices = others
        if role in ("machine", "count", "total"):
            meaning = "a total, and ignored" if role == "total" else "the number of parallel machines"
            note(f"{table.grid.name}: row {label!r} is {meaning}.")
            table.indices.remove(index)
    if not table.indices:
        raise InputError(f"{table.grid.name} has no jobs.")
    return counts


def read_wide(table: Table, named: dict[str, Any]) -> Shop:
    if _has_machine_rows(table):
        top = table.indices[0] - table.has_header
        grid = table.grid
        grid.rows, grid.row_numbers = grid.rows[top:], grid.row_numbers[top:]
        if table.has_header and table.roles[0] in (None, "machine") and not is_value(table.texts(0)[0]):
            grid.rows[0][0] = "job"
        table = Table(grid.transposed(), table.options, flipped=True)
    _settle_roles(table)
    for column, role in enumerate(table.roles):
        if role in ("count", "previous", "next", "setup"):
            raise InputError(
                f"{table.grid.name}: a table of times has no use for {table.label(column)}. Give setups with --setups, "
                f"or pass --column {table.titles[column]!r}=machine or =ignore."
            )
    machines = [column for column, role in enumerate(table.roles) if role is None]
    if not machines:
        raise InputError(f"{table.grid.name} has no column of processing times.")
    counts, options = _take_special_rows(table, machines), table.options
    times = np.transpose(
        [table.values(column, "time", np.nan if options.empty else EMPTY_TIME) for column in machines]
    )
    skips, times = options.empty == "skip" and np.isnan(times).any(), np.nan_to_num(times)
    is_sum = (
        len(machines) > 2
        and len(times) > 2
        and times.any()
        and np.allclose(times[:, :-1].sum(axis=1), times[:, -1])
    )
    if (
        is_sum
        and machines[-1] not in table.stated
        and stem(table.titles[machines[-1]]) is None
        and table.has_header
    ):
        table.roles[machines.pop()], times, counts = (
            "total",
            times[:, :-1],
            None if counts is None else counts[:-1],
        )
    names, job = (
        [table.titles[column] for column in machines] if table.has_header else None,
        table.only("job"),
    )
    for name, times_named in Counter(names or ()).most_common(1):
        if times_named > 1:
            column = [column for column in machines if table.titles[column] == name][1]
            raise InputError(
                f"{table.grid.name}, header, column {table.grid.column_numbers[column]}: "
                f"the machine {name!r} is a duplicate."
            )
    named = (
        named
        | table.job_data()
        | table.clock()
        | {"job_names": None if job is None else table.names(job, "job")}
    )
    span = f"{table.label(machines[0])} to {table.label(machines[-1])}"
    listing = ", ".join(map(table.label, machines)) if len(machines) <= 8 else span
    table.describe(
        "a column for each job" if table.flipped else "a row for each job",
        f"{len(machines)} machines from {listing}",
    )
    if counts is None and not skips:
        return FlowShop(times, machine_names=names, **named)
    return HybridFlowShop(
        times, np.ones(len(machines), int) if counts is None else counts, stage_names=names, **named
    )
