"""The sheet Progress: how far each order has got. Where it does not say, the later reading is taken, with a warning."""

from collections.abc import Iterator
from typing import NamedTuple

from ...shops.titles import folded
from . import words
from .begun import Begun, named_machines, place_begun_steps
from .history import History
from .machines import Machines
from .orders import OrderRow, Orders, Task
from .row import Row
from .sheet import Sheet
from .steps import step_key
from .waits import note_wait

# The columns that say how far a step is.
_AMOUNTS = "Done", "Remaining pieces", "Remaining minutes", "Finished at", "Status"
# How far a step is. One that is only listed says nothing of the steps before it, as one that is reached does.
LISTED, REACHED, RUNNING, FINISHED = range(4)


class _Report(NamedTuple):
    """What one row says about its step."""

    row: Row
    state: int
    done: float = 0  # pieces
    minutes: float | None = None  # that remain


def _place_of_step(row: Row, order: OrderRow) -> int | None:
    """A step may be given by its description. Of a step that recurs, the plain name is the first turn."""
    key, text, steps = step_key(row["Step"]), folded(row["Step"]), order.steps
    places = [at for at, step in enumerate(steps) if step_key(step.label) == key]
    places = places or [at for at, step in enumerate(steps) if folded(step.description) == text]
    again = [step for at, step in enumerate(steps) if at in places[1:] or folded(step.label) == f"{text} (2)"]
    if steps and not places:
        labels = ", ".join(step.label for step in steps)
        row.error(
            "Step", f"{order.product or order.name!r} has no step {row['Step']}. Its steps are {labels}."
        )
    elif again:
        row.warn(
            "Step", f"this step recurs, and its first turn is taken. For the second, write {again[0].label}."
        )
    return places[0] if places else None


def _pieces_done(row: Row, order: OrderRow) -> float | None:
    if (share := row.share("Done")) is not None:
        # A cell in the format of a percentage holds 0.5 for 50%.
        return order.quantity * (100 * share if share < 0.01 and "%" not in row["Done"] else share)
    if row["Remaining pieces"]:
        by_rest = max(order.quantity - row.number("Remaining pieces", 0), 0)
        return min(by_rest, row.number("Done", by_rest))
    return row.number("Done", 0) if row["Done"] else None


def _report(row: Row, order: OrderRow) -> _Report:
    status, done = words.status_of(row["Status"]), _pieces_done(row, order)
    minutes = row.minutes("Remaining minutes") if row["Remaining minutes"] else None
    if row["Status"] and status is None:
        row.warn("Status", f"the status {row['Status']!r} is not known, and does not make the step finished.")
    if done is not None and done > order.quantity:
        row.error(
            "Done", f"{order.name} has only {order.quantity:g} pieces. For a finished step, leave Done empty."
        )
    if row["Status"] and status in (words.OPEN, words.CANCELLED, None) and not done:
        return _Report(row, LISTED)
    if done is None:
        is_finished = minutes == 0 or not (minutes or status in (words.BEGUN, words.HELD))
    else:
        is_finished = done >= order.quantity and not minutes
    if is_finished:
        return _Report(row, FINISHED)
    if minutes == 0 or row["Finished at"] or status == words.CLOSED:
        row.warn(
            "Done", "the step is reported as finished, but not all its pieces are done. The rest is planned."
        )
    is_running = done or minutes or status == words.BEGUN or row["Machine"]
    return _Report(row, RUNNING if is_running else REACHED, min(done or 0, order.quantity), minutes or None)


def _is_bare(row: Row) -> bool:
    return not any(row[title] for title in _AMOUNTS)


def _reconsider_bare_rows(reports: dict[int, _Report], sheet: Sheet, has_statuses: bool) -> None:
    """A row with nothing but its step says that the step is finished, unless the sheet speaks against that."""
    bare = [place for place, report in reports.items() if _is_bare(report.row)]
    is_current = any("current" in report.row.title("Step").lower() for report in reports.values())
    for place in bare:
        row = reports[place].row
        follows_details = any(other < place and other not in bare for other in reports)
        if is_current:
            reports[place] = _Report(row, RUNNING if row["Machine"] else REACHED)
            row.warn("Step", "the current step is planned whole, since the row does not say how far it is.")
        elif follows_details or has_statuses:
            reports[place] = _Report(row, LISTED)
            row.warn(
                "Step", "this row is empty where others are filled in, so the step is taken as not started."
            )
        elif row["Machine"] or (len(bare) > 1 and sheet.columns.keys() & _AMOUNTS):
            advice = "If it is not, write the pieces done, or 0."
            row.warn("Done", f"Done is empty, so the step is taken as finished. {advice}")


def _tasks(order: OrderRow, reports: dict[int, _Report], first: int) -> list[Task]:
    """Return the steps from `first` on. One without a row has passed as many pieces as the next one with a row."""
    tasks, passed = list[Task](), 0.0
    for place in reversed(range(first, len(order.steps))):
        task, report = Task(order.steps[place], order.quantity - passed), reports.get(place)
        if report and report.done < passed:
            report.row.warn(
                "Done", "a later step has more pieces done than this one. The rest is planned as reported."
            )
        if report:
            task.pieces, passed = order.quantity - report.done, report.done
            task.report, task.minutes = report.row, report.minutes
        tasks.append(task)
    return tasks[::-1]


def _apply(
    order: OrderRow, reports: dict[int, _Report], machines: Machines, history: History
) -> Iterator[Begun]:
    """Give the order its tasks, and yield those that are under way.

    A step is finished if it or a later one is reported so, or if it comes before all the order's rows.
    """
    reached = [place for place, report in reports.items() if report.state != LISTED]
    if not reached:
        return
    finished = max((place for place in reached if reports[place].state == FINISHED), default=-1)
    first = min((place for place in reports if finished < place <= max(reached)), default=finished + 1)
    order.report, order.tasks = reports[max(reached)].row, _tasks(order, reports, first)
    running = [place for place in sorted(reached) if place >= first and reports[place].state == RUNNING]
    for place in (place for place in reports if place < first):
        named_machines(reports[place].row, machines, None)
        if reports[place].state != FINISHED:
            reports[place].row.warn(
                "Done", "a later step of this order is finished, so this one is taken as finished too."
            )
    if running and running != [first]:
        order.report.warn(
            "Step",
            "several steps are under way. The rest of each is planned after the rest of the one before.",
        )
    if first and first not in running:
        before = reports.get(first - 1)
        note_wait(order, order.steps[first - 1], before.row if before else None, history)
    for place in running:
        row, task = reports[place].row, order.tasks[place - first]
        yield Begun(order, task, row, named_machines(row, machines, task.step))


def _reports(sheet: Sheet, orders: Orders) -> dict[OrderRow, dict[int, _Report]]:
    """Return the reports of each open order, by the places of their steps."""
    reports: dict[OrderRow, dict[int, _Report]] = {}
    for row in sheet.rows:
        if not row.require("Order") & row.require("Step"):
            continue
        if (name := orders.names.find(row["Order"])) is None:
            orders.report_unlisted(row, "Order", row["Order"])
        if name in orders.left_out and (row["Remaining minutes"] or (row["Machine"] and row["Done"])):
            row.warn(
                "Order",
                f"the order is {orders.left_out[name]}, so it is left out although this step seems to be running.",
                [name],
            )
        if name is None or name in orders.left_out:
            continue
        order = orders.open[name]
        row.orders.append(name)
        if (place := _place_of_step(row, order)) is not None:
            first = reports.setdefault(order, {}).setdefault(place, _report(row, order)).row
            if any(first[title] != row[title] for title in ("Machine", *_AMOUNTS)):
                advice = "Keep one row, with all pieces done so far."
                row.error("Step", f"{first.place('Step')} reports this step too. {advice}")
    has_statuses = any(row["Status"] for row in sheet.rows)
    for own in reports.values():
        _reconsider_bare_rows(own, sheet, has_statuses)
    return reports


def read_progress(sheet: Sheet, orders: Orders, machines: Machines, history: History) -> None:
    """Give each open order its tasks."""
    for order in orders.open.values():
        order.tasks = [Task(step, order.quantity) for step in order.steps]
    begun = list[Begun]()
    for order, reports in _reports(sheet, orders).items():
        begun += _apply(order, reports, machines, history)
    place_begun_steps(begun, machines.all, history)
    for order in (orders.open[name] for name in orders.begun if orders.open[name].report is None):
        order.row.warn(
            "Status", "the order is under way, but Progress has no row for it, so all its steps are planned."
        )
