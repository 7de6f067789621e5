"""The load of each machine by day."""

import math
from dataclasses import dataclass
from datetime import datetime, time, timedelta

import numpy as np

from ...shops.time_spent import MachineTime, machine_time
from .outlook import Outlook
from .sheets import HOURS, PERCENT, Cell, Column


@dataclass(frozen=True)
class LoadParams:
    most_days: int = 366  # with a column each. Nobody reads further, so one more column holds the rest
    busy: float = 0.6  # of a day's shifts, from which a cell is darker
    full: float = 0.9  # and darkest: such a day has no room for a delay


LOAD = LoadParams()
DAY_MINUTES = 24 * 60
DAY_TITLE, DAY_WIDTH = "ddd dd mmm", 12.5


def _by_day(outlook: Outlook) -> tuple[list[Cell], MachineTime]:
    """Titles, and hours [machine, day]. The first day counts from the start of the plan."""
    start, day_ticks = outlook.plant.moment(0), DAY_MINUTES * outlook.scale
    midnight = datetime.combine(start.date(), time(), start.tzinfo)
    passed = round((start - midnight) / timedelta(days=1) * day_ticks)
    count = max(1, math.ceil((passed + outlook.ends.max()) / day_ticks))
    days = range(min(count, LOAD.most_days + 1))
    titles = [
        Cell(midnight + timedelta(day), numbers=DAY_TITLE) if day < LOAD.most_days else Cell("Later")
        for day in days
    ]
    edges = np.r_[days, count] * day_ticks - passed
    ticks = machine_time(outlook.table, np.maximum(edges, 0))
    return titles, MachineTime._make(
        part[: outlook.plant.own_machines] / (60 * outlook.scale) for part in ticks
    )


def _cell(value: float, busy: float, available: float) -> Cell:
    if not available:
        return Cell(None, "off")
    share = busy / available
    return Cell(
        value,
        "full" if share >= LOAD.full else "busy" if share >= LOAD.busy else "light" if busy else "faint",
    )


def load_tables(outlook: Outlook) -> tuple[list[Column], list[Column]]:
    """Work and changeovers in hours, and as a share of the shifts."""
    titles, (available, work, setup) = _by_day(outlook)
    busy, plant = work + setup, outlook.plant
    names = [Column("Machine", plant.places[: plant.own_machines])]
    if plant.centres and plant.centres != names[0].cells:
        names.append(Column("Work centre", plant.centres))

    def days(values: np.ndarray, numbers: str) -> list[Column]:
        by_day = zip(titles, values.T.tolist(), busy.T.tolist(), available.T.tolist(), strict=True)
        return [Column(title, list(map(_cell, *day)), numbers, DAY_WIDTH) for title, *day in by_day]

    def share(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
        return np.divide(part, whole, out=np.zeros_like(part), where=whole > 0)

    parts = {"Work (h)": work, "Changeovers (h)": setup, "Shifts (h)": available}
    totals = [Column(title, hours.sum(axis=1).tolist(), HOURS) for title, hours in parts.items()]
    overall = Column("All days", share(busy.sum(axis=1), available.sum(axis=1)).tolist(), PERCENT)
    return [*names, *totals, *days(busy, HOURS)], [*names, overall, *days(share(busy, available), PERCENT)]
