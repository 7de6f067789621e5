"""Objectives from the end times of a batch of schedules."""

from typing import Any

from .. import flowdata
from ..interface import Array


def objectives(xp: Any, shop: Any, jobs: Array, ends: Array, setup_time: Array) -> Array:
    """[schedule, objective], from `jobs` and their `ends`, both [position, schedule]."""
    ends = ends.astype(xp.int64)

    def lateness() -> Array:
        return ends - shop.due[jobs]

    def tardiness() -> Array:
        return xp.maximum(lateness(), 0)

    formulas = {
        flowdata.MAKESPAN: lambda: ends.max(axis=0),
        flowdata.MAX_TARDINESS: lambda: tardiness().max(axis=0),
        flowdata.TOTAL_TARDINESS: lambda: tardiness().sum(axis=0),
        flowdata.WEIGHTED_TARDINESS: lambda: (tardiness() * shop.weights[jobs]).sum(axis=0),
        flowdata.TARDY_JOBS: lambda: (lateness() > 0).sum(axis=0, dtype=xp.int64),
        flowdata.TOTAL_FLOW_TIME: lambda: (ends - shop.release[jobs]).sum(axis=0),
        flowdata.MAX_EARLINESS_TARDINESS: lambda: (
            tardiness().max(axis=0) + xp.maximum(-lateness(), 0).max(axis=0)
        ),
        flowdata.TOTAL_SETUP_TIME: lambda: setup_time,
    }
    return xp.stack([formulas[code]() for code in shop.objectives], axis=1)
