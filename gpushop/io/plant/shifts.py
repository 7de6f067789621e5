"""The sheet Shifts."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...shops.titles import folded
from ..tables.cells import CellError
from .breaks import DAY, WEEK, Span
from .row import Row
from .sheet import Sheet

_ENGLISH = "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"
_GERMAN = "montag", "dienstag", "mittwoch", "donnerstag", "freitag", "samstag", "sonntag"
_PHRASES = {
    r"\b(daily|every ?day|all( days| week)?)\b": "mon-sun",
    r"\b(week|work) ?days?\b": "mon-fri",
    r"\bweek ?ends?\b": "sat-sun",
    r"\s*(\.{2,}|[-\u2010-\u2015\u2026]|\b(to|through|thru|bis)\b)\s*": "-",
    r"\band\b|[,;/+&.]": " ",
}
_CLOCK = re.compile(r"(\d{1,2})(?:[:h]?([0-5]\d)(?::([0-5]\d))?)?\s*(?:h|([ap])\.?m\.?)?")
# A spreadsheet stores 24:00 and later as one of its first dates.
_FIRST_DAYS = re.compile(r"(1899-12-3[01]|1900-01-01)(?:[t ](.*))?")
AFTERNOON = 13 * 60  # a shift that begins before this and ends earlier still may be on the 12-hour clock
_BREAK = re.compile(r"(?i)\b(break|lunch|pause)\b")


class Calendar(NamedTuple):
    week: np.ndarray  # whether it works in each minute of the week that begins with the plan
    shifts: tuple[list[Span], ...] = ([],) * 7  # [weekday]: those that start on it, from its midnight


ALWAYS = Calendar(np.ones(WEEK, bool))


def _weekday(word: str, cell: str) -> int:
    for names in _ENGLISH, _GERMAN:
        for day, name in enumerate(names):
            if len(word) > 1 and (name.startswith(word) or word in (f"{name}s", f"{name[:3]}s")):
                return day
    raise CellError(f"{cell!r} names no days. Write them as Mon-Fri, Sat or Mon, Wed")


def parse_days(cell: str) -> list[int]:
    """Monday is 0.

    >>> parse_days("Fri-Mon, Wed")
    [0, 2, 4, 5, 6]
    """
    text, days = cell.lower(), set[int]()
    for pattern, plain in _PHRASES.items():
        text = re.sub(pattern, plain, text)
    for part in re.sub(r"\s*-\s*", "-", text).split() or [""]:
        first, dash, last = part.partition("-")
        begin, end = _weekday(first, cell), _weekday(last if dash else first, cell)
        days.update((begin + offset) % 7 for offset in range((end - begin) % 7 + 1))
    return sorted(days)


def parse_clock(cell: str) -> int:
    """Minutes from midnight. Hours from 24 on are the next day's.

    >>> parse_clock("7:30"), parse_clock("10 pm"), parse_clock("24:00")
    (450, 1320, 1440)
    """
    text, days = re.sub(r"^0 days |(?<=:\d\d)\.\d+$", "", cell.lower()), 0
    if stored := _FIRST_DAYS.fullmatch(text):
        text, days = stored[2] or "0", int(stored[1] != "1899-12-30")
    match = _CLOCK.fullmatch(text)
    if not match or int(match[1]) > (12 if match[4] else 47):
        raise CellError(f"{cell!r} is no time of day. Write it as 07:30")
    hour = int(match[1]) % 12 + 12 * (match[4] == "p") if match[4] else int(match[1])
    return days * DAY + hour * 60 + int(match[2] or 0) + (int(match[3] or 0) >= 30)


def _shift(row: Row, parse: Callable[[str], int]) -> Span | None:
    """Return its minutes from the midnight that begins its day."""
    begin, end = (row.parsed(title, parse) if row.require(title) else None for title in ("From", "To"))
    if begin is None or end is None:
        return None
    if begin == end:
        row.error(
            "To",
            f"this shift of the calendar {row['Calendar']!r} ends as it begins, so it has no working time. "
            "For a whole day write 00:00 to 24:00, or 06:00 to 30:00.",
        )
        return None
    if end < begin < AFTERNOON:
        advice = "For the afternoon write 16:00 or 4 pm. 28:00 confirms 04:00 of the next day."
        row.warn("To", f"this shift is read as running through the night. {advice}")
    return begin, end if end > begin else end + DAY


def _days(sheet: Sheet, row: Row) -> list[int]:
    if "Days" not in sheet.columns:
        sheet.warn("there is no column Days, so these shifts are worked on all seven days.")
        return list(range(7))
    if not row["Days"]:
        row.error(
            "Days", f"this shift of the calendar {row['Calendar']!r} has no days, and so no working time."
        )
    return row.parsed("Days", parse_days) or []


def read_calendars(sheet: Sheet) -> dict[str, Calendar]:
    """Without a column Calendar, all rows make one calendar, whose name is empty."""
    start, calendars, spellings = sheet.start, dict[str, Calendar](), dict[str, str]()
    origin = start.weekday() * DAY + start.hour * 60 + start.minute

    def parse(cell: str) -> int:
        is_decimal = sheet.mapping.settings.get("decimal_hours") and re.fullmatch(r"[012]?\d[.,]\d+", cell)
        return round(60 * float(cell.replace(",", "."))) if is_decimal else parse_clock(cell)

    sheet.fill_down(["Calendar"])
    rows = [row for row in sheet.rows if row["From"] or row["To"] or row["Days"] or not sheet.mapping.source]
    for row in sorted(rows, key=lambda row: bool(_BREAK.search(row["Period"]))):
        days, shift, is_break = _days(sheet, row), _shift(row, parse), _BREAK.search(row["Period"])
        if "Calendar" in sheet.columns and not row.require("Calendar"):
            continue
        name = spellings.setdefault(folded(row["Calendar"]), row["Calendar"])
        week, shifts = calendars.setdefault(name, Calendar(np.zeros(WEEK, bool), tuple([] for _ in range(7))))
        if days and shift:
            week[(np.add.outer(np.multiply(days, DAY), np.arange(*shift)) - origin) % WEEK] = not is_break
            for day in () if is_break else days:
                shifts[day].append(shift)
            if not week.any():
                row.error("Period", f"the calendar {name!r} has nothing but breaks, and so no working time.")
    return calendars
