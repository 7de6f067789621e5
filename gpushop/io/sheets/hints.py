"""A long table whose titles say too little: recognises it by its values, and proposes the flags for it."""

import numpy as np

from ...errors import InputError
from ..account import quoted
from ..tables.cells import is_value
from ..tables.header import counts_up
from ..tables.table import Table
from .columns import names_work, plain_numbers

# Names repeat where a table of at least so many rows has at most this share of different ones.
_LEAST_ROWS, _DISTINCT_SHARE = 4, 0.7
_LEAST_NUMBERED_ROWS = 6
_SHOWN_VALUES = 3


def _repeats(cells: list[str]) -> bool:
    return len(cells) >= _LEAST_ROWS and 1 <= len(set(cells) - {""}) <= _DISTINCT_SHARE * len(cells)


def has_repeating_names(table: Table, columns: list[int]) -> bool:
    return all(_repeats(table.texts(column)) for column in columns)


def _groups(cells: list[str]) -> list[int] | None:
    """Where each name's rows begin, if they stand together."""
    starts: dict[str, int] = {}
    for row, cell in enumerate(cells):
        if starts.setdefault(cell, row) != row and cell != cells[row - 1]:
            return None
    return list(starts.values()) if len(starts) > 1 else None


def _is_numeric(table: Table, column: int) -> bool:
    return all(map(is_value, filter(None, table.texts(column))))


def _restarts(table: Table, column: int, starts: list[int]) -> bool:
    """Whether each job counts its steps up from one number."""
    parts = np.split(plain_numbers(table, [column])[:, 0], starts[1:])
    is_rising = all(np.isfinite(part).all() and (np.diff(part) >= 0).all() for part in parts)
    return (
        is_rising
        and len({part[0] for part in parts}) == 1
        and 2 * sum(part[-1] > part[0] for part in parts) > len(parts)
    )


def _visits_all(table: Table, column: int, starts: list[int]) -> bool:
    """Whether each job names the same few machines, once each."""
    parts = np.split(np.array(table.texts(column)), starts[1:])
    return len({tuple(sorted(part)) for part in parts}) == 1 and len(set(parts[0])) == len(parts[0]) > 1


def _job_column(table: Table) -> int | None:
    columns = [*table.having("job"), *table.having(None, "ignore")]
    grouped = [column for column in columns if _groups(table.texts(column))]
    return next((column for column in grouped + columns if _repeats(table.texts(column))), None)


def _may_be_times(table: Table, column: int) -> bool:
    """A few small numbers come in runs by chance, and a column named after its work holds times."""
    values = plain_numbers(table, [column])[:, 0]
    if not np.isfinite(values).all() or values.min() >= 100:
        return False
    return (
        len(values) < _LEAST_NUMBERED_ROWS
        or bool((np.diff(values) < 0).any())
        or names_work(table.titles[column])
    )


def looks_long(table: Table) -> bool:
    """Whether several rows belong to one job."""
    job = _job_column(table)
    if job is None or (table.roles[0] == "machine" and not _repeats(table.texts(0))):
        return False
    others = [column for column in table.having(None, "step", "machine") if column != job]
    starts = _groups(table.texts(job)) if table.roles[job] == "job" or not _may_be_times(table, job) else None
    has_names = any(not _repeats(table.texts(column)) for column in table.having("job"))
    if (
        starts
        and not has_names
        and any(_restarts(table, c, starts) or _visits_all(table, c, starts) for c in others)
    ):
        return True
    names = table.having("job") or [c for c in table.having(None) if not _is_numeric(table, c)]
    return job in names and has_repeating_names(table, names)


def _likely_roles(table: Table) -> dict[int, str]:
    """For the columns whose titles leave a role open."""
    job = _job_column(table)
    found = {} if job is None or table.roles[job] == "job" else {job: "job"}
    spare = [
        c
        for c in table.having(None, "ignore")
        if c not in found and c not in table.stated and not counts_up(table.texts(c))
    ]
    starts = job is not None and _groups(table.texts(job))
    if "step" not in table.roles and starts:
        found |= dict.fromkeys([column for column in spare if _restarts(table, column, starts)][:1], "step")
    # Machines are names or few numbers, and times many.
    spare = sorted(
        set(spare) - set(found), key=lambda c: (_is_numeric(table, c), len(set(table.texts(c))), c)
    )
    if not table.having("time", "piece-time") and spare and _is_numeric(table, spare[-1]):
        found[spare.pop()] = "time"
    if "machine" not in table.roles and spare:
        found[spare[0]] = "machine"
    return dict(sorted(found.items()))


def columns_found(table: Table) -> str:
    """Each with its first values."""
    samples = (
        [*dict.fromkeys(filter(None, table.texts(column)))][:_SHOWN_VALUES] for column in table.columns
    )
    return "; ".join(f"{table.label(column)} ({quoted(sample)})" for column, sample in enumerate(samples))


def unknown_titles(table: Table, missing: str | None = None) -> InputError:
    roles = _likely_roles(table)
    flags = [table.flag(column, role) for column, role in roles.items()]
    if missing and missing not in roles.values():
        flags.append(f"--column TITLE={missing}")
    cause = (
        f"has no {missing} column"
        if missing
        else "seems to have a row for each operation, but its titles do not say so"
    )
    other = "" if missing else " If each row is a job after all, pass --format wide."
    return InputError(
        f"{table.grid.name} {cause}. The columns are: {columns_found(table)}.{other} "
        f"Name their roles, probably so: {' '.join(flags) or '--column TITLE=ROLE'}"
    )
