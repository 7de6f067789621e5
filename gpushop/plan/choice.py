"""Which points of the front to recommend: the knee, unless that would be a step back for the planner."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..pareto.compromise import knee_scores


@dataclass(frozen=True)
class ChoiceParams:
    tolerance: float = 0.01  # of the front's span. Points that bend it as much, within this, are equally good
    most_rivals: int = 16  # of those, which are measured against an old plan


CHOICE = ChoiceParams()


class Choice(NamedTuple):
    rows: np.ndarray  # of the front: equally good ones, the best first
    among: str = ""  # the points that were eligible, in words, if the whole front's knee is not one of them


def _sharpest(rows: np.ndarray, scores: np.ndarray) -> np.ndarray:
    order = scores.argsort(kind="stable")[: CHOICE.most_rivals]
    return rows[order[scores[order] <= scores.min() + CHOICE.tolerance]]


def choose(
    front: np.ndarray, usual: np.ndarray, kept: np.ndarray | None = None, has_held: bool = False
) -> Choice:
    """The front covers the values of the planner's `usual` rule, and those of the old plan if that is `kept`.

    The far end of a front saves the last changeover at any price in lateness, and can pull the knee past both.
    An old plan that `has_held` is no worse than it was, so the trade-off that the planner accepted then stands.

    >>> front = np.array([[0, 90], [10, 40], [30, 30], [100, 10], [1000, 0]])
    >>> choose(front, usual=np.array([500, 99])).rows, choose(front, usual=np.array([50, 99])).rows
    (array([3]), array([1]))
    """
    if kept is not None and has_held:
        is_eligible, among = (front <= kept).all(axis=1), "that are at least as good as the old plan"
    elif kept is not None and kept[0] <= usual[0]:
        is_eligible, among = front[:, 0] <= kept[0], "that have no more {first} than the old plan would"
    else:
        is_eligible, among = front[:, 0] <= usual[0], "that have no more {first} than {usual}"
    rows, scores = np.flatnonzero(is_eligible), knee_scores(front)
    if scores.argmin() in rows:
        return Choice(_sharpest(rows, scores[rows]))
    return Choice(_sharpest(rows, knee_scores(front[rows])), among)
