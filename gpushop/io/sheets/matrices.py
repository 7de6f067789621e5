"""Job shops whose times and routes stand apart: in two tables, or as times by machine and a cell with their order."""

import re
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ..routes import SURELY_MACHINES, Route, chance_of_times
from ..tables.cells import is_blank
from ..tables.header import stem
from ..tables.names import Names
from ..tables.route_text import read_list_in
from ..tables.table import Table
from .columns import holds_numbers, job_column, plain_numbers
from .reading import Found, Reading, machines_in_cells
from .wide import time_columns


class _Matrix(NamedTuple):
    names: int | None
    steps: list[int]


def _matrix(table: Table) -> _Matrix:
    """Its corner may say Time or Machine, and its first column still names the jobs."""
    first = table.texts(0)
    are_names = len(set(first)) == len(first) and not set(first) & {
        cell for c in table.columns[1:] for cell in table.texts(c)
    }
    is_corner = table.has_header and (
        stem(table.titles[0]) is None or stem(table.titles[0]) != stem(table.titles[-1])
    )
    if "job" not in table.roles and len(table.titles) > 1:
        has_text = not holds_numbers(table, 0)
        table.roles[0] = "job" if is_corner or (has_text and are_names) else table.roles[0]
    steps = [
        column
        for column in table.having(None, "machine", "time", "piece-time", "step")
        if any(table.texts(column))
    ]
    return _Matrix(table.only("job"), steps)


def has_routes_for(routes: Table, times: Table, *, by_numbers: bool = False) -> bool:
    """Whether the two are of one shape. `by_numbers` also asks that the values look like machines."""
    ours, theirs = (_matrix(table.of_rows(table.indices)) for table in (routes, times))
    if len(routes.indices) != len(times.indices) or len(ours.steps) < 2 or len(theirs.steps) < 2:
        return False
    if not by_numbers:
        return True
    if len(ours.steps) != len(theirs.steps) or not all(holds_numbers(times, c) for c in theirs.steps):
        return False
    if not any(holds_numbers(routes, column) for column in ours.steps):
        return True
    return (
        chance_of_times(plain_numbers(routes, ours.steps), plain_numbers(times, theirs.steps))
        < SURELY_MACHINES
    )


def _columns_of_machines(table: Table, columns: list[int], machines: set[str]) -> dict[str, int] | None:
    """For each machine its place among the columns, if their titles name them all: M2 also names 2."""
    titles = [table.titles[column] for column in columns]
    numbers = [re.sub(r"(?i)^(m|mach|machine)\W*(?=\d+$)", "", title) for title in titles]
    known = Names("machine", [] if all(map(str.isdigit, titles)) else [*numbers, *titles])
    found = {name: known.index(name) for name in machines}
    if not found or min(found.values()) < 0:
        return None
    return {name: place % len(columns) for name, place in found.items()}


def _by_machine(
    table: Table, columns: list[int], times: np.ndarray, orders: list[list[str]], places: dict[str, int]
) -> list[Route]:
    routes = []
    for row, order in enumerate(orders):
        visited = [places[name] for name in order]
        for at, time in enumerate(times[row].tolist()):
            if np.isnan(time) if at in visited else time > 0:
                cause = (
                    "the time is missing" if at in visited else "the job's route does not visit this machine"
                )
                raise table.error(row, columns[at], cause)
        if not visited:
            raise table.error(row, columns[0], "the job has no step")
        routes.append([{table.titles[columns[at]]: times[row, at].item()} for at in visited])
    return routes


def _by_step(
    table: Table, columns: list[int], times: np.ndarray, cells: list[list[str]], where: str
) -> list[Route]:
    listed = machines_in_cells([cell for row in cells for cell in row], table.page)
    routes = []
    for row, (own_cells, own_times) in enumerate(zip(cells, times.tolist(), strict=True)):
        for column, cell, time in zip(columns, own_cells, own_times, strict=True):
            if np.isnan(time) if cell else time > 0:
                raise table.error(row, column, f"a step needs both a time here and a machine in {where}")
        routes.append(
            [
                dict.fromkeys(listed[cell], time)
                for cell, time in zip(own_cells, own_times, strict=True)
                if cell
            ]
        )
        if not routes[-1]:
            raise table.error(row, columns[0], "the job has no step")
    return routes


def _rows_of_jobs(routes: Table, column: int | None, names: list[str] | None) -> list[int]:
    """For each job of the times, its row of the routes."""
    if column is None or names is None:
        return list(range(len(routes.indices)))
    rows = list(map(Names("job", routes.names(column, "job")).index, names))
    if -1 in rows or len(set(rows)) < len(rows):
        name = names[rows.index(min(rows))]
        raise InputError(
            f"{routes.grid.name} has no row for the job {name!r}. It must have the jobs of the times."
        )
    routes.take(column, "job names")
    return rows


def read_two_tables(table: Table, routes: Table, reading: Reading) -> Found:
    """Both have a row for each job. The routes have a column for each step, the times for each step or machine."""
    ours, theirs = _matrix(table), _matrix(routes)
    jobs = reading.jobs_in_rows(table, ours.names)
    rows = _rows_of_jobs(routes, theirs.names, None if ours.names is None else jobs.names)
    texts = list(zip(*map(routes.sound_texts, theirs.steps), strict=True))
    cells = [["" if is_blank(cell) else cell for cell in texts[row]] for row in rows]
    columns = [column for column in ours.steps if holds_numbers(table, column)]
    times = jobs.for_all_pieces(columns, reading.clock.times(table, columns)) if columns else np.zeros((0, 0))
    places = _columns_of_machines(table, columns, {cell for row in cells for cell in row if cell})
    has_same_titles = [table.titles[c] for c in columns] == [routes.titles[c] for c in theirs.steps]
    if places:
        taken, other = ("step", "machine") if has_same_titles else ("machine", "step")
        table.page.guess(
            f"took each column for the times of a {taken}. If it is for a {other}, title it after that"
        )
    if places and not has_same_titles:
        found = _by_machine(table, columns, times, [[cell for cell in row if cell] for row in cells], places)
    elif len(columns) == len(theirs.steps):
        found = _by_step(table, columns, times, cells, routes.grid.name)
    else:
        raise InputError(
            f"{table.grid.name} has {len(columns)} columns of times, "
            f"but {routes.grid.name} has {len(theirs.steps)} steps."
        )
    table.page.layout = routes.page.layout = "a row for each job"
    table.take(columns, "times")
    routes.take(theirs.steps, "the machines of the steps")
    return reading.of_routes(table, jobs, found)


def read_ordered(table: Table, reading: Reading) -> Found | None:
    """A wide table with a column such as Route, whose cells list the machines. None if it has none."""
    numeric = [column for column in table.having(None) if holds_numbers(table, column)]
    for column in table.having("route", "step", None) if table.has_header else ():
        if column in numeric and table.roles[column] is None:
            continue
        orders = [read_list_in(cell) for cell in table.texts(column)]
        if max(map(len, orders)) < 2 or not _columns_of_machines(
            table, numeric, {name for own in orders for name in own}
        ):
            continue
        table.roles[column] = "route"
        jobs, columns = reading.jobs_in_rows(table, job_column(table)), time_columns(table)
        places = _columns_of_machines(table, columns, {name for own in orders for name in own})
        if places is None:
            raise InputError(
                f"{table.grid.name}: {table.label(column)} names a machine whose column is left out."
            )
        times = jobs.for_all_pieces(columns, reading.clock.times(table, columns))
        table.page.layout = "a row for each job"
        table.take(column, "routes")
        table.take(columns, f"{len(columns)} machines")
        return reading.of_routes(table, jobs, _by_machine(table, columns, times, orders, places))
    return None
