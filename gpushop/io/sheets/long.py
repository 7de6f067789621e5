"""Long tables, with a row for each operation: its machine and time in two columns, or a column for each machine."""

import re
from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ...shops.titles import folded, key, role_of
from ..account import quoted
from ..routes import Route, natural, without_barred
from .cells import is_barred, is_blank, is_value
from .columns import holds_numbers, plain_numbers, sure_machines
from .durations import unit_in_title
from .hints import has_repeating_names, unknown_titles
from .jobs import Jobs, agreed
from .reading import Found, Reading, kind_of_machine, machines_in_cells, one_spelling
from .summaries import leave_subtotals
from .table import Table, stem
from .values import numbers, require_filled
from .wide import machine_names, take_fixed_setup, time_columns

MAX_PARALLEL = 1000
_Options = list[dict[str, float]]  # for each row, its machines and their times


def has_rows_per_job(table: Table) -> bool:
    """By the titles and the names: one job twice may be a slip, unless the rows are steps."""
    jobs = table.having("job")
    if not jobs:
        return False
    has_steps = "step" in table.roles and all(len(set(table.texts(c))) < len(table.indices) for c in jobs)
    return has_steps or has_repeating_names(table, jobs)


def is_long(table: Table) -> bool:
    """By its titles."""
    times = len(table.having("time", "piece-time") or table.having("total"))
    machines = len(table.having("machine"))
    if not table.having("time", "piece-time") and not (machines and "step" in table.roles):
        times = times if machines and has_repeating_names(table, table.having("job")) else 0
    if "job" not in table.roles or not times or not (machines or "step" in table.roles):
        return False
    has_one_time = times == 1 or table.roles.count("time") == 1
    return (has_one_time and (machines == 1 or "step" in table.roles)) or has_rows_per_job(table)


def is_operation_matrix(table: Table) -> bool:
    """A row for each step and a column for each machine: by the titles, or as some cannot do an operation."""
    if "job" not in table.roles or table.having("time", "piece-time", "machine"):
        return False
    has_first_steps_only = any(set(table.texts(column)) == {"1"} for column in table.having("step"))
    if not (has_first_steps_only or has_rows_per_job(table)):
        return False
    barred = [column for column in table.having(None) if set(table.texts(column)) == {"-"}]
    columns = [column for column in table.having(None) if holds_numbers(table, column)] + barred
    if len(columns) < 2:
        return False
    has_gaps = any(is_barred(cell) or cell == "0" for column in columns[-2:] for cell in table.texts(column))
    is_titled = "step" in table.roles and sure_machines(table, columns) == columns
    return has_gaps or (is_titled and not has_first_steps_only)


def _step_column(table: Table) -> int | None:
    """Of a number and a name, the number."""
    numbered = [c for c in table.having("step") if np.isfinite(plain_numbers(table, [c])).any()]
    return numbered[0] if len(numbered) == 1 else table.only("step")


def _job_column(table: Table, beside: list[int]) -> int:
    """Of several, the first that tells the jobs apart: a row's own ID does not, nor a product ordered twice."""
    columns = table.having("job")
    if not columns:
        raise unknown_titles(table, "job")

    def is_apt(column: int) -> bool:
        rows = list(zip(*map(table.texts, [column, *beside]), strict=True))
        return len(set(table.texts(column))) < len(rows) == len(set(rows))

    return next(filter(is_apt, columns), columns[0])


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


def _owners(table: Table, column: int, steps: list[str] | None) -> list[str]:
    """The job of each row. An empty cell goes on with the job above, as people leave it."""
    names = table.sound_texts(column)
    if not names[0]:
        raise table.error(0, column, "the job has no name")
    if "" in names:
        first = table.grid.row_numbers[table.indices[names.index("")]]
        table.page.guess(f"took the rows without a job, such as row {first}, for more of the job above")
        for row in range(1, len(names)):
            names[row] = names[row] or names[row - 1]
    if len(set(map(folded, set(names)))) < len(set(names)):
        pairs = set(zip(names, steps or [""] * len(names), strict=True))
        if len({(folded(name), step) for name, step in pairs}) == len(pairs):
            spellings = one_spelling(names, "job", table.page)
            names = [spellings[name] for name in names]
        else:
            twice = Counter(map(folded, set(names))).most_common(1)[0][0]
            alike = " and ".join(repr(name) for name in dict.fromkeys(names) if folded(name) == twice)
            table.page.guess(f"took {alike} for different jobs. If they are one, spell them alike")
    table.take(column, "job names")
    return names


def _presumed_steps(table: Table, owners: list[str], options: _Options) -> list[str]:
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


def _step_names(table: Table, column: int | None) -> list[str] | None:
    if column is None:
        return None
    names = table.names(column, "step", distinct=False)
    for blank in filter(is_blank, dict.fromkeys(names)):
        raise table.error(names.index(blank), column, f"the step has no name, only {blank!r}")
    spellings = one_spelling(names, "step", table.page)
    table.take(column, "steps")
    return [spellings[name] for name in names]


@lru_cache
def _step_number(step: str) -> list[tuple[float, str]]:
    return natural(folded(step))


def _step_order(table: Table, job: str, rows: dict[str, list[int]], stems: set[str | None]) -> list[str]:
    """Steps go by their numbers if they have them, and else as they are listed."""
    if len(stems) == 1 and None not in stems:
        return sorted(rows, key=_step_number)
    if "" in stems:
        table.page.guess(
            f"the steps of {job!r} are not all numbers, so they go as they are listed: {quoted(rows)}"
        )
    for (step, own), (_, following) in pairwise(rows.items()):
        if own[-1] > following[0]:
            cure = "If the job comes back to it, number the steps"
            table.page.guess(
                f"took the rows of {job!r} with the step {step!r} for alternatives, "
                f"though others lie between. {cure}"
            )
    return list(rows)


def _routes(
    table: Table, jobs: Jobs, owners: list[str], steps: list[str], options: _Options, column: int
) -> list[Route]:
    """Errors name the column."""
    rows_of: dict[str, dict[str, list[int]]] = {name: {} for name in jobs.names}
    for row, (owner, step) in enumerate(zip(owners, steps, strict=True)):
        if options[row]:
            rows_of[owner].setdefault(step, []).append(row)
    stems = {step: stem(folded(step)) for step in set(steps)}
    routes, jobs.step_rows = [], []
    for name, own in rows_of.items():
        if not own:
            raise table.error(owners.index(name), column, f"the job {name!r} has no time at all")
        order = _step_order(table, name, own, {stems[step] for step in own})
        route: Route = [{} for _ in order]
        for step, choices in zip(order, route, strict=True):
            for row in own[step]:
                if twice := choices.keys() & options[row].keys():
                    raise table.error(
                        row, column, f"step {step} of job {name!r} on {min(twice)!r} is a duplicate"
                    )
                choices |= options[row]
        routes.append(route)
        jobs.step_rows.append([own[step][0] for step in order])
    return routes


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
    step = _step_column(table)
    machine = _machine_column(table, step)
    leave_subtotals(table, machine)
    job = _job_column(table, [machine] if step is None else [machine, step])
    steps = _step_names(table, step)
    owners = _owners(table, job, steps)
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
    routes = _routes(table, jobs, owners, steps or _presumed_steps(table, owners, options), options, machine)
    return reading.of_routes(table, jobs, routes, _counts(table, machines))


def read_operations(
    table: Table, reading: Reading, options_of: Callable[[Jobs], _Options], column: int
) -> Found:
    """Each row is an operation with all its alternatives, which begin in this column."""
    step = _step_column(table)
    steps = _step_names(table, step)
    owners = _owners(table, _job_column(table, [] if step is None else [step]), steps)
    jobs = reading.jobs(table, owners)
    options = options_of(jobs)
    if {} in options:
        raise table.error(options.index({}), column, "no machine has a time for this operation")
    if steps is None:
        table.page.guess(
            "no column names the steps, so the rows of a job are taken for its operations, as listed"
        )
    rows = steps or [str(row) for row in range(len(owners))]
    return reading.of_routes(table, jobs, _routes(table, jobs, owners, rows, options, column))


def read_operation_matrix(table: Table, reading: Reading) -> Found:
    table.page.layout = "a row for each operation, and a column for each machine that may do it"
    view = table.of_rows(table.indices)
    view.roles = ["ignore" if role == "step" else role for role in table.roles]
    columns = time_columns(view)

    def options_of(jobs: Jobs) -> _Options:
        names = machine_names(table, columns) or [str(k + 1) for k in range(len(columns))]
        times = without_barred(reading.clock.times(table, columns, is_barred), table.page)
        table.take(columns, f"{len(columns)} alternative machines")
        rows = jobs.for_all_pieces(columns, times).tolist()
        return [{name: time for name, time in zip(names, row, strict=True) if time == time} for row in rows]

    return read_operations(table, reading, options_of, columns[0])
