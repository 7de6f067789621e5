"""What the terminal shows of a plan."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from rich.text import Text

from ..io.account import Finding, listing
from ..report.plan.wording import (
    amount,
    compared,
    counted,
    duration,
    moves_in_brief,
    sizes,
    warnings_in_brief,
    words,
)
from ..run.plan import Changes, Plan
from ..text import printable
from .display import console, new_table, print_table, say

WARNING_STYLE = "bold yellow"
LISTED_ROWS = 10  # of late orders and of moves. The workbook has them all


def _when(moment: datetime) -> str:
    return f"{moment:%a %Y-%m-%d %H:%M}"


def _print_rows(titles: Sequence[str], rows: Sequence[Sequence[str]], numeric: Iterable[int] = ()) -> None:
    table, right = new_table(), set(numeric)
    for column, title in enumerate(titles):
        table.add_column(Text(title), justify="right" if column in right else "left", overflow="fold")
    for row in rows[:LISTED_ROWS]:
        table.add_row(*(Text(printable(cell)) for cell in row))
    print_table(table)
    if len(rows) > LISTED_ROWS:
        say(f"... and {len(rows) - LISTED_ROWS:,} more.")


def print_findings(notes: Iterable[Finding], warnings: Iterable[Finding]) -> None:
    """The warnings come last, and in colour."""
    for note in notes:
        console(stderr=True).print(printable(f"Note: {note}"), style="dim")
    for warning in warnings:
        console(stderr=True).print(printable(f"Warning: {warning}"), style=WARNING_STYLE)


def _print_comparison(plan: Plan) -> None:
    rows = [
        [words(name).capitalize(), *(amount(name, value) for value in values)]
        for name, values in compared(plan).items()
    ]
    rows.append(
        ["Last order ends", *(f"{plan.plant.moment(each.end):%Y-%m-%d %H:%M}" for each in plan.comparison)]
    )
    _print_rows(["", *(each.title for each in plan.comparison)], rows, numeric=range(1, 4))


def _print_late_orders(plan: Plan, ends: list[datetime]) -> None:
    pairs = zip(plan.plant.orders, ends, strict=True)
    late = [(end - order.due, order, order.due, end) for order, end in pairs if order.due and end > order.due]
    if not late:
        return say("No order is late.")
    say(f"{counted(len(late), 'order')} will be late:")
    rows = [
        [
            order.name,
            order.product,
            f"{due - timedelta(days=1):%a %Y-%m-%d}" if order.is_due_by_day else _when(due),
            _when(end),
            duration(by / timedelta(minutes=1)),
        ]
        for by, order, due, end in sorted(late, key=lambda each: -each[0])
    ]
    _print_rows(["Order", "Product", "Due", "Ends", "Late by"], rows, numeric=[4])


def _print_changes(plan: Plan, changes: Changes, ends: list[datetime]) -> None:
    orders, moves = plan.plant.orders, changes.moves
    say(f"Against {changes.source}:")
    was_late = {job: end > (orders[job].due or end) for job, end in changes.old_ends.items()}
    is_late = {job: ends[job] > (orders[job].due or ends[job]) for job in was_late}
    for title, names in (
        ("Added", changes.added),
        ("Finished", changes.finished),
        ("Dropped", changes.dropped),
        ("Now late", [orders[job].name for job in was_late if is_late[job] > was_late[job]]),
        ("No longer late", [orders[job].name for job in was_late if is_late[job] < was_late[job]]),
    ):
        if names:
            say(f"{title}: {listing(names)}.")
    if changes.frozen_until:
        say(f"Frozen until {_when(changes.frozen_until)}: {counted(changes.frozen, 'operation')}.")
    say(moves_in_brief(changes))
    rows = [
        [
            orders[move.job].name,
            orders[move.job].operations[move.operation].step,
            f"{move.old_machine}, {move.old_start:%m-%d %H:%M}",
            f"{move.machine}, {move.start:%m-%d %H:%M}",
        ]
        for move in moves
    ]
    if rows:
        _print_rows(["Order", "Step", "Was", "Is"], rows)


def print_plan(plan: Plan, *, is_now: bool) -> None:
    plant, result, schedule = plan.plant, plan.result, plan.result.schedule(plan.point)
    ends = list(map(plant.moment, plant.order_ends(schedule).tolist()))
    say(
        f"{plant.shop.name}: {', '.join(sizes(plan))}. The plan starts {'now, ' * is_now}{_when(plant.moment(0))}."
    )
    say()
    _print_comparison(plan)
    say()
    for sentence in plan.summary:
        say(sentence)
    if plant.shop.due is not None:
        say()
        _print_late_orders(plan, ends)
    if plan.changes:
        say()
        _print_changes(plan, plan.changes, ends)
    if plan.warnings:
        say()
        console().print(printable(f"{warnings_in_brief(plan)} They stand above."), style=WARNING_STYLE)
    say()
    ending = "Interrupted after" if result.stopped == "interrupt" else "Searched for"
    say(f"{ending} {result.seconds:.1f} s ({result.settings['backend']}, seed {result.seed}).")
