"""The wait after an order's last finished step, which may still be running."""

from datetime import datetime, timedelta

from ...shops.titles import folded
from ..finishes import Finish
from ..tables.durations import is_time_of_day
from .breaks import DAY
from .history import History
from .orders import OrderRow
from .row import Row
from .shifts import parse_clock
from .steps import Step


def _stated_end(row: Row) -> datetime | None:
    """Return the latest moment that Finished at can mean."""
    start = row.sheet.start
    if is_time_of_day(row["Finished at"]):  # the last time that the clock showed this
        ago = (start.hour * 60 + start.minute - (row.parsed("Finished at", parse_clock) or 0)) % DAY
        return start - timedelta(minutes=ago)
    stated = row.moment("Finished at")
    if stated is None:
        return None
    if stated.earliest <= start:
        return min(stated.latest, start)
    row.warn(
        "Finished at", "this is after the plan starts. The order waits until then, but its machine does not."
    )
    return stated.latest


def _assumed_end(order: str, step: Step, history: History, start: datetime) -> tuple[datetime, str]:
    """Return when the step is taken to have ended, and the words for that."""
    earlier = history.finish_of(order)
    if earlier and folded(earlier.step) == folded(step.label):
        return min(earlier.moment, start), "from when an earlier plan took the step to end"
    if planned := history.planned(order, step.label):
        return min(planned.end, start), "from when the old plan had the step end"
    if history.start and history.steps_of(order):
        return min(history.start, start), "from the start of the old plan, when the step was finished already"
    return start, "in full from the start of the plan"


def note_wait(order: OrderRow, step: Step, row: Row | None, history: History) -> None:
    """Hold the order until the wait after this finished step is over. `row` is the step's own in Progress."""
    start, stated = order.row.sheet.start, row and _stated_end(row)
    moment, how = (stated, "") if stated else _assumed_end(order.name, step, history, start)
    if not step.wait and moment <= start:
        return
    order.finish = Finish(step.label, moment, step.wait)
    is_running = order.finish.wait_end > start
    # Without a date or an old plan, an order whose steps are all finished may have left long ago.
    order.is_waiting = is_running and not order.tasks and bool(stated or history.steps_of(order.name))
    order.hold_until(order.finish.wait_end, f"for the wait after step {step.label}")
    report = row or order.report
    if report and not stated and (is_running or history.planned(order.name, step.label)):
        report.warn(
            "Step",
            f"the wait after the finished step is counted {how}. Finished at says when it really began.",
        )
