"""Numbers, durations and dates, as people write them."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta

from ...shops.calendar import SECONDS
from ..lines import NUMBER
from .options import SheetOptions

DURATION = re.compile(r"(-?)(\d+):([0-5]\d)(?::([0-5]\d))?")
_GROUPED = re.compile(r"[+-]?\d[\d.,'’ \xa0\u202f]*")  # noqa: RUF001
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_DATE = re.compile(
    r"(\d{1,4})([./-])(\d{1,2})\2(\d{1,4})\.?(?:[ T,]+(\d{1,2}):(\d\d)(?::(\d\d))?\s*([ap]m)?)?", re.I
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_WORDED = re.compile(r"(\d{1,2}[ -][A-Za-z]{3,9}[ ,-]+|[A-Za-z]{3,9} \d{1,2},? )\d{2,4}\b")


class CellError(ValueError):
    """The cause alone. Whoever knows the cell's place adds that."""


def is_date(cell: str) -> bool:
    return bool(_DATE.fullmatch(cell) or _ISO.match(cell) or _WORDED.match(cell))


def is_value(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell) or _GROUPED.fullmatch(cell) or DURATION.fullmatch(cell)) or is_date(
        cell
    )


class CellReader:
    """Reads the cells of one table. What one cell leaves open, the others may settle."""

    def __init__(self, cells: Iterable[str], delimiter: str | None, options: SheetOptions) -> None:
        marked = {cell for cell in cells if not cell.isdigit()}
        dates = [match for cell in marked if (match := _DATE.fullmatch(cell)) and len(match[1]) < 3]
        numbers = [
            cell
            for cell in marked
            if _GROUPED.fullmatch(cell) and not is_date(cell) and not _EITHER.fullmatch(cell)
        ]
        marks = {
            mark for cell in numbers for mark in re.findall(r"([.,])\d+$", cell) if cell.count(mark) == 1
        }
        self.options, self.delimiter, self.used = options, delimiter, set[str]()
        self.decimal = options.decimal or (marks.pop() if len(marks) == 1 else None)
        orders = {"dmy" for d in dates if int(d[1]) > 12 or d[2] == "."} | {
            "mdy" for d in dates if int(d[3]) > 12
        }
        self.date_order = options.date_order or (orders.pop() if len(orders) == 1 else None)

    @property
    def has_plain_points(self) -> bool:
        """Whether Python may read the numbers as they stand."""
        return (
            self.delimiter is None or self.decimal == "." or (self.decimal is None and self.delimiter != ";")
        )

    def number(self, cell: str) -> float:
        cell = cell.replace("\u2212", "-")
        if NUMBER.fullmatch(cell) and (self.has_plain_points or "." not in cell):
            return float(cell)
        if not _GROUPED.fullmatch(cell) or is_date(cell):
            raise CellError(f"{cell!r} is not a number")
        decimal = self.decimal
        if decimal is None and _EITHER.fullmatch(cell):
            if "." in cell or self.delimiter != ";":
                raise CellError(f"{cell} may be a decimal or thousands. Pass --decimal . or --decimal ,")
            decimal = ","
        last = re.findall(r"([.,])\d*$", cell)
        decimal = decimal or (last[0] if last and cell.count(last[0]) == 1 else "?")
        whole, _, fraction = cell.partition(decimal)
        if not re.fullmatch(r"[+-]?(\d+|\d{1,3}(\D\d{3})+)", whole) or not (
            fraction.isdigit() or not fraction
        ):
            raise CellError(f"{cell!r} is not a number with {decimal!r} as its decimal mark. See --decimal")
        self.used |= {"decimal commas"} if decimal == "," and fraction else set()
        return float(re.sub(r"[^\d+-]", "", whole) + "." + (fraction or "0"))

    def _in_units(self, seconds: float, cell: str) -> float:
        unit = self.options.time_unit or "minutes"
        value = seconds / SECONDS[unit]
        if round(value, 6) != value:
            finer = "minutes" if seconds % 60 == 0 else "seconds"
            raise CellError(
                f"{cell} is no exact decimal number of {unit}. Use --time-unit {finer}, with all times in {finer}"
            )
        return value

    def duration(self, cell: str) -> float:
        if not (match := DURATION.fullmatch(cell)):
            return self.number(cell)
        self.used.add("h:mm durations")
        seconds = int(match[2]) * 3600 + int(match[3]) * 60 + int(match[4] or 0)
        return self._in_units(-seconds if match[1] else seconds, cell)

    def _date(self, cell: str) -> datetime:
        if not (match := _DATE.fullmatch(cell)):
            if _ISO.match(cell):
                return datetime.fromisoformat(cell)
            from dateutil.parser import parse

            return parse(cell)
        year, month, day = first, second, third = int(match[1]), int(match[3]), int(match[4])
        if len(match[1]) < 4:
            if self.date_order is None and first != second:
                raise CellError(
                    f"{cell} may have the day or the month first. Pass --date-order dmy or --date-order mdy"
                )
            day, month = (first, second) if self.date_order == "dmy" else (second, first)
            year = third + 2000 * (third < 100)
            self.used.add("day first" if self.date_order == "dmy" else "month first")
        hour, minute, seconds = (int(part or 0) for part in match.group(5, 6, 7))
        hour = hour % 12 + 12 * (match[8].lower() == "pm") if match[8] else hour
        return datetime(year, month, day) + timedelta(hours=hour, minutes=minute, seconds=seconds)

    def moment(self, cell: str) -> float:
        """A time from zero, or a calendar date. A date without a time of day is its midnight."""
        if not is_date(cell):
            return self.duration(cell)
        start = self.options.start
        if start is None or not (self.options.time_unit or "h:mm durations" in self.used):
            raise CellError(
                f"{cell} is a calendar date. Say when the plan starts and what unit the times have, "
                "as in --start 2026-03-02T06:00 --time-unit minutes"
            )
        try:
            when = self._date(cell)
        except CellError:
            raise
        except (ValueError, OverflowError):
            raise CellError(f"{cell} is no valid date") from None
        if (when.tzinfo is None) != (start.tzinfo is None):
            raise CellError(f"{cell} and --start must both have a time zone, or neither")
        self.used.add("calendar dates")
        return self._in_units((when - start).total_seconds(), cell)
