"""One schedule as the charts draw it."""

from typing import NamedTuple

import numpy as np

from gpushop_kernels.model.objectives import OBJECTIVES

from ..run.result import Result
from ..shops.feasibility import Timetable

# No red among them: that marks lateness.
COLOURS = [
    "#4e79a7",
    "#59a14f",
    "#e0a030",
    "#8b6bb8",
    "#45a8b0",
    "#9c755f",
    "#86b0dc",
    "#a3b845",
    "#c889b8",
    "#5f7480",
]
LATE = "#d62728"


class Timeline(NamedTuple):
    """Operations by machine and then by time, in ticks. A setup ends where its operation starts."""

    job: np.ndarray
    operation: np.ndarray
    machine: np.ndarray
    start: np.ndarray
    end: np.ndarray
    setup: np.ndarray


def timeline(result: Result, point: int) -> Timeline:
    table = Timetable(result.shop, result.schedule(point))
    table.link()
    return Timeline(*(getattr(table, field)[table.queue].astype(np.int64) for field in Timeline._fields))


def title(result: Result, objective: str) -> str:
    definition, unit = OBJECTIVES[objective], result.shop.time_unit
    return f"{definition.title} ({unit})" if unit and definition.is_time else definition.title
