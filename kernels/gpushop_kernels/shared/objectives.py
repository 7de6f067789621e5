"""Running totals for every objective. The compiler drops those that a kernel does not report."""

from .. import shopdata
from . import portable

Totals = tuple[int, int, int, int, int, int, int, int]
NO_TOTALS = (0, 0, 0, 0, 0, 0, 0, 0)


@portable
def add_job(totals: Totals, end: int, release: int, due: int, weight: int, setup_time: int) -> Totals:
    """Totals are in the order of the objective codes, with the largest earliness for the seventh."""
    tardiness = max(end - due, 0)
    return (
        max(totals[0], end),
        max(totals[1], tardiness),
        totals[2] + tardiness,
        totals[3] + tardiness * weight,
        totals[4] + min(tardiness, 1),
        totals[5] + end - release,
        max(totals[6], due - end),
        totals[7] + setup_time,
    )


@portable
def objective(totals: Totals, code: int) -> int:
    """A chain of tests, since an index that varies would send the totals to memory."""
    if code <= shopdata.WEIGHTED_TARDINESS:
        return totals[0] if code == 0 else totals[1] if code == 1 else totals[2] if code == 2 else totals[3]
    return (
        totals[4]
        if code == 4
        else totals[5]
        if code == 5
        else totals[6] + totals[1]
        if code == 6
        else totals[7]
    )
