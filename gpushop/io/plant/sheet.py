"""One sheet of a planner's workbook, as rows whose cells are asked for by the titles of `schema`.

A cell that cannot be read is noted in the findings and stands for a default, so that reading goes on.
"""

from collections.abc import Callable
from datetime import datetime, timedelta
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeVar

from ...shops.calendar import LAST_MOMENT, SECONDS
from ...shops.titles import role_of, words
from ..options import ReadOptions
from ..sheets.cells import CellError, CellReader, fault_of, is_blank, is_date
from ..sheets.durations import unit_in_title
from ..sheets.grid import Grid
from .findings import Findings, Names
from .schema import USUAL, Kind, find_header, match_titles

LARGEST = 1e12  # of any number. Products of two must stay finite, and no plant comes near
_VERBATIM = "Done", "Family", "Mounted"  # there a dash or "none" is not the same as an empty cell
T = TypeVar("T")


class Moment(NamedTuple):
    earliest: datetime
    has_time: bool

    @property
    def latest(self) -> datetime:
        """A date alone lasts to the end of its day."""
        day = timedelta(days=not self.has_time)
        return min(self.earliest, LAST_MOMENT - day) + day


class Row:
    """A column is a title of the schema, or a place in the row."""

    def __init__(self, sheet: "Sheet", index: int, cells: list[str]) -> None:
        self.sheet, self.index, self.cells = sheet, index, cells

    def _place_of(self, column: str | int) -> int | None:
        return column if isinstance(column, int) else self.sheet.columns.get(column)

    def __getitem__(self, column: str | int) -> str:
        place = column if isinstance(column, int) else self.sheet.columns.get(column)
        return "" if place is None else self.cells[place]

    def place(self, column: str | int) -> str:
        """Where the sheet lacks the column, the row's first cell."""
        return self.sheet.place(self.index, self._place_of(column) or 0)

    @property
    def where(self) -> str:
        """The title of the column that names its machines. Where the sheet has both, a machine is the more exact."""
        return "Machine" if self["Machine"] or "Work centre" not in self.sheet.columns else "Work centre"

    def error(self, column: str | int, message: str) -> None:
        self.sheet.findings.error(self.place(column), message)

    def notice(self, column: str | int, message: str) -> None:
        self.sheet.findings.notice(self.place(column), message)

    def require(self, title: str) -> bool:
        """Whether the cell is filled, as it must be."""
        if self[title]:
            return True
        if (self.index, title) not in self.sheet.broken:
            self.error(title, f"{title} is empty.")
        return False

    def parsed(self, column: str | int, parse: Callable[[str], T]) -> T | None:
        try:
            return parse(cell) if (cell := self[column]) else None
        except CellError as error:
            self.error(column, f"{error}.")
            return None

    def number(self, title: str, default: float) -> float:
        value = self.parsed(title, lambda cell: self.sheet.number(cell, self.sheet.columns[title]))
        return default if value is None else value

    def minutes(self, column: str | int, unit: str | None = None) -> float:
        """A bare number has the unit that is given, or that of its column's title, or else minutes."""
        place = self._place_of(column)
        return (
            0
            if place is None
            else self.parsed(place, lambda cell: self.sheet.minutes(cell, place, unit)) or 0
        )

    def moment(self, title: str) -> Moment | None:
        return self.parsed(title, self.sheet.moment)


def unit_of(title: str) -> str | None:
    """As in "Wait (h)", "Hours per piece" or "Time (sec/pc)"."""
    return unit_in_title(title) or unit_in_title(f"({' '.join(words(title)[:1])})")


class Sheet:
    """Without a grid, or without a column that it needs, it has no rows."""

    def __init__(self, kind: Kind, grid: Grid | None, options: ReadOptions, findings: Findings) -> None:
        assert options.start is not None
        self.kind, self.findings, self.start, self._options = kind, findings, options.start, options
        self._grid, self.is_present, self.is_unreadable = grid, grid is not None, False
        self.name = kind.name if grid is None else grid.sheet
        self.all_rows = [Row(self, i, list(cells)) for i, cells in enumerate(grid.rows if grid else [])]
        self.rows: list[Row] = []  # below the titles
        self.titles: list[str] = []
        self.columns: dict[str, int] = {}  # the place of each title of the schema
        self.others: list[int] = []  # the columns that have a title of their own
        self.broken: set[tuple[int, str]] = set()  # cells that show an error, and now count as empty
        self.dates = CellReader((), None, options)  # the workbook replaces it by one that knows all its dates
        self._minutes: dict[tuple[str, str | None], float] = {}
        if grid is not None:
            grid.claim(range(len(grid.rows)))
            for doubt in grid.doubts:
                findings.notice(self.name, f"{doubt}.")

    @property
    def grid(self) -> Grid:
        assert self._grid is not None
        return self._grid

    @property
    def is_empty(self) -> bool:
        """Missing, or with titles alone."""
        return not self.rows and not self.is_unreadable

    def place(self, row: int, column: int) -> str:
        return f"{self.name}!{self.grid.address(row, column)}"

    def refuse(self, message: str) -> None:
        self.findings.error(self.name, message)
        self.is_unreadable, self.rows = True, []

    def read_titles(self, *, keeps_others: bool = False) -> "Sheet":
        """Find the table's columns and rows, and report all else."""
        if not self.all_rows:
            return self
        top = find_header(self.kind, [row.cells for row in self.all_rows])
        header, below = self.all_rows[top], self.all_rows[top + 1 :]
        self.titles = header.cells
        for title, (first, *rivals) in match_titles(self.kind, self.titles).items():
            self.columns[title] = first
            for rival in rivals:
                both = f"{self.titles[first]!r} and {self.titles[rival]!r}"
                header.error(rival, f"both {both} look like the column {title}. Rename one.")
        missing = [title for title in self.kind.needed if title not in self.columns]
        if missing:
            self.refuse_titles(" and no column ".join(missing))
            return self
        for row in self.all_rows[:top]:
            row.notice(next(c for c, cell in enumerate(row.cells) if cell), "above the titles, and not used.")
        self._report_columns(header, below, keeps_others)
        below = [row for row in below if row.cells != self.titles]
        self._refuse_long_rows(top, below)
        self._clear_empty_values(below)
        self.rows = list(filter(self._is_entry, below))
        for title, place in self.columns.items():
            self._options.account.page(self.grid.name).use(repr(self.titles[place]), title)
            if self.kind.column(title).fit(self.titles[place]) < USUAL:
                header.notice(
                    place, f"{self.titles[place]!r} is read as {title}. If it is not that, rename it."
                )
        return self

    def refuse_titles(self, missing: str) -> None:
        found = ", ".join(repr(title) for title in self.titles if title)
        self.refuse(f"there is no column {missing}. Its titles are {found}.")

    def _report_columns(self, header: Row, below: list[Row], keeps_others: bool) -> None:
        absent = Names("column", (each.title for each in self.kind.columns if each.title not in self.columns))
        for place, title in enumerate(self.titles):
            if place in self.columns.values():
                continue
            filled = [row for row in below if row.cells[place]]
            hint = f" Did you mean {near!r}?" if title and (near := absent.nearest(title)) else ""
            if not title:
                for row in filled:
                    row.notice(place, "its column has no title, and is not used.")
            elif keeps_others:
                self.others.append(place)
                header.notice(place, f"{title!r} is carried through, and does not affect the plan.{hint}")
            elif filled:
                header.notice(place, f"the column {title!r} is not used.{hint}")

    def _refuse_long_rows(self, top: int, rows: list[Row]) -> None:
        """In a CSV file, a comma too many shifts all cells behind it."""
        if self.grid.delimiter:
            width = self.grid.lengths[top]
            for place in (c for c, number in enumerate(self.grid.column_numbers) if number > width):
                for row in (row for row in rows if row.cells[place]):
                    row.error(
                        place, 'the row has more cells than titles. A list needs quotation marks, as "A, B".'
                    )

    def _clear_empty_values(self, rows: list[Row]) -> None:
        """A dash stands for nothing, and so does an error once it is reported."""
        for title, place in self.columns.items():
            may_be_blank = title not in _VERBATIM and title not in self.kind.needed
            cells = {row.cells[place] for row in rows} - {""}
            odd = {cell for cell in cells if fault_of(cell) or (may_be_blank and is_blank(cell))}
            for row in (row for row in rows if row.cells[place] in odd):
                if fault := fault_of(row.cells[place]):
                    row.error(place, f"{fault}.")
                    self.broken.add((row.index, title))
                row.cells[place] = ""

    def _is_entry(self, row: Row) -> bool:
        first, *others = self.kind.needed
        if others and row[others[0]]:
            return True
        if others and role_of(row[first]) == "total":
            row.notice(first, "this row is a total, and is not used.")
            return False
        if any(row.cells[place] for place in self.columns.values()):
            return True
        for place in (place for place in self.others if row.cells[place]):
            row.notice(place, "its row is otherwise empty, and is not used.")
        return False

    def rows_by(self, title: str, advice: str = "") -> list[Row]:
        """The rows, each of which must have a name of its own in this column."""
        firsts: dict[str, Row] = {}
        for row in self.rows:
            if row.require(title) and (first := firsts.setdefault(row[title], row)) is not row:
                row.error(title, f"{row[title]!r} is in {first.place(title)} already. {advice}".strip())
        return list(firsts.values())

    def fill_down(self, title: str) -> None:
        """People write a name once, above all its rows."""
        for above, row in pairwise(self.rows):
            if above[title] and not row[title] and (row.index, title) not in self.broken:
                row.cells[self.columns[title]] = above[title]
                row.notice(title, f"{title} is empty, and is taken from the row above.")

    @cached_property
    def _numbers(self) -> CellReader:
        """Names and lists say nothing about the decimal mark."""
        named = [
            place
            for title, place in self.columns.items()
            if title in ("After", "Step", *self.kind.needed[:1])
        ]
        cells = {
            cell for row in self.all_rows for c, cell in enumerate(row.cells) if c not in named + self.others
        }
        return CellReader(cells, self.grid.delimiter, self._options)

    @staticmethod
    def _checked(value: float, cell: str) -> float:
        if not 0 <= value <= LARGEST:
            raise CellError(f"{cell} is {'negative' if value < 0 else 'too large'}")
        return value

    def number(self, cell: str, column: int) -> float:
        is_percentage = cell.endswith("%") or "%" in self.titles[column]
        if is_percentage and column == self.columns.get("Speed"):
            return self._checked(self._numbers.number(cell.rstrip("% ")) / 100, cell)
        return self._checked(self._numbers.number(cell), cell)

    @cached_property
    def _units(self) -> list[str | None]:
        return list(map(unit_of, self.titles))

    def minutes(self, cell: str, column: int, unit: str | None) -> float:
        title, unit = (self.titles[column], unit or self._units[column]) if self.titles else ("", unit)
        if ":" in cell or (cell, unit) not in self._minutes:
            seconds = self._numbers.seconds(cell, title)
            value = (
                self._numbers.number(cell) * (SECONDS[unit or "minutes"] / 60)
                if seconds is None
                else seconds / 60
            )
            self._minutes[cell, unit] = self._checked(value, cell)
        return self._minutes[cell, unit]

    def moment(self, cell: str) -> Moment:
        """On the plant's wall clock, whatever zone the cell names."""
        if not is_date(cell):
            raise CellError(f"{cell!r} is not a date. Write it as 2026-03-05 or 2026-03-05 14:00")
        exact = min(self.dates.date(cell).replace(tzinfo=None), LAST_MOMENT)
        when = (exact + timedelta(seconds=0.5)).replace(
            microsecond=0
        )  # a spreadsheet's 14:00 may be 13:59:59.999
        return Moment(when, ":" in cell or exact.time() != datetime.min.time())

    def minutes_to(self, moment: datetime) -> float:
        return (moment - self.start) / timedelta(minutes=1)
