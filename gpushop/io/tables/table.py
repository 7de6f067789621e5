"""A sheet as a table: what its columns mean, and what became of each."""

import copy
import re
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

from ...errors import InputError
from ...shops.titles import LETTERS, key, role_of
from ..account import Page
from ..options import ReadOptions
from .cells import CellReader, fault_of, is_blank, is_value
from .durations import unit_in_title
from .grid import Grid
from .header import Header, filled, find_header, usual_fill

_UNITS = (
    r"units?|s|sec|seconds?|min|mins|minutes?|h|hr|hrs|hours?|d|days?|date|text|mm|cm|kg|pcs?|pieces?|parts?|ea|%"
    r"|h+:mm(:ss)?|[dmy]{2,4}([./-][dmy]{2,4}){2}( h+:mm)?"
)
_UNIT = re.compile(rf"[(\[]?(|-|({_UNITS})( ?(/|per) ?({_UNITS}))?)\.?[)\]]?", re.IGNORECASE)


def _letter_roles(letters: set[str]) -> dict[str, str]:
    """Single letters name machines, unless they are all those of a job's data or of its size."""
    if letters <= LETTERS.keys():
        return LETTERS
    if len(letters) > 2 and letters - LETTERS.keys() == {"p"}:
        return LETTERS | {"p": "time"}
    return dict.fromkeys(letters, "ignore") if {"l", "w"} <= letters <= set("lwht") else {}


class Table:
    """A reader claims each column with `take` or `leave`, and `close` reports the others.

    Its rows are counted from the first below the header, and `indices` has their places in the grid.
    """

    def __init__(self, grid: Grid, options: ReadOptions, header: Header | None = None) -> None:
        self.grid, self.options = grid, options
        top, self.has_header, doubt = header or find_header(grid)
        self.top, self._doubts = top, [*grid.doubts, *filter(None, [doubt])]
        self.titles = list(grid.rows[top]) if self.has_header else [""] * len(grid.rows[top])
        self.indices = list(range(top + self.has_header, len(grid.rows)))
        # Rows of the grid that are no part of the table, and why.
        self.skipped = dict.fromkeys(range(top), "it stands above the table")
        self.units = [unit_in_title(title) for title in self.titles]
        self._units_row = self._take_units()
        while len(self.indices) > 1 and self._is_footnote(grid.rows[self.indices[-1]]):
            self.skipped[self.indices.pop()] = "it is a note below the table"
        if again := [i for i in self.indices if grid.rows[i] == self.titles]:
            self.skipped |= dict.fromkeys(again, "it repeats the header")
            self.indices = [i for i in self.indices if i not in self.skipped]
        self.stated = self._stated_roles()
        self.roles = self._roles()
        self._claimed = set[int]()
        self._by_column: list[tuple[str, ...]] | None = None

    @cached_property
    def reader(self) -> CellReader:
        cells = set().union(*(self.grid.rows[i] for i in self.indices))
        return CellReader(cells, self.grid.delimiter, self.options)

    @property
    def page(self) -> Page:
        return self.options.account.page(self.grid.name)

    @property
    def columns(self) -> range:
        return range(len(self.titles))

    def _take_units(self) -> list[int]:
        """The row of units below the header, if there is one."""
        if not self.has_header or len(self.indices) < 2:
            return []
        row = self.grid.rows[self.indices[0]]
        if not all(map(_UNIT.fullmatch, row)):
            return []
        self.units = [unit_in_title(f"({cell})") or unit for cell, unit in zip(row, self.units, strict=True)]
        return [self.indices.pop(0)]

    def _is_footnote(self, row: list[str]) -> bool:
        is_prose = filled(row) == 1 and len(text := "".join(row).split()) > 2 and not is_value(" ".join(text))
        return is_prose and usual_fill(self.grid) > 3

    @property
    def titles_with_units(self) -> list[str]:
        """The titles, each with its cell of the row of units in brackets."""
        units = self.grid.rows[self._units_row[0]] if self._units_row else [""] * len(self.titles)
        bare = (unit.strip("()[]-") for unit in units)
        return [f"{title} ({unit})" if unit else title for title, unit in zip(self.titles, bare, strict=True)]

    def find(self, name: str) -> int | None:
        """The column that the user means by a title or a number."""
        titled = (c for c, title in enumerate(self.titles) if title.lower() == name.strip().lower())
        numbered = (c for c, number in enumerate(self.grid.column_numbers) if str(number) == name)
        return next(titled, next(numbered, None))

    def _stated_roles(self) -> dict[int, str]:
        found = {self.find(str(name)): role for name, role in self.options.columns.items()}
        return {column: role for column, role in found.items() if column is not None}

    def _roles(self) -> list[str | None]:
        roles = [None if fault_of(title) else role_of(title) for title in self.titles]
        letters = [key(title) for title in self.titles if len(key(title)) == 1 and key(title).isalpha()]
        by_letter = _letter_roles(set(letters))
        roles = [role or by_letter.get(key(title)) for role, title in zip(roles, self.titles, strict=True)]
        for row in self._units_row:
            cells = self.grid.rows[row]
            roles = [
                role or role_of(f"({cell.strip('()[]')})") for role, cell in zip(roles, cells, strict=True)
            ]
        # What the user names replaces a guess of the same role. A wide table has many machines, though.
        replaced = set(self.stated.values()) - {"machine", "time", "ignore"}
        return [self.stated.get(c, "ignore" if role in replaced else role) for c, role in enumerate(roles)]

    def require_rows(self, *, may_be_short: bool = False) -> None:
        """There are some, and none has more or fewer cells than the first."""
        grid, top = self.grid, self.top
        if not self.indices:
            raise InputError(f"{grid.name} has a header, but no rows below it.")
        if not grid.lengths:
            return

        def last_filled(row: int) -> int:
            return max(
                number for number, cell in zip(grid.column_numbers, grid.rows[row], strict=True) if cell
            )

        needed = 0 if may_be_short or self.options.empty else last_filled(top)
        for i in self.indices:
            if grid.lengths[i] < needed or (grid.lengths[i] > grid.lengths[top] < last_filled(i)):
                column = min(grid.lengths[i], grid.lengths[top]) + 1
                raise InputError(
                    f"{grid.name}, row {grid.row_numbers[i]}, column {column}: the row has {grid.lengths[i]} cells, "
                    f"but row {grid.row_numbers[top]} has {grid.lengths[top]}."
                )

    def label(self, column: int) -> str:
        what = "row" if self.grid.is_transposed else "column"
        return (
            repr(self.titles[column]) if self.titles[column] else f"{what} {self.grid.column_numbers[column]}"
        )

    def flag(self, column: int, role: str) -> str:
        """What the user would type to give the column this role."""
        title = self.titles[column]
        name = title if title and self.find(title) == column else self.grid.column_numbers[column]
        return "--column " + shlex.quote(f"{name}={role}")

    def error(self, row: int, column: int, cause: str) -> InputError:
        return InputError(f"{self.grid.place(self.indices[row], column, self.titles[column])}: {cause}.")

    def having(self, *roles: str | None) -> list[int]:
        return [column for column, role in enumerate(self.roles) if role in roles]

    def only(self, role: str) -> int | None:
        columns = [column for column in self.having(role) if column in self.stated] or self.having(role)
        if len(columns) > 1:
            first, second = map(self.label, columns[:2])
            raise InputError(
                f"{self.grid.name}: both {first} and {second} look like the {role} column. "
                f"Name the right one, as in {self.flag(columns[0], role)}."
            )
        return columns[0] if columns else None

    def texts(self, column: int) -> list[str]:
        if self._by_column is None:
            self._by_column = list(zip(*(self.grid.rows[i] for i in self.indices), strict=True))
        return list(self._by_column[column]) if self.indices else []

    def sound_texts(self, column: int) -> list[str]:
        """Refuses the cells that a spreadsheet could not compute."""
        texts = self.texts(column)
        for text in dict.fromkeys(texts):
            if fault := fault_of(text):
                raise self.error(texts.index(text), column, fault)
        return texts

    def names(self, column: int, what: str, distinct: bool = True) -> list[str]:
        names, first = self.sound_texts(column), dict[str, int]()
        for row, name in enumerate(names):
            if not name:
                raise self.error(row, column, f"the {what} has no name")
            if distinct and first.setdefault(name, row) != row:
                earlier = self.grid.row_numbers[self.indices[first[name]]]
                where = f"{'column' if self.grid.is_transposed else 'row'} {earlier}"
                raise self.error(row, column, f"the {what} {name!r} is a duplicate of the one in {where}")
        return names

    def of_rows(self, indices: list[int]) -> "Table":
        """A view of these rows of the grid, whose roles may change without changing this table's."""
        view = copy.copy(self)
        view.roles = list(self.roles)
        if indices is not self.indices:
            view.indices, view._by_column = indices, None  # noqa: SLF001
        return view

    def with_cells(self, rows: Sequence[int], cells: list[list[str]]) -> "Table":
        """A view of other cells, each row of which errors place in one of these rows."""
        view = self.of_rows(list(range(len(cells))))
        view.grid = replace(
            self.grid, rows=cells, row_numbers=[self.grid.row_numbers[self.indices[row]] for row in rows]
        )
        view.reader = self.reader
        return view

    def unclaimed(self) -> list[int]:
        return [column for column in self.columns if column not in self._claimed]

    def claim(self, columns: Sequence[int]) -> None:
        """Mark columns that the reader has used or reported in its own way."""
        self._claimed.update(columns)
        self.grid.claim([self.top, *self._units_row, *self.indices], columns)

    def take(self, columns: int | Sequence[int], meaning: str) -> None:
        columns = [columns] if isinstance(columns, int) else columns
        for column in columns:
            if fault := fault_of(self.titles[column]):
                raise InputError(f"{self.grid.place(self.top, column)}: {fault}.")
        self.claim(columns)
        self.page.use([self.label(column) for column in columns], meaning)

    def leave(self, column: int, why: str, *, is_harmless: bool = False) -> None:
        self.claim([column])
        self.page.leave(self.label(column), why, is_harmless=is_harmless)

    def remove_rows(self, rows: Iterable[int]) -> list[int]:
        """Claims rows that are no ordinary ones, and returns their places in the grid."""
        removed = {self.indices[row] for row in rows}
        if removed:
            self.indices, self._by_column = [index for index in self.indices if index not in removed], None
        self.grid.claim(removed)
        return sorted(removed)

    def leave_rows(self, rows: Iterable[int], why: str, *, is_harmless: bool = False) -> None:
        for index in self.remove_rows(rows):
            self.page.leave(self.grid.row_label(index), why, is_harmless=is_harmless)

    def _leave_unclaimed(self, column: int) -> None:
        texts, role = self.texts(column), self.roles[column]
        faults = [row for row, text in enumerate(texts) if fault_of(text)]
        if self.stated.get(column) == "ignore":
            self.leave(column, "as asked", is_harmless=True)
        elif all(map(is_blank, texts)):
            self.leave(column, "it is empty", is_harmless=role is not None or any(texts))
        elif role in ("index", "total"):
            self.leave(column, "it counts the rows" if role == "index" else "it is a total", is_harmless=True)
        elif faults:
            self.leave(column, f"its cell {self.grid.address(self.indices[faults[0]], column)} is broken")
        elif role == "family":
            self.leave(column, "no table of setups names its families")
        elif role in (None, "ignore"):
            self.leave(
                column, "no part of a shop goes by that title. --column TITLE=ROLE gives a column a role"
            )
        else:
            self.leave(
                column, "the layout has no place for it. --column TITLE=ROLE gives a column another role"
            )

    def report_skipped(self) -> None:
        self.grid.claim(self.skipped)
        for index, why in self.skipped.items():
            has_values = any(map(is_value, self.grid.rows[index]))
            self.page.leave(self.grid.row_label(index), why, is_harmless=not has_values)

    def close(self) -> None:
        """Report all that no reader has claimed."""
        for column in self.unclaimed():
            if self.titles[column] or any(self.texts(column)):
                self._leave_unclaimed(column)
        self.report_skipped()
        for remark in sorted(self.reader.remarks):
            self.page.remark(remark)
        for doubt in self._doubts:
            self.page.guess(doubt)
