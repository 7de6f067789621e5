"""SPEA2 (Zitzler, Laumanns and Thiele 2001): survival by the strength of one's dominators, then by density."""

import math
from dataclasses import dataclass

import numpy as np

from ..operators.weights import normalised
from ..pareto.ranking import neighbour_distances, raw_fitness, truncated
from ..run.context import Run
from ..run.generational import Generational
from ..run.parameters import count


@dataclass(frozen=True)
class Spea2(Generational):
    archive_size: int | None = count(None, least=1)  # the population's

    def survivors(self, run: Run, values: np.ndarray) -> np.ndarray:
        size, points = self.archive_size or self.population, normalised(values)
        distance = neighbour_distances(points, [math.isqrt(len(points))])[:, 0]
        fitness = raw_fitness(values, run.monitor.poll) + 1 / (distance + 2)
        order = np.argsort(fitness, kind="stable")
        best = order[fitness[order] < 1]
        return order[:size] if len(best) <= size else best[np.sort(truncated(points[best], size))]
