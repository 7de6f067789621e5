"""The cells of a sheet as text, whatever the file: trimmed, and without empty rows and columns."""

import csv
import io
import itertools
import re
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any

from ...errors import InputError

MAX_CELLS = 20_000_000
MAX_UNPACKED = 1 << 30  # bytes in a workbook
_SPACES = " \t\r\n\xa0\u2007\u202f\u200b\ufeff\x1a"


@dataclass(eq=False)
class Grid:
    source: str
    sheet: str
    rows: list[list[str]]  # all of one length
    row_numbers: list[int]  # as the user sees them, from 1
    column_numbers: list[int]
    lengths: list[int]  # of the rows in the file
    delimiter: str | None  # None where numbers are stored as numbers

    @property
    def name(self) -> str:
        return f"{self.source}, sheet {self.sheet}" if self.sheet else self.source

    def transposed(self) -> "Grid":
        rows = [list(column) for column in zip(*self.rows, strict=True)]
        return Grid(self.source, self.sheet, rows, self.column_numbers, self.row_numbers, [], self.delimiter)


def _too_large(source: str) -> InputError:
    return InputError(f"{source} spans more than {MAX_CELLS:,} cells, which is the limit.")


def _grid(
    source: str, sheet: str, numbered: Iterable[tuple[int, list[str]]], delimiter: str | None
) -> Grid | None:
    trimmed = ((number, [cell.strip(_SPACES) for cell in row]) for number, row in numbered)
    kept = [(number, row) for number, row in trimmed if any(row)]
    if not kept:
        return None
    if len(kept) * max(len(row) for _, row in kept) > MAX_CELLS:
        raise _too_large(source)
    columns = list(itertools.zip_longest(*(row for _, row in kept), fillvalue=""))
    used = [i for i, column in enumerate(columns) if any(column)]
    rows = [list(row) for row in zip(*(columns[i] for i in used), strict=True)]
    return Grid(
        source,
        sheet,
        rows,
        [n for n, _ in kept],
        [i + 1 for i in used],
        [len(row) for _, row in kept],
        delimiter,
    )


def _delimiter(lines: list[str]) -> str:
    """One that most lines have. A semicolon or tab wins over commas, which may be decimal ones."""
    bare = [re.sub(r'"[^"]*"', "", line) for line in lines if line.strip()]
    for mark in "\t;|,":
        if sum(mark in (line.strip() if mark == "\t" and "," in line else line) for line in bare) * 2 > len(
            bare
        ):
            return mark
    return " " if all(len(line.split()) > 1 for line in bare) else ","


def from_text(source: str, text: str) -> Grid:
    text = re.sub(r"\r\n?", "\n", text)
    declared = re.match(r'\s*"?sep=(.)"?.*', text, re.IGNORECASE)
    text = re.sub(r"(?m)^#[ \t]+[^\n,;\t]+[^\n]*$", "", text[declared.end() :] if declared else text)
    mark = declared[1] if declared else _delimiter(text.lstrip("\n").split("\n", 60)[:60])
    if text.count(mark) + text.count("\n") > MAX_CELLS:
        raise _too_large(source)
    reader = csv.reader(io.StringIO(text), delimiter=mark, skipinitialspace=True)
    try:
        grid = _grid(source, "", ((reader.line_num, row) for row in reader), mark)
    except csv.Error as error:
        raise InputError(
            f"{source}, row {reader.line_num}: {error}. Is a quotation mark left open?"
        ) from None
    if grid is None:
        raise InputError(f"{source} is empty.")
    return grid


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if cell is None or str(cell) in ("nan", "NaT", "<NA>"):
        return ""
    if isinstance(cell, time):
        cell = timedelta(
            hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond
        )
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(abs(round(cell.total_seconds())), 60)
        sign = "-" if cell < timedelta(0) else ""
        return f"{sign}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return (
        cell.isoformat()
        if isinstance(cell, date)
        else f"{cell:.15g}"
        if isinstance(cell, float)
        else str(cell)
    )


def _check_size(path: Path) -> None:
    """The reader lays a sheet out in full, so one far-off cell could exhaust the memory."""
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED:
            raise InputError(f"{path} unpacks to more than {MAX_UNPACKED >> 20:,} MB, which is the limit.")
        for name in filter(re.compile(r"xl/worksheets/[^/]+\.xml").fullmatch, archive.namelist()):
            cells = re.findall(rb'<c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>', archive.read(name))
            letters = max(
                {column for column, _ in cells}, key=lambda column: (len(column), column), default=b""
            )
            width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
            if cells and width * int(cells[-1][1]) > MAX_CELLS:
                raise _too_large(str(path))


def from_workbook(path: Path) -> list[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        _check_size(path)
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names
        }
    except (CalamineError, zipfile.BadZipFile, OSError) as error:
        raise InputError(
            f"{path} is no readable workbook: {error}. Save it as XLSX or CSV, without a password."
        ) from None
    numbered = {name: enumerate(([*map(_text, row)] for row in rows), 1) for name, rows in sheets.items()}
    grids = [grid for name, rows in numbered.items() if (grid := _grid(str(path), name, rows, None))]
    if not grids:
        raise InputError(f"{path} is empty.")
    return grids


def from_frame(frame: Any) -> Grid:
    """An index that only counts the rows is left out. Rows are numbered as in the frame's CSV file."""
    labelled = frame.index.name is not None or frame.index.dtype.kind not in "iu"
    titles = [f"machine {title + 1}" if isinstance(title, int) else str(title) for title in frame.columns]
    rows = [[str(frame.index.name or "job")] * labelled + titles]
    rows += [[*map(_text, row)] for row in frame.itertuples(index=labelled, name=None)]
    grid = _grid("The data frame", "", enumerate(rows, 1), None)
    if grid is None:
        raise InputError("The data frame is empty.")
    return grid
