"""From a plant to a finished plan."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from .. import interrupts
from ..errors import InputError
from ..io.plant.description import Plant
from ..run.budget import Budget
from ..run.monitor import Callback
from ..run.plan import Plan
from ..run.result import PlanRecord, Result, with_points
from ..run.resuming import Resumption
from ..shops.interface import encoding_of
from ..solving import configure
from . import notices, summary
from .changes import changes
from .choice import leading
from .freezing import Frozen, freeze
from .old_plan import OldPlan
from .search import Search

# A checkpoint records this. It goes up whenever a correction makes another shop of some workbook.
READING = 2


def _within_shifts(plant: Plant, result: Result, point: int) -> tuple[Result, int]:
    """Without the schedules that outlast the shifts, and the point's new row.

    There can be some only if the work takes decades, or a machine is down for that long.
    """
    if plant.shifts_end >= plant.latest_end:
        return result, point
    rows = [row for row in range(len(result.front)) if result.schedule(row)["end"].max() <= plant.shifts_end]
    if point not in rows:
        raise InputError(
            f"The work lasts beyond {plant.moment(plant.shifts_end):%Y-%m-%d}, where the shifts end. "
            "Check the quantities, the times, the releases and the downtime."
        )
    return with_points(result, rows), rows.index(point)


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
    resumption: Resumption | None = None,
) -> Plan:
    frozen = freeze(plant, old, frozen_minutes) if old and frozen_minutes else Frozen(plant.shop, [], {})
    shop, reason = frozen.shop, ""
    if objectives is None:
        objectives, reason = summary.default_objectives(shop)
    resumption = resumption or Resumption()
    settings = configure(
        shop, objectives, "auto", params, *resumption.budget_and_seed(budget or Budget(), seed)
    )
    inherited = None if resumption.saved("reading") == READING else resumption.inherit(settings)
    search = Search(settings, old, least_late, inherited)
    snapshot, save = resumption.join(settings, {"start": plant.moment(0).isoformat(), "reading": READING})
    with interrupts.deferred():
        result = search.execute(backend, threads, callback, snapshot, save)
    result, point = _within_shifts(plant, result, search.point)
    steps = [[operation.step for operation in order.operations] for order in plant.orders]
    result = replace(result, _plan=PlanRecord(point, steps, plant.finishes))

    schedule, names = result.schedule(point), result.objectives
    own, best, usual = summary.titles(shop, names)
    least = int(result.front[:, leading(names)].argmin())
    comparison = (
        summary.figures(own, point, plant, schedule, names),
        summary.figures(best, least, plant, result.schedule(least), names),
        summary.figures(usual, None, plant, encoding_of(shop).schedule(search.usual), names),
    )
    sentences = summary.recommendation(result, comparison, search.choice, least_late)
    plan = Plan(
        plant=plant,
        result=result,
        point=point,
        comparison=comparison,
        summary=(summary.aim(names, reason), *sentences),
        warnings=(*plant.warnings, *notices.on_tools(plant, shop, schedule)),
        notes=plant.notes,
        spread=spread,
    )
    if old is None:
        return plan
    until = plant.moment(frozen_minutes) if frozen_minutes else None
    return replace(
        plan,
        changes=changes(plant, old, schedule, len(frozen.held), until),
        warnings=(*plan.warnings, *notices.on_replanning(plant, old, frozen)),
        notes=(*plan.notes, *notices.on_delays(plant, frozen, frozen_minutes, schedule)),
    )
