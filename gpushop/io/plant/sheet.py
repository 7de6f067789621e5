"""One sheet of a planner's workbook: which of its columns is which, and which of its rows are entries."""

import math
import re
from collections.abc import Iterator, Sequence

from ...shops.titles import folded, key
from ..account import Page
from ..options import ReadOptions
from ..tables.cells import MIDNIGHT, fault_of, is_blank, is_value
from ..tables.grid import Grid
from ..tables.header import Header, filled, find_header
from ..tables.table import Table
from ..tables.totals import is_total, says_total
from ..text import lines
from .mapping import Entry, Mapping
from .rates import unit_of
from .row import Cells, Row
from .schema import (
    DATE,
    DOWNTIME,
    EXACT,
    MACHINES,
    NAME,
    NUMBER,
    ORDERS,
    PROGRESS,
    ROUTINGS,
    STATED,
    TIME,
    USUAL,
    best_column,
    match_titles,
)

DRAFT_ADVICE = (
    "For another system's export, gpushop plan with --draft-mapping FILE lets you say once what is what."
)
# In these columns a dash or "none" is not the same as an empty cell.
_VERBATIM = "Done", "Family", "Mounted", "Product", "Step", "Days"
_ROWS_WITH_OWN_ORDERS = ORDERS, ROUTINGS, MACHINES, DOWNTIME, PROGRESS
_LEAST_MIDNIGHTS = 3  # from so many on, a column with no other time of day holds plain dates
_UNKNOWN = "n/a", "na", "nan", "null"  # of a value that there should be, unlike a dash
# A title with one of these counts its times in a unit whose length only the plant knows.
_VAGUE_UNIT = re.compile(r"(?i)\b(weeks?|wks?|wochen?|months?|shifts?|(work(ing)?|business) ?days?)\b")
_WORDS_OF_A_NAME = (
    4  # a lone cell below the table with more words than this is a remark, and no forgotten entry
)


def columns_in(entry: Entry, titles: Sequence[str]) -> dict[str, list[int]]:
    """Return the places of each column: as a mapping states them, or else those of the titles that fit best."""
    stated = entry.places(titles)
    if not entry.columns and not entry.ignored:
        return match_titles(entry.kind, titles)
    taken, ignored = (
        {place for places in stated.values() for place in places},
        set(map(folded, entry.ignored)),
    )
    others = [
        title
        * (place not in taken and folded(title) not in ignored and best_column(entry.kind, title)[0] >= USUAL)
        for place, title in enumerate(titles)
    ]
    return match_titles(entry.kind, others) | stated


def header_of(entry: Entry, grid: Grid) -> Header:
    return find_header(grid, lambda row: len(columns_in(entry, row)))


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

    def find_columns(self) -> "Sheet":
        if not self.is_present:
            return self
        stated = self.entry.places(self.table.titles)
        found = columns_in(self.entry, self.table.titles if self.entry.columns else self.titles)
        self._tell_steps_from_descriptions(found)
        for title, (first, *others) in found.items():
            self.assign(
                title, first, STATED if title in stated else self.kind.column(title).fit(self.titles[first])
            )
            if title in stated:
                self._follow_mapping(title, first, others)
            elif (
                others and self.fits[title] >= USUAL
            ):  # a weaker tie gets warnings, and its first title counts
                both = f"{self.titles[first]!r} and {self.titles[others[0]]!r}"
                self.header.error(
                    others[0], f"both {both} look like the column {title}. Rename one. {DRAFT_ADVICE}"
                )
        if lost := [each.choices[0] for each in self.entry.columns.values()] * (not self.mapping.is_built_in):
            own = set(map(folded, self.table.titles))
            if gone := [repr(title) for titles in lost for title in titles if folded(title) not in own]:
                self.refuse_titles(" and no column ".join(gone))
        return self

    def _follow_mapping(self, title: str, place: int, addends: list[int]) -> None:
        """The unit in the export's own title counts, unless the mapping spells ours with another unit."""
        ours, self.addends[title] = self.entry.columns[title].title, addends
        for each in place, *addends:
            if key(ours) != key(title) or unit_of(ours) != unit_of(title) or "(" in ours:
                self.titles[each], self.units[each] = ours, unit_of(ours) or self.units[each]

    def _tell_steps_from_descriptions(self, found: dict[str, list[int]]) -> None:
        """Of two titles such as Sequence and Operation, the one over numbers is the step."""
        if "Step" not in found or "Step" in self.entry.columns:
            return
        likely = [
            c
            for c, title in enumerate(self.titles)
            if best_column(self.kind, title)[1] == "Step" and self.kind.column("Step").fit(title)
        ]
        numbered = [
            c for c in likely if self.cells_of(c) and all(cell[-1].isdigit() for cell in self.cells_of(c))
        ]
        worded = [c for c in likely if c not in numbered]
        if (
            len(numbered) == 1
            and worded
            and (
                numbered[0] in found["Step"]
                or self.kind.column("Step").fit(self.titles[found["Step"][0]]) < EXACT
            )
        ):
            found["Step"] = numbered
            if any(column.title == "Description" for column in self.kind.columns):
                found.setdefault("Description", worded[:1])

    def read_rows(self) -> None:
        """Find the entries below the titles, and report all other rows."""
        if not self.is_present or self.is_unreadable:
            return
        if missing := [title for title in self.kind.needed if title not in self.columns]:
            return self.refuse_titles(" and no column ".join(missing))
        self.not_numbers = set(self.table.columns).difference(
            self._holding(NUMBER, TIME), *self.addends.values()
        )
        rows = [Row(self, index, self.kind in _ROWS_WITH_OWN_ORDERS) for index in self.table.indices]
        self._report_skipped()
        self._refuse_long_rows(rows)
        self.rows = list(self._entries(rows))
        for title, place in self.columns.items():
            self._take(title, place)

    def _take(self, title: str, place: int) -> None:
        places, own = [place, *self.addends.get(title, ())], self.table.titles[place]
        self.table.take(places, title)
        for each in places:
            self._clear_empty_values(title, each)
        if words := self.mapping.words.get(title):
            for row in self.rows:
                row.cells[place] = words.get(folded(row.cells[place]), row.cells[place])
        if self.kind.column(title).holds == DATE:
            self._drop_idle_times(title, place)
        if self.fits[title] < USUAL:
            advice = (
                "If it is the time for all pieces, call it Fixed minutes"
                if title == "Minutes per piece"
                else "If it is not that, rename it"
            )
            is_plain = title == "Quantity" and re.search("(?i)qty|quantity", own)  # as in Qty to make
            (self.header.note if is_plain else self.header.warn)(
                place, f"{own!r} is read as {title}. {advice}."
            )
        if self.kind.column(title).holds == TIME and (vague := _VAGUE_UNIT.search(self.titles[place])):
            self.header.error(
                place, f"{own!r} counts in {vague[0]}, whose length is not known. Give hours or days."
            )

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

    def _report_skipped(self) -> None:
        self.table.grid.claim(self.table.skipped)
        for index, why in self.table.skipped.items():
            row = Row(self, index)
            first = next(place for place, cell in enumerate(row.cells) if cell)
            if index < self.table.top:
                may_be_entry = 2 * filled(row.cells) > len(self.titles) and any(map(is_value, row.cells))
            else:
                may_be_entry = filled(row.cells) == 1 and len(row.cells[first].split()) <= _WORDS_OF_A_NAME
            (row.warn if may_be_entry else row.note)(first, f"this row is not used: {why}.")

    def _refuse_long_rows(self, rows: list[Row]) -> None:
        """In a CSV file, a comma too many shifts all cells behind it."""
        grid = self.table.grid
        for place, number in enumerate(grid.column_numbers if grid.delimiter else ()):
            if number > grid.lengths[self.table.top]:
                for row in (row for row in rows if row.cells[place]):
                    row.error(
                        place, 'the row has more cells than titles. A list needs quotation marks, as "A, B".'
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

    def _holding(self, *kinds: str) -> list[int]:
        """Return the places of the columns that hold such values."""
        return sorted(
            place for title, place in self.columns.items() if self.kind.column(title).holds in kinds
        )

    def _entries(self, rows: list[Row]) -> Iterator[Row]:
        """Leave out the totals, and the rows that fill none of the columns in use."""
        named, dated, amounts = self._holding(NAME), self._holding(DATE), self._holding(NUMBER, TIME)
        for row in rows:
            if names := [row.cells[place] for place in named if row.cells[place]]:
                is_summary = _are_labels_of_a_total(names)
            elif any(row.cells[place][:1].isdigit() for place in dated):
                is_summary = False
            else:
                is_summary = says_total(row.cells) or (
                    row is rows[-1] and any(_sums_up(rows, c) for c in amounts)
                )
            if is_summary:
                row.note(0, "this row is a total, and is not used.")
            elif any(row.cells[place] for place in self.columns.values()):
                yield row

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
        for above, row in zip(self.rows, self.rows[1:], strict=False):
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


def _are_labels_of_a_total(names: list[str]) -> bool:
    """Whether a row's names are such as "Shelf total", or "Total" and "6 orders". An order may be called Total too."""
    first, *others = names
    if is_total(first):
        return all(name[0].isdigit() for name in others)
    return not others and is_total(first.split()[-1])


def _sums_up(rows: list[Row], place: int) -> bool:
    """Whether the last row has the sum of the others in this column."""
    *others, last = (
        float(cell) if lines.NUMBER.fullmatch(cell := row.cells[place].replace(",", ".")) else 0
        for row in rows
    )
    return last > 0 and math.isclose(sum(others), last, rel_tol=1e-3)
