"""From a plant to a finished plan."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import InputError
from ..io.plant.description import Plant
from ..run.budget import Budget
from ..run.monitor import Callback
from ..run.plan import Plan
from ..run.result import PlanRecord, Result
from ..shops.interface import data_of, encoding_of
from ..solving import configure
from . import summary
from .changes import changes
from .freezing import Frozen, freeze
from .old_plan import OldPlan
from .search import Search

NAMED = 3  # operations in a notice


def _named(plant: Plant, operations: Iterable[int]) -> str:
    data, listed, names = data_of(plant.shop), list(operations), []
    for v in listed[:NAMED]:
        order = plant.orders[data.job_of[v]]
        names.append(f"{order.name} step {order.operations[v - data.firsts[data.job_of[v]]].step}")
    return ", ".join(names) + (f" and {len(listed) - NAMED:,} more" if len(listed) > NAMED else "")


def _replanning_notices(
    plant: Plant, old: OldPlan, frozen: Frozen, span: float, schedule: np.ndarray
) -> Iterator[str]:
    if not old.is_known.any():
        yield f"{old.source} has none of these orders' steps, so nothing is carried over."
    if overdue := [v for v in old.in_order.tolist() if old.ends[v] <= 0 and v not in old.begun]:
        yield (
            "The old plan had these done by now, but Progress does not, so they are planned again: "
            f"{_named(plant, overdue)}."
        )
    if frozen.let_go:
        yield (
            "These cannot stay frozen, since their machine no longer does them or they wait for work that is not "
            f"frozen: {_named(plant, frozen.let_go)}."
        )
    starts = schedule["start"][np.lexsort((schedule["operation"], schedule["job"]))]
    if delayed := [v for v in frozen.held if starts[v] >= span]:
        yield (
            "These are frozen, but now start after the frozen span, and hold up their machines: "
            f"{_named(plant, delayed)}. After a breakdown or a delay, a shorter --freeze may plan better."
        )


def _tool_notices(plant: Plant, schedule: np.ndarray) -> Iterator[str]:
    """A begun step is first on its machine, but not always the first to get its tool."""
    holders: dict[str, int] = {}  # how many steps have had each tool so far
    counts = dict(
        zip(plant.tools, () if plant.shop.tools is None else plant.shop.tools.tolist(), strict=True)
    )
    for job, step in schedule[["job", "operation"]].tolist():
        order = plant.orders[job]
        for tool in order.operations[step].tools:
            if order.operations[step].is_begun and holders.get(tool, 0) >= counts[tool]:
                yield f"{order.name} is begun, but the plan gives the tool {tool!r} to another step first."
            holders[tool] = holders.get(tool, 0) + 1


def _require_shifts(plant: Plant, result: Result) -> None:
    """Only in a plant with decades of work are the shifts laid out less far than a schedule can reach."""
    if plant.shifts_end < plant.latest_end:
        ends = (result.schedule(point)["end"].max() for point in range(len(result.front)))
        if max(ends) > plant.shifts_end:
            raise InputError(
                f"The work lasts beyond {plant.moment(plant.shifts_end):%Y-%m-%d}, where the shifts end. "
                "Check the quantities, the times and the downtime."
            )


def make_plan(
    plant: Plant,
    objectives: str | Iterable[str] | None = None,
    budget: Budget | None = None,
    seed: int | None = None,
    *,
    old: OldPlan | None = None,
    frozen_minutes: float = 0,
    least_late: bool = False,
    spread: float = 0.2,
    backend: str = "auto",
    threads: int | None = None,
    params: Mapping[str, Any] | None = None,
    callback: Callback | None = None,
) -> Plan:
    frozen = freeze(plant, old, frozen_minutes) if old and frozen_minutes else Frozen(plant.shop, [], [])
    shop, reason = frozen.shop, ""
    if objectives is None:
        objectives, reason = summary.default_objectives(shop)
    search = Search(configure(shop, objectives, "auto", params, budget or Budget(), seed), old, least_late)
    result = search.execute(backend, threads, callback)
    steps = [[operation.step for operation in order.operations] for order in plant.orders]
    result = replace(result, _plan=PlanRecord(search.point, steps))
    _require_shifts(plant, result)

    schedule, names = result.schedule(search.point), result.objectives
    own, best, usual = summary.titles(shop, names)
    comparison = (
        summary.figures(own, search.point, shop, schedule, names),
        summary.figures(best, 0, shop, result.schedule(0), names),
        summary.figures(usual, None, shop, encoding_of(shop).schedule(search.usual), names),
    )
    sentences = summary.recommendation(result, comparison, search.choice.among, least_late)
    plan = Plan(
        plant=plant,
        result=result,
        point=search.point,
        comparison=comparison,
        summary=(summary.aim(names, reason), *sentences),
        notices=(*plant.notices, *_tool_notices(plant, schedule)),
        spread=spread,
    )
    if old is None:
        return plan
    until = plant.moment(frozen_minutes) if frozen_minutes else None
    return replace(
        plan,
        changes=changes(plant, old, schedule, len(frozen.held), until),
        notices=(*plan.notices, *_replanning_notices(plant, old, frozen, frozen_minutes, schedule)),
    )
