"""Tells which column of a planner's table is which: as a mapping states it, or else by the titles."""

from collections.abc import Sequence

from ..tables.grid import Grid
from ..tables.header import Header, find_header
from ..tables.table import Table
from .mapping import Entry
from .schema import EXACT, ROUTINGS, USUAL, Kind, best_column, match_titles


def columns_in(entry: Entry, titles: Sequence[str]) -> dict[str, list[int]]:
    """Return the places of each column. Beside what a mapping states, only a title that fits well counts."""
    if not entry.columns and not entry.ignored:
        return match_titles(entry.kind, titles)
    stated = entry.places(titles)
    taken = {place for places in stated.values() for place in places}
    others = []
    for place, title in enumerate(titles):
        is_free = place not in taken and not entry.ignores(title)
        others.append(title if is_free and best_column(entry.kind, title)[0] >= USUAL else "")
    return match_titles(entry.kind, others) | stated


def header_of(entry: Entry, grid: Grid) -> Header:
    return find_header(grid, lambda row: len(columns_in(entry, row)))


def tell_steps_from_descriptions(kind: Kind, table: Table, found: dict[str, list[int]]) -> None:
    """Of two titles such as Sequence and Operation, the one over numbers is the step. `found` is changed."""
    fits, numbered, worded = {}, list[int](), list[int]()
    for place, title in enumerate(table.titles):
        fits[place], column = best_column(kind, title)
        cells = list(filter(None, table.texts(place))) if fits[place] and column == "Step" else []
        if cells:
            (numbered if all(cell[-1].isdigit() for cell in cells) else worded).append(place)
    if len(numbered) == 1 and worded and all(fits[place] < EXACT for place in worded):
        found["Step"] = numbered
        if kind is ROUTINGS:
            found.setdefault("Description", worded[:1])
