"""Words among a text file's numbers: captions such as Due dates, labels of rows, and prose."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...shops.titles import JOB_DATA, role_of, words
from ..account import Page
from .lines import NUMBER, Cursor, Line, span

# Captions of what the layouts tell by its shape. After any other, the numbers may be something else.
_OF_LAYOUTS = "job", "machine", "time", "step", "route", "count", "setup"
# As 4 jobs 3 machines, n=4 m=3 or 4 x 3.
_SIZE = re.compile(r"(?i)(?:n|jobs)? ?[:=]? ?(\d+)(?: jobs)?,? (?:x |m ?= ?|machines:? )?(\d+)(?: machines)?")


class Bare(NamedTuple):
    lines: list[Line]  # of numbers alone
    arguments: dict[str, Any]  # what captions named
    page: Page
    setups: Line | None = None  # a caption that announces them


def _split(line: Line) -> tuple[str, list[str]]:
    """Its caption, and the numbers that follow. Those in a sentence are part of it."""
    if line.is_numeric:
        return "", line.words
    text = " ".join(line.words)
    end = max(text.rfind(":"), text.rfind("="))
    parts = text[end + 1 :].replace(",", " ").split() if end >= 0 else line.words
    count = next((i for i, part in enumerate(parts) if NUMBER.fullmatch(part)), len(parts))
    if not all(map(NUMBER.fullmatch, parts[count:])):
        return text, []
    return " ".join([text[: max(end, 0)].rstrip(":= "), *parts[:count]]).strip() or text, parts[count:]


def _role(caption: str) -> str | None:
    roles = [role_of(caption), *map(role_of, words(caption))]
    known = [role for role in roles if role in JOB_DATA] or [role for role in roles if role in _OF_LAYOUTS]
    return {"n": "job", "m": "machine"}.get(caption.lower()) or next(iter(known), None)


class _Sorter:
    """Sends each line's numbers to the layout, or to the dates or weights that a caption has announced."""

    def __init__(self) -> None:
        self.lines, self.data, self.page = list[Line](), dict[str, list[Line]](), Page()
        self.setups: Line | None = None
        self._taking: str | None = None  # the role of the numbers to come
        self._taken = 0
        self._size_roles: list[str] = []
        self._has_labels = False

    @property
    def _lacks_size(self) -> bool:
        return sum(len(line.words) for line in self.lines[:2]) < 2

    def _take_caption(self, line: Line, caption: str, count: int) -> bool:
        """Returns whether the `count` numbers after it belong to the shop."""
        role, is_label = _role(caption), count > 0 and caption[-1].isdigit()
        if role in JOB_DATA and role not in self.data:
            self._taking, self._taken = role, 0
            return True
        if not is_label:
            self._taking = None
        if role == "setup":
            self.setups = line
        if self._lacks_size and role in ("job", "machine", "step"):
            self._size_roles.append(role)
        elif role is None and count < 2 and not is_label:
            what = f"line {line.number} ({' '.join(line.words)[:40]!r})"
            self.page.leave(what, "no layout has such a line", is_harmless=not self.lines and not count)
            return False
        elif count and not self._has_labels:
            self._has_labels = True
            why = f"a layout goes by numbers alone, and not by {caption!r}"
            self.page.leave("the words before the rows' numbers", why, is_harmless=is_label)
        return True

    def add(self, line: Line) -> None:
        size = None if self.lines else _SIZE.fullmatch(" ".join(line.words))
        caption, numbers = ("", list(size.groups())) if size else _split(line)
        if (caption and not self._take_caption(line, caption, len(numbers))) or not numbers:
            return
        if self._taking is None:
            self.lines.append(line._replace(words=numbers))
            if self._size_roles == ["machine", "job"] and [len(each.words) for each in self.lines[:3]] == [
                1,
                1,
            ]:
                self.lines.reverse()
            return
        self.data.setdefault(self._taking, []).append(line._replace(words=numbers))
        self._taken += len(numbers)
        if self.lines and self.lines[0].words[0] == str(self._taken):  # one for each job
            self._taking = None


def without_captions(path: str, lines: Sequence[Line]) -> Bare:
    """Dates and weights are taken out by their captions. The rest is left for a layout."""
    sorter, arguments = _Sorter(), {}
    for line in lines:
        sorter.add(line)
    for role, own in sorter.data.items():
        argument, meaning = JOB_DATA[role]
        cursor = Cursor(path, own)
        arguments[argument] = np.concatenate([cursor.numbers(line, signed=role == "due") for line in own])
        sorter.page.use(span(own[0].number, own[-1].number), meaning)
    return Bare(sorter.lines, arguments, sorter.page, sorter.setups)
