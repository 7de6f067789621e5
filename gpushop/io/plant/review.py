"""Checks across the sheets: what leaves no schedule, and what a planner would want to know was assumed."""

from collections.abc import Iterator

from ..tables.names import Names
from .building import Facts
from .orders import OrderRow, Task


def _check_tools(facts: Facts, order: OrderRow) -> None:
    for step in (task.step for task in order.tasks):
        for tool in step.tools:
            if facts.tools.get(tool) == 0:
                step.row.error("Tool", f"an order needs the tool {tool!r}, and its count in Tools is 0.")


def _stuck_tasks(facts: Facts) -> Iterator[tuple[OrderRow, Task]]:
    """Yield the begun steps that can never go on: they wait for work that needs a machine which one of them holds."""
    left = {order: list(order.tasks) for order in facts.orders if not order.is_finished}
    holders = {
        task.machine: (order, task)
        for order, tasks in left.items()
        for task in tasks
        if task.machine is not None and not facts.machines[task.machine].is_unlimited
    }
    has_moved = any(order.after or task is not order.tasks[0] for order, task in holders.values())
    if not has_moved:
        return
    while has_moved and holders:
        has_moved = False
        for order in [order for order in left if not any(part in left for part in order.after)]:
            tasks = left[order]
            while tasks and (tasks[0].machine is not None or tasks[0].step.options.keys() - holders.keys()):
                if (machine := tasks.pop(0).machine) is not None:
                    holders.pop(machine, None)
                has_moved = True
            if not tasks:
                del left[order]
                has_moved = True
    yield from holders.values()


def _check_begun_steps(facts: Facts) -> None:
    """A begun step is first on its machine, so what it waits for must get by without that machine."""
    while later := [task for order, task in _stuck_tasks(facts) if task is not order.tasks[0]]:
        task = later[0]
        task.machine, task.has_fixed_time = None, True
        assert task.report is not None
        task.report.warn(
            "Machine",
            "work before this step needs the machine first, so the rest of the step is planned anew.",
        )
    for order, task in _stuck_tasks(facts):
        assert task.report is not None
        task.report.error(
            "Step",
            f"{order.name} is begun, but waits for orders that need its machine first. "
            "Report those as finished, or take them out of its After.",
        )


def _note_assumptions(facts: Facts, order: OrderRow) -> None:
    start = facts.sheet.start
    if order.due is not None and order.due.latest <= start:
        order.row.note("Due", "the due date has passed already.")
    if order.report and (parts := [part.name for part in order.after if not part.is_finished]):
        order.report.warn(
            "Step", f"the order is under way, but still waits for {', '.join(parts)}, not reported finished."
        )
    for task in order.tasks:
        if task.machine is None or task.report is None:
            continue
        name = facts.machines[task.machine].name
        if order.release and order.release > start:
            order.row.warn(
                "Release", f"the order is begun but not released, so it holds up {name} until then."
            )
        if any(begin == 0 for begin, _ in facts.downtime[task.machine]) and len(task.step.options) > 1:
            task.report.warn(
                "Machine", f"the step stays on {name}, which is down. To let it move, leave Machine empty."
            )


def _note_due_dates(open_: list[OrderRow]) -> None:
    if any(order.due for order in open_):
        parts = {part for order in open_ for part in order.after}
        for order in open_:
            if not order.row["Due"] and order not in parts:
                order.row.warn("Due", "the order has no due date, so it is never late.")


def _note_changeovers(facts: Facts, open_: list[OrderRow], families: Names) -> None:
    running: list[dict[str, list[str]]] = [{} for _ in facts.machines]  # the orders of each family
    for order in open_:
        for k, option in (pair for task in order.tasks for pair in task.step.options.items()):
            running[k].setdefault(option.family or order.family, []).append(order.name)
    for k, machine in enumerate(facts.machines):
        if machine.is_unlimited:
            continue
        facts.changeovers.report_gaps(k, running[k])
        is_known = families.find(machine.mounted) or facts.changeovers.has(machine.mounted, k)
        if machine.row and machine.mounted and not is_known:
            report = machine.row.warn if facts.changeovers.applies_to(k) else machine.row.note
            report(
                "Mounted",
                f"{machine.mounted!r} is no family, so no changeover follows it.{families.hint(machine.mounted)}",
            )


def review(facts: Facts, families: Names) -> None:
    """`families` are those of Routings."""
    open_, sheet = [order for order in facts.orders if not order.is_finished], facts.sheet
    if sheet.rows and not open_ and not sheet.page.mistakes:
        cause = ("Progress", "finished") if facts.orders else (sheet.name, "closed or cancelled")
        sheet.page.mistakes.add(f"all orders are {cause[1]}, so there is nothing to plan.", cause[0])
    _note_due_dates(open_)
    for order in open_:
        _check_tools(facts, order)
        _note_assumptions(facts, order)
    _note_changeovers(facts, open_, families)
    if not sheet.page.mistakes:
        _check_begun_steps(facts)
