"""A plan in a planner's words, for the terminal, the workbook and the page alike."""

from gpushop_kernels.model.objectives import OBJECTIVES

from ...io.account import listing
from ...run.plan import Changes, Plan
from .outlook import OUTLOOK

# For planners. Other objectives go by their titles.
_WORDS = {
    "weighted_tardiness": "weighted lateness",
    "total_tardiness": "lateness",
    "max_tardiness": "longest lateness",
    "tardy_jobs": "late orders",
    "weighted_tardy_jobs": "weighted late orders",
    "total_setup_time": "changeover time",
    "makespan": "plan length",
    "weighted_flow_time": "weighted lead time",
    "total_flow_time": "lead time",
}


def words(objective: str) -> str:
    return _WORDS.get(objective, OBJECTIVES[objective].title.lower())


def duration(minutes: float) -> str:
    """
    >>> duration(45), duration(90), duration(120_000)
    ('45 min', '1.5 h', '2,000 h')
    """
    return f"{minutes:.3g} min" if minutes < 60 else f"{minutes / 60:,.1f} h".replace(".0 ", " ")


def amount(objective: str, value: float) -> str:
    return duration(value) if OBJECTIVES[objective].is_time else f"{value:,.10g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def with_unit(objective: str) -> str:
    """As the title of an axis or a column, whose times are in hours."""
    return words(objective).capitalize() + " (h)" * OBJECTIVES[objective].is_time


def compared(plan: Plan) -> dict[str, list[float]]:
    """By objective, the value of each schedule in the comparison: the usual figures, and those asked for."""
    shop, rows, figures = plan.plant.shop, plan.comparison, dict[str, list[float]]()
    if shop.due is not None:
        figures["tardy_jobs"] = [row.late_orders for row in rows]
        figures["total_tardiness"] = [row.tardiness for row in rows]
    if shop.setups is not None:
        figures["total_setup_time"] = [row.setup_time for row in rows]
    return figures | {
        name: [row.values[at] for row in rows] for at, name in enumerate(plan.result.objectives)
    }


def chances_in_brief(plan: Plan) -> str:
    return (
        f"Chances come from {OUTLOOK.scenarios:,} runs of the plan in which each step's time varies by about "
        f"{100 * plan.spread:.3g}%, and every machine keeps its sequence. An order that is on time in the plan, "
        f"but in less than {OUTLOOK.safe_chance:.0%} of those, is at risk."
    )


def sizes(plan: Plan) -> list[str]:
    plant = plan.plant
    counts = {"order": len(plant.orders), "operation": plant.steps_to_do, "machine": plant.own_machines}
    return [counted(count, noun) for noun, count in counts.items()]


def warnings_in_brief(plan: Plan) -> str:
    orders = list(dict.fromkeys(order for warning in plan.warnings for order in warning.orders))
    return f"{counted(len(plan.warnings), 'warning')} can change " + (
        f"the dates of {listing(orders)}." if orders else "this plan."
    )


def warnings_by_order(plan: Plan) -> dict[str, list[int]]:
    """Return the numbers of the warnings, from 1, that name each order."""
    numbers: dict[str, list[int]] = {}
    for number, warning in enumerate(plan.warnings, 1):
        for order in warning.orders:
            numbers.setdefault(order, []).append(number)
    return numbers


def moves_in_brief(changes: Changes) -> str:
    moved, elsewhere = len(changes.moves), sum(move.machine != move.old_machine for move in changes.moves)
    how = f": {elsewhere:,} to another machine, {moved - elsewhere:,} within their machine's sequence"
    return f"{moved:,} of {counted(changes.carried, 'operation')} moved{how if moved else ''}."


def changes_in_brief(plan: Plan) -> list[str]:
    if (changes := plan.changes) is None:
        return []
    said = [f"Against {changes.source}, {moves_in_brief(changes)}"]
    if changes.frozen_until:
        said.append(
            f"Frozen until {changes.frozen_until:%a %Y-%m-%d %H:%M}: {counted(changes.frozen, 'operation')}."
        )
    return said
