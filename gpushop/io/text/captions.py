"""Words among a text file's numbers: captions such as Due dates, labels of rows, and prose."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...shops.titles import role_of, words
from ..account import Page
from .lines import NUMBER, Cursor, Line, span

_DATA = {"due": "due", "release": "release", "weight": "weights"}
# Captions of what the layouts tell by its shape. After any other, the numbers may be something else.
_OF_LAYOUTS = "job", "machine", "time", "step", "route", "count", "setup"


class Bare(NamedTuple):
    lines: list[Line]  # of numbers alone
    arguments: dict[str, Any]  # what captions named
    page: Page
    setups: Line | None = None  # a caption that announces them


def _split(line: Line, is_first: bool) -> tuple[str, list[str]]:
    """Its caption, and the numbers that follow. Those in a sentence are part of it."""
    text = " ".join(line.words)
    caption, rest = re.match(r"(.*[:=]|)(.*)", text).groups()  # type: ignore[union-attr]
    parts = rest.replace(",", " ").split() if caption else line.words
    if is_first and (
        sizes := re.fullmatch(
            r"(?i)(?:n|jobs)? ?[:=]? ?(\d+)(?: jobs)?,? (?:x |m ?= ?|machines:? )?(\d+)(?: machines)?", text
        )
    ):
        return "", list(sizes.groups())
    if line.is_numeric:
        return "", line.words
    count = next((i for i, part in enumerate(parts) if NUMBER.fullmatch(part)), len(parts))
    caption = " ".join([caption.rstrip(":= "), *parts[:count]]).strip()
    return (caption, parts[count:]) if all(map(NUMBER.fullmatch, parts[count:])) else (text, [])


def _role(caption: str) -> str | None:
    roles = [role_of(caption), *map(role_of, words(caption))]
    known = [role for role in roles if role in _DATA] or [role for role in roles if role in _OF_LAYOUTS]
    return {"n": "job", "m": "machine"}.get(caption.lower()) or next(iter(known), None)


def without_captions(path: str, lines: Sequence[Line]) -> Bare:
    """Dates and weights are taken out by their captions. The rest is left for a layout."""
    bare, data = Bare([], {}, Page()), dict[str, list[Line]]()
    taking, sizes = None, list[str | None]()
    for line in lines:
        caption, numbers = _split(line, not bare.lines)
        role = _role(caption)
        if caption and not (taking and numbers and role not in _DATA and caption[-1].isdigit()):
            taking = role if role in _DATA and role not in data else None
        is_size = sum(len(each.words) for each in bare.lines) < 2 and role in ("job", "machine", "step")
        if caption and role is None and len(numbers) < 2 and not (numbers and caption[-1].isdigit()):
            is_prose = not bare.lines and not numbers
            bare.page.leave(
                f"line {line.number} ({' '.join(line.words)[:40]!r})",
                "no layout has such a line",
                is_harmless=is_prose,
            )
            continue
        if caption and numbers and not taking and not is_size:
            label = "the words before the rows' numbers"
            if all(each.what != label for each in bare.page.unused):
                bare.page.leave(
                    label,
                    f"a layout goes by numbers alone, and not by {caption!r}",
                    is_harmless=caption[-1].isdigit(),
                )
        if role == "setup":
            bare = bare._replace(setups=line)
        if is_size and not taking and caption:
            sizes.append(role)
        if numbers:
            (data.setdefault(taking, []) if taking else bare.lines).append(line._replace(words=numbers))
        jobs = bare.lines[0].words[0] if bare.lines else ""
        if taking in data and jobs == str(sum(len(each.words) for each in data[taking])):
            taking = None
        if sizes == ["machine", "job"] and [len(each.words) for each in bare.lines] == [1, 1]:
            bare.lines.reverse()
            sizes.clear()
    for role, own in data.items():
        bare.arguments[_DATA[role]] = np.concatenate(
            [Cursor(path, own).numbers(line, signed=role == "due") for line in own]
        )
        bare.page.use(span(own[0].number, own[-1].number), f"{role} dates" if role != "weight" else "weights")
    return bare
