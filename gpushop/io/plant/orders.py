"""The sheets Orders and Progress: what is to be made, and how far it has got."""

from dataclasses import dataclass, field
from datetime import datetime
from graphlib import CycleError, TopologicalSorter

from .findings import Names
from .machines import Machines
from .routings import Step, step_key
from .sheet import Moment, Row, Sheet

NAMED_LINKS = 12  # of a circle of orders


@dataclass(eq=False)
class OrderRow:
    row: Row
    name: str
    product: str
    steps: list[Step]  # of its product
    quantity: float
    due: Moment | None
    release: datetime | None
    priority: float
    after: list["OrderRow"] = field(default_factory=list)
    # From Progress.
    report: Row | None = None
    finished_steps: int = 0
    done: float = 0  # pieces at its next step
    machine: int | None = None  # on which that step is begun

    @property
    def steps_left(self) -> list[Step]:
        return self.steps[self.finished_steps :]

    @property
    def is_finished(self) -> bool:
        return self.finished_steps == len(self.steps) > 0


def _order(row: Row, routings: dict[str, list[Step]] | None, products: Names) -> OrderRow:
    product = products.find(row["Product"]) if row.require("Product") else ""
    if product is None and routings is not None:
        row.error("Product", products.unknown(row["Product"], "Routings"))
    quantity, due, release = row.number("Quantity", 1), row.moment("Due"), row.moment("Release")
    if not row["Quantity"] and "Quantity" in row.sheet.columns:
        row.notice("Quantity", "the quantity is empty, and is taken as 1.")
    if quantity == 0:
        row.notice("Quantity", "the quantity is 0, so the order takes its fixed minutes alone.")
    steps = routings[product] if routings and product else []
    priority = row.number("Priority", 1)
    return OrderRow(
        row, row["Order"], product or "", steps, quantity, due, release and release.earliest, priority
    )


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


def _report_unlisted(row: Row, title: str, text: str, names: Names, former: Names) -> None:
    """An order of the last plan has been removed. Any other name may be a slip."""
    if former.find(text):
        row.notice(title, f"{text} is no longer in Orders, so this does not count. Remove it here too.")
    else:
        row.error(
            title, f"{names.unknown(text, 'Orders')} If it is finished and removed, remove it here too."
        )


def read_orders(sheet: Sheet, routings: dict[str, list[Step]] | None, former: Names) -> list[OrderRow]:
    """Without `routings`, which could not be read, the products go unchecked."""
    products = Names("product", routings or ())
    orders = [
        _order(row, routings, products) for row in sheet.rows_by("Order", "Each row needs a name of its own.")
    ]
    by_name = {order.name: order for order in orders}
    names = Names("order", by_name)
    for order in orders:
        for text in names.split(order.row["After"]) if order.row["After"] else ():
            if (name := names.find(text)) is None:
                _report_unlisted(order.row, "After", text, names, former)
            elif by_name[name] not in order.after:
                order.after.append(by_name[name])
    _refuse_circles(orders)
    return orders


def _step_of(row: Row, order: OrderRow) -> int | None:
    places = {step_key(step.label): place for place, step in enumerate(order.steps)}
    if order.steps and step_key(row["Step"]) not in places:
        labels = ", ".join(step.label for step in order.steps)
        row.error("Step", f"{order.product!r} has no step {row['Step']}. Its steps are {labels}.")
    return places.get(step_key(row["Step"]))


def _named_machine(row: Row, machines: Machines | None, step: Step | None) -> int | None:
    """It must be able to do the step, if one is given."""
    if not row["Machine"] or machines is None:
        return None
    place = machines.places.find(row["Machine"])
    if place is None or len(own := machines.at(place, as_machine=True)) > 1:
        row.error("Machine", machines.names.unknown(row["Machine"], "the plant"))
        return None
    if step is not None and step.options and own[0] not in step.options:
        able = ", ".join(machines.all[k].name for k in sorted(step.options))
        row.error(
            "Machine", f"{place} cannot do step {step.label} of {row['Order']}. Routings allows: {able}."
        )
        return None
    return own[0]


def _note_report(row: Row, order: OrderRow, place: int, machines: Machines | None) -> None:
    done = row.number("Done", order.quantity)
    if done > order.quantity:
        row.error(
            "Done", f"{order.name} has only {order.quantity:g} pieces. For a finished step, leave Done empty."
        )
    is_finished = done >= order.quantity
    machine = _named_machine(row, machines, None if is_finished else order.steps[place])
    if order.report is not None and order.report["Done"] and order.finished_steps < place and order.done:
        order.report.notice(
            "Done", "a later step of this order is reported, so this one is taken as finished."
        )
    order.report, order.finished_steps = row, place + is_finished
    order.done, order.machine = (0, None) if is_finished else (done, machine)


def _place_begun_steps(orders: list[OrderRow], machines: Machines) -> None:
    """A machine has one at most. A step that only one machine can do is on that one, unless another step is."""
    taken: dict[int, OrderRow] = {}
    for order in orders:
        if (
            order.report
            and order.machine is not None
            and (other := taken.setdefault(order.machine, order)) is not order
        ):
            order.report.error(
                "Machine",
                f"{other.name} is begun on {machines.all[order.machine].name} too, and only one can stay first. "
                "Leave Machine empty for the one that was taken off.",
            )
    for order in orders:
        if order.report and order.done and order.machine is None:
            able = list(order.steps[order.finished_steps].options)
            if len(able) == 1 and taken.setdefault(able[0], order) is order:
                order.machine = able[0]
            else:
                order.report.notice(
                    "Done",
                    "no machine is named, so the rest of the step is planned anew, with its fixed time and changeover.",
                )


def read_progress(sheet: Sheet, orders: list[OrderRow], machines: Machines | None, former: Names) -> None:
    """Fills in how far the orders have got. Of several rows for one order, that of the latest step counts."""
    by_name = {order.name: order for order in orders}
    names, reports = Names("order", by_name), dict[tuple[int, str], Row]()
    for row in sheet.rows:
        if not row.require("Order") & row.require("Step"):
            continue
        if (name := names.find(row["Order"])) is None:
            _report_unlisted(row, "Order", row["Order"], names, former)
        elif (place := _step_of(row, by_name[name])) is not None:
            first = reports.setdefault((place, name), row)
            if (first["Machine"], first["Done"]) != (row["Machine"], row["Done"]):
                row.error(
                    "Step",
                    f"{first.place('Step')} reports this step too. Keep one row, with all pieces done so far.",
                )
    for place, name in sorted(reports):
        _note_report(reports[place, name], by_name[name], place, machines)
    if machines is not None:
        _place_begun_steps(orders, machines)
