"""Rows and columns that sum up the others, and are no jobs or machines."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from ...shops.titles import key
from ..tables.header import stem
from ..tables.table import Table
from ..tables.totals import is_total, says_total
from .columns import plain_numbers

_STATISTICS: dict[str, Callable[..., Any]] = {
    "average|mean|avg": np.mean,
    "max|maximum": np.max,
    "min|minimum": np.min,
    "median": np.median,
}
# A spreadsheet shows, and its export keeps, few decimals of a mean.
_ROUNDING = 0.051


def leave_summary_rows(table: Table, names: int | None, columns: list[int]) -> None:
    """In a wide table. A job may be called Total: its numbers tell."""
    labels = [""] * len(table.indices) if names is None else table.texts(names)
    statistics = {
        row: np.sum if is_total(label) else function
        for row, label in enumerate(labels)
        if label[:1].isalpha() and not label[-1].isdigit()
        for pattern, function in _STATISTICS.items()
        if is_total(label) or re.fullmatch(pattern, key(label))
    }
    last = len(labels) - 1
    # Without a label only the numbers speak, and a few may add up by chance.
    if not labels[last] and last > 1 and len(columns) > 1 + (names is None):
        statistics[last] = np.sum
    if not statistics or len(statistics) == len(labels):
        return
    values = np.nan_to_num(plain_numbers(table, columns), posinf=0, neginf=0)
    others, summaries = np.delete(values, list(statistics), axis=0), []
    for row, function in statistics.items():
        is_same = np.isclose(values[row], function(others, axis=0), atol=_ROUNDING) | (values[row] == 0)
        is_stale = function is np.sum and labels[row] and row and (values[row] > others.max(axis=0)).all()
        if (is_same.all() and (labels[row] or values[row].all())) or is_stale:
            summaries.append(row)
        elif labels[row]:
            table.page.guess(f"took {labels[row]!r} for a job, as its numbers do not sum up the other rows")
    is_labelled = all(labels[row] for row in summaries)
    table.leave_rows(summaries, "it sums up the other rows", is_harmless=is_labelled)


def without_total_column(table: Table, columns: list[int], times: np.ndarray) -> list[int]:
    """A last column that sums the others, whatever it is called."""
    last = columns[-1]
    if not (table.has_header and min(times.shape) > 2 and times.any()) or last in table.stated:
        return columns
    if stem(table.titles[last]) is not None or not np.allclose(times[:, :-1].sum(axis=1), times[:, -1]):
        return columns
    why = f"it is the sum of the other times. If it is a machine, pass {table.flag(last, 'machine')}"
    table.leave(last, why)
    return columns[:-1]


def leave_subtotals(table: Table, machine: int) -> None:
    """In a long table: the rows that say Total and name no machine."""
    rows = [
        row
        for row, name in enumerate(table.texts(machine))
        if (not name or is_total(name)) and says_total(table.grid.rows[table.indices[row]])
    ]
    if len(rows) < len(table.indices):
        table.leave_rows(rows, "it is a total", is_harmless=True)
