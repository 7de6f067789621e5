"""The lines of a benchmark file, read as numbers with errors that name the place."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...shops.shop import MAX_MACHINES, Shop
from ..account import Page
from ..rounding import build

NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
# From this size on, a further number in a header is a seed or a bound. A smaller one may count factories.
_LEAST_BOUND = 20


class Line(NamedTuple):
    number: int
    words: list[str]

    @property
    def is_numeric(self) -> bool:
        return NUMBER.fullmatch(self.words[0]) is not None


def split_lines(text: str) -> list[Line]:
    """Without blank lines and # comments."""
    lines = (Line(number, line.partition("#")[0].split()) for number, line in enumerate(text.splitlines(), 1))
    return [line for line in lines if line.words]


def span(first: int, last: int) -> str:
    return f"line {first}" if first == last else f"lines {first} to {last}"


class Cursor:
    """Takes the lines of one instance in turn, and notes on its page what each was taken for.

    If the user stated the layout, a reader takes whatever it can. Otherwise it refuses what is unlikely.
    """

    def __init__(
        self, path: str, lines: Sequence[Line], *, is_stated: bool = False, **arguments: Any
    ) -> None:
        self.path, self.lines, self.is_stated, self.position = path, lines, is_stated, 0
        self.page, self.arguments = Page(), arguments  # for the shop, besides those that the reader finds
        self._spans: dict[str, tuple[int, int]] = {}
        self.first_doubt: InputError | None = None

    @property
    def rest(self) -> Sequence[Line]:
        return self.lines[self.position :]

    def error(self, line: Line, cause: str, column: int | None = None) -> InputError:
        place = f"line {line.number}" + ("" if column is None else f", column {column + 1}")
        return InputError(f"{self.path}, {place}: {cause}{'' if cause.endswith('?') else '.'}")

    def doubt(self, line: Line, cause: str) -> None:
        """Refuses an unlikely reading, unless the user asked for it. That waits until all else is seen to fit."""
        if not self.is_stated and self.first_doubt is None:
            self.first_doubt = self.error(line, cause)

    def guess(self, text: str) -> None:
        if not self.is_stated:
            self.page.guess(text)

    def take(self, count: int, what: str) -> Iterator[Line]:
        """The position moves past a line when the next is asked for, so it tells how far a reader got."""
        for taken in range(count):
            if self.position == len(self.lines):
                cause = f"the instance ends here, after {taken} of {count} lines of {what}"
                raise self.error(self.lines[-1], cause)
            line = self.lines[self.position]
            yield line
            self.position += 1
            self._spans[what] = self._spans.get(what, (line.number,))[0], line.number

    def skip(self, what: str) -> None:
        """A line with one number that the shop does not need."""
        self.table(1, 1, what)
        del self._spans[what]
        if all(each.what != what for each in self.page.unused):
            self.page.leave(what, "a shop does not need it", is_harmless=True)

    def numbers(self, line: Line, *, signed: bool = False) -> np.ndarray:
        try:
            row = np.array(line.words, np.float64)
            if np.isfinite(row).all() and (signed or row.min() >= 0):
                return row
        except ValueError:
            pass
        for column, word in enumerate(line.words):
            if not NUMBER.fullmatch(word) or not np.isfinite(float(word)):
                raise self.error(line, f"{word!r} is not a number", column)
        column = int(np.argmax(row < 0))
        raise self.error(line, f"{line.words[column]} is negative", column)

    def rows(self, rows: int, columns: int, what: str) -> list[Line]:
        lines = []
        for line in self.take(rows, what):
            if len(line.words) != columns:
                raise self.error(line, f"expected {columns} numbers ({what}), found {len(line.words)}")
            lines.append(line)
        return lines

    def table(self, rows: int, columns: int, what: str, *, signed: bool = False) -> np.ndarray:
        return np.array([self.numbers(line, signed=signed) for line in self.rows(rows, columns, what)])

    def _size(self, second: str) -> tuple[int, int, Line]:
        """The numbers of jobs and machines, on one line or two, and the line of the latter."""
        names, found = ("jobs", second), list[int]()
        while len(found) < 2:
            (line,) = self.take(1, "the size")
            if found and len(line.words) > 1:
                cause = f"expected the number of {second} alone. Were line numbers pasted into the file?"
                raise self.error(line, cause)
            for column, word in enumerate(line.words[: 2 - len(found)]):
                if not (word.isascii() and word.isdigit() and len(word) < 10 and int(word) > 0):
                    raise self.error(
                        line, f"expected the number of {names[len(found)]}, found {word!r}", column
                    )
                found.append(int(word))
        if found[1] > MAX_MACHINES:
            raise self.error(line, f"the limit is {MAX_MACHINES:,} {second}")
        return found[0], found[1], line

    def _leave(self, line: Line, first: int, meaning: str | None = None) -> None:
        what = f"{' '.join(line.words[first:])!r} in line {line.number}"
        self.page.leave(what, meaning or "the layout has no use for it", is_harmless=meaning is not None)

    def _has_counts(self, line: Line, first: int) -> bool:
        return bool(self.numbers(line, signed=True)[first:].max() < _LEAST_BOUND)

    def header(self, second: str = "machines", *, further: str | None = None) -> tuple[int, int]:
        """The numbers of jobs and machines. `further` says what else the layout has on their line."""
        jobs, machines, line = self._size(second)
        if len(line.words) > 2:
            if further is None and not self.is_stated and self._has_counts(line, 2):
                self.position = 0  # not even the header fits, so this layout is not the nearest
                raise self.error(line, f"expected only the numbers of jobs and {second}")
            self._leave(line, 2, further)
        return jobs, machines

    def loose_header(self) -> tuple[int, int]:
        """For the layouts of distributed shops, which count their factories next: on that line or the following."""
        jobs, machines, line = self._size("machines")
        first = 2
        if len(line.words) <= 2 and min(jobs, machines) > 1 and self.rest and len(self.rest[0].words) == 1:
            line, first = self.rest[0], 0
            self.position += 1
        if len(line.words) > first:
            if self._has_counts(line, first):
                cause = f"the {line.words[first]} after the numbers of jobs and machines may count factories"
                self.doubt(
                    line,
                    f"{cause}, and gpushop plans only one. To leave it out, name the layout with --format",
                )
            self._leave(line, first)
        return jobs, machines

    def build(self, kind: type[Shop], **arguments: Any) -> Shop:
        """All lines must be taken by now."""
        if self.rest:
            raise self.error(self.rest[0], "the instance is complete before this line; is its header right?")
        if self.first_doubt:
            raise self.first_doubt
        for twice in arguments.keys() & self.arguments.keys():
            raise self.error(self.lines[-1], f"the file gives {twice} twice")
        for what, (first, last) in self._spans.items():
            self.page.use(span(first, last), what)
        try:
            return build(kind, self.page, **arguments | self.arguments)
        except InputError as error:
            raise InputError(f"{self.path}: {error}") from None
