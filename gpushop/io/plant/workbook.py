"""Finds the sheets of a planner's workbook among its grids."""

from ...shops.titles import key
from ..options import ReadOptions
from ..sheets.cells import CellReader
from ..sheets.grid import Grid
from ..sheets.sources import PROSE_SHEETS
from . import schema
from .findings import Findings, Names
from .schema import Kind, find_header, kind_of, match_titles
from .sheet import Sheet


def _titles(kind: Kind, grid: Grid) -> set[str]:
    """The columns of that kind of sheet which the grid has."""
    return set(match_titles(kind, grid.rows[find_header(kind, grid.rows)]))


def _is_list(changeovers: Grid) -> bool:
    """And no matrix. A list with a misspelt title is still one, so that the title is named."""
    ends = _titles(schema.CHANGEOVERS, changeovers) & {"From", "To"}
    titles = changeovers.rows[find_header(schema.CHANGEOVERS, changeovers.rows)]
    return len(ends) + any(title.lower() == "minutes" for title in titles[1:]) > 1


def _of_kind(kind: Kind, grids: list[Grid]) -> list[Grid]:
    """Those whose names fit it best. Planners hide the sheets that seldom change, so an exact name counts there too."""
    own = [grid for grid in grids if kind_of(grid.sheet) is kind]
    own = [grid for grid in own if not grid.is_hidden] or [
        grid for grid in own if kind.fit(grid.sheet) >= schema.USUAL
    ]
    best = max((kind.fit(grid.sheet) for grid in own), default=0)
    return [grid for grid in own if kind.fit(grid.sheet) == best or kind is schema.CHANGEOVERS]


def is_plant(grids: list[Grid]) -> bool:
    """Orders that name products, and routings that belong to products and not to orders."""
    orders, routings = _of_kind(schema.ORDERS, grids), _of_kind(schema.ROUTINGS, grids)
    if not orders or not routings:
        return False
    listed, routed = _titles(schema.ORDERS, orders[0]), _titles(schema.ROUTINGS, routings[0])
    titles = routings[0].rows[find_header(schema.ROUTINGS, routings[0].rows)]
    is_by_order = any(schema.ORDERS.columns[0].fit(title) >= schema.USUAL for title in titles)
    has_usual_names = (
        schema.ORDERS.fit(orders[0].sheet) == schema.ROUTINGS.fit(routings[0].sheet) == schema.EXACT
    )
    # Under the usual names a product on either sheet is enough, so that the other's mistake is named.
    has_products = [{"Order", "Product"} <= listed, "Product" in routed]
    return not is_by_order and (any(has_products) if has_usual_names else all(has_products))


class Workbook:
    def __init__(self, grids: list[Grid], options: ReadOptions, findings: Findings) -> None:
        self._grids, self._options, self._findings = grids, options, findings
        self._left = list(grids)
        self.orders = self._sheet(schema.ORDERS).read_titles(keeps_others=True)
        self.routings = self._sheet(schema.ROUTINGS).read_titles()
        self.machines = self._sheet(schema.MACHINES).read_titles()
        self.shifts = self._sheet(schema.SHIFTS).read_titles()
        self.downtime = self._sheet(schema.DOWNTIME).read_titles()
        self.tools = self._sheet(schema.TOOLS).read_titles()
        self.progress = self._sheet(schema.PROGRESS).read_titles()
        self.changeovers = self._sheets(schema.CHANGEOVERS)
        for sheet in self.changeovers:
            if _is_list(sheet.grid):
                sheet.read_titles()
        self._require_orders_and_routings()
        self._report_others()
        # One date such as 13/03/2026 tells the order of day and month for all.
        dated = (self.orders, ("Due", "Release")), (self.downtime, ("From", "To"))
        cells = (row[title] for sheet, titles in dated for row in sheet.rows for title in titles)
        self.orders.dates = self.downtime.dates = CellReader(cells, None, options)

    def _sheets(self, kind: Kind) -> list[Sheet]:
        own = _of_kind(kind, self._grids)
        for grid in own:
            self._left.remove(grid)
            if grid.is_hidden:
                self._findings.notice(grid.sheet, "the sheet is hidden, and is read all the same.")
        return [Sheet(kind, grid, self._options, self._findings) for grid in own]

    def _sheet(self, kind: Kind) -> Sheet:
        first, *rivals = self._sheets(kind) or [Sheet(kind, None, self._options, self._findings)]
        for rival in rivals:
            rival.refuse(
                f"both this sheet and {first.name!r} look like {kind.name}. Give one of them that very name."
            )
        return first

    def _require_orders_and_routings(self) -> None:
        for sheet in self.orders, self.routings:
            if not sheet.is_present:
                names = (
                    ", ".join(repr(grid.sheet) for grid in self._grids if grid.sheet) or "none with a name"
                )
                sheet.refuse(f"the sheet is missing or empty. The sheets are: {names}.")
            elif sheet.is_empty:
                sheet.refuse("there are no rows below the titles.")
        if self.routings.rows and not self.routings.columns.keys() & {"Work centre", "Machine"}:
            self.routings.refuse_titles("Work centre")
        if self.routings.rows and not self.routings.columns.keys() & {"Minutes per piece", "Fixed minutes"}:
            self.routings.refuse_titles("Minutes per piece and no column Fixed minutes")

    def _report_others(self) -> None:
        kinds = Names("sheet", (kind.name for kind in schema.KINDS))
        for grid in self._left:
            grid.claim(range(len(grid.rows)))
            if not key(grid.sheet).startswith(PROSE_SHEETS):
                near = None if kind_of(grid.sheet) else kinds.nearest(grid.sheet)
                hint = f" Did you mean {near!r}?" if near else ""
                self._findings.notice(grid.sheet, f"the sheet is not used.{hint}")
