"""Turns each order's tasks into the operations of its job, with their times and the stand-ins that they need."""

import math
from typing import NamedTuple

from .breaks import DAY, Span
from .description import WAITING, Operation
from .machines import Machine
from .orders import OrderRow, Task

NOISE = 1e-12  # relative. A spreadsheet keeps 15 digits, so 3 pieces of 0.666666666666667 minutes take 2
LONGEST = 100 * 365 * DAY  # minutes: no plan is longer


class Work(NamedTuple):
    """An operation, with what the shop needs to know of it."""

    operation: Operation
    times: dict[int, int]  # by machine
    wait: float


def rounded_up(minutes: float) -> int:
    """
    >>> rounded_up(0.1 * 3 * 10), rounded_up(3.001)
    (3, 4)
    """
    return math.ceil(minutes * (1 - NOISE))


def _minutes(task: Task, k: int, machine: Machine, upstream: float) -> int:
    """`upstream` is the number of pieces that have yet to finish the step before."""
    option = task.step.options[k]

    def for_pieces(pieces: float) -> float:
        cycles = rounded_up(pieces / machine.pieces_per_cycle) if machine.pieces_per_cycle else pieces
        return cycles * option.per_piece / machine.speed

    if task.minutes is None:
        minutes = (option.fixed + machine.minutes_per_step) * task.has_fixed_time + for_pieces(task.pieces)
    elif upstream:  # what remains for the pieces at hand says nothing of those still to come
        minutes = max(task.minutes, for_pieces(upstream) or option.fixed)
    else:
        minutes = task.minutes
    return rounded_up(min(minutes, LONGEST + 1))


class Jobs:
    """`machines` and `downtime` are those of the shop: the plant's own, and then the stand-ins made so far."""

    def __init__(self, machines: list[Machine], downtime: list[list[Span]]) -> None:
        self._listed, self._listed_downtime = machines, downtime
        self.own_machines = sum(not machine.is_unlimited for machine in machines)
        self.machines, self.downtime = machines[: self.own_machines], downtime[: self.own_machines]
        self.stand_ins: list[str] = []
        self._numbers: dict[str, int] = {}

    def _stand_in(self, place: Machine, purpose: str, downtime: list[Span]) -> int:
        name = f"{place.name} ({purpose})"
        if name not in self._numbers:
            self._numbers[name] = len(self.machines)
            self.machines.append(place._replace(name=name, mounted=""))
            self.downtime.append(downtime)
            self.stand_ins.append(place.name)
        return self._numbers[name]

    def _number(self, k: int, order: OrderRow) -> int:
        return (
            k
            if k < self.own_machines
            else self._stand_in(self._listed[k], order.name, self._listed_downtime[k])
        )

    def _waiting(self, order: OrderRow, label: str, until: int) -> Work:
        """The operation takes no time, on a stand-in that is off until then."""
        k = self._stand_in(Machine(WAITING, ()), f"{order.name}, {label}", [(0, until)] * (until > 0))
        return Work(Operation(label, {k: ""}, order.quantity, (), False, is_wait=True), {k: 0}, 0)

    def _work(self, order: OrderRow, task: Task, upstream: float) -> Work:
        step, able = task.step, task.step.options if task.machine is None else [task.machine]
        numbers = {k: self._number(k, order) for k in able}
        times = {numbers[k]: _minutes(task, k, self._listed[k], upstream) for k in able}
        if max(times.values()) + step.wait > LONGEST:
            order.row.error(
                "Quantity", f"with {step.row.place('Step')}, the order would take over a hundred years."
            )
        families = {numbers[k]: step.options[k].family or order.family for k in able}
        is_begun = task.machine is not None
        return Work(
            Operation(step.label, families, task.pieces, step.tools, is_begun, step.description),
            times,
            step.wait,
        )

    def job(self, order: OrderRow) -> list[Work]:
        """Material for the order's next step puts its release off. For a later step, an operation waits for it."""
        if order.finish and not order.tasks:
            return [self._waiting(order, f"{order.finish.step}, wait", 0)]
        job, upstream = list[Work](), 0.0
        for task in order.tasks:
            date = task.step.not_before if task.machine is None else None
            if date and not job:
                order.hold_until(date.earliest, "for material")
            elif date and (until := math.ceil(order.row.sheet.minutes_to(date.earliest))) > 0:
                job.append(self._waiting(order, f"{task.step.label}, material", until))
            job.append(self._work(order, task, upstream))
            upstream = task.pieces
        return job
