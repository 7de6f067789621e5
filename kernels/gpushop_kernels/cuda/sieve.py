"""Scores a block of values and marks the candidates that may enter the archive, a thread for each."""

from ..interface import ABSENT, Array
from ..shared import portable
from ..shared.sieve import find_cover, weighted
from .device import cuda, kernel


@portable
def sift_one(thread: int, values: Array, weights: Array, front: Array, scores: Array, fresh: Array) -> None:
    item, column = thread // values.shape[1], thread % values.shape[1]
    point = values[item, column]
    present = point[0] != ABSENT
    scores[item, column] = weighted(weights[item], point) if present else 1 << 62
    fresh[item, column] = present and find_cover(front, point, -1) < 0


@kernel
def sift(values: Array, weights: Array, front: Array, scores: Array, fresh: Array) -> None:
    thread = cuda.grid(1)
    if thread < scores.size:
        sift_one(thread, values, weights, front, scores, fresh)
