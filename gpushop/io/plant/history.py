"""What the last plan knows about the floor, for where Progress does not say it."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from ...shops.titles import folded
from ..finishes import Finish
from ..tables.names import Names


class PlannedStep(NamedTuple):
    label: str
    machine: str
    start: datetime
    end: datetime
    wait: float

    def is_on(self, machine: str) -> bool:
        """Whether it was planned on this machine, or on a stand-in for it."""
        return self.machine == machine or self.machine.startswith(f"{machine} (")


@dataclass(frozen=True)
class History:
    """Without an old plan it is empty."""

    start: datetime | None = None
    steps: dict[str, list[PlannedStep]] = field(default_factory=dict)  # by order
    finishes: dict[str, Finish] = field(default_factory=dict)  # by order: the last, as that plan took it

    @cached_property
    def orders(self) -> Names:
        return Names("order", [*self.steps, *self.finishes])

    def steps_of(self, order: str) -> list[PlannedStep]:
        return self.steps.get(self.orders.find(order) or "", [])

    def planned(self, order: str, label: str) -> PlannedStep | None:
        return next((step for step in self.steps_of(order) if folded(step.label) == folded(label)), None)

    def finish_of(self, order: str) -> Finish | None:
        return self.finishes.get(self.orders.find(order) or "")

    def last_wait(self, order: str, now: datetime) -> Finish | None:
        """Return the wait that is still running, of an order that has been closed or removed since."""
        planned = [Finish(step.label, min(step.end, now), step.wait) for step in self.steps_of(order)[-1:]]
        running = [each for each in (*planned, self.finish_of(order)) if each and each.wait_end > now]
        return max(running, key=lambda each: each.wait_end, default=None)
