"""Weighted sums, and the test of a candidate against a front."""

from ..model.arrays import Array
from .portable import portable


@portable
def weighted(weights: Array, point: Array) -> int:
    total = 0
    for o in range(len(point)):
        total += weights[o] * point[o]
    return total


@portable
def covers(points: Array, row: int, point: Array) -> bool:
    """Whether points[row] is at least as good as `point` in every objective."""
    covered = True
    for o in range(len(point)):
        covered &= points[row, o] <= point[o]
    return covered


@portable
def find_cover(front: Array, point: Array, hint: int) -> int:
    """A row of the sorted front that covers the point, or -1.

    Neighbouring candidates tend to fall to the same row, so the last answer is worth passing as `hint`.
    """
    if hint >= 0 and covers(front, hint, point):
        return hint
    low, high = 0, len(front)
    while low < high:
        middle = (low + high) >> 1
        if front[middle, 0] <= point[0]:
            low = middle + 1
        else:
            high = middle
    # With two objectives the second falls along the front, so only the last such row can cover.
    stop = max(low - 2, -1) if len(point) <= 2 else -1
    for row in range(low - 1, stop, -1):
        if covers(front, row, point):
            return row
    return -1
