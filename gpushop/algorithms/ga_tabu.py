"""The genetic algorithm with tabu search of Shahsavari Pour, Abolhasani Ashkezari and Mohammadi Andargoli (2013)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gpushop_kernels.array.orders import swapped

from ..errors import InputError
from ..operators.mutation import random_orders
from ..operators.selection import distinct_pairs, proportional
from ..run.algorithm import OrderAlgorithm, State
from ..run.context import Run
from ..run.parameters import count, real, shares, switch
from ..shops.shop import Shop

GAMMA = 1e-3


@dataclass(frozen=True)
class GaTabu(OrderAlgorithm):
    generations = 200

    population: int = count(50, least=2)
    crossover_rate: float = real(0.8)
    mutation_rate: float = real(0.2)
    weights: tuple[float, ...] | None = shares()  # the planner's; equal by default
    immigrants: int = count(5)
    elites: int = count(2)
    searches: int = count(5)  # the best children, which get a tabu search
    iterations: int = count(5)
    candidates: int = count(10, least=1)  # swaps that an iteration samples
    tenure: int = count(3, least=1)
    plain: bool = switch(False)  # without immigrants, tabu search and elites

    def default_objectives(self, shop: Shop) -> tuple[str, ...]:
        """The paper's first example has no due dates."""
        return ("makespan",) if shop.due is None else ("makespan", "max_earliness_tardiness")

    def start(self, run: Run) -> State:
        if self.weights and len(self.weights) != len(run.objectives):
            raise InputError(f"The parameter weights needs a number for each of {', '.join(run.objectives)}.")
        orders = run.warm_start.seeded(random_orders(run.rng, self.population, run.jobs))
        return {"orders": orders, "values": run.evaluate(orders)}

    def step(self, run: Run, state: State) -> State:
        rng, orders, values = run.rng, state["orders"], state["values"]
        low, spread = values.min(axis=0), np.ptp(values, axis=0)
        weights = np.array(self.weights or [1.0] * len(low))

        def cost(points: np.ndarray) -> np.ndarray:  # equation 1
            return (points - low + GAMMA) / (spread + GAMMA) @ (weights / weights.sum())

        parents = orders[proportional(rng, 1 / (cost(values) + 0.1), (self.population, 2))]
        children = run.variation.offspring(
            rng, parents, self.crossover_rate, self.mutation_rate, mutation="swap"
        )
        if self.plain:
            return {"orders": children, "values": run.evaluate(children)}
        children = np.concatenate([children, random_orders(rng, self.immigrants, run.jobs)])
        their_values = run.evaluate(children)
        best = np.argsort(cost(their_values), kind="stable")[: self.searches]
        if len(best):
            children[best], their_values[best] = self._tabu(run, children[best], their_values[best], cost)
        elites = np.argsort(cost(values), kind="stable")[: self.elites]
        return {"orders": np.r_[children, orders[elites]], "values": np.r_[their_values, values[elites]]}

    def _tabu(
        self, run: Run, orders: np.ndarray, values: np.ndarray, cost: Callable[[np.ndarray], np.ndarray]
    ) -> tuple[np.ndarray, np.ndarray]:
        """The best order that each search meets. A pair of jobs just swapped may not be swapped back."""
        rows, best, recent = np.arange(len(orders)), orders.copy(), np.full((len(orders), self.tenure), -1)
        for iteration in range(self.iterations):
            starts = orders.repeat(self.candidates, axis=0)
            places = distinct_pairs(run.rng, run.jobs, len(starts))
            pairs = (np.sort(np.take_along_axis(starts, places, axis=1)) @ [run.jobs, 1]).reshape(
                len(rows), -1
            )
            neighbours = swapped(np, starts, *places.T)
            their_values = run.evaluate(neighbours)
            allowed = (pairs[:, :, None] != recent[:, None]).all(axis=2)
            pick = np.where(allowed, cost(their_values).reshape(pairs.shape), np.inf).argmin(axis=1)
            moving, chosen = allowed[rows, pick], rows * self.candidates + pick
            orders[moving], recent[moving, iteration % self.tenure] = (
                neighbours[chosen[moving]],
                pairs[rows, pick][moving],
            )
            better = moving & (cost(their_values[chosen]) < cost(values))
            best[better], values[better] = orders[better], their_values[chosen[better]]
        return best, values
