"""What an evaluating kernel does with a candidate's point: write it down, or sift it (see `model.calls`).

The best of a group need no sort. Its candidates fall into as many buckets as are wanted, and each bucket keeps its
least score. The largest of those is a limit, which so many candidates are known to meet. A candidate within the
limit of the moment is a hopeful. The last block to finish passes on the hopefuls within the final limit.
"""

from typing import NamedTuple

from ..model.arrays import Array
from ..shared.dominance import find_cover, weighted
from ..shared.portable import int64, portable
from . import team
from .words import latest

FAULTY, FOUND, HOPEFULS, BLOCKS_DONE, LAST_BLOCK, COUNTERS = range(6)
GOLDEN_RATIO = 2654435761  # times 2**32: spreads indices evenly, however the candidates lie among their slots


class Report(NamedTuple):
    counters: Array
    values: Array  # [candidate, objective], or no rows
    quotients: Array  # the same memory, as floats
    divisors: Array  # [objective], or none


class Sifting(NamedTuple):
    """A row of `found` or `hopefuls` is an index and a point. In `found` a contender has its index inverted."""

    found: Array  # no rows, if there is no sieve
    hopefuls: Array
    front: Array
    weights: Array  # [group, objective]
    limits: Array  # [group, bucket], and then the limit
    group_size: int  # in slots
    skipped: int


@portable
def _append(rows: Array, report: Report, counter: int, index: int, point: Array) -> None:
    row = rows[team.atomic_add(report.counters, counter, 1)]
    row[0] = index
    for o in range(len(point)):
        row[o + 1] = point[o]


@portable
def _standing(sifting: Sifting, index: int, point: Array) -> tuple[int, Array]:
    """Its score, and the limits of its group."""
    group = (index + sifting.skipped) // sifting.group_size
    return weighted(sifting.weights[group], point), sifting.limits[group]


@portable
def _lower_limit(sifting: Sifting, index: int, point: Array) -> None:
    score, limits = _standing(sifting, index, point)
    buckets = len(limits) - 1
    bucket = (index * GOLDEN_RATIO & 0xFFFFFFFF) * buckets >> 32
    if score < latest(limits, bucket) and score < team.atomic_min(limits, bucket, score):
        for other in range(buckets):
            score = max(score, latest(limits, other))
        team.atomic_min(limits, buckets, score)


@portable
def _is_within_limit(sifting: Sifting, index: int, point: Array) -> bool:
    score, limits = _standing(sifting, index, point)
    return score <= latest(limits, len(limits) - 1)


@portable
def deliver(report: Report, sifting: Sifting, candidate: int, index: int, point: Array) -> None:
    """The whole block calls it, and a thread without a candidate passes a negative index."""
    if index >= 0 and len(report.values):
        for o in range(len(point)):
            if len(report.divisors):
                report.quotients[candidate, o] = point[o] / report.divisors[o]
            else:
                report.values[candidate, o] = point[o]
    if index >= 0 and len(sifting.found) and find_cover(sifting.front, point, -1) < 0:
        _append(sifting.found, report, FOUND, index, point)
    if len(sifting.hopefuls):
        if index >= 0:
            _lower_limit(sifting, index, point)
        team.sync()  # so that the limit knows at least this block
        if index >= 0 and _is_within_limit(sifting, index, point):
            _append(sifting.hopefuls, report, HOPEFULS, index, point)


@portable
def conclude(report: Report, sifting: Sifting) -> None:
    if len(sifting.hopefuls) and team.is_last_block(report.counters, BLOCKS_DONE, LAST_BLOCK):
        for row in team.shares(0, latest(report.counters, HOPEFULS)):
            index, point = int64(sifting.hopefuls[row, 0]), sifting.hopefuls[row, 1:]
            if _is_within_limit(sifting, index, point):
                _append(sifting.found, report, FOUND, ~index, point)
