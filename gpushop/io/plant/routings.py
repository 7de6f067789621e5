"""The sheet Routings: which rows make up a routing, and in which order its steps run."""

from collections import Counter
from itertools import pairwise

from ...shops.titles import folded
from ..tables.names import Names, first_spellings
from .row import Row
from .schema import LINKS, STEP_TIMES
from .sheet import Sheet
from .slips import mend_slips
from .steps import Routing, StepReader, step_key

_OF_A_STEP = "Step", "Description", "Work centre", "Machine", *STEP_TIMES, "Wait after"


def _is_alternative(row: Row, others: list[Row], follows_them: bool) -> bool:
    """Whether a row with the label of these others is another way to do their step, and no further step."""
    same_place = [other for other in others if folded(other[other.where]) == folded(row[row.where])]
    if step_key(row["Step"])[1] is None:
        return follows_them and not same_place
    if not same_place:
        return True
    if folded(row["Description"]) != folded(same_place[0]["Description"]):
        return False
    if any(row[title] != same_place[0][title] for title in (*STEP_TIMES, "Family")):
        return True  # which is a mistake, and is named when the step is read
    row.warn("Step", "this row repeats another, so the step is done twice. If it is a copy, remove it.")
    return False


def _report_alternatives(rows: list[Row], reader: StepReader, is_stated: bool) -> None:
    """Work that shares a number by a slip, or because it may run side by side, must not vanish unnoticed."""
    names = {folded(row["Description"]) for row in rows}
    centres = [
        {c for k in reader.machines_of(row) for c in reader.machines.all[k].centres}
        for row in rows
        if reader.machines
    ]
    places = " and ".join(repr(row[row.where]) for row in rows)
    message = f"{places} are alternatives for step {rows[0]['Step']}, so only one of them works on it."
    if (len(names) == 1 and "" not in names) or (centres and set.intersection(*centres)) or is_stated:
        rows[-1].note("Step", message)
    else:
        advice = "If all are needed, give each a Step of its own. One Description on these rows confirms the choice."
        rows[-1].warn("Step", f"{message} {advice}")


def _grouped(rows: list[Row], is_in_turn: bool) -> list[list[Row]]:
    """Return the rows of each step: by their numbers if all have one, and else as they are listed."""
    steps: list[list[Row]] = []
    latest: dict[tuple[str, float | None], list[Row]] = {}
    for row in rows:
        others = latest.get(label := step_key(row["Step"]))
        if others and row["Step"] and not is_in_turn and _is_alternative(row, others, others is steps[-1]):
            others.append(row)
        else:
            latest[label] = [row]
            steps.append(latest[label])
    keys = [step_key(own[0]["Step"]) for own in steps]
    numbers = [number for _, number in keys if number is not None]
    if len({word for word, _ in keys}) == 1 and len(numbers) == len(keys):
        return [own for _, own in sorted(zip(numbers, steps, strict=True), key=lambda pair: pair[0])]
    if numbers != sorted(numbers):
        rows[0].warn(
            "Step", "not all steps of this routing are plain numbers, so they run in the order of their rows."
        )
    return steps


def _fill_orders_down(sheet: Sheet) -> None:
    """An order may stand only in the first row of its steps, although the product stands in each."""
    for above, row in pairwise(sheet.rows):
        before, number = step_key(above["Step"])[1], step_key(row["Step"])[1]
        goes_on = before is not None and number is not None and number > before
        if above["Order"] and not row["Order"] and row["Product"] == above["Product"] and goes_on:
            row.cells[sheet.columns["Order"]] = above["Order"]
            row.note(
                "Order", "Order is empty, and is taken from the row above, whose steps this one continues."
            )


class Routings:
    """Orders `find` their routings, and then `read_steps` reads all of them."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        continuing = sheet.fill_down(LINKS, with_them=["Base quantity"])
        _fill_orders_down(sheet)
        self._names = {
            title: Names(title.lower(), first_spellings(row[title] for row in sheet.rows)) for title in LINKS
        }
        found: dict[tuple[str, ...], Routing] = {}
        self._in_rows: list[tuple[Row, Routing]] = []
        for row in sheet.rows:
            if not any(map(row.__getitem__, LINKS)):
                row.require(next(title for title in LINKS if title in sheet.columns))
            elif any(map(row.__getitem__, _OF_A_STEP)):  # else it is a heading, or a material of a bill
                product, order, id_ = (self._spelt(row, title) for title in LINKS)
                routing = found.setdefault(
                    (order,) if order else (product, id_), Routing(product, order, id_)
                )
                if row not in continuing and routing.rows and routing.rows[-1] in continuing:
                    row.warn(
                        0,
                        "a second routing of this product seems to begin here. The steps of both are planned.",
                        routing.orders,
                    )
                routing.rows.append(row)
                self._in_rows.append((row, routing))
        self.all = list(found.values())
        self._own = {routing.order: routing for routing in self.all if routing.order}
        self._shared: dict[str, list[Routing]] = {}
        for routing in (routing for routing in self.all if not routing.order):
            self._shared.setdefault(routing.product, []).append(routing)

    def _spelt(self, row: Row, title: str) -> str:
        name = self._names[title].find(row[title]) or row[title]
        if name != row[title]:
            row.note(title, f"{row[title]!r} is taken to be the {title.lower()} {name!r}.")
        return name

    def _of_product(self, order: Row) -> list[Routing]:
        product = self._names["Product"].find(order["Product"]) if "Product" in self._sheet.columns else ""
        if not order["Product"] and order["Routing"]:
            return [routing for own in self._shared.values() for routing in own]
        return [] if product is None else self._shared.get(product, [])

    def peek(self, order: Row) -> Routing | None:
        """Return the routing of a row of Orders: its own, the one that it names, or its product's first."""
        if own := self._own.get(self._names["Order"].find(order["Order"]) or ""):
            return own
        id_ = self._names["Routing"].find(order["Routing"])
        fitting = (
            each
            for each in self._of_product(order)
            if each.id == id_ or (each.product and not order["Routing"])
        )
        return next(fitting, None)

    def find(self, order: Row) -> Routing | None:
        """As `peek`, for an order that is to be planned. What is missing or in doubt is reported."""
        routing, shared = self.peek(order), self._of_product(order)
        if routing is None:
            self._refuse(order, shared)
            return None
        routing.orders.append(order["Order"])
        if routing.order and shared and shared[0].product and (missing := shared[0].labels - routing.labels):
            labels = ", ".join(
                dict.fromkeys(row["Step"] for row in shared[0].rows if step_key(row["Step"]) in missing)
            )
            order.warn(
                "Order", f"the order's own steps replace all of its product's, so it does without {labels}."
            )
        elif not routing.order and not order["Routing"] and len(shared) > 1:
            order.warn("Routing", "the product has several routings, and the first is taken.")
        return routing

    def _refuse(self, order: Row, shared: list[Routing]) -> None:
        if self._sheet.is_unreadable or (not self.all and self._sheet.page.mistakes):
            return
        if order["Routing"] and (shared or not order["Product"]):
            order.error(
                "Routing",
                Names("routing", (each.id for each in shared)).unknown(order["Routing"], "Routings"),
            )
        elif self._own and (not self._shared or "Product" not in order.sheet.columns):
            order.error(
                "Order", f"{self._sheet.name} has no steps for it.{self._names['Order'].hint(order['Order'])}"
            )
        elif order.require("Product"):
            order.error("Product", Names("product", self._shared).unknown(order["Product"], "Routings"))

    def read_steps(self, reader: StepReader, listed: Names) -> None:
        """`listed` has the names in Orders, also those of closed orders."""
        mend_slips(self._in_rows, listed)
        is_in_turn = self._sheet.mapping.settings.get("equal_steps") == "in turn"
        if self._sheet.rows and "Step" not in self._sheet.columns:
            self._sheet.page.remark(
                "there is no column Step, so the steps run in the order of their rows.", self._sheet.name
            )
        for routing in self.all:
            for row in routing.rows:
                row.orders += routing.orders
            if not routing.orders and (routing.order or self._sheet.mapping.source):
                continue  # an export holds much that no open order needs
            rows = [
                row
                for row in routing.rows
                if "Step" not in self._sheet.columns or is_in_turn or row.require("Step")
            ]
            seen = Counter[tuple[str, float | None]]()
            for place, own in enumerate(_grouped(rows, is_in_turn), 1):
                label = own[0]["Step"] or own[0]["Description"] or str(place)
                seen[step_key(label)] += 1
                if (turn := seen[step_key(label)]) > 1:
                    own[0].note(
                        "Step",
                        "this step has the name or the number of an earlier one. Both are done, one after the other.",
                    )
                if len(own) > 1:
                    _report_alternatives(own, reader, "equal_steps" in self._sheet.mapping.settings)
                routing.steps.append(reader.step(label + f" ({turn})" * (turn > 1), own, routing.product))
