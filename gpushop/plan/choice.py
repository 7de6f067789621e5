"""Which points of the front to recommend: the knee, of the part that is no step back for the planner."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gpushop_kernels.model.objectives import OBJECTIVES

from ..pareto.compromise import knee_scores


@dataclass(frozen=True)
class ChoiceParams:
    tolerance: float = 0.01  # of the front's span. Points that bend it as much, within this, are equally good
    most_rivals: int = 16  # of those, which are measured against an old plan


CHOICE = ChoiceParams()


class Choice(NamedTuple):
    rows: list[int]  # of the front: equally good ones, the best first
    follows_old_plan: bool = False  # and so is not the knee


def leading(objectives: tuple[str, ...]) -> int:
    """The column of the objective that a planner minds most: lateness, or else the first."""
    return next((column for column, name in enumerate(objectives) if OBJECTIVES[name].needs_due_dates), 0)


def choose(
    front: np.ndarray, lead: int, usual: np.ndarray, kept: np.ndarray | None = None, has_held: bool = False
) -> Choice:
    """The front covers the values of the planner's `usual` rule, and those of the old plan if that is `kept`.

    The far end of a front saves the last changeover at any price in lateness, and would pull the knee towards
    it. So only the points count that are no later than the usual rule. Nor is a plan chosen that is later than the
    old one. If that `has_held`, and is no later than it was, the trade-off that the planner accepted then stands.

    >>> front = np.array([[0, 90], [10, 40], [30, 30], [100, 10], [1000, 0]])
    >>> choose(front, 0, usual=np.array([1000, 99])).rows, choose(front, 0, usual=np.array([500, 99])).rows
    ([3], [1])
    """
    rows = np.flatnonzero(front[:, lead] <= usual[lead])
    rows = rows[front[rows, lead].argsort(kind="stable")]
    scores, allowed = knee_scores(front[rows]), np.ones(len(rows), bool)
    if kept is not None:
        covering = (front[rows] <= kept).all(axis=1)
        allowed = covering if has_held and covering.any() else front[rows, lead] <= kept[lead]
    ranked = np.flatnonzero(allowed)[scores[allowed].argsort(kind="stable")][: CHOICE.most_rivals]
    equal = ranked[scores[ranked] <= scores[ranked[0]] + CHOICE.tolerance]
    return Choice(rows[equal].tolist(), follows_old_plan=not allowed[scores.argmin()])
