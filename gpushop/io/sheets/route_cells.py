"""Routes in cells: a whole one in a cell, a pair of machine and time in each, or lists of both."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..routes import SURELY_MACHINES, Route, chance_of_times
from ..tables.cells import is_blank, is_value
from ..tables.route_text import Pair, read_list_in, read_pairs_in
from ..tables.table import Table
from .columns import job_column
from .jobs import Jobs
from .operations import read_operations
from .reading import Found, Reading, one_spelling

Steps = list[list[Pair]]  # of a job: for each step, its alternatives
_SAMPLE_CELLS = 20


def _sample(table: Table, column: int) -> list[str]:
    return [cell for cell in table.texts(column)[:_SAMPLE_CELLS] if not is_blank(cell)]


def _pair_columns(table: Table) -> list[int]:
    """Codes such as A-12 look like pairs, so those count only where nothing else could be the times."""
    view = table.of_rows(table.indices)
    names = view.having("job") or [0] * (len(view.titles) > 1 and not _is_clearly_pairs(view, 0))
    spare = [
        c
        for c in view.having(None, "route", "step", "machine", "time")
        if c not in names and _sample(view, c)
    ]
    spare = [c for c in spare if view.roles[c] != "step" or not all(map(is_value, _sample(view, c)))]
    if all(is_value(cell) for column in spare for cell in _sample(view, column)):
        return []
    columns = [
        c
        for c in spare
        if 2 * sum(bool(read_pairs_in(cell)) for cell in _sample(view, c)) > len(_sample(view, c))
    ]
    if all(is_value(cell) for column in columns for cell in _sample(view, column)):
        return []
    has_times = any(is_value(cell) for c in spare if c not in columns for cell in _sample(view, c))
    return columns if not has_times or any(_is_clearly_pairs(view, column) for column in columns) else []


def _is_clearly_pairs(table: Table, column: int) -> bool:
    written = [read_pairs_in(cell) for cell in _sample(table, column) if not is_value(cell)]
    return any(each is not None and each.is_clear and len(each.pairs) > 1 for each in written)


def _grouped(pairs: list[Pair], is_alternative: Callable[[str], bool]) -> Steps:
    steps: Steps = []
    for pair in pairs:
        if steps and is_alternative(pair.gap):
            steps[-1].append(pair)
        else:
            steps.append([pair])
    return steps


def _pairs_in(table: Table, columns: list[int]) -> list[list[list[Pair]]]:
    """[column][row]"""
    cells: list[list[list[Pair]]] = []
    for column in columns:
        texts = table.sound_texts(column)
        written = [read_pairs_in(text) for text in texts]
        for row, each in enumerate(written):
            if each is None:
                raise table.error(
                    row, column, f"{texts[row]!r} is no pair of a machine and a time, as the other cells are"
                )
            if not each.is_clear and not table.page.guesses:
                machine, time, _ = each.pairs[0]
                table.page.guess(
                    f"read {texts[row]!r} as the machine {machine!r} with the time {time}, and the others alike"
                )
        cells.append([each.pairs for each in written if each])
    return cells


def _written_steps(table: Table, columns: list[int]) -> list[Steps]:
    """With a column for each step, a cell lists alternatives. Within a route, | and / part those."""
    cells = _pairs_in(table, columns)
    if len(columns) > 1:
        return [[pairs for pairs in row if pairs] for row in zip(*cells, strict=True)]
    gaps = {pair.gap.strip() for pairs in cells[0] for pair in pairs[1:]}
    bars = {gap for gap in gaps if "|" in gap or "/" in gap}
    if table.options.format == "parallel":
        return [[pairs] if pairs else [] for pairs in cells[0]]
    if bars and bars == gaps:
        table.page.guess(
            f"took {min(bars)} to part the steps of a route. If it parts alternatives, pass --format parallel"
        )
    # In [[(0, 3), (1, 4)], [(1, 2)]] the inner brackets hold the alternatives.
    is_nested = any(set(gap) & set("]}") and set(gap) & set("[{") for gap in gaps)
    if is_nested:
        return [_grouped(pairs, lambda gap: not set(gap) & set("[{")) for pairs in cells[0]]
    return [_grouped(pairs, lambda gap: bars != gaps and gap.strip() in bars) for pairs in cells[0]]


def _machine_first(table: Table, routes: list[Steps]) -> list[Steps]:
    """Two numbers may be the time and then the machine."""
    pairs = [[pair for step in route for pair in step] for route in routes]
    if not all(pair.machine.isdecimal() and pair.time.isdecimal() for own in pairs for pair in own):
        return routes
    numbers = np.full((len(pairs), max(map(len, pairs)), 2), np.nan)
    for row, own in enumerate(pairs):
        numbers[row, : len(own)] = np.reshape(
            [(float(pair.machine), float(pair.time)) for pair in own], (-1, 2)
        )
    first, second = numbers[..., 0], numbers[..., 1]
    if chance_of_times(first, second) < min(SURELY_MACHINES, chance_of_times(second, first)):
        return routes
    is_swapped = np.nanmax(second) < np.nanmax(first)
    table.page.guess(f"took the {'second' if is_swapped else 'first'} number of each pair for the machine")
    if not is_swapped:
        return routes
    return [[[Pair(time, machine, gap) for machine, time, gap in step] for step in route] for route in routes]


def _routes(table: Table, reading: Reading, jobs: Jobs, written: list[Steps], column: int) -> list[Route]:
    """The times are read as a column of their own, whose rows are those of the cells that they stand in."""
    if [] in written:
        raise table.error(written.index([]), column, "the job has no step")
    places = [(row, pair) for row, route in enumerate(written) for step in route for pair in step]
    rows = [[pair.time if c == column else "" for c in table.columns] for _, pair in places]
    origins = [row for row, _ in places]
    pieces = jobs.for_all_pieces([column], np.ones((len(written), 1)))[origins, 0]
    times = iter((reading.clock.times(table.with_cells(origins, rows), [column])[:, 0] * pieces).tolist())
    names = one_spelling([pair.machine for _, pair in places], "machine", table.page)
    routes = [[{names[pair.machine]: next(times) for pair in step} for step in route] for route in written]
    for row, (route, own) in enumerate(zip(routes, written, strict=True)):
        if list(map(len, route)) != list(map(len, own)):
            raise table.error(row, column, "a step names one machine twice")
    return routes


def _list_columns(table: Table) -> tuple[int | None, int] | None:
    """Of the machines, if there is one, and of the times: cells that list several of each."""
    for times in table.having("time", "piece-time"):
        lists = [read_list_in(cell) for cell in _sample(table, times)]
        if max(map(len, lists), default=0) < 2 or not all(
            is_value(part) for parts in lists for part in parts
        ):
            continue
        for machines in table.having("route", "machine", "step"):
            lengths = [len(read_list_in(cell)) for cell in _sample(table, machines)]
            if 2 * sum(map(int.__eq__, lengths, map(len, lists))) > len(lists) and max(lengths) > 1:
                return machines, times
        if not table.having("machine", "step") and min(map(len, lists)) > 1 + all(
            map(is_value, _sample(table, times))
        ):
            return None, times
    return None


def _listed_steps(table: Table, machines: int | None, times: int) -> list[Steps]:
    routes = []
    for row, cell in enumerate(table.sound_texts(times)):
        own = read_list_in(cell)
        names = [str(k + 1) for k in range(len(own))]
        if machines is not None:
            names = read_list_in(table.grid.rows[table.indices[row]][machines])
        if len(names) != len(own):
            raise table.error(row, times, f"the job has {len(names)} machines, but {len(own)} times")
        routes.append([[Pair(name, time, "")] for name, time in zip(names, own, strict=True)])
    return routes


def read_alternatives_in_cells(table: Table, reading: Reading) -> Found | None:
    """A row for each operation, whose cells pair machines with times. None if the table has no such cells."""
    if not (columns := _pair_columns(table)):
        return None
    table.page.layout = "a row for each operation, with its alternatives in cells"
    written = [
        [[pair for pairs in row for pair in pairs]] for row in zip(*_pairs_in(table, columns), strict=True)
    ]
    table.take(columns, "machines and times")
    for column in columns:
        table.roles[column] = "route"

    def options_of(jobs: Jobs) -> Route:
        return [
            route[0] for route in _routes(table, reading, jobs, _machine_first(table, written), columns[0])
        ]

    for row in (row for row, route in enumerate(written) if not route[0]):
        raise table.error(row, columns[0], "no machine has a time for this operation")
    return read_operations(table, reading, options_of, columns[0])


def read_route_cells(table: Table, reading: Reading) -> Found | None:
    """None if the table has no such cells."""
    used: dict[str, list[Any]]
    if lists := _list_columns(table):
        machines, column = lists
        written, used = _listed_steps(table, machines, column), {"routes": [machines], "times": [column]}
    elif columns := _pair_columns(table):
        written, column = _machine_first(table, _written_steps(table, columns)), columns[0]
        used = {"machines and times": [*columns]}
    else:
        return None
    table.page.layout = "a row for each job, with its route in cells"
    taken = {meaning: [c for c in columns if c is not None] for meaning, columns in used.items()}
    for own in (c for columns in taken.values() for c in columns if table.roles[c] != "piece-time"):
        table.roles[own] = "route"
    jobs = reading.jobs_in_rows(table, job_column(table))
    routes = _routes(table, reading, jobs, written, column)
    for meaning, columns in taken.items():
        if columns:
            table.take(columns, meaning)
    return reading.of_routes(table, jobs, routes)
