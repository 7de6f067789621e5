"""Verifies a result without the kernels."""

import numpy as np

from ..pareto.dominance import front_indices
from ..shops.feasibility import measure, violations
from ..shops.objectives import scales
from ..shops.ticks import from_ticks
from .result import Result


def audit(result: Result) -> list[str]:
    """What is wrong: an infeasible schedule, a value that differs from its schedule's, a dominated point."""
    found, shop = [], result.shop
    for point, claimed in enumerate(result.front):
        schedule = result.schedule(point)
        faults = violations(shop, schedule)
        if not faults:
            actual = from_ticks(measure(shop, schedule, result.objectives), scales(shop, result.objectives))
            faults = [
                f"{name} is given as {given}, but the schedule has {true}."
                for name, given, true in zip(result.objectives, claimed, actual, strict=True)
                if given != true
            ]
        found += [f"Point {point + 1}: {fault}" for fault in faults]
    kept = front_indices(result.front)
    for point in np.setdiff1d(np.arange(len(result.front)), kept):
        found.append(f"Point {point + 1}: another point is at least as good in every objective.")
    if (np.diff(kept) < 0).any():
        found.append("The front is not sorted.")
    return found
