"""One schedule as the charts draw it."""

from typing import NamedTuple

import numpy as np

from gpushop_kernels.model.objectives import OBJECTIVES

from ..run.result import Result
from ..shops.feasibility import Timetable
from ..shops.interface import breaks_of, ticks_per_unit
from ..shops.shop import Shop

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
BLOCKED_OPACITY = 0.55  # of a job's colour, while it waits on its machine
BREAK = "#e9ecf0"
LATE = "#d62728"


class Timeline(NamedTuple):
    """Operations by machine and then by time, in ticks. A setup lasts until its operation starts, breaks included."""

    job: np.ndarray
    operation: np.ndarray
    machine: np.ndarray
    start: np.ndarray
    end: np.ndarray
    setup: np.ndarray
    blocked: np.ndarray  # how long the job stays on the machine after its end


def timeline(result: Result, point: int) -> Timeline:
    table = Timetable(result.shop, result.schedule(point))
    table.link()
    return timeline_of(table)


def timeline_of(table: Timetable) -> Timeline:
    """Of a linked timetable."""
    columns = (
        table.job,
        table.operation,
        table.machine,
        table.start,
        table.end,
        table.start - table.setup_start,
        table.departure - table.end,
    )
    return Timeline(*(column[table.queue].astype(np.int64) for column in columns))


def breaks_until(shop: Shop, end: float) -> np.ndarray:
    """Rows of machine, start and end, in the user's units, of the breaks that begin before then."""
    breaks = breaks_of(shop)
    rows = np.c_[breaks.owners, breaks.values / ticks_per_unit(shop)]
    return np.minimum(rows[rows[:, 1] < end], [np.inf, end, end])


def title(result: Result, objective: str) -> str:
    definition, unit = OBJECTIVES[objective], result.shop.time_unit
    return f"{definition.title} ({unit})" if unit and definition.is_time else definition.title
