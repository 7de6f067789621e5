"""What a planner should know about a finished plan, beside its figures."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..io.account import Finding, listing
from ..io.plant.description import Plant
from ..shops.feasibility import Timetable
from ..shops.interface import data_of
from ..shops.shop import Shop
from ..shops.time_spent import time_spent
from .freezing import Frozen
from .old_plan import OldPlan

NAMED = 3  # operations in a notice


def _about(plant: Plant, operations: Iterable[int], text: str) -> Finding:
    """Return the text followed by the first of these operations, as a finding on all their orders."""
    data = data_of(plant.shop)
    steps = [(plant.orders[data.job_of[v]], v - data.firsts[data.job_of[v]]) for v in operations]
    names = [f"{order.name} step {order.operations[place].step}" for order, place in steps]
    return Finding(
        f"{text}: {listing(names, NAMED)}.", (), tuple(dict.fromkeys(order.name for order, _ in steps))
    )


def on_delays(plant: Plant, frozen: Frozen, span: float, schedule: np.ndarray) -> Iterator[Finding]:
    starts = schedule["start"][np.lexsort((schedule["operation"], schedule["job"]))]
    if delayed := [v for v in frozen.held if starts[v] >= span]:
        yield _about(
            plant, delayed, "Work is behind the old plan, so these frozen steps start after the span"
        )


def on_replanning(plant: Plant, old: OldPlan, frozen: Frozen) -> Iterator[Finding]:
    operations = plant.operations
    if not old.is_known.any():
        yield Finding(f"{old.source} has none of these orders' steps, so nothing is carried over.")
    due_by_now = (v for v in old.in_order.tolist() if old.ends[v] <= 0)
    if overdue := [v for v in due_by_now if not operations[v].is_begun and not operations[v].is_wait]:
        yield _about(
            plant,
            overdue,
            "The old plan had these done by now, but Progress does not, so they are planned again",
        )
    for cause, let_go in frozen.let_go.items():
        yield _about(plant, let_go, f"These cannot stay frozen, since {cause}")


def on_tools(plant: Plant, shop: Shop, schedule: np.ndarray) -> Iterator[Finding]:
    """A begun step is first on its machine, but not always the first to get its tool."""
    operations = [(order, operation) for order in plant.orders for operation in order.operations]
    if begun := [v for v, (_, operation) in enumerate(operations) if operation.is_begun and operation.tools]:
        table = Timetable(shop, schedule)
        table.link()
        waits = time_spent(table).tool
        for order, operation in (operations[v] for v in begun if waits[v]):
            tools = " or ".join(map(repr, operation.tools))
            text = f"{order.name} is begun, but waits for the tool {tools}, which another step gets first."
            yield Finding(text, (), (order.name,))
