"""A mapping file, which says once what the sheets, columns and words of another system's export are.

The systems that need no such file have one in `systems/`.
"""

import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import InputError
from ...shops.titles import folded
from ..files import PathLike, read_text
from ..tables.grid import Grid
from ..tables.header import find_header
from ..tables.names import Names
from .schema import IN_READING_ORDER, TIME, USUAL, Kind, best_column

FORMAT_VERSION = 1
SYSTEMS = {"Odoo": "odoo.toml", "ERPNext": "erpnext.toml"}
# The first choice of each setting is the default.
SETTINGS: dict[str, tuple[Any, ...]] = {
    "equal_steps": ("alternatives", "in turn"),
    "priorities": ("higher first", "lower first"),
    "decimal_hours": (False, True),
}


class Stated(NamedTuple):
    """What one of our columns is in the export."""

    title: str  # ours, as the file spells it, which may name a unit
    choices: list[list[str]]  # the first of which the sheet has any title counts. Its times add up


class Entry(NamedTuple):
    """What the file says about one sheet."""

    kind: Kind
    sheet: str = ""  # its name, in which * stands for anything
    columns: dict[str, Stated] = {}  # noqa: RUF012 (never changed)
    ignored: tuple[str, ...] = ()

    def places(self, titles: Sequence[str]) -> dict[str, list[int]]:
        """Return the places among these titles of each column that is stated and there."""
        own, found = {folded(title): place for place, title in reversed(list(enumerate(titles)))}, {}
        for column, stated in self.columns.items():
            present = ([own[t] for t in map(folded, choice) if t in own] for choice in stated.choices)
            if places := next(filter(None, present), None):
                found[column] = places
        return found

    def ignores(self, title: str) -> bool:
        return any(_matches(title, pattern) for pattern in self.ignored)

    def found_in(self, grid: Grid) -> dict[str, list[int]]:
        return self.places(grid.rows[find_header(grid, lambda row: len(self.places(row))).top])


@dataclass(frozen=True)
class Mapping:
    """The empty mapping serves for a workbook in our own form."""

    source: str = ""  # the file, or the name of a system
    is_built_in: bool = False
    entries: list[Entry] = field(default_factory=list)
    ignored: tuple[str, ...] = ()  # sheets
    # By column: our word for each of the export's, whose spelling is folded.
    words: dict[str, dict[str, str]] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    recognised_by: tuple[str, ...] = ()

    def ignores(self, grid: Grid) -> bool:
        return any(_is_named(grid, name) for name in self.ignored)

    def grids_of(self, entry: Entry, grids: list[Grid]) -> list[Grid]:
        """Return the sheets with the entry's name. Exports often vary that, so else its titles find one."""
        if named := [grid for grid in grids if entry.sheet and _is_named(grid, entry.sheet)]:
            return named
        found = [(entry.found_in(grid), grid) for grid in grids if not self.ignores(grid)]
        columns, grid = max(found, key=lambda each: len(each[0]), default=({}, grids[0]))
        is_enough = len(columns) > 1 and columns.keys() >= entry.columns.keys() & entry.kind.needed
        return [grid] * (is_enough if self.is_built_in else len(columns) == len(entry.columns) > 0)


def _is_named(grid: Grid, pattern: str) -> bool:
    return _matches(grid.sheet or Path(grid.source).stem, pattern)


def _matches(name: str, pattern: str) -> bool:
    """Whether the name is this one, in which * stands for anything."""
    return fnmatchcase(folded(name), folded(pattern).replace("[", "[[]"))


def _texts(place: str, value: Any) -> list[str]:
    listed = value if isinstance(value, list) else [value]
    if not all(isinstance(text, str) for text in listed):
        raise InputError(f"{place} must be a text in quotation marks, or a list of them, not {value!r}.")
    return [text for text in listed if text]


def _table(place: str, value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{place} must be a table, which begins with a line in square brackets.")
    return value


def _entry(kind: Kind, table: dict[str, Any], is_built_in: bool) -> Entry:
    columns: dict[str, Stated] = {}
    for title, value in table.items():
        if title in ("sheet", "ignore"):
            continue
        place, (fit, column) = f"[{kind.name}] {title}", best_column(kind, title)
        if fit < USUAL:
            known = Names("column", (each.title for each in kind.columns))
            raise InputError(
                f"[{kind.name}] has no column {title!r}. Its columns are: {', '.join(known.names)}."
            )
        choices = [
            _texts(place, each) for each in (value if is_built_in and isinstance(value, list) else [value])
        ]
        if len(choices[0]) > 1 and kind.column(column).holds != TIME:
            raise InputError(f"{place} lists several columns, but only times add up.")
        if choices[0] and columns.setdefault(column, Stated(title, choices)).title != title:
            raise InputError(f"[{kind.name}] has both {columns[column].title!r} and {title!r}. Keep one.")
    sheet, ignored = (_texts(f"[{kind.name}] {name}", table.get(name, "")) for name in ("sheet", "ignore"))
    if len(sheet) > 1:
        raise InputError(f"[{kind.name}] sheet must be one name. A * in it stands for anything.")
    return Entry(kind, "".join(sheet), columns, tuple(ignored))


def _words(value: Any) -> Iterator[tuple[str, dict[str, str]]]:
    known = Names("column", (column.title for kind in IN_READING_ORDER for column in kind.columns))
    for title, pairs in _table("words", value).items():
        if (column := known.find(title)) is None:
            raise InputError(f"[words] names no column with {title!r}.{known.hint(title)}")
        yield column, {folded(theirs): str(ours) for theirs, ours in _table(f"words.{title}", pairs).items()}


def _mapping(source: str, document: dict[str, Any], is_built_in: bool) -> Mapping:
    if (version := document.pop("format_version", FORMAT_VERSION)) != FORMAT_VERSION:
        raise InputError(f"it has format_version {version!r}. Upgrade gpushop to use it.")
    kinds = {kind.name: kind for kind in IN_READING_ORDER}
    keys = Names("key", [*kinds, *SETTINGS, "ignore", "words", *["recognised_by"] * is_built_in])
    for name, value in document.items():
        if name not in keys.names:
            raise InputError(f"{name!r} is no sheet or setting.{keys.hint(name)}")
        if name in SETTINGS and value not in SETTINGS[name]:
            choices = " or ".join(
                f'"{each}"' if isinstance(each, str) else str(each).lower() for each in SETTINGS[name]
            )
            raise InputError(f"{name} must be {choices}, not {value!r}.")
    return Mapping(
        source,
        is_built_in,
        [
            _entry(kinds[name], _table(name, document[name]), is_built_in)
            for name in kinds
            if name in document
        ],
        tuple(_texts("ignore", document.get("ignore", []))),
        dict(_words(document.get("words", {}))),
        {name: document[name] for name in SETTINGS if name in document},
        tuple(map(folded, document.get("recognised_by", ()))),
    )


def load_mapping(path: PathLike) -> Mapping:
    text = read_text(path)
    try:
        return _mapping(str(path), tomllib.loads(text), is_built_in=False)
    except tomllib.TOMLDecodeError as error:
        advice = 'Names with spaces need quotation marks, as in "Work centre" = "Resource no".'
        raise InputError(f"{path} is no valid mapping file: {error}. {advice}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


@cache
def _systems() -> list[Mapping]:
    folder = Path(__file__).with_name("systems")
    return [
        _mapping(name, tomllib.loads((folder / file).read_text("utf-8")), is_built_in=True)
        for name, file in SYSTEMS.items()
    ]


def system_of(grids: list[Grid]) -> Mapping:
    """Return the mapping of the system that made this export, or the empty one. Its titles stand in the first row."""
    titles = {folded(title) for grid in grids for title in grid.rows[0]}
    return next((system for system in _systems() if titles.intersection(system.recognised_by)), Mapping())
