"""Tables with a row for each operation: whose job and step each row is, and those with a column for each machine."""

from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ...shops.titles import folded
from ..account import quoted
from ..routes import Route, natural, without_barred
from ..tables.cells import is_barred, is_blank
from ..tables.header import stem
from ..tables.table import Table
from .columns import holds_numbers, plain_numbers, sure_machines
from .hints import has_repeating_names, unknown_titles
from .jobs import Jobs
from .reading import Found, Reading, one_spelling
from .wide import machine_names, time_columns

Options = list[dict[str, float]]  # for each row, its machines and their times


def has_rows_per_job(table: Table) -> bool:
    """By the titles and the names: one job twice may be a slip, unless the rows are steps."""
    jobs = table.having("job")
    if not jobs:
        return False
    has_steps = "step" in table.roles and all(len(set(table.texts(c))) < len(table.indices) for c in jobs)
    return has_steps or has_repeating_names(table, jobs)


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


def step_column(table: Table) -> int | None:
    """Of a number and a name, the number."""
    numbered = [c for c in table.having("step") if np.isfinite(plain_numbers(table, [c])).any()]
    return numbered[0] if len(numbered) == 1 else table.only("step")


def owner_column(table: Table, beside: list[int]) -> int:
    """Of several, the first that tells the jobs apart: a row's own ID does not, nor a product ordered twice."""
    columns = table.having("job")
    if not columns:
        raise unknown_titles(table, "job")

    def is_apt(column: int) -> bool:
        rows = list(zip(*map(table.texts, [column, *beside]), strict=True))
        return len(set(table.texts(column))) < len(rows) == len(set(rows))

    return next(filter(is_apt, columns), columns[0])


def owners_of_rows(table: Table, column: int, steps: list[str] | None) -> list[str]:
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


def step_names(table: Table, column: int | None) -> list[str] | None:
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


def routes_of_rows(
    table: Table, jobs: Jobs, owners: list[str], steps: list[str], options: Options, column: int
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


def read_operations(
    table: Table, reading: Reading, options_of: Callable[[Jobs], Options], column: int
) -> Found:
    """Each row is an operation with all its alternatives, which begin in this column."""
    step = step_column(table)
    steps = step_names(table, step)
    owners = owners_of_rows(table, owner_column(table, [] if step is None else [step]), steps)
    jobs = reading.jobs(table, owners)
    options = options_of(jobs)
    if {} in options:
        raise table.error(options.index({}), column, "no machine has a time for this operation")
    if steps is None:
        table.page.guess(
            "no column names the steps, so the rows of a job are taken for its operations, as listed"
        )
    rows = steps or [str(row) for row in range(len(owners))]
    return reading.of_routes(table, jobs, routes_of_rows(table, jobs, owners, rows, options, column))


def read_operation_matrix(table: Table, reading: Reading) -> Found:
    table.page.layout = "a row for each operation, and a column for each machine that may do it"
    view = table.of_rows(table.indices)
    view.roles = ["ignore" if role == "step" else role for role in table.roles]
    columns = time_columns(view)

    def options_of(jobs: Jobs) -> Options:
        names = machine_names(table, columns) or [str(k + 1) for k in range(len(columns))]
        times = without_barred(reading.clock.times(table, columns, is_barred), table.page)
        table.take(columns, f"{len(columns)} alternative machines")
        rows = jobs.for_all_pieces(columns, times).tolist()
        return [{name: time for name, time in zip(names, row, strict=True) if time == time} for row in rows]

    return read_operations(table, reading, options_of, columns[0])
