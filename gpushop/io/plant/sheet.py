"""One sheet of a planner's workbook, as rows whose cells are ready to be read."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ...shops.titles import folded, key
from ..account import Page
from ..options import ReadOptions
from ..tables.cells import MIDNIGHT, fault_of, is_blank
from ..tables.durations import unit_named
from ..tables.grid import Grid
from ..tables.table import Table
from ..text import lines
from . import schema
from .columns import columns_in, header_of, tell_steps_from_descriptions
from .entries import entries, places_holding, refuse_long_rows, report_skipped
from .mapping import Entry, Mapping
from .rates import unit_of
from .row import Cells, Row
from .schema import DATE, NAME, NUMBER, STATED, TIME, USUAL

DRAFT_ADVICE = (
    "For another system's export, gpushop plan with --draft-mapping FILE lets you say once what is what."
)
# In these columns a dash or "none" is not the same as an empty cell.
_VERBATIM = "Done", "Family", "Mounted", "Product", "Step", "Days"
_ROWS_WITH_OWN_ORDERS = schema.ORDERS, schema.ROUTINGS, schema.MACHINES, schema.DOWNTIME, schema.PROGRESS
# A title that fits its column only loosely leaves no doubt if it has one of these words.
_PLAIN_TITLES = {"Quantity": "qty|quantity", "Fixed minutes": "set.?up", "From": "date", "Machine": "name"}
_LEAST_MIDNIGHTS = 3  # from so many on, a column with no other time of day holds plain dates
_UNKNOWN = "n/a", "na", "nan", "null"  # of a value that there should be, unlike a dash
# A title with one of these counts its times in a unit whose length only the plant knows.
_VAGUE_UNIT = re.compile(r"(?i)\b(weeks?|wks?|wochen?|months?|shifts?|(work(ing)?|business) ?days?)\b")


class Sheet(Cells):
    """Without a grid, or without a column that it needs, it has no rows."""

    def __init__(
        self,
        entry: Entry,
        grid: Grid | None,
        options: ReadOptions,
        mapping: Mapping,
        page: Page,
        orders: list[str],
    ) -> None:
        assert options.start is not None
        table = None if grid is None else Table(grid, options, header_of(entry, grid))
        super().__init__(table, page, options.start, orders)
        self.entry, self.kind, self.mapping = entry, entry.kind, mapping
        self.name = (grid and grid.sheet) or self.kind.name
        self.is_present, self.is_unreadable = grid is not None, False
        self.rows: list[Row] = []  # below the titles
        self.fits: dict[str, int] = {}  # how well the title of each column fits
        self.addends: dict[str, list[int]] = {}  # further columns of times that a mapping adds to one
        self.others: list[int] = []  # the columns that are carried through to the plan
        for doubt in grid.doubts if grid else ():
            self.warn(f"{doubt}.")

    @property
    def header(self) -> Row:
        return Row(self, self.table.top)

    @property
    def is_empty(self) -> bool:
        """Whether it is missing, or has titles alone."""
        return not self.rows and not self.is_unreadable

    @property
    def used(self) -> set[int]:
        return {*self.columns.values(), *(place for places in self.addends.values() for place in places)}

    def warn(self, message: str) -> None:
        self.page.guess(message, self.name, self.orders)

    def refuse(self, message: str) -> None:
        self.page.mistakes.add(message, self.name)
        self.is_unreadable, self.rows = True, []

    def refuse_titles(self, missing: str) -> None:
        found = ", ".join(repr(title) for title in self.table.titles if title)
        cure = f"Name it in {self.mapping.source}." if self.entry.sheet else DRAFT_ADVICE
        self.refuse(f"there is no column {missing}. Its titles are {found}. {cure}")

    def cells_of(self, place: int) -> list[str]:
        """Return the filled cells of a column."""
        return [cell for cell in self.table.texts(place) if not is_blank(cell)]

    def assign(self, title: str, place: int, fit: int) -> None:
        self.columns[title], self.fits[title] = place, fit

    def find_columns(self) -> None:
        stated = self.entry.places(self.table.titles)
        found = columns_in(self.entry, self.table.titles if self.entry.columns else self.titles)
        if "Step" in found and "Step" not in stated:
            tell_steps_from_descriptions(self.kind, self.table, found)
        for title, (first, *others) in found.items():
            fit = STATED if title in stated else self.kind.column(title).fit(self.titles[first])
            self.assign(title, first, fit)
            # Of titles that fit only loosely, the first counts, and all get warnings.
            if title in stated:
                self._follow_mapping(title, first, others)
            elif others and fit >= USUAL:
                both = f"both {self.titles[first]!r} and {self.titles[others[0]]!r}"
                self.header.error(
                    others[0], f"{both} look like the column {title}. Rename one. {DRAFT_ADVICE}"
                )
        if not self.mapping.is_built_in:
            own = set(map(folded, self.table.titles))
            wanted = (title for column in self.entry.columns.values() for title in column.choices[0])
            if gone := [repr(title) for title in wanted if folded(title) not in own]:
                self.refuse_titles(" and no column ".join(gone))

    def _follow_mapping(self, title: str, place: int, addends: list[int]) -> None:
        """The unit in the export's own title counts, unless the mapping spells ours with another unit."""
        ours, self.addends[title] = self.entry.columns[title].title, addends
        for each in place, *addends:
            if key(ours) != key(title) or unit_of(ours) != unit_of(title) or "(" in ours:
                self.titles[each], self.units[each] = ours, unit_of(ours) or self.units[each]

    def read_rows(self) -> None:
        """Find the entries below the titles, and report all other rows."""
        if not self.is_present or self.is_unreadable:
            return
        if missing := [title for title in self.kind.needed if title not in self.columns]:
            return self.refuse_titles(" and no column ".join(missing))
        amounts = places_holding(self.kind, self.columns, NUMBER, TIME)
        self.not_numbers = set(self.table.columns).difference(amounts, *self.addends.values())
        rows = [Row(self, index, self.kind in _ROWS_WITH_OWN_ORDERS) for index in self.table.indices]
        report_skipped(self)
        refuse_long_rows(self, rows)
        self.rows = list(entries(self.kind, self.columns, rows))
        for title, place in self.columns.items():
            self._take(title, place)

    def _take(self, title: str, place: int) -> None:
        places, own = [place, *self.addends.get(title, ())], self.table.titles[place]
        self.table.take(places, title)
        for each in places:
            self._clear_empty_values(title, each)
            self._add_shown_units(title, each)
        if words := self.mapping.words.get(title):
            for row in self.rows:
                row.cells[place] = words.get(folded(row.cells[place]), row.cells[place])
        if self.kind.column(title).holds == DATE:
            self._drop_idle_times(title, place)
        if self.fits[title] < USUAL:
            self._report_loose_title(title, place)
        if self.kind.column(title).holds == TIME and (vague := _VAGUE_UNIT.search(self.titles[place])):
            self.header.error(
                place, f"{own!r} counts in {vague[0]}, whose length is not known. Give hours or days."
            )

    def _report_loose_title(self, title: str, place: int) -> None:
        own = self.table.titles[place]
        reading = f"{own!r} is read as {title}."
        if title in _PLAIN_TITLES and re.search(_PLAIN_TITLES[title], own.lower()):
            self.header.note(place, reading)
        elif title == "Minutes per piece":
            self.header.warn(place, f"{reading} If it is the time for all pieces, call it Fixed minutes.")
        else:
            self.header.warn(place, f"{reading} If it is not that, rename it.")

    def _add_shown_units(self, title: str, place: int) -> None:
        """A cell's format may show a percent sign or a unit of time that its value lacks."""
        grid, is_time = self.table.grid, self.kind.column(title).holds == TIME
        for row in self.rows if grid.shown_units else ():
            unit, cell = (
                grid.shown_units.get((grid.row_numbers[row.index], grid.column_numbers[place])),
                row[place],
            )
            if unit is None or not lines.NUMBER.fullmatch(cell):
                continue
            if unit == "%" and title in ("Done", "Speed", "Efficiency"):
                row.cells[place] = f"{100 * float(cell):.12g}%"
            elif is_time and unit_named(unit):
                row.cells[place] = f"{cell} {unit}"

    def _drop_idle_times(self, title: str, place: int) -> None:
        """Programs write plain dates in a format with a time. Then every date of the column shows 00:00."""
        dated = [row for row in self.rows if row.cells[place]]
        is_idle = len(dated) >= _LEAST_MIDNIGHTS and all(row.cells[place].endswith(MIDNIGHT) for row in dated)
        if is_idle and self.table.grid.delimiter is None:
            for row in dated:
                row.cells[place] = row.cells[place].removesuffix(MIDNIGHT)
            if title in ("Due", "To"):  # the others begin with their day either way
                advice = "A format without a time confirms that."
                self.header.warn(
                    place, f"all these dates show 00:00, so they are read as whole days. {advice}"
                )

    def _clear_empty_values(self, title: str, place: int) -> None:
        """A dash stands for nothing, and so do n/a and an error once they are reported."""
        may_be_blank = title not in _VERBATIM and title not in self.kind.needed
        cells = {row.cells[place] for row in self.rows} - {""}
        odd = {cell for cell in cells if fault_of(cell) or (may_be_blank and is_blank(cell))}
        for row in (row for row in self.rows if row.cells[place] in odd):
            cell, row.cells[place] = row.cells[place], ""
            if fault := fault_of(cell):
                row.error(place, f"{fault}.")
                row.broken += (title,)
            elif cell.lower() in _UNKNOWN and self.kind.column(title).holds != NAME:
                row.warn(place, f"{cell!r} is read as no {title} at all. If that is right, empty the cell.")

    def drop_repeats(self, title: str) -> None:
        """An export that has orders and their steps in one table repeats each order, or leaves its cells empty."""
        rows = {tuple(map(row.__getitem__, self.columns)): row for row in reversed(self.rows) if row[title]}
        self.rows = sorted(rows.values(), key=lambda row: row.index)

    def rows_by(self, title: str, advice: str = "") -> list[Row]:
        """Return the rows, each of which must have a name of its own in this column."""
        firsts: dict[str, Row] = {}
        for row in self.rows:
            if row.require(title) and (first := firsts.setdefault(row[title], row)) is not row:
                row.error(title, f"{row[title]!r} is in {first.place(title)} already. {advice}".strip())
        return list(firsts.values())

    def fill_down(self, heads: Sequence[str], with_them: Sequence[str] = ()) -> set[Row]:
        """People and exports write a name once, above all its rows. Returns the rows that had none."""
        heads, continuing = [title for title in heads if title in self.columns], set[Row]()
        for above, row in pairwise(self.rows):
            if any(map(above.__getitem__, heads)) and not any(
                row[title] or title in row.broken for title in heads
            ):
                continuing.add(row)
                for title in (title for title in (*heads, *with_them) if above[title] and not row[title]):
                    row.cells[self.columns[title]] = above[title]
                if not self.mapping.source:
                    row.note(heads[0], f"{heads[0]} is empty, and is taken from the row above.")
        return continuing

    def total_minutes(self, row: Row, title: str, unit: str | None = None) -> float:
        """Return the time in a column, with those that a mapping adds to it."""
        return row.minutes(title, unit) + sum(
            row.minutes(place, unit) for place in self.addends.get(title, ())
        )
