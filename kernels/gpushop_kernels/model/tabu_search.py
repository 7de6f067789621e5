"""The state of tabu searches on flexible job shops.

Each search minimises a score that its goal defines. The length of a schedule is the latest end plus
that job's sink, and a machine's overload is its workload above the CAP. The score is the length, its
excess over the TARGET, the sum of the overloads and the total workload, each times its weight.
"""

from typing import NamedTuple

from .arrays import Array

CURRENT, BEST = range(2)
# The columns of the state. Each option then has one: the iteration from which it may be chosen again.
RANDOM, ITERATION, BEST_SCORE, TENURE, SAMPLES, FIELDS = range(6)
LENGTH_WEIGHT, EXCESS_WEIGHT, TARGET, OVERLOAD_WEIGHT, CAP, WORKLOAD_WEIGHT, GOAL_FIELDS = range(7)


class TenureParams(NamedTuple):
    """A tenure is drawn between `least` and that plus TENURE / `unit` times the padded critical path."""

    least: int = 2  # moves; with fewer, a search would undo a move at once
    unit: int = 16
    padding: int = 4  # operations added to the path's, so that short paths get some spread too


TENURES = TenureParams()


class TabuSearches(NamedTuple):
    solutions: Array  # [search, CURRENT or BEST, 2 * operations]
    state: Array  # [search, FIELDS + options]
    goals: Array  # [search, GOAL_FIELDS]
    sinks: Array  # [search, job], not negative
