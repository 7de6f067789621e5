"""Tells the entries of a planner's table from its other rows, and reports those."""

import math
from collections.abc import Iterator

from ..tables.cells import is_value
from ..tables.header import filled
from ..tables.totals import is_total, says_total
from ..text import lines
from .row import Cells, Row
from .schema import DATE, NAME, NUMBER, TIME, Kind

# A lone cell below the table with more words than this is a remark, and no entry that lacks its other cells.
WORDS_OF_A_NAME = 4
ROUNDING = 1e-3  # the share by which a total may differ from the sum of the rounded numbers above it


def report_skipped(sheet: Cells) -> None:
    """Report the rows above and below the table, with a warning for those that may be entries."""
    table = sheet.table
    table.grid.claim(table.skipped)
    for index, why in table.skipped.items():
        row = Row(sheet, index)
        first = next(place for place, cell in enumerate(row.cells) if cell)
        if index < table.top:
            may_be_entry = 2 * filled(row.cells) > len(table.titles) and any(map(is_value, row.cells))
        else:
            may_be_entry = filled(row.cells) == 1 and len(row.cells[first].split()) <= WORDS_OF_A_NAME
        report = row.warn if may_be_entry else row.note
        report(first, f"this row is not used: {why}.")


def refuse_long_rows(sheet: Cells, rows: list[Row]) -> None:
    """In a CSV file, a comma too many shifts all cells behind it."""
    grid, message = (
        sheet.table.grid,
        'the row has more cells than titles. A list needs quotation marks, as "A, B".',
    )
    for place, number in enumerate(grid.column_numbers if grid.delimiter else ()):
        if number > grid.lengths[sheet.table.top]:
            for row in (row for row in rows if row.cells[place]):
                row.error(place, message)


def _are_labels_of_a_total(names: list[str]) -> bool:
    """Whether a row's names are such as "Shelf total", or "Total" and "6 orders". An order may be called Total too."""
    first, *others = names
    if is_total(first):
        return all(name[0].isdigit() for name in others)
    return not others and is_total(first.split()[-1])


def _sums_up(rows: list[Row], place: int) -> bool:
    """Whether the last row has the sum of the others in this column."""
    cells = (row.cells[place].replace(",", ".") for row in rows)
    *others, last = (float(cell) if lines.NUMBER.fullmatch(cell) else 0 for cell in cells)
    return last > 0 and math.isclose(sum(others), last, rel_tol=ROUNDING)


def places_holding(kind: Kind, columns: dict[str, int], *values: str) -> list[int]:
    return sorted(place for title, place in columns.items() if kind.column(title).holds in values)


def entries(kind: Kind, columns: dict[str, int], rows: list[Row]) -> Iterator[Row]:
    """Leave out the totals, and the rows that fill none of the columns in use."""
    named, dated = places_holding(kind, columns, NAME), places_holding(kind, columns, DATE)
    amounts = places_holding(kind, columns, NUMBER, TIME)
    for row in rows:
        if names := [row.cells[place] for place in named if row.cells[place]]:
            is_summary = _are_labels_of_a_total(names)
        elif any(row.cells[place][:1].isdigit() for place in dated):
            is_summary = False
        elif says_total(row.cells):
            is_summary = True
        else:
            is_summary = row is rows[-1] and any(_sums_up(rows, place) for place in amounts)
        if is_summary:
            row.note(0, "this row is a total, and is not used.")
        elif any(row.cells[place] for place in columns.values()):
            yield row
