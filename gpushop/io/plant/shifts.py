"""The sheets Shifts and Downtime."""

import math
import re

import numpy as np

from ...shops.titles import folded
from ..sheets.cells import CellError
from .breaks import DAY, WEEK, Span
from .machines import Machines
from .sheet import Row, Sheet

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
_FIRST_DAYS = re.compile(
    r"(1899-12-3[01]|1900-01-01)(?:[t ](.*))?"
)  # how a spreadsheet stores 24:00 and later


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


def _shift(row: Row) -> Span | None:
    """From the midnight that begins its day."""
    begin, end = (row.parsed(title, parse_clock) if row.require(title) else None for title in ("From", "To"))
    if begin is None or end is None:
        return None
    if begin == end:
        row.error(
            "To",
            f"this shift of the calendar {row['Calendar']!r} ends as it begins, so it has no working time. "
            "For a whole day write 00:00 to 24:00, or 06:00 to 30:00.",
        )
        return None
    return begin, end if end > begin else end + DAY


def read_calendars(sheet: Sheet) -> dict[str, np.ndarray]:
    """For each calendar, whether it works in each minute of the week that begins with the plan."""
    start, weeks, spellings = sheet.start, dict[str, np.ndarray](), dict[str, str]()
    origin = start.weekday() * DAY + start.hour * 60 + start.minute
    sheet.fill_down("Calendar")
    for row in sheet.rows:
        days, shift = row.parsed("Days", parse_days), _shift(row)
        if not row["Days"]:
            row.error(
                "Days", f"this shift of the calendar {row['Calendar']!r} has no days, and so no working time."
            )
        if row.require("Calendar"):
            name = spellings.setdefault(folded(row["Calendar"]), row["Calendar"])
            week = weeks.setdefault(name, np.zeros(WEEK, bool))
            if days and shift:
                week[(np.add.outer(np.multiply(days, DAY), np.arange(*shift)) - origin) % WEEK] = True
    return weeks


def _downtime_span(row: Row) -> Span | None:
    begin, end = row.moment("From") if row.require("From") else None, row.moment("To")
    if begin is not None and not row["To"]:
        if begin.has_time:
            row.error("To", "the downtime has no end. If that is not known yet, give your best guess.")
            return None
        end = begin
    if begin is None or end is None:
        return None
    first, last = row.sheet.minutes_to(begin.earliest), row.sheet.minutes_to(end.latest)
    if last <= first:
        row.error("To", f"the downtime must end after it begins, which is {row['From']}.")
        return None
    if begin.has_time and not end.has_time:
        row.notice("To", "the date has no time, so the downtime lasts to the end of that day.")
    return max(math.floor(first), 0), max(math.ceil(last), 0)


def read_downtime(sheet: Sheet, plant: Machines) -> list[list[Span]]:
    """The spans of each machine."""
    places, count = plant.places, len(plant.all)
    downtime: list[list[Span]] = [[] for _ in range(count)]
    for row in sheet.rows:
        span, machines = _downtime_span(row), set[int]()
        for text in places.split(row[row.where]):
            if name := places.find(text):
                machines.update(plant.at(name, as_machine=row.where == "Machine"))
            elif folded(text) in ("all", "plant", "whole plant", "*"):
                machines.update(range(count))
            elif count:
                row.error(row.where, places.unknown(text, "the plant"))
        for k in machines if row[row.where] else range(count):
            downtime[k] += [span] if span and span[1] else []
    return downtime
