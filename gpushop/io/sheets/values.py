"""The checked numbers of a table's columns, and the one unit to which all times are brought."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...shops.calendar import SECONDS
from ...shops.ticks import LIMIT, MAX_DECIMALS
from ..options import ReadOptions
from ..tables.cells import EXCEL_ZERO, CellError, is_blank, is_date
from ..tables.durations import is_time_of_day
from ..tables.table import Table

# Excel's counts of days from 2015 to 2040, and dates such as 20260302.
_LIKE_DATES = (42_000, 51_500), (20_000_101, 21_000_101)


def _parsed(table: Table, column: int, read: Callable[[str], float], cure: str = "") -> np.ndarray:
    """NaN for a blank."""
    cells, known = table.texts(column), dict[str, float]()
    for cell in dict.fromkeys(cells):
        try:
            known[cell] = np.nan if is_blank(cell) else read(cell)
        except CellError as error:
            raise table.error(cells.index(cell), column, f"{error}{cure}") from None
    return np.array([known[cell] for cell in cells], np.float64)


def _whole_numbers(cells: list[str]) -> np.ndarray | None:
    """The usual case, which needs no look at each cell."""
    joined = "".join(cells)
    return np.array(cells, np.float64) if all(cells) and joined.isascii() and joined.isdigit() else None


def _checked(table: Table, column: int, values: np.ndarray, *, signed: bool = False) -> np.ndarray:
    is_noise = (values < 0) & (values > -(10.0**-MAX_DECIMALS))
    values = np.where(is_noise, 0, values)
    for row in np.flatnonzero((np.abs(values) >= LIMIT) | ((values < 0) & (not signed)))[:1].tolist():
        cause = "negative" if values[row] < 0 else "too large"
        raise table.error(row, column, f"{table.texts(column)[row]} is {cause}")
    return values


def numbers(table: Table, column: int, cure: str = "") -> np.ndarray:
    """NaN for a blank. The cure is added to an error."""
    whole = _whole_numbers(table.texts(column))
    return _checked(
        table, column, _parsed(table, column, table.reader.number, cure) if whole is None else whole
    )


def require_filled(table: Table, columns: Sequence[int], values: np.ndarray, cause: str) -> None:
    """`values` is [row, column]."""
    for row, at in np.argwhere(np.isnan(values))[:1].tolist():
        raise table.error(row, columns[at], cause)


class _Amounts(NamedTuple):
    values: np.ndarray
    in_seconds: np.ndarray  # where the cell carries its unit. The others are plain numbers


def _amounts(table: Table, column: int, skip: Callable[[str], bool] = is_blank) -> _Amounts:
    cells, reader, with_unit = table.texts(column), table.reader, set[str]()
    if (whole := _whole_numbers(cells)) is not None:
        return _Amounts(whole, np.zeros(len(cells), bool))

    def read(cell: str) -> float:
        if skip(cell):
            return np.nan
        if (seconds := reader.seconds(cell, table.titles[column])) is None:
            return reader.number(cell)
        with_unit.add(cell)
        return seconds

    return _Amounts(_parsed(table, column, read), np.array([cell in with_unit for cell in cells], bool))


class Clock:
    """The unit of a shop's times: the user's, or else what the first columns that name a unit suggest."""

    def __init__(self, options: ReadOptions, unit: str | None = None) -> None:
        self.start, self.unit = options.start, options.time_unit or unit
        self._is_stated = self.unit is not None
        self._has_converted = False
        self._plain: list[tuple[Table, int]] = []  # columns of numbers that name no unit

    def _choose(self, table: Table, columns: Sequence[int], amounts: list[_Amounts]) -> str | None:
        titled = {unit for column in columns if (unit := table.units[column])}
        minutes = np.concatenate([each.values[each.in_seconds] for each in amounts]) / 60
        if not minutes.size:
            return min(titled, key=SECONDS.__getitem__, default=None)
        names_seconds = any(re.search(r"\d ?s(e|$)", cell) for c in columns for cell in set(table.texts(c)))
        is_fine = "seconds" in titled or names_seconds or (minutes.round(6) != minutes).any()
        return "seconds" if is_fine else "minutes"

    def _converted(self, table: Table, column: int, amounts: _Amounts) -> np.ndarray:
        own, is_plain = table.units[column], ~amounts.in_seconds & (amounts.values > 0)
        if own is None and is_plain.any():
            if amounts.in_seconds.any() and not self._is_stated:
                row = int(is_plain.argmax())
                cause = f"{table.texts(column)[row]} stands among durations with units. Give its unit with --time-unit"
                raise table.error(row, column, cause)
            self._plain.append((table, column))
        if self.unit is None or (own in (None, self.unit) and not amounts.in_seconds.any()):
            return amounts.values
        self._has_converted = True
        if own not in (None, self.unit):
            table.page.remark(f"{table.label(column)} converted from {own}")
        plain = (
            amounts.values if own in (None, self.unit) else amounts.values * SECONDS[own] / SECONDS[self.unit]
        )
        return np.where(amounts.in_seconds, amounts.values / SECONDS[self.unit], plain)

    def times(
        self, table: Table, columns: Sequence[int], skip: Callable[[str], bool] = is_blank
    ) -> np.ndarray:
        """[row, column], with NaN for the cells to skip."""
        amounts = [_amounts(table, column, skip) for column in columns]
        self.unit = self.unit or self._choose(table, columns, amounts)
        pairs = zip(columns, amounts, strict=True)
        return np.transpose([_checked(table, c, self._converted(table, c, each)) for c, each in pairs])

    def moments(self, table: Table, column: int, role: str) -> np.ndarray:
        """Due or release dates: times from zero, or calendar dates. NaN for a blank."""
        self._check_times_of_day(table, column)
        dated = {cell for cell in set(table.texts(column)) if not cell.isdigit() and is_date(cell)}
        amounts = _amounts(table, column, dated.__contains__)
        self.unit = self.unit or self._choose(table, [column], [amounts])
        values = self._converted(table, column, amounts)
        if dated:
            dates = _parsed(
                table,
                column,
                lambda cell: self._since_start(table, column, cell) if cell in dated else np.nan,
            )
            # A job may have been released before the plan starts.
            values = np.where(np.isnan(dates), values, np.maximum(dates, 0) if role == "release" else dates)
        elif column not in table.stated:
            self._refuse_day_counts(table, column, role, values)
        return _checked(table, column, values, signed=role == "due")

    def _since_start(self, table: Table, column: int, cell: str) -> float:
        if self.start is None or self.unit is None:
            raise CellError(
                f"{cell} is a calendar date. Say when the plan starts and what unit the times have, as in "
                f"--start 2026-03-02T06:00 --time-unit minutes, or pass {table.flag(column, 'ignore')}"
            )
        when = table.reader.date(cell)
        if (when.tzinfo is None) != (self.start.tzinfo is None):
            raise CellError(f"{cell} and --start must both have a time zone, or neither")
        table.page.remark("calendar dates")
        return (when - self.start).total_seconds() / SECONDS[self.unit]

    def _check_times_of_day(self, table: Table, column: int) -> None:
        """14:00 is a time of day, or 14 hours from the start. A value such as 30:00 in the column settles it."""
        cells = table.texts(column)
        with_colon = {cell for cell in cells if (":" in cell or is_time_of_day(cell)) and not is_date(cell)}
        doubtful = [cell for cell in cells if cell in with_colon and is_time_of_day(cell)]
        has_noon = any("m" in cell.lower() for cell in doubtful)
        if not doubtful or (len(set(doubtful)) < len(with_colon) and not has_noon):
            return
        if self.start is not None or self.unit is None or has_noon:
            cause = (
                f"{doubtful[0]} is a time of day without a date. Add the date and pass --start, "
                "or give the time from the start of the plan with its unit, as in 8 h"
            )
            raise table.error(cells.index(doubtful[0]), column, cause)
        table.page.guess(
            f"took {doubtful[0]} in {table.label(column)} for hours and minutes from the start of the plan. "
            "If it is a time of day, add the date and pass --start"
        )

    def _refuse_day_counts(self, table: Table, column: int, role: str, values: np.ndarray) -> None:
        """A date that has lost its format is Excel's count of days. Without a start, that is only a suspicion."""
        given = values[values > 0]
        if given.size and any(low <= given.min() and given.max() < high for low, high in _LIKE_DATES):
            table.page.guess(
                f"took {table.label(column)} for times from the start of the plan. If it holds dates "
                f"that lost their format, write them as 2026-03-02 14:00; {table.flag(column, role)} confirms it"
            )
        if self.start is not None:
            days = values[values > 0] - (self.start.date() - EXCEL_ZERO.date()).days
            if len(days) and days.min() > -100 and days.max() < 750:
                cure = f"Format them as dates, or pass {table.flag(column, role)} if they are times"
                raise table.error(0, column, f"these numbers look like Excel's day counts. {cure}")

    def arguments(self) -> dict[str, Any]:
        """For the shop. A unit that only the titles name, and that changed no number, is left to the user."""
        if self._has_converted and self._plain and not self._is_stated:
            table, column = self._plain[0]
            table.page.guess(
                f"{table.label(column)} names no unit, and is taken in {self.unit} like the times that do. "
                "--time-unit sets the unit of such numbers"
            )
        is_known = self._is_stated or self._has_converted or self.start is not None
        return {"time_unit": self.unit if is_known else None, "start": self.start}
