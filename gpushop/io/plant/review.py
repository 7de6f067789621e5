"""Checks across the sheets: what leaves no schedule, and what a planner would want to know was assumed."""

from .building import Facts
from .findings import Names
from .orders import OrderRow


def _check_tools(facts: Facts, order: OrderRow) -> None:
    for step in order.steps_left:
        for tool in step.tools:
            if facts.tools.get(tool) == 0:
                step.row.error("Tool", f"an order needs the tool {tool!r}, and its count in Tools is 0.")


def _check_begun_assemblies(facts: Facts) -> None:
    """A begun step is first on its machine. If it waits for other orders, these must get by without that machine."""
    blocking = {order.machine: order for order in facts.orders if order.machine is not None}
    left = {order: 0 for order in facts.orders if not order.is_finished}  # how many steps each can do
    while any(order.after for order in blocking.values()):
        before = sum(left.values()), len(left)
        for order in [order for order in left if not any(part in left for part in order.after)]:
            if order.machine is not None and blocking.get(order.machine) is order:
                del blocking[order.machine]
                left[order] = 1
            steps = order.steps_left
            while left[order] < len(steps) and steps[left[order]].options.keys() - blocking.keys():
                left[order] += 1
            if left[order] == len(steps):
                del left[order]
        if before == (sum(left.values()), len(left)):
            for order in blocking.values():
                assert order.report is not None
                order.report.error(
                    "Step",
                    f"{order.name} is begun, but waits for orders that need its machine first. "
                    "Report those as finished, or take them out of its After.",
                )
            return


def _note_assumptions(facts: Facts, order: OrderRow) -> None:
    start, report = facts.sheet.start, order.report
    if order.due is not None and order.due.latest <= start and not order.is_finished:
        order.row.notice("Due", "the due date has passed already.")
    if report is None:
        return
    if order.finished_steps and order.steps[order.finished_steps - 1].wait and order.machine is None:
        is_awaited = not order.is_finished or any(order in other.after for other in facts.orders)
        if is_awaited and not order.done and not (order.release and order.release > start):
            advice = "If it is not, give the order that waits a Release."
            report.notice("Step", f"the wait after the finished step is taken as over. {advice}")
    if not order.is_finished and (parts := [part.name for part in order.after if not part.is_finished]):
        report.notice(
            "Step",
            f"{order.name} is under way, but still waits for {', '.join(parts)}, not reported finished.",
        )
    if order.machine is not None:
        name = facts.machines[order.machine].name
        if order.release and order.release > start:
            order.row.notice(
                "Release", f"{order.name} is begun but not released, so it holds up {name} until then."
            )
        if (
            any(begin == 0 for begin, _ in facts.downtime[order.machine])
            and len(order.steps_left[0].options) > 1
        ):
            report.notice(
                "Machine",
                f"{order.name} stays on {name}, which is down. To let it move, leave Machine empty.",
            )


def _note_orders(facts: Facts) -> None:
    open_ = [order for order in facts.orders if not order.is_finished]
    if facts.orders and not open_:
        facts.sheet.findings.error("Progress", "all orders are finished, so there is nothing to plan.")
    if any(order.due for order in open_):
        parts = {part for order in open_ for part in order.after}
        for order in open_:
            if not order.row["Due"] and order not in parts:
                order.row.notice("Due", "the order has no due date, so it is never late.")


def review(facts: Facts, families: Names) -> None:
    """`families` are those of Routings."""
    _note_orders(facts)
    for order in facts.orders:
        _check_tools(facts, order)
        _note_assumptions(facts, order)
    for machine in facts.machines:
        is_known = families.find(machine.mounted) or facts.changeovers.has(machine.mounted)
        if machine.row and machine.mounted and not is_known:
            hint = families.hint(machine.mounted)
            machine.row.notice(
                "Mounted", f"{machine.mounted!r} is no family, so no changeover follows it.{hint}"
            )
    if not facts.sheet.findings.has_errors:
        _check_begun_assemblies(facts)
