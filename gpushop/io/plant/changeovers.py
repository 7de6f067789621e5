"""The sheet Changeovers, as a list or as matrices."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...shops.titles import folded, key
from ..sheets.cells import is_value
from ..sheets.durations import unit_in_title
from .findings import Names
from .machines import Machines
from .schema import CHANGEOVERS, match_titles
from .sheet import Row, Sheet

EVERYWHERE, IN_CENTRE, ON_MACHINE = range(3)  # the more exact entry counts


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
    """Families are keyed by their spellings."""

    def __init__(self, machines: Machines, families: Names) -> None:
        self._machines, self._families = machines, families
        self._everywhere = Scope(EVERYWHERE, tuple(range(len(machines.all))))
        self._minutes: dict[Scope, dict[tuple[str, str], float]] = {}
        self._spellings: dict[str, str] = {}
        self._listed: set[str] = set()

    def _scope_named(self, text: str, as_machine: bool = False) -> Scope | None:
        if (place := self._machines.places.find(text)) is None:
            return None
        own = self._machines.at(place, as_machine)
        return Scope(ON_MACHINE if own == [self._machines.numbers.get(place)] else IN_CENTRE, tuple(own))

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
        """That of a heading such as "Spraying" or "Changeovers: Booth 1"."""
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
            self._spellings[text] = folded(text)
            if not self._families.find(text) and self._families.names:
                row.notice(column, f"no step in Routings has the family {text!r}.{self._families.hint(text)}")
        return self._spellings[text]

    def _listed_entries(self, sheet: Sheet, scope: Scope) -> Iterator[_Entry]:
        columns, known = sheet.columns, dict[tuple[str, str], list[Scope]]()
        for row in sheet.rows:
            if row.require("From") & row.require("To"):
                pair = self._family(row, columns["From"]), self._family(row, columns["To"])
                title, minutes = row.where, row.minutes("Minutes")
                if not (scopes := known.get((title, row[title]))):
                    as_machine = title == "Machine" and "Work centre" in columns
                    scopes = known[title, row[title]] = self._scopes(
                        row, columns.get(title), scope, as_machine
                    )
                for own in scopes:
                    yield _Entry(own, *pair, minutes, row, columns["Minutes"])

    def _block_entries(self, header: Row, rows: list[Row], scope: Scope) -> Iterator[_Entry]:
        """A matrix. Its rows are the families before the change, unless its corner says To first."""
        titles = header.cells
        named = match_titles(CHANGEOVERS, [title * (not self._families.find(title)) for title in titles])
        centre = next(iter(named.get("Machine") or named.get("Work centre") or ()), None)
        corner, *columns = (
            c for c in range(len(titles)) if c != centre and any(row.cells[c] for row in [header, *rows])
        )
        scope, direction = (
            self._scope_in(titles[corner], scope),
            re.findall(r"\b(from|to)\b", titles[corner].lower()),
        )
        if not direction:
            header.notice(
                corner, "the matrix is read from the family of the row to the family of the column."
            )
        unit = unit_in_title(titles[corner]) or unit_in_title(header.sheet.name)
        families = {c: self._family(header, c) for c in columns if titles[c]}
        for row in rows:
            scopes = self._scopes(row, centre, scope)
            for c in (c for c in columns if row.cells[c] not in ("", "-", "\u2013", "\u2014")):
                if c not in families or not row.cells[corner]:
                    row.error(
                        c,
                        "this cell of the matrix needs a family at the head of both its row and its column.",
                    )
                    continue
                pair = self._family(row, corner), families[c]
                if pair[0] == pair[1] and row.cells[c].lower() == "x":
                    continue
                minutes = row.minutes(c, unit)
                for own in scopes:
                    yield _Entry(own, *(pair[::-1] if direction[:1] == ["to"] else pair), minutes, row, c)

    def _matrix_entries(self, sheet: Sheet, scope: Scope) -> Iterator[_Entry]:
        """Matrices may stand one below another, each under the name of its work centre."""
        blocks: list[tuple[Row, list[Row], Scope]] = []
        for row in sheet.all_rows:
            filled = [cell for cell in row.cells if cell]
            is_family = list(map(self._families.find, filled))
            if len(set(filled)) == 1 and not is_family[0] and not is_value(filled[0]):
                heading, scope = scope, self._scope_in(filled[0], scope)
                if scope is heading:
                    row.notice(
                        row.cells.index(filled[0]), "this heading names no work centre, and is not used."
                    )
            elif not blocks or (sum(map(bool, is_family)) > 1 and not any(map(is_value, filled))):
                blocks.append((row, [], scope))
            else:
                blocks[-1][1].append(row)
        for block in blocks:
            yield from self._block_entries(*block)

    def read(self, sheet: Sheet) -> None:
        scope = self._scope_in(sheet.name, self._everywhere)
        for entry in (self._listed_entries if sheet.columns else self._matrix_entries)(sheet, scope):
            earlier = self._minutes.setdefault(entry.scope, {}).setdefault(
                (entry.previous, entry.next), entry.minutes
            )
            if earlier != entry.minutes:
                entry.row.error(entry.column, f"this changeover is listed before, with {earlier:g} minutes.")
        self._listed = set(self._spellings.values())

    def has(self, family: str) -> bool:
        return folded(family) in self._listed

    def tables(self, families: list[str]) -> tuple[list[np.ndarray], list[int]]:
        """The distinct tables [previous, next] over these families, and each machine's."""
        numbers, own = {family: f for f, family in enumerate(families)}, dict[Scope, np.ndarray]()
        for scope, minutes in self._minutes.items():
            own[scope] = table = np.full((len(families), len(families)), np.nan)
            for (previous, following), value in minutes.items():
                if previous in numbers and following in numbers:
                    table[numbers[previous], numbers[following]] = value
        tables, places, table_of = list[np.ndarray](), dict[tuple[Scope, ...], int](), []
        for k in range(len(self._machines.all)):
            scopes = tuple(scope for scope in sorted(own) if k in scope.machines)
            if scopes not in places:
                places[scopes], table = len(tables), np.zeros((len(families), len(families)))
                for scope in scopes:
                    table = np.where(np.isnan(own[scope]), table, own[scope])
                tables.append(table)
            table_of.append(places[scopes])
        return tables, table_of
