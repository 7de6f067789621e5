"""One schedule of a plan as both outputs tell it: when each order ends, how surely, and what it waits for."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from ...run.plan import Plan
from ...shops.feasibility import Timetable
from ...shops.interface import data_of, ticks_per_unit
from ...shops.time_spent import covered, last_tools, time_spent


@dataclass(frozen=True)
class OutlookParams:
    scenarios: int = 2000  # which fix a chance to about one percent
    safe_chance: float = 0.8  # an order on time in the plan, but in fewer scenarios than this, is at risk


OUTLOOK = OutlookParams()
LATE, AT_RISK, ON_TIME, NO_DUE_DATE = "late", "at risk", "on time", "no due date"


class Outlook:
    """Arrays by operation are job after job, and all times are in ticks but for those of `risk`."""

    def __init__(self, plan: Plan, point: int) -> None:
        result, self.plant, shop = plan.result, plan.plant, plan.result.shop
        self.schedule, self.scale, data = result.schedule(point), ticks_per_unit(shop), data_of(shop)
        self.table = Timetable(shop, self.schedule)
        self.table.link()
        self.spent, self.firsts = time_spent(self.table), data.firsts
        self.operations = self.plant.operations
        last_waits = np.array([order.last_wait for order in self.plant.orders])  # minutes
        self.starts, job_ends = self.table.start[data.firsts[:-1]], self.table.end[data.firsts[1:] - 1]
        self.ends, self._release = job_ends + last_waits * self.scale, data.release
        self.has_due = np.array([order.due is not None for order in self.plant.orders])
        self.lateness = np.maximum(job_ends - data.due, 0) * self.has_due
        threads = result.settings["threads"]
        self.risk = result.risk(point, plan.spread, OUTLOOK.scenarios, result.seed, threads=threads)
        self.p90 = np.ceil(self.risk["p90"]) + last_waits  # minutes

    @cached_property
    def causes(self) -> dict[str, np.ndarray]:
        """[operation]: `spent`, with the time off shift divided into nights, downtime and waits for material."""
        table, spent, down = self.table, self.spent, np.zeros_like(self.spent.off_shift)
        arrivals = table.end - (spent.off_shift + spent.work + spent.setup + spent.queue + spent.tool)
        for k, spans in self.plant.downtime.items():
            own = np.flatnonzero(table.machine == k)
            since, until = np.reshape(spans, (-1, 2)).T * self.scale
            edges = np.c_[arrivals[own], table.end[own]].ravel()
            down[own] = covered(since, until - since, edges)[::2]
        material = spent.off_shift * [operation.is_wait for operation in self.operations]
        return spent._asdict() | {
            "off_shift": spent.off_shift - down - material,
            "down": down,
            "material": material,
        }

    @cached_property
    def statuses(self) -> list[str]:
        conditions = [~self.has_due, self.lateness > 0, self.risk["on_time"] < OUTLOOK.safe_chance]
        return np.select(conditions, [NO_DUE_DATE, LATE, AT_RISK], ON_TIME).tolist()

    @cached_property
    def families(self) -> list[str]:
        """[operation], on its machine."""
        return [
            each.families[k] for each, k in zip(self.operations, self.table.machine.tolist(), strict=True)
        ]

    @cached_property
    def awaited_tools(self) -> list[str]:
        """[operation]: the tool that it waits for, or nothing."""
        places = last_tools(self.plant.shop, self.schedule)
        waits = zip(self.operations, places.tolist(), self.spent.tool.tolist(), strict=True)
        return [operation.tools[place] if waited else "" for operation, place, waited in waits]

    @cached_property
    def longest_waits(self) -> list[tuple[str, int]]:
        """[job]: what holds a late order up most, and the ticks. Not nights and weekends, which grow with any wait."""
        return [
            self._longest_wait(job) if late else ("", 0) for job, late in enumerate(self.lateness.tolist())
        ]

    def _longest_wait(self, job: int) -> tuple[str, int]:
        spent, machines, order = self.spent, self.plant.places, self.plant.orders[job]
        waits = Counter({order.release_cause: self._release.item(job)})
        waits[f"for the wait after step {order.operations[-1].step}"] += order.last_wait * self.scale
        for v in range(self.firsts[job], self.firsts[job + 1]):
            waits[f"while {machines[self.table.machine[v]]} is down"] += self.causes["down"].item(v)
            waits["for material"] += self.causes["material"].item(v)
            waits[f"for the wait after step {self.operations[v - 1].step}"] += spent.lag.item(v)
            waits["for parts"] += spent.parts.item(v)
            waits[f"in the queue at {machines[self.table.machine[v]]}"] += spent.queue.item(v)
            waits[f"for {self.awaited_tools[v]}"] += spent.tool.item(v)
            waits["for changeovers"] += spent.setup.item(v)
        cause, ticks = waits.most_common(1)[0]
        return cause if ticks else "", ticks


_RECOMMENDED = WeakKeyDictionary[Plan, Outlook]()


def outlook_of(plan: Plan, point: int) -> Outlook:
    """That of the recommended row serves both outputs, so it is kept as long as the plan."""
    if point != plan.point:
        return Outlook(plan, point)
    if plan not in _RECOMMENDED:
        _RECOMMENDED[plan] = Outlook(plan, point)
    return _RECOMMENDED[plan]


def moved_operations(plan: Plan) -> list[int]:
    """In the recommended schedule, since the old plan."""
    firsts = data_of(plan.result.shop).firsts.tolist()
    return [firsts[move.job] + move.operation for move in plan.changes.moves] if plan.changes else []
