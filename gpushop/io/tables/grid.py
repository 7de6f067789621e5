"""The cells of a sheet as text, whatever the file, and a ledger of those that a reader has claimed."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...errors import InputError
from ..account import Page, listing

MAX_CELLS = 20_000_000
MAX_CHARACTERS = 256 << 20  # in all cells of a workbook: as many as the largest CSV file can hold
_SPACES = " \t\r\n\xa0\u2007\u202f\u200b\ufeff\x1a"


def column_letters(number: int) -> str:
    """A for 1, and AA for 27."""
    rest, last = divmod(number - 1, 26)
    return (column_letters(rest) if rest else "") + chr(ord("A") + last)


class Ledger:
    """Which cells of a sheet still wait for a reader. All views of the sheet share it."""

    def __init__(self, name: str, rows: list[list[str]], row_numbers: list[int], columns: list[int]) -> None:
        self.name, self._rows, self._numbers = name, rows, (np.array(row_numbers), np.array(columns))
        self._waiting = np.ones((len(rows), len(columns)), bool)

    def claim(self, row_numbers: Sequence[int], column_numbers: Sequence[int]) -> None:
        rows, columns = map(np.searchsorted, self._numbers, (row_numbers, column_numbers))
        self._waiting[np.ix_(rows, columns)] = False

    def report_unclaimed(self, page: Page) -> None:
        if self._waiting.all():
            page.leave("any of its cells", "it is no part of the shop")
            return
        cells = [
            f"{column_letters(self._numbers[1][column])}{self._numbers[0][row]} ({self._rows[row][column]!r})"
            for row, column in np.argwhere(self._waiting).tolist()
            if self._rows[row][column]
        ]
        if cells:
            page.leave(f"the cell{'s' * (len(cells) > 1)} {listing(cells)}", "they lie outside the table")


@dataclass(eq=False)
class Grid:
    """Trimmed, and without empty rows and columns."""

    source: str
    sheet: str
    rows: list[list[str]]  # all of one length
    row_numbers: list[int]  # as the user sees them, from 1
    column_numbers: list[int]
    lengths: list[int]  # of the rows in the file
    delimiter: str | None  # None where numbers are stored as numbers
    ledger: Ledger
    is_hidden: bool = False
    is_transposed: bool = False
    # What the user must be told if the sheet is read.
    doubts: list[str] = field(default_factory=list)
    # By the numbers of row and column: the percent sign or the unit of time that only a cell's format shows.
    shown_units: dict[tuple[int, int], str] = field(default_factory=dict)
    # Of a table that shares its sheet with others.
    title: str = ""

    @property
    def name(self) -> str:
        return self.ledger.name + (f", table {self.title!r}" if self.title else "")

    @property
    def label(self) -> str:
        return self.title or self.sheet

    def _in_file(self, row: int, column: int) -> tuple[int, int]:
        numbers = self.row_numbers[row], self.column_numbers[column]
        return (numbers[1], numbers[0]) if self.is_transposed else numbers

    def address(self, row: int, column: int) -> str:
        """As C5, for indices into `rows`."""
        row_number, column_number = self._in_file(row, column)
        return f"{column_letters(column_number)}{row_number}"

    def place(self, row: int, column: int, title: str = "") -> str:
        row_number, column_number = self._in_file(row, column)
        place = f"{self.name}, row {row_number}, column {column_number}" + (f" ({title})" if title else "")
        return f"{place}, cell {self.address(row, column)}" if self.sheet else place

    def row_label(self, row: int) -> str:
        first = next(cell for cell in self.rows[row] if cell)
        return f"{'column' if self.is_transposed else 'row'} {self.row_numbers[row]} ({first[:40]!r})"

    def claim(self, rows: Iterable[int], columns: Iterable[int] | None = None) -> None:
        """These cells are used, or reported. By default the rows are whole."""
        down = [self.row_numbers[row] for row in rows]
        across = self.column_numbers if columns is None else [self.column_numbers[c] for c in columns]
        self.ledger.claim(*((across, down) if self.is_transposed else (down, across)))

    def part(self, rows: Sequence[int], title: str = "") -> "Grid":
        """Some rows, without the columns that are empty there."""
        columns = [c for c in range(len(self.column_numbers)) if any(self.rows[row][c] for row in rows)]
        return replace(
            self,
            rows=[[self.rows[row][column] for column in columns] for row in rows],
            row_numbers=[self.row_numbers[row] for row in rows],
            column_numbers=[self.column_numbers[column] for column in columns],
            lengths=[self.lengths[row] for row in rows] if self.lengths else [],
            title=title or self.title,
        )

    def transposed(self) -> "Grid":
        return replace(
            self,
            rows=[list(column) for column in zip(*self.rows, strict=True)],
            row_numbers=self.column_numbers,
            column_numbers=self.row_numbers,
            lengths=[],
            is_transposed=not self.is_transposed,
        )


def too_large(source: str) -> InputError:
    return InputError(f"{source} spans more than {MAX_CELLS:,} cells, which is the limit.")


def too_much_text(source: str) -> InputError:
    return InputError(
        f"The cells of {source} hold more than {MAX_CHARACTERS:,} characters, which is the limit."
    )


def make_grid(
    source: str, sheet: str, numbered: Iterable[tuple[int, list[str]]], delimiter: str | None
) -> Grid | None:
    """From rows with their numbers. None if all cells are empty."""
    trimmed = ((number, [cell.strip(_SPACES) for cell in row]) for number, row in numbered)
    kept = [(number, row) for number, row in trimmed if any(row)]
    if not kept:
        return None
    lengths = [len(row) for _, row in kept]
    if len(kept) * max(lengths) > MAX_CELLS:
        raise too_large(source)
    columns = list(itertools.zip_longest(*(row for _, row in kept), fillvalue=""))
    used = [i for i, column in enumerate(columns) if any(column)]
    rows = [list(row) for row in zip(*(columns[i] for i in used), strict=True)]
    row_numbers, column_numbers = [number for number, _ in kept], [i + 1 for i in used]
    ledger = Ledger(f"{source}, sheet {sheet}" if sheet else source, rows, row_numbers, column_numbers)
    return Grid(source, sheet, rows, row_numbers, column_numbers, lengths, delimiter, ledger)
