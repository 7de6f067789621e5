"""Multi-objective genetic local search (Ishibuchi and Murata 1998), and its modified form of 2002."""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..operators.mutation import random_orders, shift
from ..operators.selection import tournament
from ..operators.weights import random_weights, weighted_sum
from ..run.algorithm import OrderAlgorithm, State
from ..run.context import Run
from ..run.parameters import count, real, switch

LEAST_CHANCE = 1e-9  # the worst member's on the roulette wheel, so that a population of equals has one


@dataclass(frozen=True)
class Mogls(OrderAlgorithm):
    objectives = ("makespan", "max_tardiness")
    generations = 3000

    population: int = count(20, least=2, most=5000)
    crossover_rate: float = real(0.9)
    mutation_rate: float = real(0.3)
    elites: int = count(3)
    patience: int = count(2, least=1)  # neighbours in a row that fail, before a local search ends
    modified: bool = switch(False)  # tournaments choose the solutions that get local search
    tournament: int = count(5, least=1, most=1000)
    search_rate: float = real(0.8)  # the share of them that is searched

    def start(self, run: Run) -> State:
        if self.population <= self.elites:
            raise InputError(
                f"The population ({self.population}) must be larger than the number of elites ({self.elites})."
            )
        orders = run.warm_start.seeded(random_orders(run.rng, self.population, run.jobs))
        return {"orders": orders, "values": run.evaluate(orders)}

    def step(self, run: Run, state: State) -> State:
        rng, archive, size = run.rng, run.archive, self.population
        weights = random_weights(rng, (size, state["values"].shape[1]))  # a direction for each child
        parents = state["orders"][_pairs_by_roulette(rng, state["values"], weights[: size - self.elites])]
        children = run.variation.offspring(rng, parents, self.crossover_rate, self.mutation_rate)
        elites, values = run.elites(rng.choice(len(archive), self.elites, replace=len(archive) < self.elites))
        orders, values = np.concatenate([children, elites]), np.concatenate([run.evaluate(children), values])
        searched = np.arange(size)
        if self.modified:
            weights = random_weights(rng, weights.shape)
            chosen = tournament(rng, weighted_sum(values, weights[:, None]), 1, self.tournament)[:, 0]
            orders, values = orders[chosen], values[chosen]
            searched = searched[rng.random(size) < self.search_rate]
        self._search(run, orders, values, weights, searched)
        return {"orders": orders, "values": values}

    def _search(
        self, run: Run, orders: np.ndarray, values: np.ndarray, weights: np.ndarray, rows: np.ndarray
    ) -> None:
        """Local search in place, each row under its own weights: take a random shift if it is better."""
        failures = np.zeros(len(rows), int)
        while len(rows):
            neighbours = shift(run.rng, orders[rows])
            their_values = run.evaluate(neighbours)
            better = weighted_sum(their_values - values[rows], weights[rows]) < 0
            orders[rows[better]], values[rows[better]] = neighbours[better], their_values[better]
            failures = np.where(better, 0, failures + 1)
            rows, failures = rows[failures < self.patience], failures[failures < self.patience]


def _pairs_by_roulette(rng: np.random.Generator, values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Two members for each row of weights, by how far their weighted sums are below the worst."""
    cost = weighted_sum(values, weights[:, None])
    wheels = (cost.max(axis=1, keepdims=True) - cost + LEAST_CHANCE).cumsum(axis=1)
    spins = rng.random((len(wheels), 2, 1)) * wheels[:, None, -1:]
    return (wheels[:, None, :-1] <= spins).sum(axis=2)
