"""A row of a planner's sheet, whose cells are asked for by the titles of `schema`.

A cell that cannot be read is noted as a mistake and stands for a default, so that reading goes on.
"""

import re
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from functools import cached_property
from typing import NamedTuple, TypeVar

from ...shops.calendar import LAST_MOMENT, SECONDS
from ..account import Page
from ..tables.cells import CellError, CellReader, is_date, lost_date
from ..tables.table import Table
from .rates import unit_of

LARGEST = 1e12  # of any number. Products of two must stay finite, and no plant comes near
_OF_PIECES = re.compile(r"(?i)(?<=\d)\s*(pieces?|pcs?|units?|ea|stk|nos)\.?$")
_PER_PIECE = re.compile(r"(?i)\s*(/|per)\s*(piece|pc|part|unit|ea|stk)\.?$")
T = TypeVar("T")


class Moment(NamedTuple):
    earliest: datetime
    has_time: bool

    @property
    def latest(self) -> datetime:
        """The moment itself, or the end of the day if it is a date alone."""
        day = timedelta(days=not self.has_time)
        return min(self.earliest, LAST_MOMENT - day) + day

    @property
    def is_midnight(self) -> bool:
        return self.earliest.time() == datetime.min.time()


class Cells:
    """What the rows of one table share: where its columns are, and how their cells are read."""

    def __init__(self, table: Table | None, page: Page, start: datetime, orders: list[str]) -> None:
        self._table, self.page, self.start = table, page, start
        self.orders = orders  # that a warning about the whole table affects. It is filled once they are read
        self.titles = table.titles_with_units if table else []
        self.columns: dict[str, int] = {}  # the place of each title of the schema
        self.units = list(map(unit_of, self.titles))  # of the bare numbers in each column
        self.not_numbers = set[int]()  # columns of names and lists, which say nothing about the decimal mark
        self._minutes: dict[tuple[str, str | None], float] = {}
        self.dates: CellReader | None = None  # the workbook sets one that knows the dates of all its sheets

    @property
    def table(self) -> Table:
        assert self._table is not None
        return self._table

    def place(self, row: int, column: int) -> str:
        grid = self.table.grid
        return f"{grid.sheet}!" * bool(grid.sheet) + grid.address(row, column)

    @cached_property
    def _numbers(self) -> CellReader:
        table = self.table
        cells = {cell for c in table.columns if c not in self.not_numbers for cell in table.texts(c)}
        return CellReader(cells, table.grid.delimiter, table.options)

    @staticmethod
    def _checked(value: float, cell: str) -> float:
        if not 0 <= value <= LARGEST:
            raise CellError(f"{cell} is {'negative' if value < 0 else 'too large'}")
        return value

    def number(self, cell: str) -> float:
        return self._checked(self._numbers.number(cell if cell.isdigit() else _OF_PIECES.sub("", cell)), cell)

    def minutes(self, cell: str, column: int, unit: str | None) -> float:
        unit = unit or self.units[column]
        if ":" in cell or (cell, unit) not in self._minutes:
            bare = _PER_PIECE.sub("", cell)
            seconds = self._numbers.seconds(bare, self.titles[column])
            per_unit = SECONDS[unit or "minutes"] / 60
            value = self._numbers.number(bare) * per_unit if seconds is None else seconds / 60
            self._minutes[cell, unit] = self._checked(value, cell)
        return self._minutes[cell, unit]

    def moment(self, cell: str) -> Moment:
        """Read a date on the plant's wall clock, whatever zone the cell names."""
        assert self.dates is not None
        if is_date(cell):
            exact = min(self.dates.date(cell).replace(tzinfo=None), LAST_MOMENT)
        elif lost := lost_date(cell):
            exact = lost
        else:
            raise CellError(f"{cell!r} is not a date. Write it as 2026-03-05 or 2026-03-05 14:00")
        # A spreadsheet's 14:00 may be 13:59:59.999.
        when = (exact + timedelta(seconds=0.5)).replace(microsecond=0)
        return Moment(when, ":" in cell or exact.time() != datetime.min.time())

    def minutes_to(self, moment: datetime) -> float:
        return (moment - self.start) / timedelta(minutes=1)


class Row:
    """A column is a title of the schema, or a place in the row."""

    def __init__(self, sheet: Cells, index: int, has_own_orders: bool = False) -> None:
        self.sheet, self.index, self.cells = sheet, index, list(sheet.table.grid.rows[index])
        # The orders that a warning about it affects. Where they are its own, its reader fills them in.
        self.orders = [] if has_own_orders else sheet.orders
        self.broken: tuple[str, ...] = ()  # columns whose cell shows an error, and now counts as empty

    def __getitem__(self, column: str | int) -> str:
        place = column if isinstance(column, int) else self.sheet.columns.get(column)
        return "" if place is None else self.cells[place]

    def place(self, column: str | int) -> str:
        """Return the cell's address, or that of the row's first cell where the sheet lacks the column."""
        return self.sheet.place(
            self.index, column if isinstance(column, int) else self.sheet.columns.get(column, 0)
        )

    def title(self, column: str) -> str:
        """Return the sheet's own title for a column, or nothing if it has none."""
        return self.sheet.titles[self.sheet.columns[column]] if column in self.sheet.columns else ""

    @property
    def where(self) -> str:
        """The title of the column that names its machines. Where the sheet has both, a machine is the more exact."""
        return "Machine" if self["Machine"] or "Work centre" not in self.sheet.columns else "Work centre"

    def error(self, column: str | int, message: str) -> None:
        self.sheet.page.mistakes.add(message, self.place(column))

    def warn(self, column: str | int, message: str, orders: Iterable[str] | None = None) -> None:
        """Report what can change the plan: by default for the row's own orders."""
        self.sheet.page.guess(message, self.place(column), self.orders if orders is None else orders)

    def note(self, column: str | int, message: str) -> None:
        """Report what cannot change the plan."""
        self.sheet.page.remark(message, self.place(column))

    def require(self, title: str, advice: str = "") -> bool:
        """Whether the cell is filled, as it must be."""
        if not self[title] and title not in self.broken:
            self.error(title, f"{title} is empty. {advice}".strip())
        return bool(self[title])

    def parsed(self, column: str | int, parse: Callable[[str], T]) -> T | None:
        try:
            return parse(cell) if (cell := self[column]) else None
        except CellError as error:
            self.error(column, f"{error}.")
            return None

    def number(self, title: str, default: float) -> float:
        value = self.parsed(title, self.sheet.number)
        return default if value is None else value

    def share(self, title: str) -> float | None:
        """Return 0.85 for a cell that says 85%, or that says 85 under a title with a percent sign. Else None."""
        if not self[title] or not re.search("(?i)%|percent|pct", self[title] + self.title(title)):
            return None
        return self.parsed(title, lambda cell: self.sheet.number(cell.rstrip("% ")) / 100) or 0

    def minutes(self, column: str | int, unit: str | None = None) -> float:
        """A bare number has the unit that is given, or that of its column's title, or else minutes."""
        if not self[column]:
            return 0
        place = column if isinstance(column, int) else self.sheet.columns[column]
        return self.parsed(place, lambda cell: self.sheet.minutes(cell, place, unit)) or 0

    def moment(self, title: str) -> Moment | None:
        moment = self.parsed(title, self.sheet.moment)
        if moment is not None and lost_date(self[title]):
            self.note(title, "this number is read as a date that has lost its format.")
        return moment
