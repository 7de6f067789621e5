"""Solutions from outside the run: the user's starting plan, or the other islands' fronts."""

import numpy as np

from ..pareto.archive import Archive
from ..shops.encoding import Encoding


class WarmStart:
    def __init__(self, encoding: Encoding, archive: Archive) -> None:
        self.chromosomes: np.ndarray | None = None
        self._encoding, self._archive = encoding, archive

    def adopt(self, solutions: np.ndarray, values: np.ndarray) -> None:
        """Offer them to the archive, and keep them for the next population that is seeded."""
        rows, decoders = self._encoding.unpack(solutions)
        for decoder in np.unique(decoders).tolist():
            own = decoders == decoder
            self._archive.offer(values[own], rows[own].__getitem__, decoder)
        self.chromosomes = self._encoding.chromosomes(rows)

    def seeded(self, population: np.ndarray) -> np.ndarray:
        """The population with the adopted solutions in up to half of it."""
        if self.chromosomes is not None:
            count = min(len(self.chromosomes), len(population) // 2)
            population[:count] = self.chromosomes[
                np.linspace(0, len(self.chromosomes) - 1, count).astype(int)
            ]
        return population
