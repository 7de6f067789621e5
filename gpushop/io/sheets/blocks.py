"""Several tables on one sheet: below each other under titles, or side by side."""

from itertools import pairwise

from ...shops.titles import role_of, words
from ..options import ReadOptions
from ..routes import SURELY_MACHINES, chance_of_times
from ..tables.cells import is_value
from ..tables.grid import Grid
from ..tables.header import filled
from ..tables.table import Table
from .columns import plain_numbers

_SUBJECTS = "time", "machine", "route", "step", "due", "release", "weight", "setup"


def _is_title(row: list[str]) -> bool:
    """A lone cell that names a part of a shop, such as Machine sequence."""
    if filled(row) != 1 or is_value(title := "".join(row)):
        return False
    return (
        len(title.split()) < 5
        and not title[-1].isdigit()
        and any(role_of(word) in _SUBJECTS for word in words(title))
    )


def _starts_table(grid: Grid, row: int, start: int) -> bool:
    """`start` is where the table above begins."""
    cells, before = grid.rows[row], grid.rows[row - 1]
    if _is_title(cells):
        return row - start > 1
    has_gap = grid.row_numbers[row] > grid.row_numbers[row - 1] + 1
    if (
        not has_gap
        or filled(cells) < 2
        or any(map(is_value, cells))
        or not (any(map(is_value, before)) or cells == grid.rows[start])
    ):
        return False
    # An export repeats its header on each page, above further jobs.
    is_page = cells == grid.rows[start] and all(
        grid.rows[row + 1][0] != other[0] for other in grid.rows[start:row]
    )
    return not is_page and (any(map(is_value, grid.rows[row + 1])) or cells == grid.rows[start])


def _below_each_other(table: Table) -> list[Grid]:
    grid, starts = table.grid, [0]
    for row in range(table.top + 2, len(grid.rows) - 1):
        if _starts_table(grid, row, max(starts[-1], table.top)):
            starts.append(row)
    if len(starts) == 1:
        return [grid]
    parts = []
    for start, stop in pairwise([*starts, len(grid.rows)]):
        has_title = filled(grid.rows[start]) == 1 and stop - start > 1
        title = "".join(grid.rows[start]) if has_title else f"from row {grid.row_numbers[start]}"
        grid.claim([start] * has_title)
        parts.append(grid.part(range(start + has_title, stop), title))
    return parts


def _side_by_side(table: Table) -> list[Grid]:
    """After an empty column, the jobs' names begin another table."""
    grid, names = table.grid, set(table.texts(0)) - {""}
    for column in table.columns[2:-1]:
        has_gap = grid.column_numbers[column] > grid.column_numbers[column - 1] + 1
        if (
            has_gap
            and len(names) > 1
            and set(table.texts(column)) - {""} == names
            and not any(map(is_value, names))
        ):
            turned, parts = grid.transposed(), []
            for columns in range(column), range(column, len(table.titles)):
                part = turned.part(columns, f"from column {grid.column_numbers[columns[0]]}").transposed()
                has_title = filled(part.rows[0]) == 1 and len(part.rows) > 1
                part.claim([0] * has_title)
                parts.append(
                    part.part(range(1, len(part.rows)), "".join(part.rows[0])) if has_title else part
                )
            return parts
    return [grid]


def _halves(table: Table) -> list[Grid]:
    """A bare matrix of times on top of one of machine numbers, or below it."""
    grid, half = table.grid, len(table.indices) // 2
    if not table.has_header and not table.top and not table.options.format and len(grid.rows) == 2 * half > 2:
        values = plain_numbers(table, list(table.columns))
        upper, lower = values[:half], values[half:]
        if min(chance_of_times(upper, lower), chance_of_times(lower, upper)) < SURELY_MACHINES:
            return [grid.part(range(half), "upper half"), grid.part(range(half, 2 * half), "lower half")]
    return [grid]


def tables_of(grid: Grid, options: ReadOptions) -> list[Table]:
    whole = Table(grid, options)
    for split in (_below_each_other, _side_by_side, _halves) if whole.indices else ():
        if len(parts := split(whole)) > 1:
            return [Table(part, options) for part in parts]
    return [whole]
