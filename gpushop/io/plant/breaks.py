"""Lays weekly shifts and downtime out as a shop's breaks, so far that no schedule runs past them.

A schedule ends with a chain of operations, each of which could begin as the one before it ended, or as
the wait after that one did. So it is over once all operations have had their time, one after another.
Counted on the clock, each of them might wait a weekend, and the shifts would span decades. Counted in the
working minutes of one calendar, only the operations on machines that are off during those have to wait.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

DAY, WEEK = 1440, 10_080  # minutes
Span = tuple[int, int]


@dataclass(frozen=True)
class LayoutParams:
    yardsticks: int = 8  # the busiest calendars, which are tried as the one to count in
    most_breaks: int = 1_000_000  # of all machines: 20 MB of a result's file


LAYOUT = LayoutParams()


class Workload(NamedTuple):
    """All that a schedule can spend time on."""

    firsts: np.ndarray  # [operation]: its first option
    machines: np.ndarray  # [option]
    minutes: np.ndarray  # [option]: with the longest changeover before it
    waits: np.ndarray  # [operation]
    release: float  # the last


def _allowance(yardstick: np.ndarray, week: np.ndarray, rate: float) -> float:
    """The most that the yardstick counts in any span, beyond `rate` times the week's working minutes in it."""
    lead = np.r_[0, np.tile(yardstick - rate * week, 2).cumsum()]
    return float((lead - np.minimum.accumulate(lead)).max())


def _weeks_of_work(yardstick: np.ndarray, weeks: np.ndarray, week_of: np.ndarray, work: Workload) -> float:
    """After so many weeks all work is done. `week_of` is [option]."""
    per_week = yardstick.sum()
    # The rate of the long run suits long operations. Minute for minute is exact where the week covers the yardstick.
    long_run = per_week / weeks.sum(axis=1)
    counted = np.full(len(week_of), np.inf)
    for rates in long_run, np.maximum(long_run, 1):
        allowances = np.array([_allowance(yardstick, *pair) for pair in zip(weeks, rates, strict=True)])
        counted = np.minimum(counted, rates[week_of] * work.minutes + allowances[week_of])
    waits = work.waits // WEEK * per_week + np.minimum(work.waits % WEEK, per_week)
    return float((np.maximum.reduceat(counted, work.firsts).sum() + waits.sum()) / per_week)


def latest_end(weeks: Sequence[np.ndarray], downtime: Sequence[Sequence[Span]], work: Workload) -> int:
    """No schedule ends later. Each machine's week says for every minute whether it works."""
    numbers = dict[bytes, int]()
    used, places = np.unique(work.machines, return_inverse=True)
    week_of = np.array([numbers.setdefault(weeks[k].tobytes(), len(numbers)) for k in used])[places]
    distinct = np.array([np.frombuffer(week, bool) for week in numbers])
    busiest = np.argsort(-np.bincount(week_of))[: LAYOUT.yardsticks]
    yardsticks: list[np.ndarray] = [np.ones(WEEK, bool), distinct.min(axis=0), *distinct[busiest]]
    needed = min(_weeks_of_work(each, distinct, week_of, work) for each in yardsticks if each.any())
    length, undisturbed = (math.floor(needed) + 2) * WEEK, math.ceil(work.release)
    for start, end in sorted({span for k in used for span in downtime[k]}):
        if start < undisturbed + length:
            undisturbed = max(undisturbed, end)
    return undisturbed + length


def working_minutes(week: np.ndarray, until: float) -> int:
    """Return how many minutes a calendar works from the start of the plan to that minute."""
    weeks, rest = divmod(math.ceil(until), WEEK)
    return int(weeks * week.sum() + week[:rest].sum())


def _off_spans(week: np.ndarray) -> np.ndarray:
    return np.flatnonzero(np.diff(np.r_[True, week, True])).reshape(-1, 2)


def lost_shifts(week: np.ndarray, downtime: Sequence[Span], end: float) -> list[Span]:
    """Return the parts of the downtime before `end` in which the calendar would work, sorted and apart."""
    shifts, lost, covered = _off_spans(~week).tolist(), list[Span](), 0
    for since, until in sorted(downtime):
        since, until = max(since, covered), min(until, int(end))
        for offset in range(since // WEEK * WEEK, until, WEEK):
            clipped = ((max(offset + first, since), min(offset + last, until)) for first, last in shifts)
            lost += [(first, last) for first, last in clipped if first < last]
        covered = max(covered, until)
    return lost


def lay_out(
    weeks: Sequence[np.ndarray], downtime: Sequence[Sequence[Span]], end: int
) -> tuple[list[np.ndarray], float]:
    """Each machine's breaks, and how far the shifts reach: past `end`, unless that takes too many."""
    patterns = list(map(_off_spans, weeks))
    per_week = sum(map(len, patterns))
    count = min(-(-end // WEEK), LAYOUT.most_breaks // per_week + 1) if per_week else 0
    offsets = WEEK * np.arange(count)[:, None, None]
    breaks = [
        np.r_[(pattern + offsets).reshape(-1, 2), np.array(spans, np.int64).reshape(-1, 2)]
        for pattern, spans in zip(patterns, downtime, strict=True)
    ]
    return breaks, count * WEEK if per_week else math.inf
