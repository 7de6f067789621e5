"""A planner's workbook once it is read: the shop, and the words for it that the shop does not hold."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from ...shops.calendar import LAST_MOMENT, moment_after
from ...shops.flexible import FlexibleJobShop


class Operation(NamedTuple):
    """A step of an order that is still to be done."""

    step: str  # as Routings labels it
    families: dict[int, str]  # on each machine that can do it
    pieces: float  # that are left
    tools: tuple[str, ...]
    is_begun: bool


class Order(NamedTuple):
    name: str
    product: str
    quantity: float
    due: datetime | None  # without one, the shop has a due date that no schedule reaches
    is_due_by_day: bool  # the date had no time, so `due` is the midnight that ends that day
    extras: tuple[str | float | datetime, ...]  # its cells in the plant's extra columns; "" where empty
    operations: tuple[Operation, ...]  # those of its job


@dataclass(frozen=True, eq=False, kw_only=True)
class Plant:
    """The shop has a start, and counts in minutes."""

    shop: FlexibleJobShop
    orders: tuple[Order, ...]  # [job]
    finished: tuple[Order, ...] = ()  # they have no operation left, and are no jobs
    extra_titles: tuple[str, ...] = ()  # of the other columns of Orders, such as Customer
    centres: tuple[str, ...] = ()  # [machine]: its work centres, as Machines has them
    tools: tuple[str, ...] = ()  # the names of the shop's
    latest_end: float = 0  # of any schedule
    shifts_end: float = float(
        "inf"
    )  # up to when the shifts are laid out: past that, unless it is decades off
    notices: tuple[str, ...] = ()  # what was assumed or left unused, each with its cell

    def moment(self, minutes: float) -> datetime:
        """The moment so many minutes after the start, or the calendar's last if that is sooner."""
        assert self.shop.start is not None
        return moment_after(self.shop.start, minutes * 60) or LAST_MOMENT
