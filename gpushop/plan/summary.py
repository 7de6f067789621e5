"""The objectives of a plan, and the sentences that say what its recommendation costs and gains."""

from collections.abc import Iterator

import numpy as np

from gpushop_kernels.model.objectives import OBJECTIVES

from ..io.plant.description import Plant
from ..report.plan.wording import amount, words
from ..run.plan import Figures
from ..run.result import Result
from ..shops.feasibility import measure
from ..shops.objectives import scales
from ..shops.shop import Shop
from ..shops.ticks import from_ticks
from .choice import Choice, leading

LEAST_LATE = "Least late"


def default_objectives(shop: Shop) -> tuple[tuple[str, str], str]:
    """And why they are not the usual ones, if they are not."""
    has_changeovers = getattr(shop, "setups", None) is not None
    if shop.due is not None and has_changeovers:
        return ("weighted_tardiness", "total_setup_time"), ""
    if shop.due is not None:
        return ("weighted_tardiness", "makespan"), "There are no changeovers."
    if has_changeovers:
        return ("makespan", "total_setup_time"), "There are no due dates."
    return ("makespan", "weighted_flow_time"), "There are no due dates and no changeovers."


def figures(
    title: str, point: int | None, plant: Plant, schedule: np.ndarray, objectives: tuple[str, ...]
) -> Figures:
    shop, names = plant.shop, [*objectives, "tardy_jobs", "total_tardiness", "total_setup_time"]
    ticks, per_unit = measure(shop, schedule, names).tolist(), scales(shop, names).tolist()
    *values, late, tardiness, setup_time = map(from_ticks, ticks, per_unit)
    if shop.due is None:
        late = tardiness = 0
    return Figures(
        title, point, tuple(values), late, tardiness, setup_time, plant.order_ends(schedule).max().item()
    )


def titles(shop: Shop, objectives: tuple[str, ...]) -> tuple[str, str, str]:
    """Of the schedules that a plan compares."""
    first = objectives[leading(objectives)]
    best = LEAST_LATE if OBJECTIVES[first].needs_due_dates else f"Least {words(first)}"
    return "Recommended", best, "First come, first served" if shop.due is None else "Earliest due date first"


def _difference(objective: str, own: float, other: float) -> str:
    if own == other:
        return f"the same {words(objective)}"
    less = "less" if OBJECTIVES[objective].is_time else "fewer"
    share = f" ({own / other - 1:+.0%})" if other else ""
    return (
        f"{amount(objective, abs(own - other))} {less if own < other else 'more'} {words(objective)}{share}"
    )


def _against(name: str, objectives: tuple[str, ...], own: Figures, other: Figures) -> str:
    differences = map(_difference, objectives, own.values, other.values)
    return f"Against {name}, it has {' and '.join(differences)}."


def aim(objectives: tuple[str, ...], reason: str) -> str:
    named = [f"{words(name)} ({name})" for name in objectives]
    verb = "weighs" if len(named) > 1 else "minimises"
    return f"{reason} The plan {verb} {' against '.join(named)}.".strip()


def _basis(result: Result, choice: Choice, usual: Figures) -> str:
    points, column, usual_name = len(result.front), leading(result.objectives), usual.title.lower()
    lead, eligible = (
        words(result.objectives[column]),
        np.count_nonzero(result.front[:, column] <= usual.values[column]),
    )
    if eligible == 1:
        return f"Of the {points} trade-offs found, only the recommended one has no more {lead} than {usual_name}."
    among = f"the {points} trade-offs found"
    if eligible < points:
        among = f"the {eligible} trade-offs (of {points} found) with no more {lead} than {usual_name}"
    if choice.follows_old_plan:
        return f"Of {among}, the recommended plan is the nearest to the knee that is no step back from the old plan."
    return f"The recommended plan is the knee of {among}."


def recommendation(
    result: Result, comparison: tuple[Figures, Figures, Figures], choice: Choice, least_late: bool
) -> Iterator[str]:
    (own, best, usual), objectives, points = comparison, result.objectives, len(result.front)
    best_name = (
        "the least late plan" if best.title == LEAST_LATE else f"the plan with the {best.title.lower()}"
    )
    if points == 1:
        yield f"There is no trade-off to make: the recommended plan is {best_name}, and the best found in all else."
    elif least_late:
        yield f"As asked, the recommended plan is {best_name} of the {points} trade-offs found."
    else:
        yield _basis(result, choice, usual)
        if own.point == best.point:
            yield f"It is {best_name} too."
        else:
            yield f"{_against(best_name, objectives, own, best)} --least-late takes that one."
    yield _against(usual.title.lower(), objectives, own, usual)
