"""What NSGA-II and SPEA2 share. The defaults are those of the comparison in Chang, Chen and Liu (2007)."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from ..operators.variation import CROSSOVERS, MUTATIONS, offspring, random_population
from .base import Dispatching, State
from .parameters import choice, count, real
from .search import Search


@dataclass(frozen=True)
class Generational(Dispatching):
    """Keeps its population sorted, best first, and breeds from binary tournaments."""

    evaluations = 1_000_000

    population: int = count(200, least=2)
    crossover_rate: float = real(0.9)
    mutation_rate: float = real(0.6)
    crossover: str = choice(*CROSSOVERS)
    mutation: str = choice(*MUTATIONS)

    def start(self, search: Search) -> State:
        solutions = search.seeded(random_population(search.rng, search.shop, self.population))
        return self._select(search, solutions, search.evaluate(solutions))

    def step(self, search: Search, state: State) -> State:
        parents = (np.minimum(*search.rng.random((2, self.population, 2))) * len(state["values"])).astype(
            np.intp
        )
        settings = self.crossover_rate, self.mutation_rate, self.crossover, self.mutation
        children = offspring(search.rng, search.shop, state["solutions"][parents], *settings)
        values = np.concatenate([state["values"], search.evaluate(children)])
        return self._select(search, np.concatenate([state["solutions"], children]), values)

    def _select(self, search: Search, solutions: np.ndarray, values: np.ndarray) -> State:
        kept = self.survivors(search, values)
        return {"solutions": solutions[kept], "values": values[kept]}

    @abstractmethod
    def survivors(self, search: Search, values: np.ndarray) -> np.ndarray:
        """The rows that stay, best first."""
