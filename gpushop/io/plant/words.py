"""What planners and their systems write for a status or a priority."""

import re

from ...shops.titles import folded, key
from ..tables.cells import CellError
from .row import Row

OPEN, BEGUN, HELD, CLOSED, CANCELLED = "open", "begun", "on hold", "closed", "cancelled"
_STATUSES = {
    OPEN: r"open|new|draft|planned|scheduled|firm(planned)?|released|confirmed|approved|submitted|created|active|ready"
    r"|pending|queued|waiting|notstarted|todo|late|overdue|stock(partially)?reserved|offen|geplant|frei(gegeben)?",
    BEGUN: r"begun|started|running|(work)?(in)?(progress|process|production|work)|wip|underway"
    r"|part(ly|ial|ially)(done|completed?|finished|delivered|shipped)?|inarbeit|begonnen",
    HELD: r"(on)?hold|held|stopped|paused|blocked|suspended|gesperrt",
    CLOSED: r"closed|toclose|done|completed?|finished|delivered|shipped|dispatched|invoiced|fertig|erledigt"
    r"|abgeschlossen|geliefert",
    CANCELLED: r"cancel(l?ed)?|void(ed)?|deleted|withdrawn|storniert|geloscht",
}
# How much an hour of lateness counts. Each level doubles the one below it.
_PRIORITIES = {
    0.25: r"lowest|verylow",
    0.5: r"low|noturgent|niedrig",
    1: r"normal|medium|med|standard|regular|mittel|c|no|false",
    2: r"high|important|hoch|b",
    4: r"urgent|rush|hot|expedite|veryhigh|asap|dringend|eilig|eil|a|yes|true",
    8: r"critical|veryurgent|highest|top|emergency",
}
_YES, _NO = ("1", "yes", "y", "true", "x", "ja"), ("0", "no", "n", "false", "nein")


def status_of(cell: str) -> str | None:
    """Return one of the five statuses, or None for a word that is not known. A number before it does not count."""
    bare = key(cell).lstrip("0123456789")
    return next((status for status, pattern in _STATUSES.items() if re.fullmatch(pattern, bare)), None)


def is_ticked(cell: str) -> bool:
    if folded(cell) not in _YES + _NO:
        raise CellError(f"{cell!r} is neither yes nor no")
    return folded(cell) in _YES


def _worded_priority(cell: str) -> float | None:
    bare = re.sub(r"^\d+|priority|prio", "", key(cell))
    return next((weight for weight, pattern in _PRIORITIES.items() if re.fullmatch(pattern, bare)), None)


def priorities(rows: list[Row], is_lower_first: bool) -> list[float]:
    """Return how much an hour of lateness counts for each row of Orders. It is never 0."""
    worded = {cell: _worded_priority(cell) for cell in {row["Priority"] for row in rows}}
    numbers: dict[Row, float] = {}
    for row in (row for row in rows if row["Priority"] and worded[row["Priority"]] is None):
        if row["Priority"][0].isalpha():
            row.error(
                "Priority",
                f"{row['Priority']!r} is no priority. Write a number, or low, normal, high or urgent.",
            )
        else:
            numbers[row] = row.number("Priority", 1)
    if is_lower_first:
        last = max(numbers.values(), default=0)
        numbers = {row: last + 1 - number for row, number in numbers.items()}
    elif zeros := [row for row, number in numbers.items() if number == 0]:
        numbers = {row: number + 1 for row, number in numbers.items()}
        for row in zeros:
            row.warn(
                "Priority",
                "at a priority of 0, lateness would not count. "
                "So 0 is read as the least urgent, and all numbers are raised by 1.",
            )
    return [numbers.get(row) or worded[row["Priority"]] or 1 for row in rows]
