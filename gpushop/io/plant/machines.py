"""The sheets Machines and Tools."""

from typing import NamedTuple

import numpy as np

from ...shops.plant_rules import MAX_UNITS
from ...shops.titles import folded
from .breaks import WEEK
from .findings import Names
from .sheet import Row, Sheet

ALWAYS = np.ones(WEEK, bool)


class Machine(NamedTuple):
    name: str
    centres: tuple[str, ...]
    speed: float = 1
    week: np.ndarray = ALWAYS  # whether it works in each minute, from the plan's start
    mounted: str = ""
    row: Row | None = None


class Machines:
    """A name in another sheet stands for a work centre's machines, or for one machine."""

    def __init__(self, machines: list[Machine]) -> None:
        self.all, self.numbers = machines, {machine.name: k for k, machine in enumerate(machines)}
        self.names = Names("machine", self.numbers)
        self.centres: dict[str, list[int]] = {}
        spellings = {folded(name): name for name in self.numbers}
        for k, machine in enumerate(machines):
            for centre in machine.centres:
                self.centres.setdefault(spellings.setdefault(folded(centre), centre), []).append(k)
        self.places = Names("machine or work centre", [*self.centres, *self.numbers])

    def at(self, place: str, as_machine: bool) -> list[int]:
        """Of one of the places. A name may be both a centre's and a machine's: `as_machine` says which counts."""
        if place in self.numbers and (as_machine or place not in self.centres):
            return [self.numbers[place]]
        return self.centres[place]


def _week(row: Row, calendars: dict[str, np.ndarray], names: Names, shifts: Sheet) -> np.ndarray:
    if not row["Calendar"]:
        if calendars and "Calendar" in row.sheet.columns:
            row.notice("Calendar", "the machine has no calendar, so it is always on.")
        return ALWAYS
    if (name := names.find(row["Calendar"])) is not None:
        return calendars[name]
    if not shifts.is_unreadable:
        cause = f"{shifts.name} has no shift for it" if shifts.is_present else "there is no sheet Shifts"
        hint = names.hint(row["Calendar"])
        row.error("Calendar", f"the calendar {row['Calendar']!r} has no working time: {cause}.{hint}")
    return ALWAYS


def read_machines(sheet: Sheet, used: Names, shifts: Sheet, calendars: dict[str, np.ndarray]) -> Machines:
    """`used` are the work centres that Routings names. Without the sheet, each of them is one machine."""
    names, machines = Names("calendar", calendars), []
    for row in sheet.rows_by(
        "Machine", "A machine in several work centres lists them in one cell, with commas."
    ):
        speed = row.number("Speed", 1)
        if speed == 0:
            row.error("Speed", "the speed must be above 0. To stop a machine, give it a row in Downtime.")
        centres = tuple(dict.fromkeys(used.split(row["Work centre"]))) or (row["Machine"],)
        week = _week(row, calendars, names, shifts)
        machines.append(Machine(row["Machine"], centres, speed or 1, week, row["Mounted"], row))
    if sheet.is_empty:
        machines = [Machine(name, (name,)) for name in used.names]
    followed = {names.find(row["Calendar"]) for row in sheet.rows}
    for row in shifts.rows:
        if names.find(row["Calendar"]) not in followed and not sheet.is_unreadable:
            row.notice(
                "Calendar", f"no machine has the calendar {row['Calendar']!r}, so these shifts are not used."
            )
    return Machines(machines)


def read_tools(sheet: Sheet) -> dict[str, int]:
    counts = {}
    for row in sheet.rows_by("Tool"):
        count = row.number("Count", 1) if row.require("Count") else 1
        if count % 1:
            row.error("Count", f"{row['Count']} is no whole number.")
        counts[row["Tool"]] = min(int(np.ceil(count)), MAX_UNITS)
    return counts
