"""What a planner should know about a finished plan, beside its figures."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..io.plant.description import Plant
from ..shops.feasibility import Timetable
from ..shops.interface import breaks_of, data_of, ticks_per_unit
from ..shops.shop import Shop
from ..shops.time_spent import time_spent
from .freezing import Frozen
from .old_plan import OldPlan

NAMED = 3  # operations in a notice


def _named(plant: Plant, operations: Iterable[int]) -> str:
    data, listed, names = data_of(plant.shop), list(operations), []
    for v in listed[:NAMED]:
        order = plant.orders[data.job_of[v]]
        names.append(f"{order.name} step {order.operations[v - data.firsts[data.job_of[v]]].step}")
    return ", ".join(names) + (f" and {len(listed) - NAMED:,} more" if len(listed) > NAMED else "")


def _on_delays(
    plant: Plant, old: OldPlan, frozen: Frozen, span: float, schedule: np.ndarray
) -> Iterator[str]:
    breaks, scale = breaks_of(plant.shop), ticks_per_unit(plant.shop)
    starts = schedule["start"][np.lexsort((schedule["operation"], schedule["job"]))]
    delayed = [v for v in frozen.held if starts[v] >= span]
    stops: dict[tuple[int, int], list[int]] = {}  # breaks that the old plan did not know of
    for v in delayed:
        own, planned = breaks.row(old.machines[v]), old.starts[v] * scale
        for _, end in own[(own[:, 0] <= planned) & (planned < own[:, 1])].tolist():
            stops.setdefault((old.machines[v], end), []).append(v)
    for (k, end), waiting in stops.items():
        yield (
            f"{plant.shop.machine_names[k]} is off until {plant.moment(end / scale):%a %Y-%m-%d %H:%M}. Frozen steps "
            f"wait for it, and other machines for them: {_named(plant, waiting)}. Compare a plan without --freeze."
        )
    if delayed and not stops:
        yield f"Work is behind the old plan, so these frozen steps start after the span: {_named(plant, delayed)}."


def on_replanning(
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
    yield from _on_delays(plant, old, frozen, span, schedule)


def on_tools(plant: Plant, shop: Shop, schedule: np.ndarray) -> Iterator[str]:
    """A begun step is first on its machine, but not always the first to get its tool."""
    firsts = [order.operations[0] for order in plant.orders]
    if begun := [job for job, operation in enumerate(firsts) if operation.is_begun and operation.tools]:
        table = Timetable(shop, schedule)
        table.link()
        waits = time_spent(table).tool[data_of(shop).firsts[:-1]]
        for job in (job for job in begun if waits[job]):
            tools = " or ".join(map(repr, firsts[job].tools))
            yield f"{plant.orders[job].name} is begun, but waits for the tool {tools}, which another step gets first."
