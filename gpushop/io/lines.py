"""The lines of a benchmark file, read as numbers with errors that name the place."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..errors import InputError

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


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


class Cursor:
    """Takes the lines of one instance in turn."""

    def __init__(self, path: str, lines: Sequence[Line]) -> None:
        self.path, self.lines, self.position = path, lines, 0

    @property
    def rest(self) -> Sequence[Line]:
        return self.lines[self.position :]

    def error(self, line: Line, cause: str, column: int | None = None) -> InputError:
        place = f"line {line.number}" + ("" if column is None else f", column {column + 1}")
        return InputError(f"{self.path}, {place}: {cause}{'' if cause.endswith('?') else '.'}")

    def take(self, count: int, what: str) -> Sequence[Line]:
        if self.position + count > len(self.lines):
            found = len(self.lines) - self.position
            raise self.error(
                self.lines[-1], f"the instance ends here, after {found} of {count} lines of {what}"
            )
        self.position += count
        return self.lines[self.position - count : self.position]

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

    def table(self, rows: int, columns: int, what: str, *, signed: bool = False) -> np.ndarray:
        lines = self.take(rows, what)
        for line in lines:
            if len(line.words) != columns:
                raise self.error(line, f"expected {columns} numbers ({what}), found {len(line.words)}")
        return np.array([self.numbers(line, signed=signed) for line in lines])

    def counts(self, *names: str) -> list[int]:
        """Positive whole numbers from the start of one line, or from a line each."""
        found: list[int] = []
        while len(found) < len(names):
            (line,) = self.take(1, "the header")
            if found and len(line.words) > 1:
                cause = f"expected the number of {names[len(found)]} alone. Were line numbers pasted into the file?"
                raise self.error(line, cause)
            for column, word in enumerate(line.words[: len(names) - len(found)]):
                if not (word.isascii() and word.isdigit() and len(word) < 10 and int(word) > 0):
                    raise self.error(
                        line, f"expected the number of {names[len(found)]}, found {word!r}", column
                    )
                found.append(int(word))
        return found

    def finish(self) -> None:
        if self.rest:
            raise self.error(self.rest[0], "the instance is complete before this line; is its header right?")
