"""Numbers, durations and dates, as people write them."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from typing import Any

from ..options import ReadOptions
from ..text.lines import NUMBER
from .durations import in_seconds, is_duration

NO_SAVED_VALUE = "#NO SAVED VALUE"  # stands in a grid for a formula that was never computed
EXCEL_ZERO = datetime(1899, 12, 30)  # the day from which a spreadsheet counts its dates
MIDNIGHT = "T00:00:00"  # follows a date in a grid if its cell shows that time
_ERROR = re.compile(r"#[A-ZÀ-Ý¡¿][A-ZÀ-Ý/0._]+[!?]|#N/[ADB]|#NV|#{3,}|Err:\d{3}")
_BLANKS = ("", "-", "--", "–", "—", "n/a", "na", "nan", "null", "none")  # noqa: RUF001
_GROUPED = re.compile(r"[+-]?[0-9][0-9.,'’ \xa0\u202f]*")  # noqa: RUF001
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_DATE = re.compile(
    r"(\d{1,4})([./-])(\d{1,2})\2(\d{1,4})\.?(?:[ T,]+(\d{1,2}):(\d\d)(?::(\d\d))?\s*([ap]m)?)?", re.I
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_WORDED = re.compile(
    r"(\d{1,2}[ -]MONTH[ ,-]+|MONTH \d{1,2},? )\d{2,4}\b".replace(
        "MONTH", r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
    ),
    re.I,
)


class CellError(ValueError):
    """The cause alone. Whoever knows the cell's place adds that."""


def _clock_text(span: timedelta) -> str:
    """To the millisecond, below which a spreadsheet's fractions of a day are noise."""
    minutes, thousandths = divmod(abs(round(span.total_seconds() * 1000)), 60_000)
    seconds = f"{thousandths / 1000:06.3f}".rstrip("0").rstrip(".")
    return f"{minutes // 60}:{minutes % 60:02}:{seconds}"


def cell_text(cell: Any) -> str:
    """Of what a workbook or a data frame holds. A span says "0 days", which tells it from a time of day."""
    if isinstance(cell, str):
        return cell
    if cell is None or str(cell) in ("nan", "NaT", "<NA>"):
        return ""
    if isinstance(cell, time):
        return _clock_text(datetime.combine(date.min, cell.replace(tzinfo=None)) - datetime.min)
    if isinstance(cell, timedelta):
        sign = "-" if cell < timedelta(0) else ""
        return sign + ("0 days " if abs(cell) < timedelta(days=1) else "") + _clock_text(cell)
    if isinstance(cell, date):
        return cell.isoformat()
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def fault_of(cell: str) -> str | None:
    """What is wrong with a cell that a spreadsheet could not compute."""
    if cell == NO_SAVED_VALUE:
        return "this formula has no saved value. Open the workbook in a spreadsheet program, and save it"
    if cell[:1] in ("#", "E") and _ERROR.fullmatch(cell):
        return f"the cell shows the error {cell}. Mend its formula, or type the value in"
    return None


def is_blank(cell: str) -> bool:
    """Empty, or what people write where there is no value."""
    return cell.lower() in _BLANKS


def is_barred(cell: str) -> bool:
    """How people mark a machine that cannot do an operation."""
    return is_blank(cell) or cell.lower() in ("x", "-1", "inf", "∞", "/")


def is_date(cell: str) -> bool:
    return bool(_DATE.fullmatch(cell) or _ISO.match(cell) or _WORDED.match(cell)) and not is_duration(cell)


def lost_date(cell: str) -> datetime | None:
    """Return the date that a number stands for, as Excel's count of days or as 20260302, if it is a likely one.

    >>> lost_date("46085.5"), lost_date("20260304"), lost_date("12")
    (datetime.datetime(2026, 3, 4, 12, 0), datetime.datetime(2026, 3, 4, 0, 0), None)
    """
    if re.fullmatch(r"[3-7]\d{4}([.,]\d+)?", cell, re.ASCII):  # from 1982 to 2119
        return EXCEL_ZERO + timedelta(minutes=round(float(cell.replace(",", ".")) * 1440))
    try:
        return datetime.fromisoformat(cell) if re.fullmatch(r"20\d{6}", cell) else None
    except ValueError:
        return None


def is_value(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell) or _GROUPED.fullmatch(cell)) or is_duration(cell) or is_date(cell)


class CellReader:
    """Reads the cells of one table. What one cell leaves open, the others may settle."""

    def __init__(self, cells: Iterable[str], delimiter: str | None, options: ReadOptions) -> None:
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
        self.delimiter = delimiter
        self.decimal = options.decimal or (marks.pop() if len(marks) == 1 else None)
        orders = {"dmy" for d in dates if int(d[1]) > 12 or d[2] == "."} | {
            "mdy" for d in dates if int(d[3]) > 12
        }
        self.date_order = options.date_order or (orders.pop() if len(orders) == 1 else None)
        self.remarks = set[str]()  # on the spellings that it met
        self._marked: dict[str, float] = {}

    @property
    def has_plain_points(self) -> bool:
        """Whether Python may read the numbers as they stand."""
        return (
            self.delimiter is None or self.decimal == "." or (self.decimal is None and self.delimiter != ";")
        )

    def number(self, cell: str) -> float:
        if cell in self._marked:
            return self._marked[cell]
        if not cell.isascii():
            cell = "".join(str(unicodedata.decimal(letter, letter)) for letter in cell.replace("\u2212", "-"))
        if NUMBER.fullmatch(cell) and (self.has_plain_points or "." not in cell or "e" in cell.lower()):
            return float(cell)
        if not _GROUPED.fullmatch(cell) or is_date(cell):
            formula = "=" in cell[:1] and f"{cell} is a formula, and the file does not hold its value"
            raise CellError(fault_of(cell) or formula or f"{cell!r} is not a number")
        return self._marked.setdefault(cell, self._with_marks(cell))

    def _with_marks(self, cell: str) -> float:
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
            mark = "" if decimal == "?" else f" with {decimal!r} as its decimal mark. See --decimal"
            raise CellError(f"{cell!r} is not a number{mark}")
        if decimal == "," and fraction:
            self.remarks.add("decimal commas")
        return float(re.sub(r"[^\d+-]", "", whole) + "." + (fraction or "0"))

    def seconds(self, cell: str, title: str = "") -> float | None:
        """None if the cell does not carry its unit."""
        found = in_seconds(cell, self.number, title)
        if found is not None:
            self.remarks.add("h:mm durations" if ":" in cell else "units in cells")
        return found

    def date(self, cell: str) -> datetime:
        """Without a time of day, which has a colon, it is the date's midnight."""
        if not is_date(cell):
            raise CellError(fault_of(cell) or f"{cell!r} is not a date")
        try:
            return self._date(cell)
        except CellError:
            raise
        except (ValueError, OverflowError):
            raise CellError(f"{cell} is no valid date") from None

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
            self.remarks.add("day first" if self.date_order == "dmy" else "month first")
        hour, minute, seconds = (int(part or 0) for part in match.group(5, 6, 7))
        hour = hour % 12 + 12 * (match[8].lower() == "pm") if match[8] else hour
        return datetime(year, month, day) + timedelta(hours=hour, minutes=minute, seconds=seconds)
