"""Routes as pairs of columns, one of machines and one of times: across a job's row, or down its two columns."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...shops.titles import role_of, words
from ..routes import MAYBE_MACHINES, SURELY_MACHINES, Route, chance_of_times
from ..tables.cells import is_blank
from ..tables.header import counts_up, filled
from ..tables.table import Table
from .columns import holds_numbers, job_column, names_work, plain_numbers
from .jobs import Jobs
from .operations import read_operations
from .reading import Found, Reading, machines_in_cells

_ORDINALS = "st", "nd", "rd", "th", "first", "second", "third", "fourth", "no", "nr", "id", "number"


class Pairs(NamedTuple):
    machines: list[int]
    times: list[int]
    is_down: bool = False


def _kind(title: str) -> str | None:
    roles = set(map(role_of, words(title)))
    return "time" if "time" in roles else "machine" if "machine" in roles else None


def _is_general(word: str) -> bool:
    return (
        word.isdigit() or len(word) == 1 or word in _ORDINALS or role_of(word) in ("machine", "time", "step")
    )


def _subject(title: str) -> str:
    """What a title says besides machine, time, step and a number: Saw, of Saw machine."""
    return " ".join(
        word for word in title.replace("_", " ").split() if not all(map(_is_general, words(word)))
    )


def _is_padding(cell: str) -> bool:
    return is_blank(cell) or cell == "-1"


def _open_columns(table: Table) -> list[int]:
    """Those that no title or value gives another role."""
    columns = table.having(None, "machine", "time", "piece-time", "step")
    return [column for column in columns if not all(map(is_blank, table.texts(column)))]


def _is_label(table: Table, column: int) -> bool:
    """Whether it names the job or the step of each row."""
    return (
        table.roles[column] == "step"
        or counts_up(table.texts(column))
        or job_column(table.of_rows(table.indices)) == column
    )


def titled_pairs(table: Table) -> Pairs | None:
    """As Machine 1, Time 1, Machine 2, Time 2, in any order."""
    columns = [
        c
        for c in table.having(None, "machine", "time", "piece-time", "ignore")
        if table.stated.get(c) != "ignore"
    ]
    kinds = {column: table.stated.get(column) or _kind(table.titles[column]) for column in columns}
    machines, times = ([c for c in columns if kinds[c] == kind] for kind in ("machine", "time"))
    if len(machines) != len(times) or len(times) < (1 if "job" in table.roles or table.options.format else 2):
        return None

    def belong_together(machine: int, time: int) -> bool:
        """Machine 1 beside Cooling time is two machines."""
        own, other = (_subject(table.titles[column]).lower() for column in (time, machine))
        return time in table.stated or own == other or (not own and len(times) > 1)

    return (
        Pairs(machines, times) if table.options.format or all(map(belong_together, machines, times)) else None
    )


def _arrangements(columns: list[int]) -> Iterator[Pairs]:
    half = len(columns) // 2
    if len(columns) % 2 == 0 and half > 1:
        for first, second in (columns[::2], columns[1::2]), (columns[:half], columns[half:]):
            yield from (Pairs(first, second), Pairs(second, first))


def _chance(table: Table, pairs: Pairs) -> float:
    """That the presumed machines are something else."""
    if not all(holds_numbers(table, column) for column in pairs.times):
        return 1
    if not any(holds_numbers(table, column) for column in pairs.machines):
        # Names are machines if the steps share them or never change them, and the times' titles name none.
        names = [set(table.texts(column)) - {""} for column in pairs.machines]
        is_shared = len(set().union(*names)) < sum(map(len, names))
        is_fixed = len(table.indices) > 1 and max(map(len, names)) == 1 and pairs.machines[1] > pairs.times[0]
        is_anonymous = len({_subject(table.titles[column]) for column in pairs.times}) == 1
        return 0 if (is_shared or is_fixed) and is_anonymous and not pairs.is_down else 1
    machines, times = plain_numbers(table, pairs.machines), plain_numbers(table, pairs.times)
    if np.isinf(machines).any():
        return 1
    return chance_of_times(machines.T, times.T) if pairs.is_down else chance_of_times(machines, times)


def _names_above(table: Table, pairs: Pairs) -> list[str] | None:
    """A name for each pair of columns: in the row above the titles, or in the titles."""
    both = list(zip(pairs.machines, pairs.times, strict=True))
    if table.top and filled(table.grid.rows[table.top - 1]) >= len(both):
        above = table.grid.rows[table.top - 1]
        names = [above[min(pair)] or above[max(pair)] for pair in both]
    else:
        names = [_subject(table.titles[machine]) or _subject(table.titles[time]) for machine, time in both]
    return names if all(names) and len(set(names)) == len(names) else None


def _titled_direction(table: Table, pairs: Pairs) -> Pairs:
    down = pairs._replace(is_down=True)
    if table.options.format:
        return down if table.options.format == "steps-down" else pairs
    if "job" in table.roles or any(
        not holds_numbers(table, c) for c in table.having(None) if c < pairs.machines[0]
    ):
        return pairs
    names = _names_above(table, pairs)
    if names and all(_subject(name) and not names_work(name) for name in names):
        return down
    is_down = _chance(table, down) < _chance(table, pairs)
    taken, other = ("two columns", "across") if is_down else ("a row", "down")
    table.page.guess(f"took {taken} for each job. For the other reading, pass --format steps-{other}")
    return down if is_down else pairs


def find_pairs(table: Table) -> Pairs | None:
    """By the titles, or else by numbers that look like those of machines."""
    if pairs := titled_pairs(table):
        return _titled_direction(table, pairs)
    layout, columns = table.options.format, _open_columns(table)
    if len(columns) % 2 and (_is_label(table, columns[0]) or layout):
        del columns[0]
    ways = [layout == "steps-down"] if layout else [False] if "job" in table.roles else [False, True]
    candidates = [pairs._replace(is_down=is_down) for is_down in ways for pairs in _arrangements(columns)]
    chance, best = min(
        ((_chance(table, pairs), pairs) for pairs in candidates), key=lambda pair: pair[0], default=(1, None)
    )
    if best is None and layout:
        raise InputError(
            f"{table.grid.name} has {len(columns)} columns for its steps, which make no pairs of machine and time."
        )
    if layout or best is None or chance > MAYBE_MACHINES:
        return best if layout else None
    labels = ", ".join(map(table.label, best.machines))
    if chance > SURELY_MACHINES or any(names_work(table.titles[column]) for column in best.machines):
        cure = f"--format steps-{'down' if best.is_down else 'across'}"
        table.page.guess(
            f"took {labels} for times. If they are machine numbers beside their times, pass {cure}"
        )
        return None
    table.page.guess(
        f"took {labels} for machines beside their times. If they are not, pass --format job-rows"
    )
    return best


def _steps(table: Table, pairs: Pairs, times: np.ndarray) -> list[list[dict[str, float]]]:
    """[row, pair]: the machines and their time, or nothing where a route is shorter."""
    cells = np.array([table.sound_texts(column) for column in pairs.machines], object).T
    if not (times[cells == "0"] > 0).any():  # then 0 0 pads a short route
        times, cells = np.where(cells == "0", np.nan, times), np.where(cells == "0", "", cells)
    is_absent = np.vectorize(_is_padding)(cells)
    for row, pair in np.argwhere(np.where(is_absent, times > 0, np.isnan(times)))[:1].tolist():
        column = pairs.machines[pair] if is_absent[row, pair] else pairs.times[pair]
        raise table.error(row, column, "a step needs both a machine and a time")
    subjects = [_subject(table.titles[column]) for column in pairs.machines]
    has_repeats = any(
        len(set(row[~absent])) < (~absent).sum() for row, absent in zip(cells, is_absent, strict=True)
    )
    is_numbered = all(cell.isdigit() for cell in cells[~is_absent])
    if (
        not pairs.is_down
        and is_numbered
        and has_repeats
        and all(subjects)
        and len(set(subjects)) == len(subjects)
    ):
        cells = np.array(subjects, object) + " " + cells
        table.page.guess(
            f"took each step's machine numbers for its own, so that {cells[~is_absent][0]!r} is one machine"
        )
    listed = machines_in_cells(cells[~is_absent].tolist(), table.page)
    return [
        [{} if absent else dict.fromkeys(listed[cell], time) for cell, time, absent in zip(*row, strict=True)]
        for row in zip(cells.tolist(), times.tolist(), is_absent.tolist(), strict=True)
    ]


def read_alternatives_in_pairs(table: Table, reading: Reading, pairs: Pairs) -> Found:
    """A row for each operation, whose pairs of columns are its alternatives."""
    table.page.layout = "a row for each operation, and two columns for each machine that may do it"

    def options_of(jobs: Jobs) -> Route:
        times = jobs.for_all_pieces(pairs.times, reading.clock.times(table, pairs.times, _is_padding))
        rows = _steps(table, pairs, times)
        options = [{name: time for own in row for name, time in own.items()} for row in rows]
        for row in (row for row, own in enumerate(rows) if sum(map(len, own)) > len(options[row])):
            raise table.error(row, pairs.machines[0], "the operation names one machine twice")
        table.take(pairs.machines, "machines")
        table.take(pairs.times, "times")
        return options

    return read_operations(table, reading, options_of, pairs.machines[0])


def read_pairs(table: Table, reading: Reading, pairs: Pairs) -> Found:
    for column in pairs.machines + pairs.times:
        table.roles[column] = "piece-time" if table.roles[column] == "piece-time" else "route"
    times = reading.clock.times(table, pairs.times, _is_padding)
    if pairs.is_down:
        table.page.layout = "two columns for each job, and a row for each step"
        names = _names_above(table, pairs)
        if names and table.top and set(names) <= set(table.grid.rows[table.top - 1]):
            table.page.use(table.grid.row_label(table.top - 1), "job names")
            table.grid.claim([table.top - 1], pairs.machines + pairs.times)
            del table.skipped[table.top - 1]
        jobs = reading.jobs(table.of_rows([]), names or [str(k + 1) for k in range(len(pairs.times))])
        steps = [list(column) for column in zip(*_steps(table, pairs, times), strict=True)]
    else:
        table.page.layout = "a row for each job, and two columns for each step"
        jobs = reading.jobs_in_rows(table, job_column(table))
        steps = _steps(table, pairs, jobs.for_all_pieces(pairs.times, times))
    routes: list[Route] = [[options for options in route if options] for route in steps]
    if [] in routes:
        job = routes.index([])
        row, column = (0, pairs.machines[job]) if pairs.is_down else (job, pairs.machines[0])
        raise table.error(row, column, "the job has no step")
    table.take(pairs.machines, "machines")
    table.take(pairs.times, "times")
    return reading.of_routes(table, jobs, routes)
