"""A finished plan, as `gpushop plan` hands it to the terminal, the workbook and the page."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from ..io.account import Finding
from ..io.plant.description import Plant
from .result import Result


class Figures(NamedTuple):
    """What a planner compares schedules by. Times are in minutes."""

    title: str  # such as "Least late"
    point: int | None  # its row of the front, if it has one
    values: tuple[float, ...]  # of the result's objectives
    late_orders: int
    tardiness: float  # of all orders, without their priorities
    setup_time: float
    end: float  # of the last order


class Move(NamedTuple):
    """An operation that the old plan had on another machine, or at another place in its machine's sequence."""

    job: int
    operation: int
    old_machine: str
    machine: str
    old_start: datetime
    start: datetime


@dataclass(frozen=True, kw_only=True)
class Changes:
    """Against the plan that this one started from."""

    source: str  # the old result's file
    added: tuple[str, ...]  # orders
    finished: tuple[str, ...]  # by Progress
    dropped: tuple[str, ...]  # no longer in Orders
    carried: int  # operations that both plans have
    frozen: int  # of those, how many --freeze held
    frozen_until: datetime | None
    moves: tuple[Move, ...]  # by their new starts
    old_ends: dict[int, datetime]  # of each job that the old plan had


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan:
    plant: Plant  # `plant.orders[job].operations[operation]` describes a row of a schedule
    result: Result  # of the plant's shop, with the frozen operations pinned
    point: int  # the recommended row of the front, which `result.compromise()` gives too
    # The recommended schedule; the least late, which may be the same; the planner's usual rule.
    comparison: tuple[Figures, Figures, Figures]
    summary: tuple[str, ...]  # sentences: the objectives, and what the recommendation costs and gains
    changes: Changes | None = None
    spread: float = 0.2  # the coefficient of variation of processing times, for the chances of being on time
    warnings: tuple[Finding, ...] = ()  # the plant's, and then those of planning
    notes: tuple[Finding, ...] = ()
