"""Drafts a mapping file for another system's export. A mere guess stands behind a #, for the planner to confirm."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ...shops.titles import folded
from ..options import ReadOptions
from ..saving import write_atomically
from ..tables.cells import is_date, lost_date
from ..tables.grid import Grid
from ..tables.table import Table
from . import schema
from .columns import columns_in, header_of
from .mapping import FORMAT_VERSION, SETTINGS, Entry, Mapping, system_of
from .meanings import MEANINGS
from .schema import LINKS, ORDERS, PER_PIECE, ROUTINGS, STEP_TIMES, USUAL, Kind
from .workbook import grids_named_like

SAMPLES = 3  # cells that are shown of each column
SAMPLE_LENGTH = 24  # characters of each
_INTRODUCTION = """\
# Says what the sheets and columns of an export are. Use it every day with: gpushop plan EXPORT --mapping {path}
#
# Left of each = is gpushop's name, and right of it the export's. A line that begins with # does nothing.
# Check each line. To use one that has a #, remove that and put the export's title between the quotation marks.
# Times are in minutes unless their title says otherwise. For hours, change the left side: "Hours per piece".
# Times that add up make a list: "Fixed minutes" = ["Setup", "Teardown"]. Two sections may name the same sheet.
"""
_SETTINGS = {
    "equal_steps": 'Rows with one step number are "alternatives", or are all done "in turn".',
    "priorities": 'The more urgent number is the "higher first", or the "lower first".',
    "decimal_hours": "With true, a shift that begins at 7.5 begins at 07:30.",
}
_WORDS = """\
# The export's own words for a status, a priority or a day:
# [words.Status]
# "TECO" = "closed"
"""


class _Draft(NamedTuple):
    entry: Entry
    table: Table
    sure: dict[str, list[int]]  # the places of each column
    guessed: dict[str, int]


def _quoted(text: str) -> str:
    """Return a string as TOML writes it, which is as JSON does."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _draft(entry: Entry, grid: Grid, options: ReadOptions) -> _Draft:
    table = Table(grid, options, header_of(entry, grid))
    stated, sure, guessed = entry.places(table.titles), {}, {}
    for title, places in columns_in(entry, table.titles).items():
        if title in stated or (
            len(places) == 1 and entry.kind.column(title).fit(table.titles[places[0]]) >= USUAL
        ):
            sure[title] = places
        else:
            guessed[title] = places[0]
    return _Draft(entry, table, sure, guessed)


def _has_its_columns(draft: _Draft) -> bool:
    found, kind = draft.sure.keys() | draft.guessed.keys(), draft.entry.kind
    if kind is ROUTINGS:
        return bool(found & {"Work centre", "Machine"} and found.intersection(STEP_TIMES))
    return len(found) > 1 and found >= set(kind.needed)


def _values(table: Table, column: int) -> list[str]:
    return [folded(cell) for cell in table.texts(column) if cell]


def _dated_columns(table: Table) -> list[int]:
    return [
        c
        for c in table.columns
        if (cells := _values(table, c)) and all(is_date(cell) or lost_date(cell) for cell in cells)
    ]


def _link(first: Table, second: Table) -> tuple[int, int, int]:
    """Return the most names that two columns of these tables share, and those columns. Small numbers are no names."""

    def names(table: Table) -> list[set[str]]:
        return [
            {cell for cell in _values(table, c) if not (cell.isdigit() and len(cell) < 4)}
            for c in table.columns
        ]

    of_second = names(second)
    pairs = [
        (len(ours & theirs), -a, -b)
        for a, ours in enumerate(names(first))
        for b, theirs in enumerate(of_second)
    ]
    shared, ours, theirs = max(pairs, default=(0, 0, 0))
    return shared, -ours, -theirs


def _by_titles(grids: list[Grid], system: Mapping, options: ReadOptions) -> dict[Kind, _Draft]:
    """Find each kind of sheet: as its system has it, by its name, or else by the most titles."""
    drafts = {
        entry.kind: _draft(entry, grid, options)
        for entry in system.entries
        for grid in system.grids_of(entry, grids)
    }
    for by_name in True, False:
        for kind in (ROUTINGS, *schema.IN_READING_ORDER):
            free = [grid for grid in grids if all(grid is not draft.table.grid for draft in drafts.values())]
            tried = [
                _draft(Entry(kind), grid, options)
                for grid in (grids_named_like(kind, free) if by_name else free)
            ]
            tried = [draft for draft in tried if by_name or _has_its_columns(draft)]
            if tried and kind not in drafts:
                drafts[kind] = max(tried, key=lambda draft: len(draft.sure) + len(draft.guessed))
    return drafts


def _add_by_cells(drafts: dict[Kind, _Draft], grids: list[Grid], options: ReadOptions) -> None:
    """Orders have dates, and share names with their routings. An export of one table has both in it."""
    taken = [draft.table.grid for draft in drafts.values()]
    free = [grid for grid in grids if grid not in taken]
    choices = {
        kind: [drafts[kind]] if kind in drafts else [_draft(Entry(kind), grid, options) for grid in free]
        for kind in (ORDERS, ROUTINGS)
    }
    pairs = [(a, b) for a in choices[ORDERS] for b in choices[ROUTINGS] if a.table.grid is not b.table.grid]
    if not pairs:
        grid = next((drafts[kind].table.grid for kind in (ROUTINGS, ORDERS) if kind in drafts), grids[0])
        pairs = [(_draft(Entry(ORDERS), grid, options), _draft(Entry(ROUTINGS), grid, options))]
    orders, routings = max(
        pairs, key=lambda pair: (bool(_dated_columns(pair[0].table)), _link(pair[0].table, pair[1].table)[0])
    )
    drafts[ORDERS], drafts[ROUTINGS] = orders, routings
    unique = [
        c for c in orders.table.columns if len(set(cells := _values(orders.table, c))) == len(cells) > 0
    ]
    guesses = [(orders, "Due", place) for place in _dated_columns(orders.table)[-1:]]
    guesses += [(orders, "Order", place) for place in unique[:1]]
    shared, ours, theirs = _link(orders.table, routings.table)
    if shared and not routings.sure.keys() & LINKS:
        title = "Order" if ours in orders.sure.get("Order", unique[:1] or [0]) else "Product"
        guesses += [(orders, title, ours), (routings, title, theirs)]
    else:  # the two sheets may have one title for it
        own = orders.guessed | {title: place for _, title, place in guesses}
        same = [
            (title, routings.table.find(orders.table.titles[own[title]]))
            for title in ("Order", "Product")
            if title in own
        ]
        guesses += [(routings, title, place) for title, place in same if place is not None]
    if not routings.sure.keys() & STEP_TIMES:
        guesses += [(routings, PER_PIECE, place) for place in routings.table.having("piece-time", "time")[:1]]
    for draft, title, place in guesses:
        if title not in draft.sure and all(place not in places for places in draft.sure.values()):
            draft.guessed.setdefault(title, place)


def _section(kind: Kind, draft: _Draft | None) -> Iterator[str]:
    if draft is None:
        ours = ", ".join(column.title for column in kind.columns)
        yield from (f"# [{kind.name}]", '# sheet = ""', f"# Its columns are: {ours}.")
        return
    table = draft.table
    yield from (f"[{kind.name}]", f"sheet = {_quoted(table.grid.sheet or '*')}")
    for column in kind.columns:
        name, meaning = _quoted(column.title), MEANINGS[kind.name][column.title]
        if column.title in draft.sure:
            titles = [_quoted(table.titles[place]) for place in draft.sure[column.title]]
            yield f"{name} = {titles[0] if len(titles) == 1 else '[' + ', '.join(titles) + ']'}  # {meaning}"
        elif column.title in draft.guessed:
            yield f"# {name} = {_quoted(table.titles[draft.guessed[column.title]])}  # A guess. {meaning}"
        else:
            yield f'# {name} = ""  # {meaning}'
    if draft.entry.ignored:
        yield f"ignore = [{', '.join(map(_quoted, draft.entry.ignored))}]  # Columns that need no warning."
    else:
        yield "# ignore = []  # Columns that need no warning."
    used = {place for places in draft.sure.values() for place in places}
    if others := [place for place in table.columns if place not in used and table.titles[place]]:
        yield "# The sheet's other columns:"
    for place in others:
        samples = [cell[:SAMPLE_LENGTH] for cell in dict.fromkeys(table.texts(place)) if cell][:SAMPLES]
        yield f"#     {_quoted(table.titles[place])}: {_quoted(' | '.join(samples))[1:-1]}"


def _lines(path: Path, grids: list[Grid], options: ReadOptions) -> Iterator[str]:
    system = system_of(grids)
    drafts = _by_titles(grids, system, options)
    _add_by_cells(drafts, grids, options)
    yield from (_INTRODUCTION.format(path=_quoted(path.name)[1:-1]), f"format_version = {FORMAT_VERSION}")
    for name, choices in SETTINGS.items():
        value = json.dumps(system.settings.get(name, choices[0]))
        yield f"{'# ' * (name not in system.settings)}{name} = {value}  # {_SETTINGS[name]}"
    if others := [grid for grid in grids if all(grid is not draft.table.grid for draft in drafts.values())]:
        yield f"# ignore = [{', '.join(_quoted(grid.sheet) for grid in others)}]  # Sheets that need no warning."
    for kind in schema.IN_READING_ORDER:
        is_matrix = kind is schema.CHANGEOVERS and kind in drafts and not _has_its_columns(drafts[kind])
        yield from ("", *list(_section(kind, drafts.get(kind)))[: 2 if is_matrix else None])
    for grid in others:
        titles = Table(grid, options).titles
        yield from (
            "",
            f"# The sheet {_quoted(grid.sheet)} has: {', '.join(map(_quoted, filter(None, titles)))}",
        )
    yield from ("", _WORDS)
    for column, words in system.words.items():
        yield from (
            f"[words.{column}]",
            *(f"{_quoted(theirs)} = {_quoted(ours)}" for theirs, ours in words.items()),
            "",
        )


def write_draft(path: Path, grids: list[Grid], options: ReadOptions) -> None:
    if path.exists():
        raise InputError(f"{path} exists, and the draft would replace it. Choose another name.")
    write_atomically(path, "\n".join(_lines(path, grids, options)))
