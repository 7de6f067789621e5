"""What is wrong with a workbook, and what was assumed. All is gathered, so that one run reports it all."""

import difflib
import re
from collections.abc import Iterable, Iterator
from functools import cached_property

from ...errors import InputError
from ...shops.titles import folded

LISTED_PLACES = 12  # that share a message. The rest are counted
LISTED_CHOICES = 8  # up to which a message lists all names, if none is near
HINTS = 100  # unknown names of one kind that get their nearest. Each is compared with all


def _lines(places_of: dict[str, list[str]]) -> Iterator[str]:
    for message, places in places_of.items():
        places = list(dict.fromkeys(places))
        more = f" and {len(places) - LISTED_PLACES:,} more" if len(places) > LISTED_PLACES else ""
        yield f"{', '.join(places[:LISTED_PLACES])}{more}: {message}" if any(places) else message


class Findings:
    """A place is a cell such as Orders!C5, or a sheet. Places with the same message share a line."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._errors: dict[str, list[str]] = {}
        self._notices: dict[str, list[str]] = {}

    def error(self, place: str, message: str) -> None:
        self._errors.setdefault(message, []).append(place)

    def notice(self, place: str, message: str) -> None:
        self._notices.setdefault(message, []).append(place)

    @property
    def notices(self) -> tuple[str, ...]:
        return tuple(_lines(self._notices))

    @property
    def has_errors(self) -> bool:
        return bool(self._errors)

    def raise_errors(self) -> None:
        if lines := list(_lines(self._errors)):
            count = "a mistake" if len(lines) == 1 else f"{len(lines):,} mistakes"
            raise InputError("\n  ".join([f"{self._source} has {count}:", *lines]))


def first_spellings(names: Iterable[str]) -> list[str]:
    """Each name once, as it is first written."""
    firsts: dict[str, str] = {}
    for name in filter(None, dict.fromkeys(names)):
        firsts.setdefault(folded(name), name)
    return list(firsts.values())


class Names:
    """Of one kind of thing, as other sheets refer to them. Case and spacing count only between two of them."""

    def __init__(self, kind: str, names: Iterable[str]) -> None:
        self.kind, self.names = kind, list(dict.fromkeys(names))
        self._exact = {name: name for name in self.names}
        self._nearest: dict[str, str | None] = {}

    @cached_property
    def _spelled(self) -> dict[str, str | None]:
        spelled: dict[str, str | None] = {}
        for name in self.names:
            spelled[folded(name)] = None if folded(name) in spelled else name
        return spelled

    def find(self, text: str) -> str | None:
        return self._exact.get(text) or self._spelled.get(folded(text))

    def split(self, text: str) -> list[str]:
        """A cell's list of names, known or not. One that holds a comma or a space itself is kept whole."""
        if self.find(text):
            return [text]
        marks = r"[;\n]" if all(self.find(part.strip()) for part in re.split(r"[;\n]", text)) else r"[,;\n]"
        names: list[str] = []
        for part in filter(None, map(str.strip, re.split(marks, text))):
            words = [word for word in re.split(r"[\s+&/|]+", part) if word not in ("", "and")]
            names += words if not self.find(part) and words and all(map(self.find, words)) else [part]
        return names

    def nearest(self, text: str) -> str | None:
        if text not in self._nearest and len(self._nearest) < HINTS:
            close = difflib.get_close_matches(folded(text), self._spelled, n=1)
            self._nearest[text] = self._spelled[close[0]] if close else None
        return self._nearest.get(text)

    def hint(self, text: str) -> str:
        """A sentence that begins with a space, or nothing."""
        if near := self.nearest(text):
            return f" Did you mean {near!r}?"
        return f" There are: {', '.join(self.names)}." * (0 < len(self.names) <= LISTED_CHOICES)

    def unknown(self, text: str, sheet: str) -> str:
        return f"unknown {self.kind} {text!r}: {sheet} does not have it.{self.hint(text)}"
