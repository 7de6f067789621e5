"""Where a table's header is, among titles above it and values below."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from ...shops.titles import key, role_of
from .cells import fault_of, is_value
from .grid import Grid
from .route_text import read_pairs_in

_HEADER_DEPTH = 8  # rows in which a header may still follow a title
# A reader that knows the titles may search more rows, since no row of values can pass for them.
_KNOWN_HEADER_DEPTH = 20
_SAMPLE_ROWS = 20
_LEAST_NUMBERED = 3  # machines, from which a row of 1, 2, 3 is more likely their numbers than their times


def filled(row: list[str]) -> int:
    return len(row) - row.count("")


def counts_up(cells: list[str], least: int = 1) -> bool:
    return len(cells) >= least and any(
        cells == [str(start + i) for i in range(len(cells))] for start in (0, 1)
    )


def _is_header(row: list[str], below: list[list[str]]) -> bool:
    """Words above values, a known title, or machine numbers beside an empty corner."""
    words = [column for column, cell in enumerate(row) if cell and not is_value(cell) and not fault_of(cell)]
    roles = [role_of(row[column]) for column in words]
    numbers = [cell for cell in row[1:] if cell]
    is_numbered = counts_up(numbers)
    # A first job may be called Sample size, with its times beside it.
    if any(roles) and (is_numbered or words != [0] or roles != ["ignore"]):
        return True
    over_values = [column for column in words if not below or any(is_value(other[column]) for other in below)]
    if words and not over_values and read_pairs_in(row[words[-1]]):
        return False  # a first route, such as (0, 3) (1, 2)
    is_all_words = words == [*range(len(row))]
    return 2 * len(over_values) > filled(row) - 2 * is_all_words or (not row[0] and is_numbered)


def _find_top(rows: list[list[str]], usual: int) -> int:
    """The header or the first row of values, below any title."""
    top = next(i for i, row in enumerate(rows) if filled(row) > min(usual / 2, usual - 1))
    # A title of several cells may still stand above a header that names its columns.
    for i, row in enumerate(rows[top + 1 : top + _HEADER_DEPTH], top + 1):
        is_fullest = filled(row) > max(map(filled, rows[:i]))
        if is_fullest and not any(map(is_value, row)) and any(map(role_of, row)):
            top = i
    return top


def stem(title: str) -> str | None:
    """What is left of a numbered title such as M3 without its number."""
    bare = key(title)
    rest = bare.rstrip("0123456789")
    return None if rest == bare else rest


class Header(NamedTuple):
    top: int  # its row, or without one the first row of values
    exists: bool
    doubt: str | None = None


def usual_fill(grid: Grid) -> int:
    """How many cells most rows fill."""
    return Counter(map(filled, grid.rows)).most_common(1)[0][0]


def find_header(grid: Grid, count_known: Callable[[list[str]], int] | None = None) -> Header:
    """A reader that expects certain titles says how many of them a row has, and the row with the most is taken."""
    if count_known is not None:
        counts = list(map(count_known, grid.rows[:_KNOWN_HEADER_DEPTH]))
        return Header(counts.index(max(counts)) if max(counts) else find_header(grid).top, True)
    rows, top = grid.rows, _find_top(grid.rows, usual_fill(grid))
    if _is_header(rows[top], rows[top + 1 : top + _SAMPLE_ROWS]):
        return Header(top, True)
    if top and any(map(is_value, rows[top - 1])):
        top -= 1  # no title, but a first job with empty cells
    corner, *others = rows[top]
    if top == len(rows) - 1 or is_value(corner) or not counts_up(others, _LEAST_NUMBERED):
        return Header(top, False)
    if stem(corner) is None:
        return Header(
            top, True, f"took {grid.row_label(top)} for the machines' numbers. If it is a job, add a header"
        )
    return Header(top, False, f"took {grid.row_label(top)} for a job. If it is the header, begin it with Job")
