"""The sheet Orders: what is to be made, and by when."""

import re
from dataclasses import dataclass, field
from datetime import datetime
from graphlib import CycleError, TopologicalSorter

from ..account import listing
from ..finishes import Finish
from ..tables.names import Names
from . import words
from .history import History
from .rates import pieces_per_unit
from .routings import Routings
from .row import Moment, Row
from .sheet import Sheet
from .steps import Routing, Step

NAMED_LINKS = 12  # of a circle of orders
_ONE_IS_HIGHEST = re.compile(r"(?i)\b[01]\W+(is )?(high|top|first|urgent|most)|lowe\w+\W+(is )?(first|more)")


@dataclass(eq=False)
class Task:
    """A step that an order has yet to finish. Progress fills in the rest."""

    step: Step
    pieces: float  # that are left
    report: Row | None = None
    machine: int | None = None  # on which it is under way
    minutes: float | None = None  # that remain, if they are known
    has_fixed_time: bool = True


@dataclass(eq=False)
class OrderRow:
    row: Row
    name: str
    routing: Routing | None  # None only in a workbook with a mistake
    quantity: float
    due: Moment | None
    release: datetime | None
    priority: float
    release_cause: str = "for its release"
    after: list["OrderRow"] = field(default_factory=list)
    tasks: list[Task] = field(default_factory=list)
    report: Row | None = None  # in Progress, of its latest step
    finish: Finish | None = None  # of its last finished step, if a wait follows that
    is_waiting: bool = False  # all its steps are finished, but the wait after the last is known to be running

    @property
    def steps(self) -> list[Step]:
        return self.routing.steps if self.routing else []

    @property
    def product(self) -> str:
        return (self.routing.product if self.routing else "") or self.row["Product"]

    @property
    def family(self) -> str:
        """The family of those of its steps that name none."""
        return self.product or self.name

    @property
    def is_finished(self) -> bool:
        return bool(self.steps) and not self.tasks and not self.is_waiting

    def hold_until(self, moment: datetime, cause: str) -> None:
        """Put its release off, and keep the cause for "why it is late"."""
        if moment > (self.release or self.row.sheet.start):
            self.release, self.release_cause = moment, cause


class Orders:
    """`open` are the orders that are neither closed nor cancelled, and `left_out` has the status of the others."""

    def __init__(self, sheet: Sheet, routings: Routings, history: History) -> None:
        self.sheet, self._history = sheet, history
        rows = {row["Order"]: row for row in sheet.rows_by("Order", "Each row needs a name of its own.")}
        self.names, self._rows, self._routings = Names("order", rows), rows, routings
        statuses = {name: _status(row) for name, row in rows.items()}
        self.left_out = {
            name: each for name, each in statuses.items() if each in (words.CLOSED, words.CANCELLED)
        }
        self.begun = [name for name, status in statuses.items() if status == words.BEGUN]
        kept = [row for name, row in rows.items() if name not in self.left_out]
        is_lower_first = sheet.mapping.settings.get("priorities") == "lower first"
        is_lower_first |= any(_ONE_IS_HIGHEST.search(row.title("Priority")) for row in kept[:1])
        pairs = zip(kept, words.priorities(kept, is_lower_first), strict=True)
        self.open = {row["Order"]: _order(row, routings.find(row), priority) for row, priority in pairs}
        self.awaited: dict[str, Finish] = {}  # the running waits of parts that are closed or removed
        for row in kept:
            row.orders.append(row["Order"])
        for status in words.CLOSED, words.CANCELLED:
            if names := [name for name, each in self.left_out.items() if each == status]:
                count = f"{len(names):,} {status} order{'s are' if len(names) > 1 else ' is'}"
                sheet.page.remark(f"{count} left out: {listing(names)}.", sheet.name)
        if kept and "Quantity" not in sheet.columns:
            sheet.page.remark("there is no column Quantity, so each order is one piece.", sheet.name)

    def report_unlisted(self, row: Row, title: str, text: str) -> None:
        """An order of the last plan has been removed. Any other name may be a slip."""
        if self._history.orders.find(text):
            row.note(title, f"{text} is no longer in Orders, so it is taken as finished. Remove it here too.")
        else:
            row.error(
                title,
                f"{self.names.unknown(text, 'Orders')} If it is finished and removed, remove it here too.",
            )

    def _wait_for_former(self, order: OrderRow, part: str) -> None:
        """The part is closed or removed, but what it was made of may still be drying."""
        routing = self._routings.peek(self._rows[part]) if part in self._rows else None
        if running := self._history.last_wait(part, self.sheet.start):
            self.awaited[part] = running
            order.hold_until(running.wait_end, f"for the last wait of {part}")
            order.row.warn("After", "by the old plan, an order that it waits for is still in its last wait.")
        elif routing and routing.rows[-1:] and routing.rows[-1]["Wait after"]:
            order.row.warn(
                "After",
                "it waits for a closed order, whose last wait is taken as over. If it is not, give a Release.",
            )

    def link_parts(self) -> None:
        """Read the column After."""
        for order in self.open.values():
            for text in self.names.split(order.row["After"]) if order.row["After"] else ():
                name = self.names.find(text)
                if name is None:
                    self.report_unlisted(order.row, "After", text)
                    self._wait_for_former(order, text)
                elif self.left_out.get(name) == words.CANCELLED:
                    order.row.warn("After", f"{name} is cancelled, so nothing waits for it.")
                elif name in self.left_out:
                    self._wait_for_former(order, name)
                elif self.open[name] not in order.after:
                    order.after.append(self.open[name])
        _refuse_circles(list(self.open.values()))


def _status(row: Row) -> str | None:
    status = words.status_of(row["Status"]) if row["Status"] else words.OPEN
    if status is None:
        row.warn(
            "Status",
            f"the status {row['Status']!r} is not known, so the order is planned. Closed and Cancelled leave it out.",
        )
    elif status == words.HELD:
        row.warn("Status", "the order is on hold, but is planned as if it could start. Give it a Release.")
    return status


def _order(row: Row, routing: Routing | None, priority: float) -> OrderRow:
    quantity, due, release = row.number("Quantity", 1), row.moment("Due"), row.moment("Release")
    if row["Quantity"] and (factor := pieces_per_unit(row.title("Quantity"))) > 1:
        quantity *= factor
        row.warn("Quantity", f"by its title, this counts in units of {factor:,} pieces.")
    if not row["Quantity"] and "Quantity" in row.sheet.columns:
        row.warn("Quantity", "the quantity is empty, and is taken as 1.")
    if quantity == 0:
        row.warn("Quantity", "the quantity is 0, so the order takes its fixed minutes alone.")
    if due and due.has_time and due.is_midnight:
        row.warn(
            "Due",
            "the cell shows 00:00, so the order is due as that day begins. A date alone is the day's end.",
        )
    return OrderRow(row, row["Order"], routing, quantity, due, release and release.earliest, priority)


def _refuse_circles(orders: list[OrderRow]) -> None:
    waits = {order: order.after for order in orders if order.after}
    while True:
        try:
            return TopologicalSorter(waits).prepare()
        except CycleError as error:
            circle: list[OrderRow] = error.args[1][::-1]
        first, *others = [order.name for order in circle]
        shown = others if len(others) <= NAMED_LINKS else [*others[: NAMED_LINKS - 1], "...", others[-1]]
        for order in circle[1:]:
            del waits[order]
        for order in circle[:-1]:
            order.row.error(
                "After", f"a circle of orders: {first} waits for {', which waits for '.join(shown)}."
            )
