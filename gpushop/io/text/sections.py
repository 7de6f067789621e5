"""The instances of a text file that holds several, as those of Taillard and the OR-Library do."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .. import builtin
from ..account import Page
from .lines import NUMBER, Line, span


class Section(NamedTuple):
    name: str | None
    lines: Sequence[Line]


def _taillard_section(lines: Sequence[Line]) -> Section:
    header = lines[0].words[:3] if lines else []
    known = len(header) == 3 and all(word.isdecimal() and len(word) < 19 for word in header)
    return Section(builtin.taillard_name(*map(int, header)) if known else None, lines)


def _named_section(name: str, lines: Sequence[Line]) -> Section:
    """In OR-Library files the numbers follow a line of description, and a line of pluses ends them."""
    start = next(
        (i for i, line in enumerate(lines) if all(word.isdigit() for word in line.words)), len(lines)
    )
    stop = next((i for i in range(start, len(lines)) if lines[i].words[0].startswith("+")), len(lines))
    return Section(name, lines[start:stop])


def _sections(lines: list[Line]) -> list[Section]:
    worded = [(i, " ".join(line.words).lower()) for i, line in enumerate(lines) if not line.is_numeric]
    if starts := [i for i, text in worded if re.match("(number|nb) of jobs,", text)]:
        return [_taillard_section(lines[a + 1 : b]) for a, b in zip(starts, [*starts[1:], None], strict=True)]
    if starts := [i for i, text in worded if re.fullmatch(r"instance \S+", text)]:
        bounds = zip(starts, [*starts[1:], None], strict=True)
        return [_named_section(lines[a].words[1], lines[a + 1 : b]) for a, b in bounds]
    return [Section(None, lines)]


def sections(lines: list[Line], page: Page) -> list[Section]:
    """Lines of numbers that belong to none of them are reported."""
    found = _sections(lines)
    inside = {line.number for section in found for line in section.lines}
    outside = [line for line in lines if line.number not in inside]
    if strays := [line.number for line in outside if all(map(NUMBER.fullmatch, line.words))]:
        page.leave(f"the numbers in {span(strays[0], strays[-1])}", "they stand outside all instances")
    elif outside:
        page.leave("the text around the instance", "it is prose", is_harmless=True)
    return found
