"""One schedule as the charts draw it."""

from typing import NamedTuple

import numpy as np

from ..io.result import Result
from ..shops.feasibility import Timetable

TITLES = {
    "makespan": "Makespan",
    "max_tardiness": "Maximum tardiness",
    "total_tardiness": "Total tardiness",
    "weighted_tardiness": "Weighted tardiness",
    "tardy_jobs": "Late jobs",
    "total_flow_time": "Total flow time",
    "max_earliness_tardiness": "Max. earliness + max. tardiness",
    "total_setup_time": "Total setup time",
    "max_workload": "Largest machine workload",
    "total_workload": "Total workload",
}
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
    unit = result.shop.time_unit
    return TITLES[objective] + (f" ({unit})" if unit and objective != "tardy_jobs" else "")
