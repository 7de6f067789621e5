"""report.html for a plan: one page that needs no other file and no network."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta
from itertools import islice
from typing import Any

import numpy as np

from gpushop_kernels.model.objectives import OBJECTIVES

from ...io.files import PathLike
from ...io.saving import write_atomically
from ...run.plan import Changes, Plan
from ...shops.interface import data_of, ticks_per_unit
from ...shops.time_spent import ends_alone
from ..embedding import CHART_SPAN, packed, packed_schedule, points_by_interest, render, shop_for_charts
from ..timeline import timeline_of
from .outlook import OUTLOOK, Outlook, outlook_of
from .rows import ChartRows
from .wording import (
    amount,
    chances_in_brief,
    changes_in_brief,
    compared,
    counted,
    sizes,
    warnings_by_order,
    warnings_in_brief,
    with_unit,
    words,
)


@dataclass(frozen=True)
class PageParams:
    # Each schedule on the page has its risk priced. These keep that to about a second.
    most_operations: int = (
        20_000  # in all schedules; the recommended and the least late are there in any case
    )
    most_schedules: int = 40
    least_share: float = 0.1  # of an axis that the front keeps, or the usual rule is too far off to be drawn


PAGE = PageParams()
DOWN = "#f3c1b4"  # the colour of downtime in the chart


def _minutes(plan: Plan, moment: datetime) -> float:
    return (moment - plan.plant.moment(0)) / timedelta(minutes=1)


def _as_text(cell: str | float | datetime) -> str:
    if isinstance(cell, datetime):
        return cell.date().isoformat() if cell.time() == time() else cell.isoformat(" ", "minutes")
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _outlook(outlook: Outlook) -> dict[str, Any]:
    """The columns that `loadOutlook` in the script reads. A text is a place in `texts`."""
    places: dict[str, int] = {}

    def numbered(texts: Any) -> np.ndarray:
        return np.array([places.setdefault(text, len(places)) for text in texts])

    causes, waited = zip(*outlook.longest_waits, strict=True)
    on_time, p90 = np.rint(outlook.risk["on_time"] * OUTLOOK.scenarios), outlook.p90
    names = numbered(outlook.families), numbered(outlook.awaited_tools)
    return {
        "operations": packed(*names, outlook.table.setup, *outlook.causes.values()),
        "orders": packed(on_time, p90, numbered(outlook.statuses), numbered(causes), np.array(waited)),
        "texts": list(places),
    }


def _orders(plan: Plan, schedule: np.ndarray) -> list[dict[str, Any]]:
    shop = plan.plant.shop  # without what is frozen
    alone = ends_alone(shop, schedule) / ticks_per_unit(shop)
    warnings = warnings_by_order(plan)
    return [
        {
            "product": order.product,
            "quantity": order.quantity,
            "isDueByDay": order.is_due_by_day,
            "extras": list(map(_as_text, order.extras)),
            "steps": [
                (f"{each.step} {each.description}".strip(), each.pieces, ", ".join(each.tools))
                for each in order.operations
            ],
            "alone": end + order.last_wait,
            "lastWait": order.last_wait,
            "releaseCause": order.release_cause,
            "warnings": warnings.get(order.name, []),
        }
        for order, end in zip(plan.plant.orders, alone.tolist(), strict=True)
    ]


def _front(plan: Plan) -> dict[str, Any]:
    """In hours, with the usual rule's point beside it."""
    result, usual = plan.result, plan.comparison[-1]
    divisors = [60 if OBJECTIVES[name].is_time else 1 for name in result.objectives]
    points = (np.vstack([result.front, usual.values]) / divisors).round(2)
    is_near = (np.ptp(points[:-1], axis=0) >= PAGE.least_share * np.ptp(points, axis=0)).all()
    return {
        "objectives": list(map(with_unit, result.objectives)),
        "front": points[:-1].tolist(),
        "startFront": points[-1:].tolist() if is_near else [],
        "startName": usual.title.lower(),
        "recommended": plan.point,
        "usual": usual._asdict(),
    }


def _changes(plan: Plan, changes: Changes) -> dict[str, Any]:
    return {
        "oldEnds": {job: _minutes(plan, end) for job, end in changes.old_ends.items()},
        "frozenUntil": changes.frozen_until and _minutes(plan, changes.frozen_until),
        "moves": [
            {
                "job": job,
                "operation": operation,
                "oldMachine": old_machine,
                "oldStart": _minutes(plan, old_start),
            }
            for job, operation, old_machine, _, old_start, _ in changes.moves
        ],
    }


def _comparison(plan: Plan) -> list[list[str]]:
    figures = compared(plan)
    rows = [
        [row.title, *(amount(name, values[at]) for name, values in figures.items())]
        for at, row in enumerate(plan.comparison)
    ]
    return [["Plan", *(words(name).capitalize() for name in figures)], *rows]


def write_plan_page(plan: Plan, path: PathLike) -> None:
    """The Gantt chart, the orders and why they are late, the front, and what moved."""
    result, plant, shop = plan.result, plan.plant, plan.result.shop
    operations = data_of(shop).operations
    count = max(2, min(PAGE.most_schedules, PAGE.most_operations // operations))
    outlooks = {
        point: outlook_of(plan, point) for point in islice(points_by_interest(result, [plan.point]), count)
    }
    latest = max(outlook.ends.max() for outlook in outlooks.values()) / ticks_per_unit(shop)
    data = shop_for_charts(shop, latest) | _front(plan)
    if data["due"]:
        data["due"] = [
            due + order.last_wait if order.due else None
            for due, order in zip(data["due"], plant.orders, strict=True)
        ]
    rows = ChartRows(plant, {point: timeline_of(each.table) for point, each in outlooks.items()})
    downtime = [
        (k, *span) for k, spans in plant.downtime.items() for span in spans if span[0] < latest * CHART_SPAN
    ]
    data |= {
        "machines": rows.names,
        "breaks": rows.spans(data["breaks"]),
        "downtime": rows.spans(downtime),
        "down": DOWN,
        "warnings": [warning.statement for warning in plan.warnings],
        "schedules": {point: packed_schedule(shop, line) for point, line in rows.lines.items()},
        "outlooks": {point: _outlook(outlook) for point, outlook in outlooks.items()},
        "orders": _orders(plan, outlooks[plan.point].schedule),
        "extraTitles": plant.extra_titles,
        "causes": list(outlooks[plan.point].causes),
        "scenarios": OUTLOOK.scenarios,
        "safeChance": OUTLOOK.safe_chance,
        "changes": plan.changes and _changes(plan, plan.changes),
    }
    start = plant.moment(0)
    page = render(
        "plan.html",
        plan=plan,
        data=data,
        name=shop.name or "Plan",
        start=f"{start:%A} {start.day} {start:%B %Y, %H:%M}",
        size="{} with {} to do, on {}".format(*sizes(plan)),
        has_changeovers=plant.shop.setups is not None,
        comparison=_comparison(plan),
        chances=chances_in_brief(plan),
        changes=changes_in_brief(plan),
        counted=counted,
        warnings=warnings_in_brief(plan),
    )
    write_atomically(path, page)
