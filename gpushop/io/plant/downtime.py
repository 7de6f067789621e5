"""The sheet Downtime: breakdowns, maintenance and holidays."""

import math
from collections.abc import Iterator
from datetime import datetime, timedelta

from ...shops.titles import folded
from .breaks import DAY, Span
from .machines import Machines
from .row import Moment, Row
from .sheet import Sheet
from .shifts import Calendar

LONGEST_REACH = 3  # days that a shift can touch, since it may begin at 47:00


def _period(row: Row) -> tuple[Moment, Moment] | None:
    begin, end = row.moment("From") if row.require("From") else None, row.moment("To")
    if begin is not None and begin.is_midnight and (not row["To"] or end == begin):
        # A format with a time makes a whole day look like no time at all.
        begin = end = begin._replace(has_time=False)
        if row[row.where] and not row["To"] and begin.earliest <= row.sheet.start:
            row.warn(
                "To",
                "the downtime has no end, so it lasts for that one day. If it goes on, give your best guess.",
            )
    elif begin is not None and not row["To"]:
        row.error("To", "the downtime has no end. If that is not known yet, give your best guess.")
    if begin is None or end is None:
        return None
    if end.latest <= begin.earliest:
        row.error("To", f"the downtime must end after it begins, which is {row['From']}.")
        return None
    if begin.has_time and not begin.is_midnight and not end.has_time:
        row.note("To", "the date has no time, so the downtime lasts to the end of that day.")
    if end.has_time and end.is_midnight and end.earliest + timedelta(days=1) > row.sheet.start:
        row.warn(
            "To",
            "the cell shows 00:00, so the downtime ends as that day begins. A date alone includes the day.",
        )
    return begin, end


def _shifts_of_days(calendar: Calendar, first_day: datetime, days: int) -> Iterator[Span]:
    """Yield the time that is lost with the shifts which start on these days, in minutes from the first midnight."""

    def shifts(some: range) -> list[Span]:
        by_day = ((day * DAY, calendar.shifts[(first_day.weekday() + day) % 7]) for day in some)
        return [(midnight + begin, midnight + end) for midnight, own in by_day for begin, end in own]

    last = max([days * DAY, *(end for _, end in shifts(range(max(days - LONGEST_REACH, 0), days)))])
    begin = 0
    for kept_from, kept_to in sorted(
        shifts(range(-LONGEST_REACH, 0)) + shifts(range(days, days + LONGEST_REACH))
    ):
        if begin < min(kept_from, last):
            yield begin, min(kept_from, last)
        begin = max(begin, kept_to)
    if begin < last:
        yield begin, last


def _machines_of(row: Row, plant: Machines) -> set[int]:
    everywhere, machines = range(len(plant.all)), set[int]()
    for text in plant.places.split(row[row.where]):
        if name := plant.places.find(text):
            machines.update(plant.at(name, as_machine=row.where == "Machine"))
        elif folded(text) in ("all", "plant", "whole plant", "*"):
            machines.update(everywhere)
        elif everywhere:
            row.error(row.where, plant.places.unknown(text, "the plant"))
    return machines if row[row.where] else set(everywhere)


def _spans(row: Row, begin: Moment, end: Moment, calendar: Calendar) -> list[Span]:
    first, last = (
        math.floor(row.sheet.minutes_to(begin.earliest)),
        math.ceil(row.sheet.minutes_to(end.latest)),
    )
    spans = [(first, last)]
    if not begin.has_time and not end.has_time:
        lost = _shifts_of_days(calendar, begin.earliest, round((last - first) / DAY))
        spans = [(first + since, first + until) for since, until in lost]
        if row[row.where] and spans[:1] and spans[0][0] > max(first, 0):
            row.warn(
                "From",
                "the night shift of the day before is still worked, since a shift belongs to the day on which "
                "it starts. If the machine stops at midnight, add that time.",
            )
    return [(max(since, 0), until) for since, until in spans if until > 0]


def read_downtime(sheets: list[Sheet], plant: Machines, users: list[list[str]]) -> list[list[Span]]:
    """Return the spans of each machine. `users` has the orders that each machine may work on."""
    downtime: list[list[Span]] = [[] for _ in plant.all]
    for row in (row for sheet in sheets for row in sheet.rows):
        machines = sorted(_machines_of(row, plant))
        if row[row.where]:
            row.orders += dict.fromkeys(name for k in machines for name in users[k])
        else:
            row.orders += row.sheet.orders
        if period := _period(row):
            for k in machines:
                downtime[k] += _spans(row, *period, plant.all[k].calendar)
    return downtime
