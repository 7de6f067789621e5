"""Finds the thing that a cell names, although people vary a name's case, spacing and leading zeros."""

import difflib
import re
from collections.abc import Iterable
from functools import cached_property

from ...shops.titles import folded
from ..account import LISTED

MISSPELT = 0.7  # the likeness of two names, by difflib, from which one may be a slip for the other
TWIN = 0.85  # the same where nothing else speaks for a slip: Milling and Drilling are not so alike
HINTS = 100  # unknown names of one kind that get their nearest. Each is compared with all


def first_spellings(names: Iterable[str]) -> list[str]:
    """Return each name once, as it is first written."""
    firsts: dict[str, str] = {}
    for name in filter(None, dict.fromkeys(names)):
        firsts.setdefault(folded(name), name)
    return list(firsts.values())


def is_misspelling(name: str, other: str) -> bool:
    """Whether one may be a slip for the other. Relatives differ in a number, or by a last word or lone letter."""
    ours, theirs = sorted((folded(name).split(), folded(other).split()), key=len)
    are_relatives = theirs[:-1] == ours or (
        ours[:-1] == theirs[:-1] and max(len(ours[-1]), len(theirs[-1])) < 3
    )
    if are_relatives or re.findall(r"\d+", name) != re.findall(r"\d+", other):
        return False
    letters = "".join(ours), "".join(theirs)
    return (
        sorted(letters[0]) == sorted(letters[1])
        or difflib.SequenceMatcher(None, *letters).ratio() >= MISSPELT
    )


class Names:
    """The names of one kind of thing. Case and spacing count only where they tell two of them apart."""

    def __init__(self, kind: str, names: Iterable[str]) -> None:
        self.kind, self._places = kind, {name: place for place, name in enumerate(names)}
        self.names = list(self._places)
        self._nearest: dict[str, str | None] = {}

    @cached_property
    def _spelled(self) -> dict[str, str | None]:
        spelled: dict[str, str | None] = {}
        for name in self.names:
            spelled[folded(name)] = None if folded(name) in spelled else name
        return spelled

    def find(self, text: str) -> str | None:
        return text if text in self._places else self._spelled.get(folded(text))

    def index(self, text: str) -> int:
        """Return the name's place among those that were given, or -1."""
        name = self.find(text)
        return -1 if name is None else self._places[name]

    def split(self, text: str) -> list[str]:
        """Return the names that a cell lists, known or not. A known name with a comma or a space is kept whole."""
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

    def twin_of(self, name: str) -> str | None:
        """Return another of the names that this one may be a misspelling of."""
        others = [other for other in self._spelled if other != folded(name)]
        close = difflib.get_close_matches(folded(name), others, n=1, cutoff=TWIN)
        return self._spelled[close[0]] if close and is_misspelling(name, close[0]) else None

    def hint(self, text: str) -> str:
        """Return a sentence that begins with a space and offers the nearest name or all of them, or nothing."""
        if near := self.nearest(text):
            return f" Did you mean {near!r}?"
        return f" There are: {', '.join(self.names)}." * (0 < len(self.names) <= LISTED)

    def unknown(self, text: str, sheet: str) -> str:
        return f"unknown {self.kind} {text!r}: {sheet} does not have it.{self.hint(text)}"
