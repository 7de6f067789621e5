"""Objectives from the end times of a batch of schedules."""

from typing import Any

from .. import shopdata
from ..interface import Array


def objectives(xp: Any, shop: Any, jobs: Array, ends: Array, setup_time: Array, loads: Array = None) -> Array:
    """[schedule, objective], from `jobs` and their `ends`, both [position, schedule]."""
    ends = ends.astype(xp.int64)

    def lateness() -> Array:
        return ends - shop.due[jobs]

    def tardiness() -> Array:
        return xp.maximum(lateness(), 0)

    formulas = {
        shopdata.MAKESPAN: lambda: ends.max(axis=0),
        shopdata.MAX_TARDINESS: lambda: tardiness().max(axis=0),
        shopdata.TOTAL_TARDINESS: lambda: tardiness().sum(axis=0),
        shopdata.WEIGHTED_TARDINESS: lambda: (tardiness() * shop.weights[jobs]).sum(axis=0),
        shopdata.TARDY_JOBS: lambda: (lateness() > 0).sum(axis=0, dtype=xp.int64),
        shopdata.TOTAL_FLOW_TIME: lambda: (ends - shop.release[jobs]).sum(axis=0),
        shopdata.MAX_EARLINESS_TARDINESS: lambda: (
            tardiness().max(axis=0) + xp.maximum(-lateness(), 0).max(axis=0)
        ),
        shopdata.TOTAL_SETUP_TIME: lambda: setup_time,
        shopdata.MAX_WORKLOAD: lambda: loads.max(axis=1),
        shopdata.TOTAL_WORKLOAD: lambda: loads.sum(axis=1),
    }
    return xp.stack([formulas[code]() for code in shop.objectives], axis=1)
