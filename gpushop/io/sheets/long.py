"""Long tables, with a row for each operation on one machine."""

import re

import numpy as np

from ...shops.titles import key, role_of
from ..tables.cells import is_value
from ..tables.durations import unit_in_title
from ..tables.table import Table
from .hints import has_repeating_names, unknown_titles
from .jobs import Jobs, agreed
from .operations import (
    Options,
    has_rows_per_job,
    owner_column,
    owners_of_rows,
    routes_of_rows,
    step_column,
    step_names,
)
from .reading import Found, Reading, kind_of_machine, machines_in_cells
from .summaries import leave_subtotals
from .values import numbers, require_filled
from .wide import take_fixed_setup

MAX_PARALLEL = 1000


def is_long(table: Table) -> bool:
    """By its titles."""
    machines, has_steps = table.having("machine"), "step" in table.roles
    if "job" not in table.roles or not (machines or has_steps):
        return False
    times = table.having("time", "piece-time")
    if not times and machines and (has_steps or has_repeating_names(table, table.having("job"))):
        times = table.having("total")
    if not times:
        return False
    has_one_time = len(times) == 1 or table.roles.count("time") == 1
    return (has_one_time and (len(machines) == 1 or has_steps)) or has_rows_per_job(table)


def _machine_column(table: Table, step: int | None) -> int:
    """Without one, the only column that is left; or else a step is its machine."""
    literal = [c for c in table.having("machine") if key(table.titles[c]).startswith("ma")]
    if len(literal) == 1 and "machine" not in table.stated.values():
        return literal[0]
    if (column := table.only("machine")) is not None:
        return column
    spare = [column for column in table.having(None, "step") if column != step and table.titles[column]]
    if len(spare) == 1:
        table.page.guess(
            f"took {table.label(spare[0])} for the machines. If not, pass {table.flag(spare[0], 'ignore')}"
        )
        return spare[0]
    if step is None:
        raise unknown_titles(table, "machine")
    if all(map(is_value, table.texts(step))):
        rows = list(zip(*map(table.texts, [step, *table.having("job")]), strict=True))
        if spare or len(set(rows)) < len(rows):
            raise unknown_titles(table, "machine")
        table.page.guess("no column names the machines, so each step's number is taken for its machine")
    return step


def _presumed_steps(table: Table, owners: list[str], options: Options) -> list[str]:
    """Without a column of steps, a job's rows are its route; or alternatives, if all machines are of one kind."""
    layout, rows = table.options.format, [str(row) for row in range(len(owners))]
    if layout or len(set(owners)) == len(owners):
        return ["1"] * len(owners) if layout == "parallel" else rows
    kinds = {kind_of_machine(name) for row in options for name in row}
    is_one_kind = len(kinds) == 1 and len(min(kinds)) > 2 and role_of(min(kinds)) is None
    has_revisits = len({(owner, *row) for owner, row in zip(owners, options, strict=True)}) < len(owners)
    if is_one_kind and not has_revisits:
        table.page.guess(
            "no column names the steps, so the rows of a job are taken for alternative machines of one operation. "
            "If they are its route, pass --format long"
        )
        return ["1"] * len(owners)
    table.page.guess(
        "no column names the steps, so the rows of a job are taken for its route, as listed. If they are alternatives, "
        "pass --format parallel, or add a Step column; --format long confirms the route"
    )
    return rows


def _with_units(table: Table, columns: list[int]) -> Table:
    """If another column has the unit of each row's times, a view in which those carry it."""
    for column in (c for c in table.unclaimed() if re.search("unit|uom|einheit", key(table.titles[c]))):
        units = {cell: unit_in_title(f"({cell})") for cell in set(table.texts(column))}
        if None in units.values():
            continue
        table.take(column, "units of the times")
        table.roles[column] = "ignore"
        if len(set(units.values())) == 1:
            for own in columns:
                table.units[own] = table.units[own] or units[min(units)]
            return table
        rows = [table.grid.rows[index] for index in table.indices]
        cells = [
            [f"{cell} {units[row[column]]}" if cell and c in columns else cell for c, cell in enumerate(row)]
            for row in rows
        ]
        return table.with_cells(range(len(rows)), cells)
    return table


def _times(table: Table, reading: Reading, jobs: Jobs) -> np.ndarray:
    """A row's time, and its setup if that does not depend on the sequence. NaN for a row to skip."""
    time = next((table.only(role) for role in ("time", "piece-time", "total") if role in table.roles), None)
    if time is None:
        raise unknown_titles(table, "time")
    columns = [time, *(column for column in table.having("setup") if any(table.texts(column)))]
    times, empty = reading.clock.times(_with_units(table, columns), columns), table.options.empty
    if not empty:
        require_filled(table, [time], times[:, :1], "the time is missing. Fill it in, or pass --empty skip")
    work = jobs.for_all_pieces([time], times[:, :1])[:, 0]
    table.take(time, "times")
    for column in columns[1:]:
        take_fixed_setup(table, column)
    return (work if empty == "skip" else np.nan_to_num(work)) + np.nansum(times[:, 1:], axis=1)


def _counts(table: Table, machines: list[list[str]]) -> dict[str, float]:
    if (column := table.only("count")) is None:
        return {}
    values = numbers(table, column)
    for row in np.flatnonzero((values % 1 > 0) | (values < 1) | (values > MAX_PARALLEL))[:1].tolist():
        raise table.error(
            row, column, f"a number of parallel machines must be whole, from 1 to {MAX_PARALLEL:,}"
        )
    table.take(column, "parallel machines")
    given = agreed(table, column, values.tolist(), [names[0] for names in machines])
    return {name: given.get(name, 1) for names in machines for name in names}


def read_long(table: Table, reading: Reading) -> Found:
    table.page.layout = "a row for each operation"
    step = step_column(table)
    machine = _machine_column(table, step)
    leave_subtotals(table, machine)
    job = owner_column(table, [machine] if step is None else [machine, step])
    steps = step_names(table, step)
    owners = owners_of_rows(table, job, steps)
    jobs = reading.jobs(table, owners)
    cells = table.names(machine, "machine", distinct=False)
    listed = machines_in_cells(cells, table.page)
    machines = [listed[cell] for cell in cells]
    table.take(machine, "machines")
    times = _times(table, reading, jobs).tolist()
    options = [
        {} if np.isnan(time) else dict.fromkeys(names, time)
        for names, time in zip(machines, times, strict=True)
    ]
    routes = routes_of_rows(
        table, jobs, owners, steps or _presumed_steps(table, owners, options), options, machine
    )
    return reading.of_routes(table, jobs, routes, _counts(table, machines))
