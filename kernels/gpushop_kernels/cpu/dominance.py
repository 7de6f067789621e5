"""Reduces a block of values to the best of each item and the candidates that may enter the archive."""

from ..model.arrays import ABSENT, Array
from ..shared.dominance import find_cover, weighted
from .jit import kernel
from .simd import claim

GRAIN = 2048  # candidates that a thread claims at a time


@kernel
def filter_values(
    counter: Array, values: Array, weights: Array, front: Array, best: Array, is_uncovered: Array
) -> None:
    items, width, _ = values.shape
    grain = GRAIN // width + 1
    hint = -1
    first = claim(counter, grain)
    while first < items:
        for item in range(first, min(first + grain, items)):
            least, best[item] = 1 << 62, 0
            for column in range(width):
                point = values[item, column]
                if point[0] == ABSENT:
                    continue
                score = weighted(weights[item], point)
                if score < least:
                    least, best[item] = score, column
                hint = find_cover(front, point, hint)
                is_uncovered[item, column] = hint < 0
        first = claim(counter, grain)
