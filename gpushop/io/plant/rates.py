"""What a title or a cell says about pieces and time: a rate such as Parts/hour, or a time for 100 pieces."""

import re
from functools import lru_cache
from typing import NamedTuple

from ...shops.calendar import SECONDS
from ...shops.titles import plain, words
from ..tables.durations import unit_in_title, unit_named

SHIFT_HOURS = 8  # for a rate per shift
# The minutes of work in the periods that are no plain units. Each is the longest that may be meant.
_PERIODS = {"shift": 60 * SHIFT_HOURS, "schicht": 60 * SHIFT_HOURS, "week": 7 * 1440, "woche": 7 * 1440}
_PER = r"(?:/|\b(?:per|pro|je|par|an?)\b)\s*"
_PIECES = re.compile(r"\b(pieces?|pcs?|pces?|parts?|units?|items?|qty|quantity|ea|stk|stuck|teile|output)\b")
_NO_PIECES = re.compile(r"[€$£]|\b(costs?|price|wages?|eur|usd|gbp|labou?r|kwh?|mm?|rev|feed)\b")
_COUNTS = {"dozen": 12, "hundred": 100, "thousand": 1000}


class Rate(NamedTuple):
    minutes: float  # in which so many pieces are made
    is_of_pieces: bool  # the text says that it counts pieces, and not something that may be money

    @property
    def is_exact(self) -> bool:
        """Whether its period has one length in every plant, unlike a shift or a working day."""
        return self.minutes <= 60


def _spaced(text: str) -> str:
    return plain(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", text))


@lru_cache(maxsize=4096)
def rate_in(text: str) -> Rate | None:
    """Return the rate that a title names, or a cell after its number.

    >>> rate_in("Parts/hour"), rate_in("Hours per part"), rate_in("Cost per hour")
    (Rate(minutes=60.0, is_of_pieces=True), None, None)
    """
    spaced = re.sub(r"\b[pu]ph\b", "pieces per hour", _spaced(text))
    match = re.search(rf"{_PER}([^\W\d_]+)", spaced)
    if match is None or _NO_PIECES.search(counted := spaced[: match.start()]):
        return None
    unit = unit_named(match[1])
    minutes = SECONDS[unit] / 60 if unit else _PERIODS.get(match[1])
    if minutes is None or any(map(unit_named, words(counted))):  # as in "Hours per day"
        return None
    return Rate(minutes, bool(_PIECES.search(counted)))


def pieces_in(title: str) -> int:
    """Return for how many pieces the times under this title count.

    >>> pieces_in("Time (min/100 pcs)"), pieces_in("Hours per thousand"), pieces_in("Minutes per piece")
    (100, 1000, 1)
    """
    match = re.search(rf"{_PER}([1-9][\d.,']*|{'|'.join(_COUNTS)})", _spaced(title))
    return 1 if match is None else _COUNTS.get(match[1]) or int(re.sub(r"\D", "", match[1]))


def pieces_per_unit(title: str) -> int:
    """Return how many pieces a 1 under the title of a quantity stands for.

    >>> pieces_per_unit("Qty (000s)"), pieces_per_unit("Quantity in dozens"), pieces_per_unit("Qty (pcs)")
    (1000, 12, 1)
    """
    named = (
        {**_COUNTS, "000": 1000, "1000": 1000, "k": 1000}.get(word.removesuffix("s")) for word in words(title)
    )
    return next(filter(None, named), 1)


def unit_of(title: str) -> str | None:
    """Return the unit of time in a title such as "Wait (h)", "Hours per piece" or "Time (sec/pc)"."""
    parts = words(title)
    named = (unit_named(word) for place, word in enumerate(parts) if len(word) > 1 or not place)
    return unit_in_title(title) or next(filter(None, named), None)
