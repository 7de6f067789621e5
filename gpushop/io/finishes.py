"""When the step before an order's wait ended. A plan's result hands that on to the next reading of the workbook."""

from datetime import datetime, timedelta
from typing import Any, NamedTuple

from ..errors import InputError
from ..shops.calendar import LAST_MOMENT


class Finish(NamedTuple):
    """When a step ended that has a wait after it."""

    step: str
    moment: datetime
    wait: float  # minutes

    @property
    def wait_end(self) -> datetime:
        return self.moment + min(timedelta(minutes=self.wait), LAST_MOMENT - self.moment)


def finishes_to_document(finishes: dict[str, Finish]) -> dict[str, list[Any]]:
    return {order: [step, moment.isoformat(), wait] for order, (step, moment, wait) in finishes.items()}


def finishes_from_document(document: Any) -> dict[str, Finish]:
    finishes = {}
    try:
        for order, (step, moment, wait) in document.items():
            minutes = timedelta(minutes=wait) / timedelta(
                minutes=1
            )  # This refuses what is no length of time.
            finishes[order] = Finish(str(step), datetime.fromisoformat(moment).replace(tzinfo=None), minutes)
    except (AttributeError, TypeError, ValueError, OverflowError):
        raise InputError(
            "'finishes' must hold a step, a date and a number of minutes for each order."
        ) from None
    return finishes
