"""A planner's workbook once it is read: the shop, and the words for it that the shop does not hold."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...shops.calendar import LAST_MOMENT, moment_after
from ...shops.flexible import FlexibleJobShop
from ..account import Finding
from ..finishes import Finish
from .breaks import Span

WAITING = "Waiting"  # where an operation is that only waits


class Operation(NamedTuple):
    """A step of an order that is still to be done."""

    step: str  # as Routings labels it
    families: dict[int, str]  # on each machine that can do it
    pieces: float  # that are left
    tools: tuple[str, ...]
    is_begun: bool
    description: str = ""
    is_wait: bool = False  # it is no work, but holds the order back until a date


class Order(NamedTuple):
    name: str
    product: str
    quantity: float
    due: datetime | None  # without one, the shop has a due date that no schedule reaches
    is_due_by_day: bool  # the date had no time, so `due` is the midnight that ends that day
    extras: tuple[str | float | datetime, ...]  # its cells in the plant's extra columns; "" where empty
    operations: tuple[Operation, ...]  # those of its job
    last_wait: int = 0  # minutes from its job's end to its own. The job is due so much earlier
    release_cause: str = "for its release"


@dataclass(frozen=True, eq=False, kw_only=True)
class Plant:
    """The shop has a start, and counts in minutes.

    Its first machines are the plant's own. Each of the others is a stand-in that serves one order alone, and so
    lets it be at a subcontractor or wait for material without holding anyone up.
    """

    shop: FlexibleJobShop
    orders: tuple[Order, ...]  # [job]
    finished: tuple[Order, ...] = ()  # they have no operation left, and are no jobs
    closed: tuple[str, ...] = ()  # the orders that are left out as closed, though not the cancelled ones
    extra_titles: tuple[str, ...] = ()  # of the other columns of Orders, such as Customer
    centres: tuple[str, ...] = ()  # for each of its own machines: the work centres, as Machines has them
    stand_ins: tuple[str, ...] = ()  # for each stand-in: the work centre, or `WAITING`
    tools: tuple[str, ...] = ()  # the names of the shop's
    downtime: dict[int, list[Span]] = field(default_factory=dict)  # by machine: the shift time that it loses
    finishes: dict[str, Finish] = field(default_factory=dict)  # by order, for the next plan
    latest_end: float = 0  # of any schedule
    # Up to when the shifts are laid out. That is past the latest end, unless it is decades off.
    shifts_end: float = float("inf")
    warnings: tuple[Finding, ...] = ()  # what was assumed or left unused, and can change the plan
    notes: tuple[Finding, ...] = ()  # the same, where it cannot

    @property
    def own_machines(self) -> int:
        return len(self.shop.machine_names) - len(self.stand_ins)

    @cached_property
    def places(self) -> tuple[str, ...]:
        """The name that a planner knows for each machine of the shop."""
        return *self.shop.machine_names[: self.own_machines], *self.stand_ins

    @cached_property
    def operations(self) -> list[Operation]:
        """The operations of all orders, numbered as in the shop."""
        return [operation for order in self.orders for operation in order.operations]

    @property
    def steps_to_do(self) -> int:
        return sum(not operation.is_wait for operation in self.operations)

    @property
    def done(self) -> set[str]:
        """The names of the orders that are finished or closed."""
        return {*self.closed, *(order.name for order in self.finished)}

    def order_ends(self, schedule: np.ndarray) -> np.ndarray:
        """Return the minute at which each order is finished, its last wait included."""
        ends = np.zeros(len(self.orders))
        np.maximum.at(ends, schedule["job"], schedule["end"])
        return ends + [order.last_wait for order in self.orders]

    def moment(self, minutes: float) -> datetime:
        """The moment so many minutes after the start, or the calendar's last if that is sooner."""
        assert self.shop.start is not None
        return moment_after(self.shop.start, minutes * 60) or LAST_MOMENT
