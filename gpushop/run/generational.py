"""The elitist genetic algorithm under NSGA-II and SPEA2, which differ only in who survives.

The defaults are those of the comparison in Chang, Chen and Liu (2007).
"""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from ..operators.variation import CROSSOVERS, MUTATIONS
from .algorithm import Dispatching, State
from .context import Run
from .large_shops import population_size, random_population
from .parameters import choice, count, real


@dataclass(frozen=True)
class Generational(Dispatching):
    """Keeps its population sorted, best first, and breeds from binary tournaments."""

    evaluations = 1_000_000

    population: int = count(200, least=2)
    crossover_rate: float = real(0.9)
    mutation_rate: float = real(0.6)
    crossover: str = choice(*CROSSOVERS)
    mutation: str = choice(*MUTATIONS)

    def size(self, run: Run) -> int:
        """Of its population on this shop."""
        if "population" not in run.derived:
            run.derived["population"] = population_size(run, self.population, Generational.population)
        return run.derived["population"]

    def start(self, run: Run) -> State:
        solutions = random_population(run, self.size(run))
        return self._select(run, solutions, run.evaluate(solutions))

    def step(self, run: Run, state: State) -> State:
        parents = (np.minimum(*run.rng.random((2, self.size(run), 2))) * len(state["values"])).astype(np.intp)
        settings = self.crossover_rate, self.mutation_rate, self.crossover, self.mutation
        children = run.variation.offspring(run.rng, state["solutions"][parents], *settings)
        values = np.concatenate([state["values"], run.evaluate(children)])
        return self._select(run, np.concatenate([state["solutions"], children]), values)

    def _select(self, run: Run, solutions: np.ndarray, values: np.ndarray) -> State:
        kept = self.survivors(run, values)
        return {"solutions": solutions[kept], "values": values[kept]}

    @abstractmethod
    def survivors(self, run: Run, values: np.ndarray) -> np.ndarray:
        """The rows that stay, best first."""
