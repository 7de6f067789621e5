"""The objectives of a batch of schedules, from their terms (see `model.objectives`)."""

from typing import Any

from ..model.arrays import Array
from ..model.objectives import (
    COMPLETION,
    EARLINESS,
    FLOW_TIME,
    IS_TARDY,
    QUANTITY,
    SETUP_TIME,
    SUMMED,
    TARDINESS,
    WEIGHTED,
    WORKLOAD,
    Objective,
)


def measure(
    xp: Any,
    objectives: tuple[Objective, ...],
    shop: Any,
    jobs: Array,
    ends: Array,
    setup_time: Array,
    loads: Array = None,
) -> Array:
    """[schedule, objective], from `jobs` and their `ends`, both [position, schedule], and loads [machine, schedule]."""
    ends = ends.astype(xp.int64)
    quantities = {
        COMPLETION: lambda: ends,
        FLOW_TIME: lambda: ends - shop.release[jobs],
        TARDINESS: lambda: xp.maximum(ends - shop.due[jobs], 0),
        EARLINESS: lambda: xp.maximum(shop.due[jobs] - ends, 0),
        IS_TARDY: lambda: (ends > shop.due[jobs]).astype(xp.int64),
        SETUP_TIME: lambda: setup_time[None],
        WORKLOAD: lambda: loads,
    }

    def value_of(term: int) -> Array:
        values = quantities[term & QUANTITY]()
        if term & WEIGHTED:
            values = values * shop.weights[jobs]
        return values.sum(axis=0) if term & SUMMED else values.max(axis=0)

    return xp.stack([sum(map(value_of, objective.terms)) for objective in objectives], axis=1)
