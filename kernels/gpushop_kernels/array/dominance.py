"""Reduces a block of values to the best of each item and the candidates that may enter the archive."""

from typing import Any

import numpy as np

from ..model.arrays import ABSENT, Array

PAIRS = 1 << 22  # candidates times front points compared at once


def uncovered(xp: Any, points: Array, front: Array) -> Array:
    """Which points no row of the sorted front is as good as."""
    if not len(front):
        return xp.ones(len(points), bool)
    if front.shape[1] <= 2:
        row = xp.searchsorted(xp.ascontiguousarray(front[:, 0]), points[:, 0], side="right") - 1
        return (row < 0) | (front[row, -1] > points[:, -1])
    left, start = xp.arange(len(points)), 0
    while start < len(front) and len(left):
        stop = start + max(1, PAIRS // len(left))
        rows, rest = front[start:stop], points[left]
        covered = rows[:, :1] <= rest[:, 0]
        for o in range(1, front.shape[1]):
            covered &= rows[:, o : o + 1] <= rest[:, o]
        left, start = left[~covered.any(axis=0)], stop
    is_uncovered = xp.zeros(len(points), bool)
    is_uncovered[left] = True
    return is_uncovered


def undominated(points: np.ndarray) -> np.ndarray:
    """The rows that no other covers, ascending. Of equal ones, the first."""
    left, kept = np.lexsort(points.T[::-1]), []
    while len(left):
        kept.append(left[0])
        left = left[(points[left] < points[left[0]]).any(axis=1)]
    return np.sort(np.array(kept, np.intp))


def score(xp: Any, values: Array, weights: Array, front: Array) -> tuple[Array, Array]:
    """The weighted sum of each candidate, and whether the front leaves it uncovered."""
    present = values[..., 0] != ABSENT
    scores = xp.where(present, (values * weights[:, None]).sum(axis=2), 1 << 62)
    return scores, present & uncovered(xp, values.reshape(present.size, -1), front).reshape(present.shape)
