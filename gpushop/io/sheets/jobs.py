"""What a table of times and the sheets beside it say about each job: dates, weight, quantity and family."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...shops.titles import JOB_DATA, folded, is_per_piece, key
from ..account import quoted
from ..tables.cells import is_date
from ..tables.names import Names
from ..tables.table import Table
from .values import Clock, numbers

_DEFAULTS = {"release": 0, "weight": 1}
_SIZES = re.compile("(length|width|height|thickness|diameter|volume|lange|breite)$")
FACTS = (*JOB_DATA, "quantity", "family")


class _Rows(NamedTuple):
    table: Table
    owners: list[str]  # the job of each row


class Families(NamedTuple):
    names: list[Any]  # for each job a name, or a list with one for each of its steps
    is_by_step: bool


def agreed(table: Table, column: int, values: Sequence[Any], owners: list[str]) -> dict[str, Any]:
    """One value for each job or machine, which any of its rows may give. NaN and "" give none."""
    found: dict[str, Any] = {}
    for row, (owner, value) in enumerate(zip(owners, values, strict=True)):
        if value == value and value != "" and found.setdefault(owner, value) != value:
            cure = f"If the column is not meant so, pass {table.flag(column, 'ignore')}"
            raise table.error(row, column, f"an earlier row gives {owner!r} another value. {cure}")
    return found


def _joined(side: Table, names: list[str]) -> _Rows:
    """By the column that names most of the jobs. Rows of other jobs are reported."""
    side.require_rows(may_be_short=True)
    jobs = Names("job", names)
    found = {
        column: [jobs.index(cell) for cell in side.texts(column)]
        for column in [*side.having("job"), *side.having("index", None, "ignore")]
    }
    column = max(found, key=lambda column: len(set(found[column]) - {-1}), default=None)
    if column is None or set(found[column]) == {-1}:
        if len(side.indices) != len(names):
            raise InputError(f"{side.grid.name} names none of the jobs, which are {quoted(names)}.")
        side.page.guess(f"it names none of the jobs {quoted(names)}, so its rows are taken in their order")
        return _Rows(side, names)
    side.sound_texts(column)
    side.leave_rows([row for row, job in enumerate(found[column]) if job < 0], "no such job has times")
    side.names(column, "job")
    side.take(column, "job names")
    return _Rows(side, [names[job] for job in found[column] if job >= 0])


def _tell_of_weights(table: Table, column: int) -> None:
    if key(table.titles[column]).startswith("pr"):
        table.page.remark("a higher priority counts for more")
    elif column not in table.stated and any(_SIZES.search(key(title)) for title in table.titles):
        cure = f"If it is a mass or a width, pass {table.flag(column, 'ignore')}"
        table.page.guess(f"took {table.label(column)} for how much each job matters. {cure}")


class Jobs:
    """`owners` has the job of each row of the table, or is None if each row is a job without a name."""

    def __init__(self, table: Table, owners: list[str] | None, sides: list[Table], clock: Clock) -> None:
        self._has_names, self._clock = owners is not None, clock
        owners = owners or [str(row + 1) for row in range(len(table.indices))]
        self.names = list(dict.fromkeys(owners))
        self._own = _Rows(table, owners)
        self._all = [self._own] * (len(owners) == len(table.indices))
        self._all += [_joined(side, self.names) for side in sides]
        # In a long table: for each job, a row of each step.
        self.step_rows: list[list[int]] | None = None

    def _find(self, role: str) -> tuple[_Rows, int] | None:
        """The first column with that role. Further ones are reported."""
        columns = ((rows, rows.table.only(role)) for rows in self._all)
        found = [(rows, c) for rows, c in columns if c is not None and any(rows.table.texts(c))]
        for rows, column in found[1:]:
            rows.table.leave(column, f"{found[0][0].table.grid.name} has such a column too")
        return found[0] if found else None

    def _missing(self, rows: _Rows, column: int, name: str, cause: str) -> InputError:
        if name in rows.owners:
            return rows.table.error(rows.owners.index(name), column, f"the job {name!r} {cause}")
        return InputError(f"{rows.table.grid.name} has no row for the job {name!r}, so it {cause}.")

    def _data(self, role: str, rows: _Rows, column: int) -> list[Any] | None:
        table, cells = rows.table, set(rows.table.texts(column))
        if role == "release" and self._clock.start is None and len(cells) == 1 and is_date(*cells):
            table.leave(column, "all jobs have the same date there, which is taken for the start")
            return None
        if role == "weight":
            values = numbers(
                table, column, f". Give each job a number, or pass {table.flag(column, 'ignore')}"
            )
            _tell_of_weights(table, column)
        else:
            values = self._clock.moments(table, column, role)
        found = agreed(table, column, values.tolist(), rows.owners)
        if role == "due" and (undated := [name for name in self.names if name not in found]):
            raise self._missing(rows, column, undated[0], "has no due date. Give it a late one")
        listed = set(rows.owners)
        if absent := [name for name in self.names if name not in listed]:
            table.page.guess(
                f"it has no row for {quoted(absent)}, whose {role} is taken as {_DEFAULTS[role]}"
            )
        table.take(column, JOB_DATA[role][1])
        return [found.get(name, _DEFAULTS.get(role)) for name in self.names]

    def arguments(self) -> dict[str, Any]:
        """For the shop. Call it after the times are read, as they set the unit."""
        found = {role: self._find(role) for role in JOB_DATA}
        data = {JOB_DATA[role][0]: self._data(role, *place) for role, place in found.items() if place}
        arguments = data | self._clock.arguments() | {"job_names": self.names if self._has_names else None}
        if arguments["time_unit"]:
            self._own.table.page.remark(f"times in {arguments['time_unit']}")
        return arguments

    def _quantities(self, rows: _Rows, column: int) -> np.ndarray:
        """For each row of the times. A step without one has that of its job."""
        values = numbers(rows.table, column).tolist()
        by_job = {
            owner: value
            for owner, value in zip(rows.owners[::-1], values[::-1], strict=True)
            if value == value
        }
        if lacking := [name for name in self.names if name not in by_job]:
            raise self._missing(rows, column, lacking[0], "has no quantity")
        of_jobs = np.array([by_job[owner] for owner in self._own.owners])
        rows.table.take(column, "quantities, which multiply the times per piece")
        return np.where(np.isnan(values), of_jobs, values) if rows is self._own else of_jobs

    def for_all_pieces(self, columns: Sequence[int], times: np.ndarray) -> np.ndarray:
        """The times [row, column] of these columns, multiplied where they are per piece."""
        table, found = self._own.table, self._find("quantity")
        is_said = np.array(
            [is_per_piece(table.titles[column]) or column in table.stated for column in columns]
        )
        is_rate = np.array([is_per_piece(table.titles[c]) or table.roles[c] == "piece-time" for c in columns])
        if found is None:
            if is_rate.any():
                rate = table.label(columns[int(is_rate.argmax())])
                table.page.guess(
                    f"no column has a quantity for {rate}, so each job is one piece. --column TITLE=quantity names one"
                )
            return times
        rows, column = found
        if not is_rate.any() and column not in rows.table.stated:
            cure = rows.table.flag(column, "quantity")
            rows.table.leave(
                column, f"the times are taken for whole jobs. If they are per piece, pass {cure}"
            )
            return times
        if (is_rate & ~is_said).any():
            table.page.guess(
                f"took {table.label(columns[int((is_rate & ~is_said).argmax())])} for a time per piece. "
                f"If it is for the whole job, pass {rows.table.flag(column, 'ignore')}"
            )
        return np.where(is_rate | ~is_rate.any(), times * self._quantities(rows, column)[:, None], times)

    def _family_columns(self, wanted: set[str], must_cover: bool) -> Iterator[tuple[int, _Rows, int]]:
        for rows in self._all:
            titled = rows.table.having("family")
            for column in titled if must_cover else [*titled, *rows.table.unclaimed()]:
                matches = len(wanted & set(map(folded, rows.table.texts(column))))
                if matches >= (len(wanted) if must_cover else 1):
                    yield matches, rows, column

    def families(self, wanted: set[str], *, must_cover: bool) -> Families | None:
        """From the column that holds most of these folded names. To cover, it has all, and the title of families."""
        best = max(self._family_columns(wanted, must_cover), key=lambda found: found[0], default=None)
        if best is None:
            return None
        _, rows, column = best
        cells = [folded(cell) for cell in rows.table.sound_texts(column)]
        rows.table.take(column, "families of setups")
        if must_cover:
            cure = f"If they are between the jobs of those names, pass {rows.table.flag(column, 'ignore')}"
            rows.table.page.guess(
                f"took the setups to be between the families of {rows.table.label(column)}. {cure}"
            )
        is_by_step = len({pair for pair in zip(rows.owners, cells, strict=True) if pair[1]}) > len(self.names)
        if is_by_step and rows is self._own and self.step_rows:
            rows.table.names(column, "family", distinct=False)
            return Families([[cells[row] for row in own] for own in self.step_rows], True)
        found = agreed(rows.table, column, cells, rows.owners)
        if lacking := [name for name in self.names if name not in found]:
            raise self._missing(rows, column, lacking[0], "has no family")
        return Families([found[name] for name in self.names], False)
