"""SPEA2 (Zitzler, Laumanns and Thiele 2001): survival by the strength of one's dominators, then by density."""

import math
from dataclasses import dataclass

import numpy as np

from ..operators.weights import normalised
from ..pareto.ranking import distinct, neighbour_distances, raw_fitness, truncated
from ..run.context import Run
from ..run.generational import Generational
from ..run.parameters import count


@dataclass(frozen=True)
class Spea2(Generational):
    archive_size: int | None = count(None, least=1)  # the population's

    def survivors(self, run: Run, values: np.ndarray) -> np.ndarray:
        size, points = self.archive_size or self.size(run), normalised(values)
        raw = raw_fitness(values)
        rows = np.flatnonzero(raw <= np.sort(raw)[:size][-1])  # density only decides among equal raw fitness
        firsts, which = distinct(values[rows])
        distance = neighbour_distances(points, [math.isqrt(len(points))], rows[firsts])[which, 0]
        order = rows[np.argsort(raw[rows] + 1 / (distance + 2), kind="stable")]
        best = order[raw[order] == 0]
        return order[:size] if len(best) <= size else best[np.sort(truncated(points[best], size))]
