"""The clock of a shop: the unit of its times, and the moment that time zero stands for."""

from datetime import date, datetime, timedelta
from typing import Any

from ..errors import InputError, unknown
from .titles import folded

SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400}
LAST_MOMENT = datetime(9999, 12, 31, 23, 59)  # the last whole minute that Python and spreadsheets can hold
_SHORT = {
    "s": "seconds",
    "sec": "seconds",
    "m": "minutes",
    "min": "minutes",
    "h": "hours",
    "hr": "hours",
    "d": "days",
}


def parse_unit(unit: Any) -> str | None:
    if unit is None:
        return None
    word = folded(str(unit))
    for name in word, word + "s", _SHORT.get(word), _SHORT.get(word.rstrip("s")):
        if name in SECONDS:
            return name
    raise unknown("time unit", unit, SECONDS)


def moment_after(start: datetime, seconds: float) -> datetime | None:
    """The moment on the wall clock, to the second. None if it lies outside the years 1 to 9999."""
    try:
        return start.replace(tzinfo=None) + timedelta(seconds=round(seconds))
    except OverflowError:
        return None


def require_plannable(start: date) -> None:
    """Raise for a start whose plan would have dates that Excel lacks, or could reach the end of the calendar."""
    if not 1905 <= start.year <= 9000:
        raise InputError(f"The start {start.isoformat()[:10]} is too far from today.")


def parse_start(start: Any) -> datetime | None:
    if start is None:
        return None
    try:
        return datetime.fromisoformat(start.isoformat() if isinstance(start, date) else str(start).strip())
    except ValueError:
        raise InputError(
            f"The start must be a date such as 2026-03-02 or 2026-03-02T06:00, not {start!r}."
        ) from None
