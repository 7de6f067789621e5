"""The sheets of a workbook as grids: with merged cells filled, and broken cells marked."""

import re
import zipfile
import zlib
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

from ...errors import InputError
from ..account import listing
from .cells import MIDNIGHT, NO_SAVED_VALUE, cell_text, is_value
from .grid import MAX_CELLS, MAX_CHARACTERS, Grid, column_letters, make_grid, too_large, too_much_text
from .trial import is_too_large
from .xlsx import Marks, read_marks

_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_Range = tuple[tuple[int, int], tuple[int, int]]
# What zipfile, zlib and the XML parser raise on broken bytes.
_DAMAGE = zipfile.BadZipFile, zlib.error, ParseError, EOFError, KeyError, ValueError, RuntimeError, OSError


def _put(rows: list[list[str]], row: int, column: int, text: str) -> None:
    rows.extend([] for _ in range(row + 1 - len(rows)))
    rows[row].extend([""] * (column + 1 - len(rows[row])))
    rows[row][column] = text


def _fill_merged(path: Path, rows: list[list[str]], ranges: list[_Range]) -> list[str]:
    """A merged cell holds its value in all its rows. Across columns only a number does: words there are a heading."""
    across, cells, characters = [], 0, 0
    for (top, left), (bottom, right) in ranges:
        if top >= len(rows) or left >= len(rows[top]) or not (text := rows[top][left]):
            continue
        columns = range(left, min(right + 1, len(rows[top])) if is_value(text) else left + 1)
        filled = len(columns) * (min(bottom + 1, len(rows)) - top)
        cells, characters = cells + filled, characters + filled * len(text)
        if cells > MAX_CELLS or characters > MAX_CHARACTERS:
            raise too_large(str(path)) if cells > MAX_CELLS else too_much_text(str(path))
        for row in rows[top : bottom + 1]:
            row[left : columns.stop] = [text] * len(columns)
        if len(columns) > 1:
            across.append(f"{column_letters(left + 1)}{top + 1}")
    return [f"a number that is merged across columns counts in each of them: {listing(across)}"] * bool(
        across
    )


def _doubts(marks: Marks | None, grid: Grid) -> list[str]:
    if marks is None:
        has_gaps = any("" in row for row in grid.rows)
        doubt = "in this format an error cell cannot be told from an empty one. Save it as XLSX to be sure"
        return [doubt] * has_gaps
    hidden = [f"row {number}" for number in grid.row_numbers if number in marks.hidden_rows]
    hidden += [f"column {column_letters(c)}" for c in grid.column_numbers if c in marks.hidden_columns]
    doubts = [f"hidden cells are read like the others: {listing(hidden)}"] * bool(hidden)
    if zeros := [f"{column_letters(column + 1)}{row + 1}" for row, column in marks.doubtful_zeros]:
        doubts.append(
            f"no spreadsheet has computed the formulas, so the 0 in {listing(zeros)} may be no result. "
            "Open the workbook and save it"
        )
    return doubts


def _grid(path: Path, sheet: Any, marks: Marks | None) -> Grid | None:
    if sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > MAX_CELLS:
        raise too_large(str(path))
    rows = [[*map(cell_text, row)] for row in sheet.to_python(skip_empty_area=False)]
    shown = marks.shown if marks else {}
    for row, column in (cell for cell, text in shown.items() if text == MIDNIGHT):
        if row < len(rows) and column < len(rows[row]) and _DAY.fullmatch(rows[row][column]):
            rows[row][column] += MIDNIGHT
    for (row, column), error in marks.errors.items() if marks else ():
        _put(rows, row, column, error)
    for row, column in marks.unsaved if marks else ():
        _put(rows, row, column, NO_SAVED_VALUE)
    width = max(map(len, rows), default=0)
    rows = [row + [""] * (width - len(row)) for row in rows]
    merged = _fill_merged(path, rows, sheet.merged_cell_ranges or [])
    if grid := make_grid(str(path), sheet.name, enumerate(rows, 1), None):
        grid.doubts = merged + _doubts(marks, grid)
        grid.shown_units = {
            (row + 1, column + 1): text for (row, column), text in shown.items() if text != MIDNIGHT
        }
    return grid


def _read(path: Path) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    marks, grids = read_marks(path), []
    if not marks and is_too_large(
        path, MAX_CELLS, MAX_CHARACTERS
    ):  # of an XLSX file, `read_marks` has made sure
        raise InputError(
            f"{path} is too large: the limits are {MAX_CELLS:,} cells in a sheet, and {MAX_CHARACTERS:,} characters."
        )
    with path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    for about in book.sheets_metadata:
        if grid := _grid(path, book.get_sheet_by_name(about.name), marks.get(about.name)):
            grid.is_hidden = about.visible != SheetVisibleEnum.Visible
            grids.append(grid)
    return grids


def read_workbook(path: Path) -> list[Grid]:
    from python_calamine import CalamineError, PasswordError

    try:
        grids = _read(path)
    except InputError:
        raise
    except PasswordError:
        raise InputError(f"{path} is locked. Save it as XLSX or CSV, without a password.") from None
    except BaseException as error:
        # A panic of the reader's Rust code is no Exception, and its class cannot be imported.
        if not isinstance(error, (CalamineError, *_DAMAGE)) and type(error).__name__ != "PanicException":
            raise
        if "limit exceeded" in str(error):  # the reader's own, which is above ours
            raise too_large(str(path)) from None
        raise InputError(
            f"{path} is no readable workbook: it is damaged, or another kind of file ({error}). "
            "Get a fresh copy, or save it again as XLSX or CSV."
        ) from None
    if not grids:
        raise InputError(f"{path} is empty.")
    return grids
