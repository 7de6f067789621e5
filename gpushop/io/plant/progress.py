"""The sheet Progress: how far each order has got. Where it does not say, the later reading is taken, with a warning."""

import re
from datetime import datetime
from typing import NamedTuple

from ...shops.titles import folded
from . import words
from .breaks import working_minutes
from .history import Finish, History
from .machines import Machine, Machines
from .orders import OrderRow, Orders, Task
from .row import Row
from .sheet import Sheet
from .steps import FIXED, Step, step_key

_SETUP = re.compile(
    r"(?i)set.?up|prep|r[uü]e?st"
)  # in the title of fixed minutes that come before the first piece
_FACTS = "Machine", "Done", "Remaining pieces", "Remaining minutes", "Finished at", "Status"


class _Report(NamedTuple):
    """What one row says about its step."""

    row: Row
    done: float  # pieces
    minutes: float | None  # that remain
    is_finished: bool
    is_running: bool  # even if it names no machine


def _place_of_step(row: Row, order: OrderRow) -> int | None:
    """A step may be given by its description. Of a step that recurs, the plain name is the first turn."""
    key, text = step_key(row["Step"]), folded(row["Step"])
    places = [at for at, step in enumerate(order.steps) if step_key(step.label) == key]
    places = places or [at for at, step in enumerate(order.steps) if folded(step.description) == text]
    if order.steps and not places:
        labels = ", ".join(step.label for step in order.steps)
        row.error(
            "Step", f"{order.product or order.name!r} has no step {row['Step']}. Its steps are {labels}."
        )
    elif again := [step.label for step in order.steps if folded(step.label) == f"{text} (2)"] + [
        order.steps[at].label for at in places[1:]
    ]:
        row.warn("Step", f"this step recurs, and its first turn is taken. For the second, write {again[0]}.")
    return places[0] if places else None


def _pieces_done(row: Row, order: OrderRow) -> float | None:
    if (share := row.share("Done")) is not None:
        # A cell in the format of a percentage holds 0.5 for 50%.
        return order.quantity * (100 * share if share < 0.01 and "%" not in row["Done"] else share)
    if row["Remaining pieces"]:
        by_rest = max(order.quantity - row.number("Remaining pieces", 0), 0)
        return min(by_rest, row.number("Done", by_rest))
    return row.number("Done", 0) if row["Done"] else None


def _report(row: Row, order: OrderRow) -> _Report | None:
    """Return None for a step that is listed, but has not begun."""
    status, done = words.status_of(row["Status"]), _pieces_done(row, order)
    minutes = row.minutes("Remaining minutes") if row["Remaining minutes"] else None
    if row["Status"] and status is None:
        row.warn(
            "Status", f"the status {row['Status']!r} is not known, so the step is not taken as finished."
        )
    if done is not None and done > order.quantity:
        row.error(
            "Done", f"{order.name} has only {order.quantity:g} pieces. For a finished step, leave Done empty."
        )
    if status in (words.OPEN, words.CANCELLED, None) and row["Status"] and not done:
        return None
    is_running = bool(minutes) or status == words.BEGUN
    if done is None:
        is_finished = minutes == 0 or not (is_running or status == words.HELD)
    else:
        is_finished = done >= order.quantity and not minutes
    if not is_finished and (minutes == 0 or row["Finished at"] or status == words.CLOSED):
        row.warn(
            "Done", "the step is reported as finished, but not all its pieces are done. The rest is planned."
        )
    if is_finished and row["Machine"] and not any(map(row.__getitem__, _FACTS[1:])):
        row.warn(
            "Done",
            "Done is empty, so the step is taken as finished. If it is still running, write the pieces done, or 0.",
        )
    return _Report(row, done or 0, minutes or None, is_finished, is_running or bool(done))


class _Floor:
    """Turns the reports of each order into its tasks, and puts the begun ones on their machines."""

    def __init__(self, machines: Machines, history: History, start: datetime) -> None:
        self._machines, self._history, self._start = machines, history, start
        self._taken: dict[int, OrderRow] = {}
        self._unplaced: list[tuple[OrderRow, Task, _Report, list[int]]] = []

    def _named_machines(self, row: Row, step: Step | None) -> list[int]:
        """Return the machine that the row names, or those of its work centre. They must be able to do the step."""
        machines = self._machines
        if not row["Machine"] or not machines.all:
            return []
        if (place := machines.places.find(row["Machine"])) is None:
            row.error("Machine", machines.names.unknown(row["Machine"], "the plant"))
            return []
        able = [k for k in machines.at(place, as_machine=True) if step is None or k in step.options]
        if step is not None and step.options and not able:
            names = ", ".join(machines.all[k].name for k in sorted(step.options))
            row.error(
                "Machine", f"{place} cannot do step {step.label} of {row['Order']}. Routings allows: {names}."
            )
        return able

    def note(self, order: OrderRow, reports: dict[int, _Report]) -> None:
        """A step is finished if it is reported so, or if it comes before the first that is under way."""
        finished = max((place for place, report in reports.items() if report.is_finished), default=-1)
        first = min((place for place in reports if place > finished), default=finished + 1)
        order.report, order.tasks, passed = reports[max(reports)].row, [], 0.0
        for place in reversed(range(first, len(order.steps))):
            step, report = order.steps[place], reports.get(place)
            if report and report.done < passed:
                report.row.warn(
                    "Done",
                    "a later step has more pieces done than this one. The rest is planned as reported.",
                )
            done = passed if report is None else min(report.done, order.quantity)
            order.tasks.insert(0, task := Task(step, order.quantity - done))
            if report:
                task.report, task.minutes, passed = report.row, report.minutes, done
                self._unplaced.append((order, task, report, self._named_machines(report.row, step)))
        for place, report in reports.items():
            if place < first:
                self._named_machines(report.row, None)
            if place < first and not report.is_finished:
                report.row.warn(
                    "Done", "a later step of this order is finished, so this one is taken as finished too."
                )
        if len([task for task in order.tasks if task.report]) > 1:
            order.report.warn(
                "Step",
                "several steps are under way. The rest of each is planned after the rest of the one before.",
            )
        upcoming = reports.get(first)
        is_on = upcoming and (upcoming.is_running or upcoming.row["Machine"])
        if first and order.steps[first - 1].wait and not is_on:
            before = reports.get(first - 1)
            self._note_wait(
                order, order.steps[first - 1], before.row if before else order.report, before is not None
            )
        elif (
            (before := reports.get(first - 1))
            and (ended := before.row.moment("Finished at"))
            and ended.earliest > self._start
        ):
            self._note_wait(order, order.steps[first - 1], before.row, True)

    def _finished_at(self, order: OrderRow, step: Step, row: Row | None) -> tuple[datetime, str | None]:
        """Return when the step ended, and from where that is known: "" for the sheet itself, or None for nowhere."""
        history, start = self._history, self._start
        if row and (stated := row.moment("Finished at")):
            if stated.earliest > start:
                row.warn(
                    "Finished at",
                    "this is after the plan starts. The order waits until then, but its machine does not.",
                )
            return stated.latest if stated.earliest > start else min(stated.latest, start), ""
        if (earlier := history.finish_of(order.name)) and folded(earlier.step) == folded(step.label):
            return min(earlier.moment, start), "from when an earlier plan took the step to end"
        if planned := history.planned(order.name, step.label):
            return min(planned.end, start), "from when the old plan had the step end"
        if history.start and history.steps_of(order.name):
            return min(
                history.start, start
            ), "from the start of the old plan, when the step was finished already"
        return start, None

    def _note_wait(self, order: OrderRow, step: Step, row: Row, is_its_row: bool) -> None:
        moment, source = self._finished_at(order, step, row if is_its_row else None)
        order.finish = finish = Finish(step.label, moment, step.wait)
        is_running = finish.wait_end > self._start
        was_open = source == "" or bool(self._history.steps_of(order.name))
        order.is_waiting = is_running and not order.tasks and was_open
        order.hold_until(finish.wait_end, f"for the wait after step {step.label}")
        if source != "" and (is_running or self._history.planned(order.name, step.label)):
            row.warn(
                "Step",
                f"the wait after the finished step is counted {source or 'in full from the start of the plan'}. "
                "Finished at says when it really began.",
            )

    def _machine_for(self, order: OrderRow, task: Task, report: _Report, named: list[int]) -> int | None:
        """Without a named machine it is the only one that can do the step, if the step is running at all."""
        able = named or list(task.step.options) * (report.is_running and len(task.step.options) == 1)
        free = [k for k in able if k not in self._taken]
        if named and not free and self._taken[named[0]] is not order:
            report.row.error(
                "Machine",
                f"{self._taken[named[0]].name} is begun on {self._machines.all[named[0]].name} too, "
                "and only one can stay first. Leave Machine empty for the one that was taken off.",
            )
        planned = self._history.planned(order.name, task.step.label)
        as_planned = [k for k in free if planned and planned.machine == self._machines.all[k].name]
        if len(free) > 1 and not as_planned and len({self._machines.all[k].row for k in free}) > 1:
            report.row.warn(
                "Machine",
                f"this is a work centre, and the step is taken to be on {self._machines.all[free[0]].name}.",
            )
        return next(iter(as_planned or free), None)

    def place_begun_steps(self) -> None:
        """A machine has one at most. The rows that name their machine exactly choose first."""
        for order, task, report, named in sorted(
            self._unplaced, key=lambda each: (len(each[3]) != 1, not each[3], each[2].row.index)
        ):
            task.machine = k = self._machine_for(order, task, report, named)
            if k is not None and not self._machines.all[k].is_unlimited:
                self._taken[k] = order
            if k is not None and task.minutes is None:
                self._estimate_rest(order, task, report, self._machines.all[k])
            elif k is None and report.is_running:
                report.row.warn(
                    "Machine",
                    "no machine is named, so the rest is planned anew, with its changeover and any fixed time.",
                )

    def _estimate_rest(self, order: OrderRow, task: Task, report: _Report, machine: Machine) -> None:
        """The pieces tell how much of the time per piece is left, but not how much of the fixed time."""
        assert task.machine is not None
        option, sheet, row = task.step.options[task.machine], task.step.row.sheet, report.row
        fixed, advice = option.fixed + machine.minutes_per_step, "Remaining minutes says what is really left."
        if not fixed:
            return
        is_titled_setup = FIXED in sheet.columns and _SETUP.search(sheet.titles[sheet.columns[FIXED]])
        is_setup = option.per_piece and (is_titled_setup or option.fixed <= order.quantity * option.per_piece)
        planned = self._history.planned(order.name, task.step.label)
        if report.done and is_setup:
            task.has_fixed_time = False
            row.warn(
                "Done", f"pieces are done, so the fixed minutes are taken as a setup that is over. {advice}"
            )
        elif (
            planned
            and planned.machine == machine.name
            and planned.start < self._start < planned.end
            and not is_setup
        ):
            by_plan = working_minutes(machine.calendar.week, row.sheet.minutes_to(planned.end))
            for_pieces = task.pieces * option.per_piece / machine.speed
            task.minutes = min(max(by_plan, for_pieces), fixed + for_pieces)
            row.warn("Done", f"the step is taken to end when the old plan had it end. {advice}")
        else:
            row.warn("Done", f"the step is begun, but its fixed minutes are counted in full. {advice}")


def read_progress(sheet: Sheet, orders: Orders, machines: Machines, history: History) -> None:
    """Gives each order its tasks."""
    reports: dict[OrderRow, dict[int, _Report]] = {}
    for order in orders.open.values():
        order.tasks = [Task(step, order.quantity) for step in order.steps]
    for row in sheet.rows:
        if not row.require("Order") & row.require("Step"):
            continue
        if (name := orders.names.find(row["Order"])) is None:
            orders.report_unlisted(row, "Order", row["Order"])
        if name is None or name in orders.left_out:
            continue
        order = orders.open[name]
        row.orders.append(name)
        if (place := _place_of_step(row, order)) is not None and (report := _report(row, order)):
            first = reports.setdefault(order, {}).setdefault(place, report).row
            if any(first[title] != row[title] for title in _FACTS):
                row.error(
                    "Step",
                    f"{first.place('Step')} reports this step too. Keep one row, with all pieces done so far.",
                )
    floor = _Floor(machines, history, sheet.start)
    for order, own in reports.items():
        floor.note(order, own)
    floor.place_begun_steps()
    for order in (orders.open[name] for name in orders.begun if orders.open[name].report is None):
        order.row.warn(
            "Status", "the order is under way, but Progress has no row for it, so all its steps are planned."
        )
