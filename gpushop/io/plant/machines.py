"""The sheets Machines and Tools."""

import math
import re
from collections import Counter
from typing import NamedTuple

from ...shops.plant_rules import MAX_UNITS
from ...shops.titles import folded
from ..tables.names import Names, first_spellings
from .row import Row
from .schema import STEP_TIMES
from .sheet import Sheet
from .shifts import ALWAYS, Calendar

NO_MACHINE = "No machine"  # does the steps that only wait
UNLIMITED_COUNT = 999  # from here on, a count is how a system without a word for it says "unlimited"
LARGEST_SHARE = 2  # an efficiency up to this is a share, as a cell in the format of a percentage holds it
FASTEST = 10  # a speed above this is far more likely a percentage than a factor


class Machine(NamedTuple):
    name: str
    centres: tuple[str, ...]
    speed: float = 1
    calendar: Calendar = ALWAYS
    mounted: str = ""
    row: Row | None = None
    minutes_per_step: float = 0
    pieces_per_cycle: float | None = None
    is_unlimited: bool = False  # it takes any number of orders at once, as a subcontractor does


class Machines:
    """A name in another sheet stands for a work centre's machines, for like machines, or for one machine."""

    def __init__(self, machines: list[Machine]) -> None:
        """The unlimited ones go last, so that the others have the numbers that they will have in the shop."""
        self.all = sorted(machines, key=lambda machine: machine.is_unlimited)
        self.named: dict[str, list[int]] = {machine.name: [k] for k, machine in enumerate(self.all)}
        for k, machine in enumerate(self.all):
            if machine.row and machine.row["Machine"] != machine.name:
                self.named.setdefault(machine.row["Machine"], []).append(k)
        self.names = Names("machine", self.named)
        self.centres: dict[str, list[int]] = {}
        spellings = {folded(name): name for name in self.named}
        for k, machine in enumerate(self.all):
            for centre in machine.centres:
                self.centres.setdefault(spellings.setdefault(folded(centre), centre), []).append(k)
        self.places = Names("machine or work centre", [*self.centres, *self.named])

    def at(self, place: str, as_machine: bool) -> list[int]:
        """Return the machines of one of the places. If it is both a centre and a machine, `as_machine` decides."""
        if place in self.named and (as_machine or place not in self.centres):
            return self.named[place]
        return self.centres[place]


def is_unlimited(cell: str) -> bool:
    return bool(re.fullmatch(r"unlimited|infinite|infinity|inf|∞|no limit|any|unbegrenzt", cell.lower()))


def _count(row: Row) -> float:
    count = math.inf if is_unlimited(row["Count"]) else row.number("Count", 1)
    if count < 1 or (count < UNLIMITED_COUNT and count % 1):
        advice = "To stop a machine, give it a row in Downtime."
        row.error("Count", f"the count must be a whole number from 1, or the word unlimited. {advice}")
        return 1
    return math.inf if count >= UNLIMITED_COUNT else count


def _factor(row: Row, title: str) -> float:
    """Return a speed or an efficiency as the factor by which the machine is faster than the routings say."""
    share = row.share(title)
    factor = row.number(title, 1) if share is None else share
    if title == "Efficiency" and "%" not in row[title]:
        number = factor if share is None else 100 * share
        factor = number / 100 if number > LARGEST_SHARE else number
        if 1 < number <= LARGEST_SHARE or factor > LARGEST_SHARE:
            row.warn(title, f"{row[title]} is read as {100 * factor:g}%. Write it so to confirm that.")
    elif row[title] and re.search(r"(?i)/|\b(per|rpm)\b", row.title(title)):
        row.warn(title, "a speed with a unit does not tell how long a step takes, so it is not used.")
        factor = 1
    elif share is None and factor > FASTEST:
        row.warn(
            title, f"{row[title]} is read as {factor:g}%. For so many times as fast, write {100 * factor:g}%."
        )
        factor /= 100
    if factor == 0:
        row.error(
            title, f"the {title.lower()} must be above 0. To stop a machine, give it a row in Downtime."
        )
    return factor or 1


class _Calendars:
    """Gives each machine its calendar."""

    def __init__(self, calendars: dict[str, Calendar], shifts: Sheet, machines: Sheet) -> None:
        self._calendars, self._shifts, self._names = calendars, shifts, Names("calendar", calendars)
        self._followed = set[str]()
        self._common = None
        is_assigned = any(row["Calendar"] or self._names.find(row["Machine"]) for row in machines.rows)
        if len(calendars) == 1 and not is_assigned and not machines.is_unreadable:
            (self._common,) = calendars
            if self._common:
                shifts.warn(f"no machine names a calendar, so all follow the only one, {self._common!r}.")

    def of(self, name: str, row: Row | None, is_outside: bool = False) -> Calendar:
        stated = row["Calendar"] if row else ""
        if (found := self._names.find(stated or name)) is None and not stated and not is_outside:
            found = self._common
        if found is not None:
            self._followed.add(found)
            return self._calendars[found]
        if row and stated and not self._shifts.is_unreadable:
            cause = (
                f"{self._shifts.name} has no shift for it"
                if self._shifts.is_present
                else "there is no sheet Shifts"
            )
            row.error(
                "Calendar", f"the calendar {stated!r} has no working time: {cause}.{self._names.hint(stated)}"
            )
        elif row and self._calendars and not is_outside:
            row.warn("Calendar", "the machine has no calendar, so it works day and night.")
        return ALWAYS

    def report_unused(self, has_machines: bool) -> None:
        followed = Names("calendar", sorted(self._followed))
        if not self._calendars and self._shifts.mapping.source:
            self._shifts.warn("there are no shifts, so all machines work day and night.")
        for row in (
            row for row in self._shifts.rows if self._names.find(row["Calendar"]) not in self._followed
        ):
            message = f"no machine has the calendar {row['Calendar']!r}, so these shifts are not used."
            name = row["Calendar"]
            meant = followed.nearest(name) or next((each for each in followed.names if each in name), None)
            if meant or not has_machines:
                row.warn("Calendar", message + f" Did you mean {meant!r}?" * bool(meant))
            else:
                row.note("Calendar", message)


def _like_machines(sheet: Sheet, row: Row, used: Names, calendars: _Calendars) -> list[Machine]:
    name, count = row["Machine"], _count(row)
    if (at_once := row.number("Pieces per cycle", 1)) == 0:
        row.error("Pieces per cycle", "a cycle must make more than 0 pieces.")
    machine = Machine(
        name,
        tuple(dict.fromkeys(used.split(row["Work centre"]))) or (name,),
        _factor(row, "Speed") * _factor(row, "Efficiency"),
        calendars.of(name, row, is_outside=count == math.inf),
        row["Mounted"],
        row,
        sheet.total_minutes(row, "Minutes per step"),
        (at_once or 1) if row["Pieces per cycle"] else None,
        count == math.inf,
    )
    if count in (1, math.inf):
        return [machine]
    return [machine._replace(name=f"{name} #{number + 1}") for number in range(int(count))]


def only_waits(step: Row) -> bool:
    """Whether a row of Routings has a wait, but neither a machine nor any time, as for curing or a subcontractor."""
    return bool(step["Wait after"]) and not any(step[title] for title in (step.where, *STEP_TIMES))


def _report_like_names(routings: Sheet) -> None:
    """Without a list of machines, a work centre that is misspelt on one row would be a further machine."""
    counts = Counter(row[row.where] for row in routings.rows)
    names = Names("work centre", first_spellings(counts))
    for row in (row for row in routings.rows if counts[row[row.where]] == 1):
        if other := names.twin_of(row[row.where]):
            row.warn(
                row.where,
                f"{row[row.where]!r} is taken for another machine than {other!r}. A sheet Machines settles that.",
            )


def read_machines(sheet: Sheet, routings: Sheet, shifts: Sheet, known: dict[str, Calendar]) -> Machines:
    """Without the sheet, each work centre that Routings names is one machine."""
    used = Names("work centre", first_spellings(row[row.where] for row in routings.rows))
    calendars, machines = _Calendars(known, shifts, sheet), list[Machine]()
    rows = sheet.rows_by("Machine", "A machine in several work centres lists them in one cell, with commas.")
    names = {row["Machine"] for row in rows}
    for row in rows:
        machines += (like := _like_machines(sheet, row, used, calendars))
        if twins := [each.name for each in like if len(like) > 1 and each.name in names]:
            row.error("Count", f"one of these machines would be called {twins[0]!r}, as another row is.")
    if sheet.is_empty:
        machines = [Machine(name, (name,), calendar=calendars.of(name, None)) for name in used.names]
        _report_like_names(routings)
    if not sheet.is_unreadable and any(map(only_waits, routings.rows)):
        machines.append(Machine(NO_MACHINE, (), is_unlimited=True))
    if not sheet.is_unreadable:
        calendars.report_unused(bool(rows))
    return Machines(machines)


def read_tools(sheet: Sheet) -> dict[str, int]:
    counts = {}
    for row in sheet.rows_by("Tool"):
        count = (
            MAX_UNITS if is_unlimited(row["Count"]) else row.number("Count", 1) if row.require("Count") else 1
        )
        if count % 1:
            row.error("Count", f"{row['Count']} is no whole number.")
        counts[row["Tool"]] = min(math.ceil(count), MAX_UNITS)
    return counts
