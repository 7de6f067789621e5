"""NSGA-II (Deb et al. 2002): survival by Pareto rank, then by crowding distance."""

from dataclasses import dataclass

import numpy as np

from ..pareto.ranking import crowding, pareto_ranks
from ..run.context import Run
from ..run.generational import Generational


@dataclass(frozen=True)
class Nsga2(Generational):
    def survivors(self, run: Run, values: np.ndarray) -> np.ndarray:
        ranks = pareto_ranks(values)
        return np.lexsort((-crowding(values, ranks), ranks))[: self.size(run)]
