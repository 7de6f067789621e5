"""Finds the sheets of a planner's workbook among its grids."""

from ...shops.titles import words
from ..account import Page
from ..options import ReadOptions
from ..tables.cells import CellReader, is_date
from ..tables.grid import Grid
from ..tables.names import Names
from . import schema
from .columns import columns_in, header_of
from .machines import is_unlimited
from .mapping import Entry, Mapping, load_mapping, system_of
from .schema import DATE, EXACT, LAST_RESORT, LINKS, PER_PIECE, RATE, STATED, STEP_TIMES, USUAL, Kind, kind_of
from .sheet import DRAFT_ADVICE, Sheet
from .unused import report_columns, report_sheet


def _titles(kind: Kind, grid: Grid) -> dict[str, str]:
    """Return the columns of that kind of sheet which the grid has, each with its own title."""
    titles = grid.rows[header_of(Entry(kind), grid).top]
    return {column: titles[places[0]] for column, places in columns_in(Entry(kind), titles).items()}


def _is_list(changeovers: Sheet) -> bool:
    """Whether it is a list and no matrix. A list with a misspelt title is still one, so that the title is named."""
    ends = columns_in(changeovers.entry, changeovers.titles).keys() & {"From", "To"}
    return len(ends) + any(title.lower() == "minutes" for title in changeovers.titles[1:]) > 1


def grids_named_like(kind: Kind, grids: list[Grid]) -> list[Grid]:
    """Return those whose names fit it best. Planners hide the sheets that seldom change, so those may count too."""
    own = [grid for grid in grids if kind_of(grid.sheet) is kind]
    own = [grid for grid in own if not grid.is_hidden] or [
        grid for grid in own if kind.fit(grid.sheet) >= USUAL
    ]
    best = max((kind.fit(grid.sheet) for grid in own), default=0)
    least = {schema.CHANGEOVERS: LAST_RESORT, schema.DOWNTIME: min(best, USUAL)}.get(kind, best)
    return [grid for grid in own if kind.fit(grid.sheet) >= least]


def _has_rules_of_a_plant(grids: list[Grid], orders: Grid, routed: dict[str, str]) -> bool:
    """Whether steps that are listed by order come with what a plain table of operations cannot hold."""
    if any(grids_named_like(kind, grids) for kind in (schema.SHIFTS, schema.DOWNTIME, schema.PROGRESS)):
        return True
    has_own_titles = any(routed.get(title) == title for title in STEP_TIMES) or routed.keys() & {
        RATE,
        "Wait after",
    }
    return bool(has_own_titles) and any(is_date(cell) for row in orders.rows for cell in row)


def is_plant(grids: list[Grid]) -> bool:
    """Whether these are a planner's orders and routings, and no table of operations beside one of due dates."""
    if system_of(grids).source:
        return True
    orders, routings = grids_named_like(schema.ORDERS, grids), grids_named_like(schema.ROUTINGS, grids)
    if not orders or not routings:
        return False
    listed, routed = _titles(schema.ORDERS, orders[0]), _titles(schema.ROUTINGS, routings[0])
    if "Order" in routed:
        return _has_rules_of_a_plant(grids, orders[0], routed)
    has_usual_names = schema.ORDERS.fit(orders[0].sheet) == schema.ROUTINGS.fit(routings[0].sheet) == EXACT
    # Under the usual names a product on either sheet is enough, so that the other's mistake is named.
    has_products = [bool(titles.keys() & {"Product", "Routing"}) for titles in (listed, routed)]
    has_products[0] &= "Order" in listed
    return any(has_products) if has_usual_names else all(has_products)


class Workbook:
    """`open_orders` is to be filled with the orders that are planned: warnings about whole sheets name them."""

    def __init__(self, grids: list[Grid], options: ReadOptions, page: Page) -> None:
        self._grids, self._options, self._page, self.open_orders = grids, options, page, list[str]()
        self.mapping: Mapping = load_mapping(options.mapping) if options.mapping else system_of(grids)
        self._stated = {
            entry.kind: (entry, self.mapping.grids_of(entry, grids)) for entry in self.mapping.entries
        }
        self.orders, self.routings = self._sheet(schema.ORDERS), self._sheet(schema.ROUTINGS)
        self.machines, self.shifts = self._sheet(schema.MACHINES), self._sheet(schema.SHIFTS)
        self.tools, self.progress = self._sheet(schema.TOOLS), self._sheet(schema.PROGRESS)
        self.downtime, self.changeovers = self._sheets(schema.DOWNTIME), self._sheets(schema.CHANGEOVERS)
        tables = [
            self.orders,
            self.routings,
            self.machines,
            self.shifts,
            self.tools,
            self.progress,
            *self.downtime,
        ]
        tables = [sheet for sheet in [*tables, *filter(_is_list, self.changeovers)] if sheet.is_present]
        for sheet in tables:
            sheet.find_columns()
        self._settle_links()
        self._settle_loose_titles()
        for sheet in tables:
            sheet.read_rows()
        self._require_orders_and_routings()
        self._report_unused(tables)
        self._share_dates(tables)

    def _sheets(self, kind: Kind) -> list[Sheet]:
        entry, own = self._stated.get(kind, (Entry(kind), []))
        is_missing = not own and kind in self._stated and not self.mapping.is_built_in
        taken = [grid for _, grids in self._stated.values() for grid in grids]
        free = [grid for grid in self._grids if grid not in taken and not self.mapping.ignores(grid)]
        named = grids_named_like(kind, free) if not own or kind in schema.ADDING_UP else []
        if is_missing and (entry.sheet or not named):
            what = repr(entry.sheet) if entry.sheet else "with its columns"
            self._page.mistakes.add(
                f"there is no sheet {what}. {self._all_names()}", f"{self.mapping.source}, [{kind.name}]"
            )
        for grid in (grid for grid in named if grid.is_hidden):
            self._page.guess("the sheet is hidden, and is read all the same.", grid.sheet, self.open_orders)
        pairs = [(entry, grid) for grid in own] + [
            (entry if is_missing else Entry(kind), grid) for grid in named
        ]
        return [self._new_sheet(*pair) for pair in pairs]

    def _new_sheet(self, entry: Entry, grid: Grid | None) -> Sheet:
        return Sheet(entry, grid, self._options, self.mapping, self._page, self.open_orders)

    def _sheet(self, kind: Kind) -> Sheet:
        first, *rivals = self._sheets(kind) or [self._new_sheet(Entry(kind), None)]
        for rival in rivals:
            rival.refuse(
                f"both this sheet and {first.name!r} look like {kind.name}. Give one of them that very name."
            )
        return first

    def _all_names(self) -> str:
        names = ", ".join(repr(grid.sheet) for grid in self._grids if grid.sheet)
        return f"The sheets are: {names or 'none with a name'}."

    def _settle_links(self) -> None:
        """Decide by which columns an order finds its steps: Order, Product or Routing."""
        orders, routings = self.orders, self.routings
        if "Routing" not in orders.columns or "Routing" not in routings.columns:
            for sheet in (sheet for sheet in (orders, routings) if "Routing" in sheet.columns):
                place = sheet.columns.pop("Routing")
                if "Product" not in sheet.columns:
                    sheet.assign("Product", place, LAST_RESORT)
        if {"Order", "Product"} <= routings.columns.keys() and "Order" in orders.columns:
            names, cells = (
                Names("order", orders.cells_of(orders.columns["Order"])),
                routings.cells_of(routings.columns["Order"]),
            )
            if cells and all(map(str.isdigit, cells)) and not any(map(names.find, cells)):
                del routings.columns["Order"]  # it is the order of the steps

    def _settle_loose_titles(self) -> None:
        """Some titles mean a column only by their cells or by their neighbours."""
        routings, machines, progress = self.routings, self.machines, self.progress
        if RATE in routings.columns and routings.fits[RATE] < USUAL and PER_PIECE in routings.columns:
            del routings.columns[RATE]  # beside a time, a bare rate is likely money
        if "Machine" not in machines.columns and "Work centre" in machines.columns:
            centres = machines.cells_of(machines.columns["Work centre"])
            if len(set(centres)) == len(centres):  # the sheet lists work centres, perhaps with their counts
                machines.assign("Machine", machines.columns.pop("Work centre"), USUAL)
        for place in (place for place, title in enumerate(machines.titles) if "capacity" in title.lower()):
            cells = set(machines.cells_of(place))
            limited = {cell for cell in cells if not is_unlimited(cell)}
            if limited != cells and "Count" not in machines.columns:
                machines.assign("Count", place, USUAL if limited <= {"1"} else LAST_RESORT)
        rest = progress.columns.get("Remaining minutes")
        if (
            rest is not None
            and progress.fits["Remaining minutes"] < STATED
            and len(words(progress.titles[rest])) == 1
        ):
            del progress.columns["Remaining minutes"]  # a bare Remaining may as well count pieces
            if "Done" not in progress.columns:
                progress.header.error(rest, "call this column Remaining minutes or Remaining pieces.")
        done = progress.cells_of(progress.columns["Done"]) if "Done" in progress.columns else []
        if (
            any(map(is_date, done)) and "Finished at" not in progress.columns
        ):  # under a title such as Finished
            progress.assign("Finished at", progress.columns.pop("Done"), USUAL)

    def _require_orders_and_routings(self) -> None:
        orders, routings = self.orders, self.routings
        for sheet in orders, routings:
            if not sheet.is_present and sheet.kind in self._stated and not self.mapping.is_built_in:
                sheet.is_unreadable = True
            elif not sheet.is_present:
                sheet.refuse(f"the sheet is missing or empty. {self._all_names()} {DRAFT_ADVICE}")
            elif sheet.is_empty:
                sheet.refuse("there are no rows below the titles.")
        if routings.rows and not routings.columns.keys() & LINKS:
            routings.refuse_titles("Product")
        if (
            orders.rows
            and not orders.columns.keys() & {"Product", "Routing"}
            and "Order" not in routings.columns
        ):
            orders.refuse_titles("Product")
        if routings.rows and not routings.columns.keys() & {"Work centre", "Machine"}:
            routings.refuse_titles("Work centre")
        if routings.rows and not routings.columns.keys() & STEP_TIMES:
            routings.refuse_titles("Minutes per piece and no column Fixed minutes")

    def _report_unused(self, tables: list[Sheet]) -> None:
        """A mapping may read one grid as several sheets, as when it has orders and their steps."""
        readers: dict[Grid, list[Sheet]] = {}
        for sheet in tables:
            readers.setdefault(sheet.table.grid, []).append(sheet)
        for first, *others in readers.values():
            if others and first.kind in (schema.ORDERS, schema.MACHINES):
                first.drop_repeats(first.kind.needed[0])
            report_columns(first, first.used.union(*(other.used for other in others)))
        for grid in self._grids:
            if grid not in readers and all(grid is not sheet.table.grid for sheet in self.changeovers):
                report_sheet(grid, self.mapping, self._page, self.open_orders)

    def _share_dates(self, tables: list[Sheet]) -> None:
        """One date such as 13/03/2026 tells the order of day and month for all sheets."""
        dated = [
            (sheet, title)
            for sheet in tables
            for title in sheet.columns
            if sheet.kind.column(title).holds == DATE
        ]
        dates = CellReader((row[title] for sheet, title in dated for row in sheet.rows), None, self._options)
        for sheet in tables:
            sheet.dates = dates
