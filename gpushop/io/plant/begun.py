"""Puts the steps that are under way on their machines, and works out how much of them is left."""

import re
from typing import NamedTuple

from .breaks import working_minutes
from .history import History, PlannedStep
from .machines import Machine, Machines
from .orders import OrderRow, Task
from .row import Row
from .schema import FIXED
from .steps import Option, Step

# Fixed minutes with this in their title come before the first piece.
_SETUP = re.compile(r"(?i)set.?up|prep|r[uü]e?st")
_ADVICE = "Remaining minutes says what is really left."


class Begun(NamedTuple):
    order: OrderRow
    task: Task
    row: Row
    named: list[int]  # the machines that the row's cell may mean


def named_machines(row: Row, machines: Machines, step: Step | None) -> list[int]:
    """Return the machine that the row names, or those of its work centre. They must be able to do the step."""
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


def _machine_for(
    begun: Begun, machines: list[Machine], taken: dict[int, OrderRow], planned: PlannedStep | None
) -> int | None:
    """Without a named machine, it is the only one that can do the step, if that one is free."""
    order, task, row, named = begun
    only = list(task.step.options) if len(task.step.options) == 1 else []
    free = [k for k in named or only if k not in taken]
    if named and not free and taken[named[0]] is not order:
        other = (
            f"{taken[named[0]].name} is begun on {machines[named[0]].name} too, and only one can stay first."
        )
        row.error("Machine", f"{other} Leave Machine empty for the one that was taken off.")
    as_planned = [k for k in free if planned and planned.is_on(machines[k].name)]
    are_unlike = len({machines[k].row for k in free}) > 1
    if are_unlike and not as_planned:
        row.warn(
            "Machine", f"this is a work centre, and the step is taken to be on {machines[free[0]].name}."
        )
    return next(iter(as_planned or free), None)


def _is_setup(option: Option, step: Step, quantity: float) -> bool:
    """Whether the fixed minutes prepare for the pieces, and are not the work itself as in a furnace."""
    is_titled_so = _SETUP.search(step.row.title(FIXED))
    return option.per_piece > 0 and bool(is_titled_so or option.fixed <= quantity * option.per_piece)


def _estimate_rest(begun: Begun, option: Option, machine: Machine, planned: PlannedStep | None) -> None:
    """The pieces tell how much of the time per piece is left, but not how much of the fixed time."""
    order, task, row, _ = begun
    fixed, is_setup = option.fixed + machine.minutes_per_step, _is_setup(option, task.step, order.quantity)
    if not fixed:
        return
    runs_as_planned = (
        planned and planned.is_on(machine.name) and planned.start < row.sheet.start < planned.end
    )
    if is_setup and task.pieces < order.quantity:
        task.has_fixed_time = False
        row.warn(
            "Done", f"pieces are done, so the fixed minutes are taken as a setup that is over. {_ADVICE}"
        )
    elif planned and runs_as_planned and not is_setup:
        by_plan = working_minutes(machine.calendar.week, row.sheet.minutes_to(planned.end))
        for_pieces = task.pieces * option.per_piece / machine.speed
        task.minutes = min(max(by_plan, for_pieces), fixed + for_pieces)
        row.warn("Done", f"the step is taken to end when the old plan had it end. {_ADVICE}")
    else:
        row.warn("Done", f"the step is begun, but its fixed minutes are counted in full. {_ADVICE}")


def place_begun_steps(steps: list[Begun], machines: list[Machine], history: History) -> None:
    """A machine has one at most. The rows that name one machine choose first, and those that name none last."""
    taken: dict[int, OrderRow] = {}
    for begun in sorted(steps, key=lambda each: (len(each.named) != 1, not each.named, each.row.index)):
        order, task, row, _ = begun
        planned = history.planned(order.name, task.step.label)
        task.machine = k = _machine_for(begun, machines, taken, planned)
        if k is None:
            row.warn(
                "Machine",
                "the step has no machine, so the rest is planned anew, with its changeover and fixed time.",
            )
            continue
        if not machines[k].is_unlimited:
            taken[k] = order
        if task.minutes is None:
            _estimate_rest(begun, task.step.options[k], machines[k], planned)
