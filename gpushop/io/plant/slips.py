"""Finds the rows of Routings that a slip in a name has parted from their routing, which would lose those steps."""

from collections import Counter
from itertools import groupby
from typing import NamedTuple

from ..tables.names import Names, is_misspelling
from .row import Row
from .steps import Routing, step_key


class _Run(NamedTuple):
    """Consecutive rows of one routing, with the routings above and below them."""

    routing: Routing
    rows: list[Row]
    above: Routing | None
    below: Routing | None

    def fills_gap_in(self, other: Routing) -> bool:
        return {step_key(row["Step"]) for row in self.rows}.isdisjoint(other.labels)

    def continues(self, other: Routing) -> bool:
        """Whether it is a single step whose number follows the routing above it, or precedes the one below."""
        number, numbers = step_key(self.rows[0]["Step"])[1], [n for _, n in other.labels if n is not None]
        if len(self.rows) > 1 or number is None or not numbers:
            return False
        return (other is self.above and number > max(numbers)) or (
            other is self.below and number < min(numbers)
        )


def _runs(rows: list[tuple[Row, Routing]]) -> list[_Run]:
    runs = [(routing, [row for row, _ in pairs]) for routing, pairs in groupby(rows, lambda pair: pair[1])]
    routings = [None, *(routing for routing, _ in runs), None]
    return [_Run(*run, routings[at], routings[at + 2]) for at, run in enumerate(runs)]


def _adopt(run: _Run, meant: Routing, title: str) -> None:
    meant.rows = sorted(meant.rows + run.rows, key=lambda row: row.index)
    run.routing.rows = [row for row in run.routing.rows if row not in run.rows]
    message = f"no order has {run.routing.name!r}, so it is taken as a slip for {meant.name!r}, which gets this step."
    run.rows[0].warn(title, message, meant.orders)


def mend_slips(rows: list[tuple[Row, Routing]], listed: Names) -> None:
    """`rows` are those of the sheet, each with its routing. `listed` has the names in Orders."""
    runs = _runs(rows)
    run_counts = Counter(run.routing for run in runs)
    used = {routing.name: routing for routing in run_counts if routing.orders}
    names = Names("name", used)
    for run in (run for run in runs if run.routing.name and not run.routing.id):
        routing, title = run.routing, "Order" if run.routing.order else "Product"
        is_orphan = not routing.orders and not listed.find(routing.order)
        beside = [other for other in (run.above, run.below) if other and other.orders]
        is_enclosed = len(beside) == 2 and run.above is run.below and run_counts[beside[0]] == 2
        if is_orphan and len(routing.rows) == 1 and (nearest := names.nearest(routing.name)):
            beside.append(used[nearest])
        lacking = [other for other in beside if run.fills_gap_in(other)]
        if is_orphan:
            suspects = beside[:1] * is_enclosed + list(filter(run.continues, lacking))
        else:
            suspects = lacking * (is_enclosed and len(run.rows) == 1)
        if is_orphan and (meant := [other for other in lacking if is_misspelling(routing.name, other.name)]):
            _adopt(run, meant[0], title)
        elif suspects:
            message = f"this step of {routing.name!r} stands with those of {suspects[0].name!r}, which does without it."
            run.rows[0].warn(title, f"{message} Is the name a slip?", suspects[0].orders)
        elif is_orphan and routing.order:
            hint = listed.hint(routing.name) if listed.nearest(routing.name) else ""
            message = f"Orders does not have {routing.name!r}, so these steps are not planned.{hint}"
            run.rows[0].warn(title, message, [routing.name])
