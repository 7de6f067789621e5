"""One step of a routing, from its row or from the rows of its alternatives."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from ...shops.titles import folded
from ..tables.cells import CellError
from ..tables.durations import unit_named
from ..tables.names import Names
from ..text.lines import NUMBER
from .machines import NO_MACHINE, Machines, only_waits
from .rates import SHIFT_HOURS, pieces_in, rate_in
from .row import Moment, Row
from .schema import FIXED, PER_PIECE, RATE
from .sheet import Sheet
from .words import is_ticked

_NUMBERED = re.compile(r"(\D*?)\s*(\d+(?:\.\d+)?)")
_RATE_IN_CELL = re.compile(r"([\d.,]+)\s*(\D.*)")
_AGREEING = 0.02  # a rate and a time for one step that differ by less than this share differ only by rounding


class Option(NamedTuple):
    """A way to do a step on one machine. Times are in minutes."""

    per_piece: float
    fixed: float
    family: str


class Step(NamedTuple):
    label: str
    description: str
    options: dict[int, Option]  # by machine
    wait: float
    tools: tuple[str, ...]
    not_before: Moment | None
    row: Row  # its first


@dataclass(eq=False)
class Routing:
    """The steps of one order if `order` is given, and else those of a product or of a routing with an `id`."""

    product: str
    order: str
    id: str
    rows: list[Row] = field(default_factory=list)
    orders: list[str] = field(default_factory=list)  # that follow it
    steps: list[Step] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.order or self.product

    @property
    def labels(self) -> set[tuple[str, float | None]]:
        return {step_key(row["Step"]) for row in self.rows if row["Step"]}


def step_key(label: str) -> tuple[str, float | None]:
    """Return what is equal for 10, 010 and 10.0: the word before a step's number, and the number if there is one."""
    if NUMBER.fullmatch(label):
        return "", float(label)
    match = _NUMBERED.fullmatch(plain := folded(label))
    return (match[1], float(match[2])) if match else (plain, None)


def _unit(cell: str) -> str:
    if (unit := unit_named(cell)) is None:
        raise CellError(f"{cell!r} is no unit of time. Write s, min, h or d")
    return unit


class StepReader:
    def __init__(
        self, sheet: Sheet, machines: Machines | None, tools: dict[str, int], tool_sheet: Sheet
    ) -> None:
        """Without `machines`, which could not be read, the work centres go unchecked."""
        self._sheet, self.machines, self._tool_sheet = sheet, machines, tool_sheet
        self._tools = Names("tool", tools)
        self._spellings: dict[str, str] = {}
        self._pieces = pieces_in(sheet.titles[sheet.columns[PER_PIECE]]) if PER_PIECE in sheet.columns else 1

    def machines_of(self, row: Row) -> dict[int, bool]:
        """Return the machines of a row, each with whether the row names that machine itself."""
        title, found = row.where, dict[int, bool]()
        if only_waits(row):
            return dict.fromkeys(self.machines.named[NO_MACHINE] if self.machines else (), True)
        advice = "For a subcontractor, name one whose Count in Machines is unlimited."
        if not row.require(title, advice) or self.machines is None:
            return found
        places = self.machines.places
        for text in places.split(row[title]) or [row[title]]:
            if (place := places.find(text)) is None:
                row.error(title, f"the work centre {text!r} has no machine in Machines.{places.hint(text)}")
                continue
            own = self.machines.at(
                place, as_machine=title == "Machine" and "Work centre" in row.sheet.columns
            )
            found |= dict.fromkeys(own, own == self.machines.named.get(place))
        return found

    def _tools_of(self, row: Row) -> set[str]:
        tools = set()
        for text in self._tools.split(row["Tool"]) if row["Tool"] else ():
            tool = self._tools.find(text)
            if self._tool_sheet.is_empty:
                tool = self._spellings.setdefault(folded(text), text)
                row.warn("Tool", f"Tools lists nothing, so the plant is taken to have one {tool!r}.")
            elif tool is None and not self._tool_sheet.is_unreadable:
                row.error("Tool", self._tools.unknown(text, self._tool_sheet.name))
            tools.add(tool or text)
        return tools

    def _by_rate(self, row: Row, title: str) -> float | None:
        """Return the minutes for a piece, if the cell holds a rate: by its own words, or by its column."""
        match = _RATE_IN_CELL.fullmatch(row[title])
        rate, number = (rate_in(match[2]), match[1]) if match else (None, "")
        if rate is None and (title != RATE or not row[title]):
            return None
        if rate is None:
            rate, number = rate_in(row.title(RATE)), row[title]
        if rate and not rate.is_exact:
            period = f"a shift is taken as {SHIFT_HOURS} hours of work, and a day as 24"
            row.warn(title, f"in this rate {period}. Give it per hour to be exact.")
        pieces = row.parsed(title, lambda _: self._sheet.number(number))
        if pieces == 0 and not row[PER_PIECE] and not row[FIXED]:
            row.error(title, "at a rate of 0, the step would never end.")
        elif pieces == 0:
            row.warn(title, "a rate of 0 is read as no rate at all.")
        return (rate.minutes if rate else 60) / pieces if pieces else 0

    def _per_piece(self, row: Row, unit: str | None) -> float:
        if (base := row.number("Base quantity", 1)) == 0:
            row.error("Base quantity", "the time must count for more than 0 pieces.")
        by_time = self._by_rate(row, PER_PIECE)
        if by_time is None:
            by_time = self._sheet.total_minutes(row, PER_PIECE, unit) / self._pieces / (base or 1)
        by_rate = self._by_rate(row, RATE) or 0
        if by_time and by_rate and abs(by_time - by_rate) > _AGREEING * by_time:
            row.warn(RATE, "the rate and the time per piece disagree, so the slower one counts.")
        if row[PER_PIECE].count(":") == 1:
            row.warn(PER_PIECE, "this is read as hours:minutes. For 90 seconds, write 0:01:30.")
        return max(by_time, by_rate)

    def _option(self, row: Row, family: str) -> Option:
        unit = row.parsed("Time unit", _unit)
        fixed = self._sheet.total_minutes(row, FIXED, unit)
        if row.parsed("Time is fixed", is_ticked):
            per_piece, fixed = 0.0, fixed + self._sheet.total_minutes(row, PER_PIECE, unit)
        else:
            per_piece = self._per_piece(row, unit)
        is_meant = (row[PER_PIECE] or row[FIXED] or row["Wait after"]) and row.minutes("Wait after")
        if not per_piece and not fixed and not is_meant:
            row.warn("Step", "the step has no time, so it takes none.")
        return Option(per_piece, fixed, family)

    def _options(self, rows: list[Row], product: str) -> dict[int, Option]:
        """Of two rows for one machine, the one that names it counts, and else the first."""
        shared = next((row["Family"] for row in rows if row["Family"]), product)
        options, is_named = dict[int, Option](), dict[int, bool]()
        for row in rows:
            option = self._option(row, row["Family"] or shared)
            if not row["Family"] and shared != product:
                row.note("Family", "the family is taken from the other row of this step.")
            for k, named in self.machines_of(row).items():
                if options.get(k, option) != option and named == is_named[k]:
                    row.error(
                        "Step",
                        f"step {row['Step']} of {product!r} has two rows for one machine, and they differ. "
                        "If both are to be done, give each a number of its own.",
                    )
                elif options.get(k, option) != option:
                    row.note(
                        "Step",
                        "a machine has a row of its own for this step, which counts before its centre's.",
                    )
                if k not in options or named > is_named[k]:
                    options[k], is_named[k] = option, named
        return options

    def _wait(self, row: Row) -> float:
        is_bare = row["Wait after"] and self._sheet.units[self._sheet.columns["Wait after"]] is None
        return self._sheet.total_minutes(
            row, "Wait after", row.parsed("Time unit", _unit) if is_bare else None
        )

    def step(self, label: str, rows: list[Row], product: str) -> Step:
        """The rows are alternatives. Waits, tools and material belong to the step, whichever machine does it."""
        waits, tools = list(map(self._wait, rows)), list(map(self._tools_of, rows))
        all_tools = set[str]().union(*tools)
        for row, wait, own in zip(rows, waits, tools, strict=True):
            if wait != max(waits):
                row.warn(
                    "Wait after", "another row of this step has a longer wait, which counts for all of them."
                )
            if own != all_tools:
                row.warn(
                    "Tool",
                    "another row of this step has a further tool, which all of them are taken to need.",
                )
        not_before = max(filter(None, (row.moment("Not before") for row in rows)), default=None)
        options, first = self._options(rows, product), rows[0]
        return Step(
            label, first["Description"], options, max(waits), tuple(sorted(all_tools)), not_before, first
        )
