"""plan.xlsx: the recommended schedule as the tables that a planner prints and passes on."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any

import numpy as np

from gpushop_kernels.model.objectives import OBJECTIVES

from ...io.files import PathLike
from ...io.plant.description import Order
from ...io.saving import write_atomically
from ...run.plan import Changes, Plan
from .load import load_tables
from .outlook import AT_RISK, LATE, Outlook, moved_operations, outlook_of
from .sheets import DAY, HOURS, MOMENT, PERCENT, SIGNED_HOURS, Book, Cell, Column
from .wording import (
    chances_in_brief,
    changes_in_brief,
    compared,
    duration,
    warnings_by_order,
    warnings_in_brief,
    with_unit,
)

_TONES = {LATE: "bad", AT_RISK: "warning"}
# A dispatch list has its other columns only if they say something of that machine.
_ALWAYS = "Order", "Product", "Step", "Pieces", "Machine", "Start", "End", "Work (min)"
FIGURE_WIDTH = 16  # of the summary's columns, which leaves its sentences a page's width
TICK_WIDTH = 9  # of the column in which the shop floor notes what is done


def _moments(outlook: Outlook, ticks: np.ndarray) -> list[datetime]:
    return [outlook.plant.moment(minutes) for minutes in (ticks / outlook.scale).tolist()]


def _due(order: Order) -> Any:
    """A day shows as it was typed, and holds its last second, so that the planner's own formulas work."""
    return (
        Cell(order.due - timedelta(seconds=1), numbers=DAY)
        if order.due and order.is_due_by_day
        else order.due
    )


def _extra(value: Any) -> Any:
    return (
        Cell(value, numbers=DAY if value.time() == time() else MOMENT)
        if isinstance(value, datetime)
        else value
    )


def _filled(*columns: Column) -> list[Column]:
    """Those that have anything to say."""
    return [column for column in columns if any(column.cells)]


def _orders(plan: Plan, outlook: Outlook) -> list[Column]:
    plant, hour, statuses = plan.plant, 60 * outlook.scale, outlook.statuses
    orders, jobs, ends = (
        (*plant.orders, *plant.finished),
        range(len(plant.orders)),
        _moments(outlook, outlook.ends),
    )

    def if_due(values: np.ndarray) -> list[Any]:
        cells = zip(values.tolist(), outlook.has_due, statuses, strict=True)
        return [Cell(value, _TONES.get(status, "")) if has_due else None for value, has_due, status in cells]

    waits = [cause and f"{duration(ticks / outlook.scale)} {cause}" for cause, ticks in outlook.longest_waits]
    old_ends = plan.changes.old_ends if plan.changes else {}
    shifts = [(ends[job] - old_ends[job]) / timedelta(hours=1) if job in old_ends else None for job in jobs]
    numbers = warnings_by_order(plan)
    warned = [
        Cell(f"{', '.join(map(str, numbers[order.name]))} in Summary", "alert")
        if order.name in numbers
        else None
        for order in orders
    ]
    finished = [Cell("finished", "faint")] * len(plant.finished)
    return [
        Column("Order", [order.name for order in orders]),
        Column("Product", [order.product for order in orders]),
        Column("Quantity", [order.quantity for order in orders]),
        Column("Due", list(map(_due, orders)), MOMENT),
        Column("Start", _moments(outlook, outlook.starts), MOMENT),
        Column("End", ends, MOMENT),
        Column("Status", [Cell(status, _TONES.get(status, "")) for status in statuses] + finished),
        Column("Lateness (h)", if_due(outlook.lateness / hour), HOURS),
        Column("Chance on time", if_due(outlook.risk["on_time"]), PERCENT),
        Column(
            "90% done by",
            [plant.moment(minutes) for minutes in outlook.p90.tolist()],
            MOMENT,
        ),
        *_filled(Column("Warnings", warned), Column("Longest wait", waits)),
        *([Column("Against old plan (h)", shifts, SIGNED_HOURS)] if plan.changes else []),
        *(
            Column(title, [_extra(order.extras[place]) for order in orders])
            for place, title in enumerate(plant.extra_titles)
        ),
    ]


def _notes(plan: Plan, outlook: Outlook) -> Iterator[Any]:
    moved = set(moved_operations(plan))
    for v, (operation, job) in enumerate(zip(outlook.operations, outlook.table.job.tolist(), strict=True)):
        status = outlook.statuses[job]
        notes = {"begun": operation.is_begun, "moved": v in moved, status: status in _TONES}
        text = ", ".join(note for note, holds in notes.items() if holds)
        yield Cell(text, _TONES[status]) if status in _TONES else text


def _operations(plan: Plan, outlook: Outlook) -> list[Column]:
    """The columns of the dispatch lists, for all operations."""
    table, operations, names = outlook.table, outlook.operations, plan.plant.places
    orders, machines = (
        [plan.plant.orders[job] for job in table.job.tolist()],
        [names[k] for k in table.machine.tolist()],
    )
    setups, follows = (table.setup / outlook.scale).tolist(), [*(table.operation[1:] > 0).tolist(), False]
    set_up_from = [
        moment if setup else None
        for moment, setup in zip(_moments(outlook, table.setup_start), setups, strict=True)
    ]
    has_families = any(
        family != order.product for family, order in zip(outlook.families, orders, strict=True)
    )
    return [
        Column("Order", [order.name for order in orders]),
        Column("Product", [order.product for order in orders]),
        Column("Step", [operation.step for operation in operations]),
        *_filled(Column("Description", [operation.description for operation in operations])),
        Column("Pieces", [operation.pieces for operation in operations]),
        Column("Machine", machines),
        Column("Start", _moments(outlook, table.start), MOMENT),
        Column("End", _moments(outlook, table.end), MOMENT),
        Column("Work (min)", (outlook.spent.work / outlook.scale).tolist()),
        *_filled(
            Column("Family", outlook.families if has_families else []),
            Column("Changeover (min)", [setup or None for setup in setups]),
            Column("Changeover from", set_up_from, MOMENT),
            Column("Tool", [", ".join(operation.tools) for operation in operations]),
            Column(
                "Goes to",
                [
                    machines[v + 1 + operations[v + 1].is_wait] if goes_on else ""
                    for v, goes_on in enumerate(follows)
                ],
            ),
            Column("Note", list(_notes(plan, outlook))),
        ),
    ]


def _add_dispatch_lists(book: Book, plan: Plan, outlook: Outlook) -> None:
    """A line sets each day off. A work centre of unlimited capacity has one list."""
    table, plant, columns = outlook.table, plan.plant, _operations(plan, outlook)
    days = [moment.date() for moment in _moments(outlook, table.start)]
    places, queues = plant.places, {name: list[int]() for name in plant.places[: plant.own_machines]}
    for v in table.queue[np.argsort(table.start[table.queue], kind="stable")].tolist():
        if not outlook.operations[v].is_wait:
            queues.setdefault(places[table.machine[v]], []).append(v)
    for name, queue in queues.items():
        own = [column._replace(cells=[column.cells[v] for v in queue]) for column in columns]
        kept = [column for column in own if column.title in _ALWAYS or any(column.cells)]
        new_days = frozenset(at for at in range(1, len(queue)) if days[queue[at]] != days[queue[at - 1]])
        book.add_table(
            name, [*kept, Column("Done", [None] * len(queue), width=TICK_WIDTH)], ruled_rows=new_days
        )


def _comparison(plan: Plan) -> list[Column]:
    rows = plan.comparison
    columns = [Column("Plan", [row.title for row in rows])]
    for name, values in compared(plan).items():
        divisor, numbers = (60, HOURS) if OBJECTIVES[name].is_time else (1, "General")
        columns.append(Column(with_unit(name), [value / divisor for value in values], numbers, FIGURE_WIDTH))
    return [*columns, Column("Last order ends", [plan.plant.moment(row.end) for row in rows], MOMENT)]


def _changes(plan: Plan, changes: Changes) -> list[Column]:
    orders = plan.plant.orders
    rows: list[tuple[Any, ...]] = [
        (name, change, None, None, None, None, None)
        for change, names in {
            "added": changes.added,
            "finished": changes.finished,
            "dropped": changes.dropped,
        }.items()
        for name in names
    ]
    for job, operation, old_machine, machine, old_start, start in changes.moves:
        change = "other place in the queue" if machine == old_machine else "other machine"
        step = orders[job].operations[operation].step
        rows.append((orders[job].name, change, step, old_machine, machine, old_start, start))
    titles = "Order", "Change", "Step", "Old machine", "Machine", "Old start", "Start"
    return [
        Column(title, [row[place] for row in rows], MOMENT if title.lower().endswith("start") else "General")
        for place, title in enumerate(titles)
    ]


def write_plan_workbook(plan: Plan, path: PathLike) -> None:
    """The orders, a summary, what moved, the load by day, and a dispatch list for each machine."""
    outlook, book = outlook_of(plan, plan.point), Book(plan.plant.moment(0))
    book.add_table("Orders", _orders(plan, outlook))
    warnings = [f"Warning {number}: {warning}" for number, warning in enumerate(plan.warnings, 1)]
    remarks: list[str | Cell] = [
        Cell(text, "alert") for text in [warnings_in_brief(plan), *warnings] if warnings
    ]
    remarks += [
        *plan.summary,
        chances_in_brief(plan),
        *changes_in_brief(plan),
        *(f"Note: {note}" for note in plan.notes),
    ]
    book.add_table("Summary", _comparison(plan), frozen_columns=0, has_filter=False, remarks=remarks)
    if plan.changes:
        book.add_table("Changes", _changes(plan, plan.changes))
    for name, columns in zip(("Load", "Load in percent"), load_tables(outlook), strict=True):
        book.add_table(name, columns, has_filter=False)
    _add_dispatch_lists(book, plan, outlook)
    write_atomically(path, book.finished())
