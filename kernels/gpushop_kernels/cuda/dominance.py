"""Scores a block of values and marks the candidates that may enter the archive, a thread for each."""

from ..model.arrays import ABSENT, Array
from ..shared.dominance import find_cover, weighted
from ..shared.portable import portable
from .device import cuda, kernel


@portable
def filter_one(
    thread: int, values: Array, weights: Array, front: Array, scores: Array, is_uncovered: Array
) -> None:
    item, column = thread // values.shape[1], thread % values.shape[1]
    point = values[item, column]
    present = point[0] != ABSENT
    scores[item, column] = weighted(weights[item], point) if present else 1 << 62
    is_uncovered[item, column] = present and find_cover(front, point, -1) < 0


@kernel
def filter_values(values: Array, weights: Array, front: Array, scores: Array, is_uncovered: Array) -> None:
    thread = cuda.grid(1)
    if thread < scores.size:
        filter_one(thread, values, weights, front, scores, is_uncovered)
