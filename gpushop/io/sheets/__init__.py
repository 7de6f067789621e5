"""Shops from spreadsheets: CSV, TSV, XLSX and data frames."""

from typing import Any

from ...errors import InputError
from ...shops.shop import Shop
from ...shops.titles import key
from .cells import is_value
from .grid import Grid
from .long import read_long, read_routes
from .options import SheetOptions
from .setups import with_extras
from .table import Table
from .wide import read_wide

_ROUTE_SHEETS, _TIME_SHEETS = ("machine", "sequence", "rout"), ("time", "duration")
_SETUP_SHEETS, _PROSE_SHEETS = ("setup", "changeover"), ("note", "readme", "about", "info", "legend")


def _named(grids: list[Grid], *words: str) -> list[Grid]:
    return [grid for grid in grids if any(word in key(grid.sheet) for word in words)]


def _choose(grids: list[Grid], instance: str | int | None) -> Grid:
    names = [grid.sheet for grid in grids]
    if instance is None and len(grids) == 1:
        return grids[0]
    for index, grid in enumerate(grids):
        if instance == index or (
            isinstance(instance, str) and instance.lower() in (grid.sheet.lower(), str(index + 1))
        ):
            return grid
    cause = "has several sheets" if instance is None else f"has no sheet {instance!r}"
    raise InputError(
        f"{grids[0].source} {cause}. Choose one with --instance: {', '.join(name or '1' for name in names)}."
    )


def read_sheets(grids: list[Grid], instance: str | int | None, options: SheetOptions, **named: Any) -> Shop:
    """In a workbook, sheets named after setups, machines or routes belong to the sheet of times."""
    setups = _named(grids, *_SETUP_SHEETS) if len(grids) > 1 else []
    others = [
        grid for grid in grids if grid not in setups and grid not in _named(grids, *_PROSE_SHEETS)
    ] or grids
    others = [
        grid
        for grid in others
        if _named([grid], *_ROUTE_SHEETS) or any(any(map(is_value, row)) for row in grid.rows)
    ] or others
    beside = [grid for grid in _named(others, *_ROUTE_SHEETS) if grid not in _named(others, *_TIME_SHEETS)]
    beside = beside if len(beside) == 1 < len(others) else []
    table = Table(_choose([grid for grid in others if grid not in beside], instance), options)
    if beside and len(beside[0].rows[0]) > 2:
        return with_extras(read_routes(table, Table(beside[0], options), named), None, setups, options)
    shop = read_long(table, named) if table.is_long else read_wide(table, named)
    return with_extras(shop, beside[0] if beside else None, setups, options)
