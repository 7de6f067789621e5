"""Due dates, release dates and weights that a text file adds to any layout."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .lines import NUMBER, Cursor, Line

# The mean of due dates is at least this multiple of that of any row of times.
_DUE_RATIO = 1.5


def stands_out(due: np.ndarray, longest: float, greatest_mean: float) -> bool:
    """Whether a line is like due dates beside times. The mean is that of rows of its own length, or 0."""
    return bool(due.max() > longest and due.mean() >= _DUE_RATIO * greatest_mean)


def reldue(cursor: Cursor, jobs: int) -> dict[str, Any]:
    """The block of release date, due date, an unused number and weight, where -1 means none."""
    if not cursor.rest or cursor.rest[0].words[0].lower() != "reldue":
        return {}
    (_,) = cursor.take(1, "a title")
    lines = cursor.rest
    release, due, third, weights = cursor.table(jobs, 4, "release, due date, -1, weight", signed=True).T
    for column, values in ((0, release), (3, weights)):
        for row in np.flatnonzero((values < 0) & (values != -1)).tolist():
            raise cursor.error(lines[row], f"{lines[row].words[column]} is negative", column)
    if (due == -1).any() and not (due == -1).all():
        raise cursor.error(lines[int(np.argmax(due == -1))], "this job has no due date, but others do", 1)
    if (third != -1).any():
        cursor.page.leave("the third number of each line after Reldue", "the layout has -1 there")
    return {
        "due": None if (due == -1).all() else due,
        "release": np.maximum(release, 0),
        "weights": np.where(weights == -1, 1, weights),
    }


def due_lines(
    lines: Sequence[Line], size: int, jobs: int
) -> Iterator[tuple[list[Line], Sequence[Line], np.ndarray]]:
    """The other lines, those that may be due dates, and the dates: after the `size` lines of the header, or last."""
    if not all(NUMBER.fullmatch(word) for line in lines for word in line.words):
        return
    values = [np.array(line.words, np.float64) for line in lines]
    end = len(lines)
    for start, stop in (size, size + 1), (end - 1, end), (size, size + jobs), (end - jobs, end):
        others = values[size:start] + values[stop:]
        if start < size or stop > end or not others or sum(map(len, values[start:stop])) != jobs:
            continue
        due, alike = (
            np.concatenate(values[start:stop]),
            [row.mean() for row in others if len(row) == len(values[start])],
        )
        if stands_out(due, max(row.max() for row in others), max(alike, default=0)):
            yield [*lines[:start], *lines[stop:]], lines[start:stop], due
