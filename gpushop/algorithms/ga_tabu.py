"""The genetic algorithm with tabu search of Shahsavari Pour, Abolhasani Ashkezari and Mohammadi Andargoli (2013)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gpushop_kernels.array.orders import swapped

from ..errors import InputError
from ..operators.mutation import random_orders
from ..operators.selection import distinct_pairs, least, proportional
from ..run.algorithm import OrderAlgorithm, State
from ..run.context import Run
from ..run.parameters import count, real, shares, switch
from ..shops.shop import Shop

GAMMA = 1e-3  # of equation 1, which keeps an objective without spread from dividing by zero
ROULETTE_OFFSET = (
    0.1  # added to a cost before it is inverted, so that the best has 11 times the worst's chance
)

Cost = Callable[[np.ndarray], np.ndarray]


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
    aspiration: bool = switch(False)  # a tabu move is allowed if it beats the search's best; not in the paper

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
        cost = self._cost_within(values)
        parents = orders[proportional(rng, 1 / (cost(values) + ROULETTE_OFFSET), (self.population, 2))]
        children = run.variation.offspring(
            rng, parents, self.crossover_rate, self.mutation_rate, mutation="swap"
        )
        if self.plain:
            return {"orders": children, "values": run.evaluate(children)}
        children = np.concatenate([children, random_orders(rng, self.immigrants, run.jobs)])
        their_values = run.evaluate(children)
        best = least(cost(their_values), self.searches)
        if len(best):
            children[best], their_values[best] = self._tabu(run, children[best], their_values[best], cost)
        elites = least(cost(values), self.elites)
        return {"orders": np.r_[children, orders[elites]], "values": np.r_[their_values, values[elites]]}

    def _cost_within(self, population: np.ndarray) -> Cost:
        """Equation 1: the planner's weights on objectives that are normalised to this population's values."""
        low, spread = population.min(axis=0), np.ptp(population, axis=0)
        weights = np.array(self.weights or [1.0] * len(low))
        weights /= weights.sum()
        return lambda points: (points - low + GAMMA) / (spread + GAMMA) @ weights

    def _tabu(
        self, run: Run, orders: np.ndarray, values: np.ndarray, cost: Cost
    ) -> tuple[np.ndarray, np.ndarray]:
        """The best order that each search meets. A pair of jobs just swapped may not be swapped back."""
        rows, best, best_cost = np.arange(len(orders)), orders.copy(), cost(values)
        tabu = np.full((len(orders), self.tenure), -1)
        for iteration in range(self.iterations):
            neighbours, moves = self._sampled_swaps(run, orders)
            their_values = run.evaluate(neighbours)
            their_cost = cost(their_values).reshape(moves.shape)
            allowed = (moves[:, :, None] != tabu[:, None]).all(axis=2)
            if self.aspiration:
                allowed |= their_cost < best_cost[:, None]
            pick = np.where(allowed, their_cost, np.inf).argmin(axis=1)
            moving, chosen = allowed[rows, pick], rows * self.candidates + pick
            orders[moving] = neighbours[chosen[moving]]
            tabu[moving, iteration % self.tenure] = moves[rows, pick][moving]
            better = moving & (their_cost[rows, pick] < best_cost)
            best[better], values[better] = orders[better], their_values[chosen[better]]
            best_cost[better] = their_cost[rows, pick][better]
        return best, values

    def _sampled_swaps(self, run: Run, orders: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The candidates of all orders in one list, and [order, candidate] a number for the pair of jobs swapped."""
        starts = orders.repeat(self.candidates, axis=0)
        places = distinct_pairs(run.rng, run.jobs, len(starts))
        moves = np.sort(np.take_along_axis(starts, places, axis=1)) @ [run.jobs, 1]
        return swapped(np, starts, *places.T), moves.reshape(len(orders), -1)
