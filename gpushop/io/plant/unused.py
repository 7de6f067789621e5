"""Reports the columns and sheets that no reader uses: with a warning where they may hold what the plan needs."""

import re

from ...shops.titles import key, role_of, words
from ..account import Page
from ..tables.cells import is_date, is_value
from ..tables.durations import unit_named
from ..tables.grid import Grid
from ..tables.names import Names
from ..tables.sources import PROSE_SHEETS
from . import schema
from .columns import columns_in, header_of
from .mapping import Entry, Mapping
from .rates import rate_in, unit_of
from .row import Row
from .sheet import Sheet

# Words in the titles of columns that say nothing about time, whatever their cells hold.
_BYSTANDERS = re.compile(
    r"costs?|prices?|value|revenue|margin|id|code|ref|zip|po|phone|drawing|revision|year|notes?|comments?|remarks?"
    r"|description|reason|customer|client|created|modified|printed|location"
)
# Words in the titles of columns that state a rule, even if their cells hold text.
_RULES = re.compile(
    r"skills?|status|state|active|enabled|hold|blocked|weeks?|calendar|shifts?|tools?|operators?|alternat\w+|depend\w+"
    r"|subcontract\w*|outside|external|pause|routing|bom|version|capacity|parent|assembly"
)
# Words in the titles of dates before which an order may be unable to start.
_BEGINNINGS = re.compile(r"materials?|parts|eta|arriv\w+|availab\w+|earliest|start|ready")
_SEVERAL_PIECES = re.compile(r"(?i)doz|thousand|hundred|box|pack|pallet|case|pair|\d\d")
# The sheets that planners keep for rules that gpushop does not know.
_OTHER_RULES = re.compile(r"people|staff|workers?|employees?|skills?|overtime|fixed|absences?|rush|urgent")


def _bearing(sheet: Sheet, place: int, cells: list[str]) -> str | None:
    """Return why an unused column may change the plan, as a sentence that may be empty, or None if it cannot."""
    title, kind, own = sheet.titles[place], sheet.kind, words(sheet.titles[place])
    absent = Names("column", (each.title for each in kind.columns if each.title not in sheet.columns))
    are_dates = 2 * sum(map(is_date, cells)) > len(cells)
    are_numbers = not are_dates and 2 * sum(cell[0].isdigit() or is_value(cell) for cell in cells) > len(
        cells
    )
    fit, column = schema.best_column(kind, title)
    near = column if fit and column in absent.names else title and absent.nearest(title)
    hint = f" Did you mean {near!r}?" if near else ""
    if kind is schema.ORDERS and are_numbers and "Quantity" not in sheet.columns and set(cells) != {"1"}:
        return " There is no Quantity, so each order is one piece." + (
            hint or " If this is it, call it Quantity."
        )
    if kind is schema.ORDERS and are_dates and "Due" not in sheet.columns:
        return " There is no Due, so no order is ever late." + (hint or " If this is it, call it Due.")
    if fit and column in sheet.columns and kind.column(column).holds != schema.NAME:
        return f" {column} is taken from {sheet.titles[sheet.columns[column]]!r}."
    if kind is schema.ORDERS and are_dates and any(map(_BEGINNINGS.fullmatch, own)):
        return " If the order cannot start before this date, call it Release."
    if {"unit", "uom"}.intersection(own) and any(map(_SEVERAL_PIECES.search, set(cells))):
        return " Quantities are taken as pieces, whatever their unit."
    if role_of(title) == "index" or any(map(_BYSTANDERS.fullmatch, own)) or set(cells) in ({"0"}, {"1"}):
        return None
    if hint:
        return hint
    is_time = role_of(title) in ("time", "piece-time", "setup") or unit_of(title) or rate_in(title)
    if is_time or any(map(_RULES.fullmatch, own)) or all(map(unit_named, cells)):
        return ""
    return "" if kind is not schema.ORDERS and (are_numbers or are_dates) else None


def report_columns(sheet: Sheet, used: set[int]) -> None:
    """`used` has the columns of all sheets that read this table. Orders carries the others through to the plan."""
    header = sheet.header
    for place in (place for place in sheet.table.columns if place not in used):
        title, cells = sheet.table.titles[place], sheet.cells_of(place)
        sheet.table.claim([place])
        if title and sheet.kind is schema.ORDERS:
            sheet.others.append(place)
        if not cells or sheet.entry.ignores(title):
            continue
        bearing = _bearing(sheet, place, cells)
        if not title:
            first = Row(sheet, sheet.table.indices[sheet.table.texts(place).index(cells[0])])
            row, message = first, "its column has no title, and is not used."
        elif bearing is None and place in sheet.others:
            row, message = header, f"{title!r} is carried through, and does not affect the plan."
        else:
            row, message = header, f"the column {title!r} was not understood, and is not used."
        if bearing is None:
            row.note(place, message.replace("was not understood, and ", ""))
        else:
            row.warn(place, message + bearing)


def _has_titles_of_a_kind(grid: Grid) -> bool:
    for entry in map(Entry, schema.KINDS):
        columns = columns_in(entry, grid.rows[header_of(entry, grid).top])
        if len(columns) > 1 and columns.keys() >= set(entry.kind.needed or ["Step"]):
            return True
    return False


def _orders_in(grid: Grid) -> list[str]:
    entry = Entry(schema.ORDERS)
    top = header_of(entry, grid).top
    titles = grid.rows[top]
    places = [
        c
        for c in columns_in(entry, titles).get("Order", [])
        if schema.best_column(entry.kind, titles[c])[0] >= schema.USUAL
    ]
    return [row[place] for row in grid.rows[top + 1 :] for place in places[:1] if row[place]]


def report_sheet(grid: Grid, mapping: Mapping, page: Page, orders: list[str]) -> None:
    grid.claim(range(len(grid.rows)))
    if mapping.ignores(grid) or key(grid.sheet).startswith(PROSE_SHEETS):
        return
    is_known = schema.kind_of(grid.sheet) or any(map(_OTHER_RULES.fullmatch, words(grid.sheet)))
    near = None if is_known else Names("sheet", (each.name for each in schema.KINDS)).nearest(grid.sheet)
    message = "the sheet is not used." + (f" Did you mean {near!r}?" if near else "")
    if is_known or near or _has_titles_of_a_kind(grid):
        for affected in _orders_in(grid), orders:
            page.guess(message, grid.sheet, affected)
    else:
        page.remark(message, grid.sheet)
