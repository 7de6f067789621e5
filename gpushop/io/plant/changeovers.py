"""The sheet Changeovers, as a list or as matrices."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...shops.titles import folded, key
from ..account import quoted
from ..tables.cells import is_value
from ..tables.durations import unit_in_title
from ..tables.header import Header
from ..tables.matrices import PairTable, matrix_of
from ..tables.names import Names
from ..tables.table import Table
from .machines import Machines
from .row import Cells, Row
from .schema import CHANGEOVERS, match_titles
from .sheet import Sheet

EVERYWHERE, IN_CENTRE, ON_MACHINE = range(3)  # the more exact entry counts
ANY = "*"
_WORDS_FOR_ANY = ANY, "any", "all", "other", "others", "default"
_DASHES = "-", "\u2013", "\u2014"


class Scope(NamedTuple):
    exactness: int
    machines: tuple[int, ...]


class _Entry(NamedTuple):
    scope: Scope
    previous: str
    next: str
    minutes: float
    row: Row
    column: int


class Changeovers:
    """Families are keyed by their spellings, and a default has `ANY` for one family or for both."""

    def __init__(self, machines: Machines, families: Names) -> None:
        self._machines, self._families = machines, families
        self._everywhere = Scope(EVERYWHERE, tuple(range(len(machines.all))))
        self._minutes: dict[Scope, dict[tuple[str, str], float]] = {}
        self._spellings: dict[str, str] = {}
        self._listed = set[str]()
        self._with_default = set[int]()  # machines
        self._sheets: list[Sheet] = []

    def _scope_named(self, text: str, as_machine: bool = False) -> Scope | None:
        if (place := self._machines.places.find(text)) is None:
            return None
        own = self._machines.at(place, as_machine)
        return Scope(ON_MACHINE if own == self._machines.named.get(place) else IN_CENTRE, tuple(own))

    def _scopes(
        self, row: Row, column: int | None, otherwise: Scope, as_machine: bool = False
    ) -> list[Scope]:
        if column is None or not row.cells[column]:
            return [otherwise]
        places, scopes = self._machines.places, []
        for text in places.split(row.cells[column]):
            if scope := self._scope_named(text, as_machine):
                scopes.append(scope)
            elif key(text) in ("all", "any", ""):
                scopes.append(self._everywhere)
            elif self._machines.all:
                row.error(column, places.unknown(text, "the plant"))
        return scopes

    def _scope_in(self, text: str, otherwise: Scope) -> Scope:
        """Return the scope of a heading such as "Spraying" or "Changeovers: Booth 1"."""
        rest = re.sub(r"(?i)(change.?overs?|set.?ups?)([ _-]*(times?|matrix))?", "", text).strip(" _-:,()")
        return (
            self._scope_named(text)
            or self._scope_named(rest)
            or self._scope_named(rest.replace("_", " "))
            or otherwise
        )

    def _family(self, row: Row, column: int) -> str:
        text = row.cells[column]
        if text not in self._spellings:
            is_known = self._families.find(text)
            self._spellings[text] = ANY if folded(text) in _WORDS_FOR_ANY and not is_known else folded(text)
            if not is_known and self._families.names and self._spellings[text] != ANY:
                report = row.warn if self._families.nearest(text) else row.note
                report(column, f"no step in Routings has the family {text!r}.{self._families.hint(text)}")
        return self._spellings[text]

    def _listed_entries(self, sheet: Sheet, scope: Scope) -> Iterator[_Entry]:
        columns, known = sheet.columns, dict[tuple[str, str], list[Scope]]()
        for row in sheet.rows:
            if row.require("From") & row.require("To"):
                pair = self._family(row, columns["From"]), self._family(row, columns["To"])
                title, minutes = row.where, sheet.total_minutes(row, "Minutes")
                if not row["Minutes"] and not row.broken and pair[0] != pair[1]:
                    row.warn("Minutes", "the changeover has no time, so it takes none.")
                if not (scopes := known.get((title, row[title]))):
                    as_machine = title == "Machine" and "Work centre" in columns
                    scopes = known[title, row[title]] = self._scopes(
                        row, columns.get(title), scope, as_machine
                    )
                for own in scopes:
                    yield _Entry(own, *pair, minutes, row, columns["Minutes"])

    def _matrix_entries(self, sheet: Sheet, matrix: PairTable, scope: Scope) -> Iterator[_Entry]:
        """Its rows are the families before the change, unless its corner says To first."""
        table, corner = matrix.table, matrix.previous
        assert corner is not None
        cells = Cells(table, sheet.page, sheet.start, sheet.orders)
        cells.not_numbers = set(table.columns) - set(matrix.times)
        header, scope = Row(cells, table.top), self._scope_in(table.titles[corner], scope)
        if matrix.direction is None:
            header.warn(
                corner,
                "the matrix is read from the family of the row to the family of the column. "
                "From \\ To in its corner confirms that.",
            )
        unit = unit_in_title(table.titles[corner]) or unit_in_title(sheet.name) or "minutes"
        families = {c: self._family(header, c) for c in matrix.times if table.titles[c]}
        for row in (Row(cells, index) for index in range(table.top + 1, len(table.grid.rows))):
            scopes = self._scopes(row, matrix.machine, scope)
            for c in (c for c in matrix.times if row.cells[c] not in ("", *_DASHES)):
                if c not in families or not row.cells[corner]:
                    row.error(
                        c,
                        "this cell of the matrix needs a family at the head of both its row and its column.",
                    )
                    continue
                pair = self._family(row, corner), families[c]
                if pair[0] != pair[1] or row.cells[c].lower() != "x":
                    minutes = row.minutes(c, unit)
                    for own in scopes:
                        yield _Entry(
                            own, *(pair[::-1] if matrix.direction == "to" else pair), minutes, row, c
                        )

    def _matrices(self, sheet: Sheet, scope: Scope) -> Iterator[_Entry]:
        """Matrices may stand one below another, each under the name of its work centre."""
        grid, blocks = sheet.table.grid, list[tuple[list[int], Scope]]()
        grid.claim(range(len(grid.rows)))
        for index, cells in enumerate(grid.rows):
            filled = [cell for cell in cells if cell]
            is_family = list(map(self._families.find, filled))
            if len(set(filled)) == 1 and not is_family[0] and not is_value(filled[0]):
                heading, scope = scope, self._scope_in(filled[0], scope)
                if scope is heading:
                    row = Row(sheet, index)
                    report = row.warn if self._machines.places.nearest(filled[0]) else row.note
                    report(cells.index(filled[0]), "this heading names no work centre, and is not used.")
            elif not blocks or (sum(map(bool, is_family)) > 1 and not any(map(is_value, filled))):
                blocks.append(([index], scope))
            else:
                blocks[-1][0].append(index)
        for rows, own in blocks:
            table = Table(grid.part(rows), sheet.table.options, Header(0, True))
            named = match_titles(
                CHANGEOVERS, [title * (not self._families.find(title)) for title in table.titles]
            )
            centre = next(iter(named.get("Machine") or named.get("Work centre") or ()), None)
            if len(table.titles) > (centre is not None):
                yield from self._matrix_entries(sheet, matrix_of(table, centre), own)

    def read(self, sheet: Sheet) -> None:
        self._sheets.append(sheet)
        is_list = sheet.columns or sheet.is_unreadable
        for entry in (self._listed_entries if is_list else self._matrices)(
            sheet, self._scope_in(sheet.name, self._everywhere)
        ):
            earlier = self._minutes.setdefault(entry.scope, {}).setdefault(
                (entry.previous, entry.next), entry.minutes
            )
            if earlier != entry.minutes:
                entry.row.error(entry.column, f"this changeover is listed before, with {earlier:g} minutes.")
            if ANY in (entry.previous, entry.next):
                self._with_default.update(entry.scope.machines)
        self._listed = set(self._spellings.values())

    def has(self, family: str, machine: int) -> bool:
        """Whether a changeover to or from this family can take time there."""
        return folded(family) in self._listed or machine in self._with_default

    def _scopes_of(self, machine: int) -> tuple[Scope, ...]:
        return tuple(scope for scope in sorted(self._minutes) if machine in scope.machines)

    def applies_to(self, machine: int) -> bool:
        return bool(self._scopes_of(machine))

    def _table(self, scopes: tuple[Scope, ...], families: list[str]) -> np.ndarray:
        """Return [previous, next], with NaN where nothing is said. A listed pair counts before any default."""
        numbers, size = {family: f for f, family in enumerate(families)}, len(families)
        table = np.full((size, size), np.nan)
        for minutes in map(self._minutes.__getitem__, scopes):
            leaving = np.array([minutes.get((family, ANY), np.nan) for family in families])
            entering = np.array([minutes.get((ANY, family), np.nan) for family in families])
            for default in minutes.get((ANY, ANY), np.nan), np.fmax(leaving[:, None], entering):
                table = np.where(np.isnan(default), table, default)
        np.fill_diagonal(table, 0)
        for scope in scopes:
            for (previous, following), value in self._minutes[scope].items():
                if previous in numbers and following in numbers:
                    table[numbers[previous], numbers[following]] = value
        return table

    def tables(self, families: list[str], machines: int) -> tuple[list[np.ndarray], list[int]]:
        """Return the distinct tables [previous, next] over these families, and that of each of the first machines."""
        places = dict[tuple[Scope, ...], int]()
        table_of = [places.setdefault(self._scopes_of(k), len(places)) for k in range(machines)]
        return [np.nan_to_num(self._table(scopes, families)) for scopes in places], table_of

    def report_gaps(self, machine: int, running: dict[str, list[str]]) -> None:
        """Warn of the changeovers that are not listed, since the search will find each of them to be free.

        `running` has the families that the machine may work on, each with its orders.
        """
        scopes, own = self._scopes_of(machine), self._machines.all[machine]
        names = {folded(family): family for family in (own.mounted, *running) if family}
        named = {family for scope in scopes for pair in self._minutes[scope] for family in pair}
        is_meant = named.intersection([ANY, *names]) or any(scope.exactness != EVERYWHERE for scope in scopes)
        if len(names) < 2 or not is_meant or any((ANY, ANY) in self._minutes[scope] for scope in scopes):
            return
        # The families that no row names are all alike, so the empty name stands for them.
        strangers = [name for family, name in names.items() if family not in named and name in running]
        listed = [family for family in names if family in named]
        runs = set(map(folded, running))
        gaps = np.isnan(self._table(scopes, [*listed, "", " "]))
        gaps[:, [at for at, family in enumerate(listed) if family not in runs]] = False
        sheet, advice = self._sheets[0], "A row with * for From and To gives a default."
        if strangers and (
            gaps[-1, : len(listed)].any()
            or gaps[: len(listed), -1].any()
            or (len(strangers) > 1 and gaps[-1, -2])
        ):
            text = (
                f"no changeover is listed to or from {quoted(strangers)}, so it takes no time, "
                "and the plan may use it to avoid a cleaning."
            )
            sheet.page.guess(
                f"{text} {advice}", sheet.name, [order for name in strangers for order in running[name]]
            )
        if pairs := np.argwhere(gaps[:-2, :-2]).tolist():
            previous, following = (names[listed[at]] for at in pairs[0])
            more = f", nor are {len(pairs) - 1:,} more" * (len(pairs) > 1)
            entered = {listed[at] for _, at in pairs}
            orders = [order for name, some in running.items() if folded(name) in entered for order in some]
            sheet.page.guess(
                f"the changeover from {previous!r} to {following!r} is not listed{more}. "
                f"What is not listed takes no time. {advice}",
                sheet.name,
                orders,
            )
