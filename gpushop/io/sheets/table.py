"""A sheet as a table: where its header is, what its columns mean, and their checked values."""

import re
from collections import Counter
from collections.abc import Callable
from datetime import date
from typing import Any

import numpy as np

from ...errors import InputError, unknown
from ...shops.ticks import LIMIT
from ...shops.titles import LETTERS, key, role_of
from .cells import DURATION, CellError, CellReader, is_date, is_value
from .grid import Grid
from .options import SheetOptions, note

JOB_DATA = {"due": "due", "release": "release", "weight": "weights"}  # roles, and the shop's arguments
_UNIT = re.compile(
    r"[(\[]?(|-|units?|s|sec|seconds|min|mins|minutes|h|hrs|hours|d|days|date)[)\]]?", re.IGNORECASE
)
_MEANINGS = {"job": "job names", "due": "due dates", "release": "release dates", "weight": "weights"}


def _filled(row: list[str]) -> int:
    return len(row) - row.count("")


def _is_header(row: list[str], below: list[list[str]]) -> bool:
    """Words above values, a known title, or machine numbers beside an empty corner."""
    words = [column for column, cell in enumerate(row) if cell and not is_value(cell)]
    if any(role_of(row[column]) for column in words):
        return True
    over_values = [column for column in words if not below or any(is_value(other[column]) for other in below)]
    numbered = [cell for cell in row[1:] if cell] == [str(k + 1) for k in range(_filled(row[1:]))]
    return 2 * len(over_values) > _filled(row) - 2 * (words == [*range(len(row))]) or (
        not row[0] and numbered
    )


def stem(title: str) -> str | None:
    """What is left of a numbered title such as M3 without its number."""
    return re.sub(r"\d+$", "", key(title)) if re.search(r"\d$", key(title)) else None


class Table:
    def __init__(self, grid: Grid, options: SheetOptions, flipped: bool = False) -> None:
        self.grid, self.options, self.flipped = grid, options, flipped
        usual = Counter(map(_filled, grid.rows)).most_common(1)[0][0]
        top = next(i for i, row in enumerate(grid.rows) if _filled(row) > min(usual / 2, usual - 1))
        # A title of several cells may still stand above a header that names its columns.
        for i, row in enumerate(grid.rows[top + 1 : top + 8], top + 1):
            if (
                _filled(row) > max(map(_filled, grid.rows[:i]))
                and not any(map(is_value, row))
                and any(map(role_of, row))
            ):
                top = i
        self.has_header = _is_header(grid.rows[top], grid.rows[top + 1 : top + 20])
        if not self.has_header and top and any(map(is_value, grid.rows[top - 1])):
            top -= 1  # no title, but a first job with empty cells
        if top:
            note(f"{grid.name}: skipped the title above row {grid.row_numbers[top]}.")
        self.titles = grid.rows[top] if self.has_header else [""] * len(grid.rows[top])
        self.indices = list(range(top + self.has_header, len(grid.rows)))
        if (
            self.has_header
            and len(self.indices) > 1
            and all(map(_UNIT.fullmatch, grid.rows[self.indices[0]]))
        ):
            note(f"{grid.name}: skipped the units in row {grid.row_numbers[self.indices.pop(0)]}.")
        while len(self.indices) > 1 and usual > 3 and self._is_footnote(grid.rows[self.indices[-1]]):
            note(f"{grid.name}: skipped the note in row {grid.row_numbers[self.indices.pop()]}.")
        if not self.indices:
            raise InputError(f"{grid.name} has a header, but no rows below it.")
        self._refuse_ragged_rows(top)
        self.roles = self._roles()
        self.reader = CellReader(
            (cell for i in self.indices for cell in grid.rows[i]), grid.delimiter, options
        )

    @staticmethod
    def _is_footnote(row: list[str]) -> bool:
        return _filled(row) == 1 and len("".join(row).split()) > 2

    def _refuse_ragged_rows(self, top: int) -> None:
        grid = self.grid
        if not grid.lengths:
            return
        needed = max(number for number, cell in zip(grid.column_numbers, grid.rows[top], strict=True) if cell)
        for i in self.indices:
            last = max(number for number, cell in zip(grid.column_numbers, grid.rows[i], strict=True) if cell)
            if last > grid.lengths[top] or (grid.lengths[i] < needed and not self.options.empty):
                column = min(grid.lengths[i], grid.lengths[top]) + 1
                raise InputError(
                    f"{grid.name}, row {grid.row_numbers[i]}, column {column}: the row has {grid.lengths[i]} cells, "
                    f"but row {grid.row_numbers[top]} has {grid.lengths[top]}."
                )

    def _roles(self) -> list[str | None]:
        roles = [role_of(title) for title in self.titles]
        letters = [key(title) for title in self.titles if len(key(title)) == 1 and key(title).isalpha()]
        if set(letters) <= LETTERS.keys():
            roles = [role or LETTERS.get(key(title)) for role, title in zip(roles, self.titles, strict=True)]
        self.stated = set[int]()
        for name, role in self.options.columns.items():
            found = [c for c, title in enumerate(self.titles) if title.lower() == str(name).strip().lower()]
            found = found or [
                c for c, number in enumerate(self.grid.column_numbers) if str(number) == str(name)
            ]
            if not found:
                raise InputError(f"{self.grid.name}: {unknown('column', name, filter(None, self.titles))}")
            # What the user names replaces a guess of the same role.
            unique = role not in ("machine", "time", "ignore")
            roles = [
                "ignore" if unique and old == role and c not in self.stated else old
                for c, old in enumerate(roles)
            ]
            roles[found[0]] = role
            self.stated.add(found[0])
        return roles

    @property
    def is_long(self) -> bool:
        if self.options.layout:
            return self.options.layout in ("long", "job-shop")
        times = self.roles.count("time") == 1 and "job" in self.roles
        return times and (self.roles.count("machine") == 1 or "step" in self.roles)

    def label(self, column: int) -> str:
        return (
            repr(self.titles[column]) if self.titles[column] else f"column {self.grid.column_numbers[column]}"
        )

    def error(self, row: int, column: int, cause: str) -> InputError:
        place = self.grid.row_numbers[self.indices[row]], self.grid.column_numbers[column]
        title = f" ({self.titles[column]})" if self.titles[column] else ""
        return InputError(
            "{}, row {}, column {}{}: {}.".format(
                self.grid.name, *place[:: -1 if self.flipped else 1], title, cause
            )
        )

    def only(self, role: str) -> int | None:
        columns = [column for column, own in enumerate(self.roles) if own == role]
        if len(columns) > 1:
            first, second = map(self.label, columns[:2])
            raise InputError(
                f"{self.grid.name}: both {first} and {second} look like the {role} column. "
                f"Name the right one, as in --column {self.titles[columns[0]]!r}={role}."
            )
        return columns[0] if columns else None

    def texts(self, column: int) -> list[str]:
        return [self.grid.rows[i][column] for i in self.indices]

    def names(self, column: int, what: str, distinct: bool = True) -> list[str]:
        names, first = self.texts(column), dict[str, int]()
        for row, name in enumerate(names):
            if not name:
                raise self.error(row, column, f"the {what} has no name")
            if distinct and first.setdefault(name, row) != row:
                earlier = self.grid.row_numbers[self.indices[first[name]]]
                raise self.error(
                    row, column, f"the {what} {name!r} is a duplicate of the one in row {earlier}"
                )
        return names

    def values(self, column: int, role: str, empty: float | str) -> np.ndarray:
        """A column of times, dates or weights. `empty` is the value of an empty cell, or what is wrong with one."""
        cells, reader = self.texts(column), self.reader
        read: Callable[[str], float] = {
            "due": reader.moment,
            "release": reader.moment,
            "time": reader.duration,
        }.get(role, reader.number)
        joined = "".join(cells)
        if all(cells) and joined.isascii() and joined.isdigit():
            values = np.array(cells, np.float64)
        else:
            values = np.empty(len(cells))
            for row, cell in enumerate(cells):
                try:
                    if not cell and isinstance(empty, str):
                        raise CellError(empty)
                    values[row] = read(cell) if cell else empty
                except CellError as error:
                    raise self.error(row, column, str(error)) from None
            self._refuse_mixed_units(column, cells, values)
        if role in ("due", "release") and column not in self.stated:
            self._refuse_serial_dates(column, role, values)
        if role == "release" and any(map(is_date, cells)):
            values = np.maximum(values, 0)  # released before the plan starts
        for row in np.flatnonzero((np.abs(values) >= LIMIT) | ((values < 0) & (role != "due"))).tolist():
            raise self.error(row, column, f"{cells[row]} is {'negative' if values[row] < 0 else 'too large'}")
        return values

    def _refuse_serial_dates(self, column: int, role: str, values: np.ndarray) -> None:
        """A date that has lost its format is Excel's count of days."""
        if self.options.start is not None and not any(map(is_date, self.texts(column))):
            days = values[values > 0] - (self.options.start.date() - date(1899, 12, 30)).days
            if len(days) and days.min() > -100 and days.max() < 750:
                cure = (
                    f"Format them as dates, or pass --column {self.titles[column]!r}={role} if they are times"
                )
                raise self.error(0, column, f"these numbers look like Excel's day counts. {cure}")

    def _refuse_mixed_units(self, column: int, cells: list[str], values: np.ndarray) -> None:
        clocked = [bool(DURATION.fullmatch(cell)) for cell in cells]
        if any(clocked) and not self.options.time_unit:
            for row in np.flatnonzero(~np.array(clocked) & (values > 0)).tolist():
                if not is_date(cells[row]):
                    raise self.error(
                        row,
                        column,
                        f"{cells[row]} stands among h:mm durations. Give its unit with --time-unit",
                    )

    def job_data(self, empty: float | None = None) -> dict[str, Any]:
        """Due dates, release dates and weights, for each row."""
        defaults: dict[str, float | str] = {
            "due": "the job has no due date. Give it a late one",
            "release": 0,
            "weight": 1,
        }
        return {
            argument: self.values(column, role, defaults[role] if empty is None else empty)
            for role, argument in JOB_DATA.items()
            if (column := self.only(role)) is not None and any(self.texts(column))
        }

    def clock(self) -> dict[str, Any]:
        unit = self.options.time_unit or ("minutes" if "h:mm durations" in self.reader.used else None)
        return {"time_unit": unit, "start": self.options.start}

    def describe(self, layout: str, *parts: str) -> None:
        taken = [
            f"{meaning} from {self.label(self.roles.index(role))}"
            for role, meaning in _MEANINGS.items()
            if role in self.roles
        ]
        ignored = [
            self.label(column)
            for column, role in enumerate(self.roles)
            if role in ("ignore", "index", "total")
        ]
        remarks = [f"ignored {', '.join(ignored)}"] if ignored else []
        remarks += sorted(self.reader.used)
        if unit := self.clock()["time_unit"]:
            remarks.append(f"times in {unit}")
        note(f"{self.grid.name}: {layout}; {'; '.join([*taken, *parts, *remarks])}.")
