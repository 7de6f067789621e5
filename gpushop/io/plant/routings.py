"""The sheet Routings: the steps of each product."""

import re
from typing import NamedTuple

from ...shops.titles import folded
from .findings import Names, first_spellings
from .machines import Machines
from .sheet import Row, Sheet

_NUMBERED = re.compile(r"(\D*?)\s*(\d+(?:\.\d+)?)")


class Option(NamedTuple):
    """A way to do a step on one machine. Times are in minutes."""

    per_piece: float
    fixed: float
    family: str


class Step(NamedTuple):
    label: str
    options: dict[int, Option]  # by machine
    wait: float
    tools: tuple[str, ...]
    row: Row  # its first


def step_key(label: str) -> tuple[str, float | None]:
    """Equal for 10, 010 and 10.0. It has the word before a step's number, if there is a number."""
    match = _NUMBERED.fullmatch(plain := folded(label))
    return (match[1], float(match[2])) if match else (plain, None)


def used_centres(sheet: Sheet) -> Names:
    return Names("work centre", first_spellings(row[row.where] for row in sheet.rows))


class _StepReader:
    def __init__(self, machines: Machines | None, tools: dict[str, int], tool_sheet: Sheet) -> None:
        self._machines, self._tool_sheet = machines, tool_sheet
        self._tools = Names("tool", tools)
        self._spellings: dict[str, str] = {}

    def _machines_of(self, row: Row) -> dict[int, bool]:
        """Each with whether the row names that machine itself."""
        title, found = row.where, dict[int, bool]()
        if not row.require(title) or self._machines is None:
            return found
        places = self._machines.places
        for text in places.split(row[title]) or [row[title]]:
            if (place := places.find(text)) is None:
                row.error(title, f"the work centre {text!r} has no machine in Machines.{places.hint(text)}")
                continue
            as_machine = title == "Machine" and "Work centre" in row.sheet.columns
            own = self._machines.at(place, as_machine)
            found |= dict.fromkeys(own, own == [self._machines.numbers.get(place)])
        return found

    def _tools_of(self, row: Row) -> set[str]:
        tools = set()
        for text in self._tools.split(row["Tool"]) if row["Tool"] else ():
            tool = self._tools.find(text)
            if self._tool_sheet.is_empty:
                tool = self._spellings.setdefault(folded(text), text)
                row.notice("Tool", f"Tools lists nothing, so the plant is taken to have one {tool!r}.")
            elif tool is None and not self._tool_sheet.is_unreadable:
                row.error("Tool", self._tools.unknown(text, self._tool_sheet.name))
            tools.add(tool or text)
        return tools

    def _options(self, rows: list[Row], product: str) -> dict[int, Option]:
        """Of two rows for one machine, the one that names it counts, and else the first."""
        shared = next((row["Family"] for row in rows if row["Family"]), product)
        options, is_named = dict[int, Option](), dict[int, bool]()
        for row in rows:
            option = Option(
                row.minutes("Minutes per piece"), row.minutes("Fixed minutes"), row["Family"] or shared
            )
            if not row["Minutes per piece"] and not row["Fixed minutes"]:
                row.notice("Step", "the step has no time, so it takes none.")
            if row["Minutes per piece"].count(":") == 1:
                row.notice(
                    "Minutes per piece", "this is read as hours:minutes. For 90 seconds, write 0:01:30."
                )
            if not row["Family"] and shared != product:
                row.notice("Family", "the family is taken from the other row of this step.")
            for k, named in self._machines_of(row).items():
                if options.get(k, option) != option and named == is_named[k]:
                    row.error(
                        "Step",
                        f"step {row['Step']} of {product!r} has two rows for one machine, and they differ.",
                    )
                elif options.get(k, option) != option:
                    row.notice(
                        "Step",
                        "a machine has a row of its own for this step, which counts before its centre's.",
                    )
                if k not in options or named > is_named[k]:
                    options[k], is_named[k] = option, named
        return options

    def step(self, rows: list[Row], product: str) -> Step:
        """The rows are alternatives. Waits and tools belong to the step, whichever machine does it."""
        waits, tools = [row.minutes("Wait after") for row in rows], list(map(self._tools_of, rows))
        all_tools = set[str]().union(*tools)
        for row, wait, own in zip(rows, waits, tools, strict=True):
            if wait != max(waits):
                row.notice(
                    "Wait after", "another row of this step has a longer wait, which counts for all of them."
                )
            if own != all_tools:
                row.notice(
                    "Tool",
                    "another row of this step has a further tool, which all of them are taken to need.",
                )
        return Step(
            rows[0]["Step"], self._options(rows, product), max(waits), tuple(sorted(all_tools)), rows[0]
        )


def _in_order(steps: dict[tuple[str, float | None], list[Row]]) -> list[list[Row]]:
    """By their numbers, if all have one, and else as they are listed."""
    if len({word for word, _ in steps}) == 1 and all(number is not None for _, number in steps):
        return [steps[each] for each in sorted(steps)]
    numbers = [number for _, number in steps if number is not None]
    if numbers != sorted(numbers):
        first = next(iter(steps.values()))[0]
        first.notice(
            "Step", "not all steps of this product are plain numbers, so they run in the order of their rows."
        )
    return list(steps.values())


def read_routings(
    sheet: Sheet, machines: Machines | None, tools: dict[str, int], tool_sheet: Sheet
) -> dict[str, list[Step]]:
    """Without `machines`, which could not be read, the work centres go unchecked."""
    sheet.fill_down("Product")
    products = Names("product", first_spellings(row["Product"] for row in sheet.rows))
    grouped: dict[str, dict[tuple[str, float | None], list[Row]]] = {name: {} for name in products.names}
    for row in sheet.rows:
        if row.require("Product") & row.require("Step"):
            product = products.find(row["Product"]) or row["Product"]
            if product != row["Product"]:
                row.notice("Product", f"{row['Product']!r} is taken to be the product {product!r}.")
            grouped[product].setdefault(step_key(row["Step"]), []).append(row)
    reader = _StepReader(machines, tools, tool_sheet)
    return {
        product: [reader.step(rows, product) for rows in _in_order(steps)]
        for product, steps in grouped.items()
    }
